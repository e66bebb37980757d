"""Today: what she must do before the gate, what she traded, and what needs her."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import partial

from PySide6.QtCore import Qt, QTimer

from terminal.desk.credentials import expiry_warning
from terminal.desk.desk import Desk
from terminal.desk.live.month import month_of
from terminal.desk.live.morning import Morning, morning_of
from terminal.desk.reports.wording import capitalised, long_day, money_text, month_name
from terminal.desk.today.bidding import Bidding, bidding_of, warnings_of
from terminal.desk.today.forecasts import PortfolioDay, portfolio_day
from terminal.desk.today.progress import Progress, Task
from terminal.desk.today.waiting import Waiting, waiting_for
from terminal.errors import UserError
from terminal.exchange.api.interface import TRADERS
from terminal.exchange.api.money import GetGuarantee, Guarantee
from terminal.market.calendar import ONE_DAY
from terminal.market.offer import OfferKey
from terminal.market.problems import Problem
from terminal.models.tints import Tint
from terminal.models.workspace import Workspace
from terminal.text import msg, tr
from terminal.views.day_ahead.confirmations import Confirmations
from terminal.views.editor.importing import choose_and_import_anywhere
from terminal.views.editor.starting import ask_for_new_offer
from terminal.views.portfolio.prepare import PrepareDialog
from terminal.views.shell.my_certificate import renew
from terminal.views.today.exchange_needs import exchange_needs
from terminal.views.today.guarantee_card import GuaranteeCard
from terminal.views.today.live_needs import live_needs
from terminal.views.today.needs import Need, Needs
from terminal.views.today.next_step import NextStep, go_on_with, next_step
from terminal.views.today.offer_lines import OfferLines
from terminal.views.today.portfolio_needs import portfolio_needs
from terminal.views.today.stages import StageLine
from terminal.views.today.trades_card import TradedDay, TradesCard, traded_days
from terminal.views.widgets.basics import button, column, give_look, panel, row, spaced
from terminal.views.widgets.cards import Card, KeyFigure
from terminal.views.widgets.icons import set_icon
from terminal.views.widgets.tab import LoadingScreen
from terminal.views.widgets.theme import GAP

_DRAWN_MS = 100  # the afterthoughts would slow the drawing, so they wait for it
_SIDE_WIDTH = 330
_MAIN_WIDTH = 210  # its words change, and the buttons beside it must not move


@dataclass(frozen=True, slots=True)
class _Loaded:
    bidding: Bidding
    lacking: Morning | Waiting
    traded: Sequence[TradedDay]
    guarantee: Guarantee
    portfolio: PortfolioDay


@dataclass(frozen=True, slots=True)
class _Afterthoughts:
    """What takes longer to work out, and follows a moment later."""

    warnings: dict[OfferKey, Sequence[Problem]] = field(default_factory=dict)
    month: list[KeyFigure] = field(default_factory=list)


def _load(other_companies: Sequence[str], desk: Desk) -> _Loaded:
    bidding = bidding_of(desk)
    lacking = morning_of(desk, bidding) if desk.is_live else waiting_for(desk, bidding.now)
    traded = traded_days(desk, bidding.day - ONE_DAY)
    portfolio = portfolio_day(desk, bidding, other_companies)
    return _Loaded(bidding, lacking, traded, desk.call(GetGuarantee()), portfolio)


def _think_after(desk: Desk, bidding: Bidding) -> _Afterthoughts:
    yesterday, month = bidding.day - 2 * ONE_DAY, []
    if desk.is_live and (imbalance := month_of(desk, yesterday).total.imbalance):
        name = tr("Imbalance cost, {month}", month=month_name(yesterday))
        month.append(KeyFigure(name, money_text(imbalance.cost, desk.profile.currency), tr("estimated")))
    return _Afterthoughts(warnings_of(desk, bidding), month)


class Today(LoadingScreen[_Loaded]):
    title, roles, has_own_heading = msg("Today"), TRADERS, True

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._loaded: _Loaded | None = None
        self._after, self._results_seen = _Afterthoughts(), date.min
        self._next = NextStep(tr("Loading…"), "hourglass", None)
        self.main = button("", lambda: self._next.act and self._next.act(), main=True)
        self.main.setMinimumWidth(_MAIN_WIDTH)
        self.stages, self.lines = StageLine(), OfferLines(workspace)
        self._bidding = Card("", self.stages, self.lines)
        self._bidding.body.setSpacing(GAP)
        give_look(self._bidding.title, "title")
        self._bidding.head.setStretch(0, 1)
        self._import = button(
            tr("Import a sheet…"), partial(choose_and_import_anywhere, self, workspace), "file-input"
        )
        new = button(tr("New offer…"), partial(ask_for_new_offer, self, workspace), "plus")
        self._bidding.head.addWidget(self.main)  # first, so that it is the first stop of the Tab key
        self._bidding.head.insertWidget(1, new)
        self._bidding.head.insertWidget(2, self._import)
        self.trades, self.needs, self.guarantee = TradesCard(workspace), Needs(), GuaranteeCard(workspace)
        side = spaced(column(self.needs, self.guarantee), GAP)
        side.setStretch(0, 1)
        beside = panel(side)
        beside.setFixedWidth(_SIDE_WIDTH)
        layout = column(self._bidding, row(self.trades, beside))
        layout.setStretch(1, 1)
        self.lay_out(layout)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)  # not its main button, which a stray key would press
        # Ctrl+P leaves out their links, which say what they act on only in their own line.
        self.lines.setProperty("unlisted", True)
        self.needs.setProperty("unlisted", True)
        self._name_the_day()
        self._show_next()
        workspace.drafts_changed.connect(self.refresh)
        workspace.prices_changed.connect(self.refresh)
        workspace.screen_wanted.connect(self._note_screen)

    def query(self) -> Callable[[Desk], _Loaded]:
        workspace = self.workspace
        others = [company.eic for company in workspace.companies if company.eic != workspace.company_code]
        return partial(_load, [] if workspace.desk.address else others)

    def show_loaded(self, loaded: _Loaded) -> None:
        bidding = loaded.bidding
        if self._loaded and self._loaded.bidding.offers != bidding.offers:
            self._after = replace(self._after, warnings={})
        self._loaded = loaded
        self.manual = "trader/first-morning.md" if self.workspace.info.live and bidding.is_first else ""
        self._name_the_day()
        self.lines.origins = loaded.portfolio.made_from
        self.lines.show_offers(bidding.offers, _without_offers(bidding, loaded.portfolio))
        self.guarantee.show_guarantee(loaded.guarantee)
        self._show_progress(loaded)
        # The first chart is slow to load, and the offers matter more.
        QTimer.singleShot(0, self, partial(self._show_trades, loaded))

    def _show_trades(self, loaded: _Loaded) -> None:
        self.trades.show_days(loaded.traded)
        QTimer.singleShot(_DRAWN_MS, self, partial(self._think, loaded))

    def _think(self, loaded: _Loaded) -> None:
        def think() -> _Afterthoughts | None:
            return _think_after(self.workspace.desk, loaded.bidding) if loaded is self._loaded else None

        def show(after: _Afterthoughts | None) -> None:
            if after and loaded is self._loaded:
                self._after = after
                self.trades.show_month(after.month)
                self._show_progress(loaded)

        # A failure is not shown here, since sending the offer works the warnings out again.
        self.workspace.chores.run(self, think, show, lambda _: None)

    def show_failure(self, error: UserError) -> None:
        """An exchange that is out of reach is named in the status line, and the figures stay as they were."""
        if not self.workspace.trouble:
            self.needs.show_needs([Need(str(error), tint=Tint.FAULT)])

    def _name_the_day(self) -> None:
        self._bidding.set_title(capitalised(long_day(self.workspace.today + ONE_DAY, self.workspace.today)))

    def _show_progress(self, loaded: _Loaded) -> None:
        workspace, bidding = self.workspace, loaded.bidding
        has_results = any(one.outcome.day == bidding.day for one in loaded.traded)
        warnings = sum(len(found) for key, found in self._after.warnings.items() if key.day == bidding.day)
        progress = Progress(bidding, self.profile, workspace.info.live, has_results, warnings)
        first, *later = progress.stages()
        self.stages.show_stages([loaded.portfolio.stage(self.profile) or first, *later])
        task, offer = progress.next_task(
            workspace.overview.user,
            results_seen=self._results_seen >= bidding.day,
            moves_the_clock=workspace.moves_the_clock,
        )
        others = list(loaded.lacking.of_others) if isinstance(loaded.lacking, Morning) else []
        if bidding.is_open and loaded.portfolio.comes_before(task, offer):
            self._next = NextStep(tr("Prepare tomorrow"), "play", self._prepare)
        elif bidding.is_open and others and task is Task.AWAIT_RESULTS:
            self._next = go_on_with(workspace, others[0])
        else:
            self._next = next_step(self, workspace, bidding, task, offer)
        self._show_next()
        self.needs.show_needs(list(self._needs(loaded)))

    def _prepare(self) -> None:
        PrepareDialog(self, self.workspace, self.workspace.today + ONE_DAY)

    def _show_next(self) -> None:
        if self._next.act is None and self.main.hasFocus():  # or the focus would jump to the side bar
            self.setFocus()
        self._import.setVisible(not self._next.imports)
        self.main.setText(self._next.text)
        self.main.setEnabled(self._next.act is not None)
        set_icon(self.main, self._next.icon, Tint.CARD)

    def _needs(self, loaded: _Loaded) -> Iterator[Need]:
        workspace, bidding = self.workspace, loaded.bidding
        if isinstance(loaded.lacking, Morning):
            has_assets = bool(loaded.portfolio.readiness.assets)
            yield from live_needs(self, workspace, loaded.lacking, bidding, has_assets=has_assets)
        else:
            yield from exchange_needs(self, workspace, bidding, loaded.lacking)
        if bidding.is_open:
            yield from portfolio_needs(workspace, loaded.portfolio, self._prepare)
        told = {remark for one in loaded.portfolio.readiness.assets for remark in one.named_remarks}
        for offer in bidding.offers:
            opening = {tr("Open it"): partial(workspace.editor_wanted.emit, offer.key, None)}
            for fault in offer.faults[:1]:
                yield Need(f"{offer.key.label}: {fault}", opening, Tint.FAULT)
            for warning in self._after.warnings.get(offer.key, ()):
                if warning.message not in told:
                    yield Need(f"{offer.key.label}: {warning.message}", opening)
        if expiry := expiry_warning(workspace.desk):
            renewal = partial(renew, self, workspace, workspace.sign_out_wanted.emit)
            yield Need(str(expiry), {tr("Renew the certificate…"): renewal})

    def _note_screen(self, screen: object, _day: date | None) -> None:
        if screen is Confirmations and self.workspace.overview.last_published:
            self._results_seen = self.workspace.overview.last_published
            self.refresh()


def _without_offers(bidding: Bidding, portfolio: PortfolioDay) -> str:
    if bidding.is_open and portfolio.readiness.assets:
        return tr("There is no offer yet. Prepare tomorrow makes them from your assets' forecasts.")
    if bidding.is_open:
        return tr("There is no offer yet. Drop a forecast on this window, or start with a button above.")
    return tr("The gate has closed, and you made no offer for this day.")
