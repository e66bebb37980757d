"""Her position in each interval of a day, and closing what is open."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import partial

from terminal.desk.company_files import Forecast
from terminal.desk.desk import Desk
from terminal.desk.offers.draft import Proposal, Provenance
from terminal.desk.position import Line, Position, closing_offer, offers_beside, position_of
from terminal.desk.reports.columns import Column
from terminal.errors import UserError
from terminal.exchange.api.interface import TRADERS
from terminal.market.amounts import MONEY_PLACES, exact, hours
from terminal.market.calendar import ONE_DAY
from terminal.market.offer import Offer, OfferKey, Side
from terminal.market.rules import IntradayRules
from terminal.models.tints import Tint
from terminal.models.workspace import Workspace
from terminal.text import msg, tr
from terminal.views.editor.importing import import_quantities
from terminal.views.live.trades_elsewhere import TradesElsewhere
from terminal.views.position.closing import close_intraday
from terminal.views.position.outside_contracts import OutsideContracts
from terminal.views.widgets.basics import Banner, menu_item, show_as_main
from terminal.views.widgets.chart import Chart, clock_ticks, over_day
from terminal.views.widgets.fields import AmountField
from terminal.views.widgets.form import Form
from terminal.views.widgets.screens import ListScreen


class PositionScreen(ListScreen[Position, Line]):
    title, shortcut = msg("Position"), "F4"
    roles = TRADERS

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, "")
        self.day = self.add_day(workspace.today + ONE_DAY)
        self._position = Position(self.day.value(), (), has_forecast=False)
        self.table.identity = lambda line: line.interval
        self.chart, self._unmatched = Chart(), Banner(Tint.NOTE)
        self.content.insertWidget(1, self._unmatched)
        self.add_beside(self.chart, 42)
        menu = self.add_menu_button(tr("Forecast"))
        menu_item(menu, tr("Import what you will produce…"), partial(self._import, Side.SELL))
        menu_item(menu, tr("Import what you will consume…"), partial(self._import, Side.BUY))
        menu_item(menu, tr("Clear the day's forecasts"), self._clear)
        elsewhere = TradesElsewhere if workspace.info.live else OutsideContracts
        self.add_button(str(elsewhere.title), partial(workspace.screen_wanted.emit, elsewhere, None))
        self._closers = [self.add_button(tr("Close it day-ahead…"), self._draft_offers)]
        if self.profile.markets_of(IntradayRules) and not workspace.info.live:
            self._closers.append(
                self.add_button(
                    tr("Close it intraday"), lambda: close_intraday(self, workspace, self._position.day)
                )
            )

    def query(self) -> Callable[[Desk], Position]:
        return partial(position_of, day=self.day.value())

    def rows(self, loaded: Position) -> Sequence[Line]:
        self._position, minutes = loaded, self.profile.base_minutes
        to_buy, to_sell = (
            sum((max(side.sign * line.open, Decimal(0)) for line in loaded.lines), Decimal(0))
            * hours(minutes)
            for side in Side
        )
        if not loaded.has_forecast:
            self.say(tr("Import this day's forecast. Until then it counts as zero."))
        elif to_buy or to_sell:
            self.say(
                tr(
                    "Open: {sell} MWh to sell and {buy} MWh to buy. Production and sales are positive.",
                    sell=exact(to_sell),
                    buy=exact(to_buy),
                )
            )
        else:
            self.say(tr("The position is closed in every interval."))
        unmatched = tr(
            "Contracts not matched yet, counted as you notified them: {count}.", count=loaded.unmatched
        )
        self._unmatched.say(unmatched if loaded.unmatched else "")
        for closer in self._closers:
            closer.setEnabled(bool(to_buy or to_sell))
        is_open = loaded.day >= self.workspace.overview.next_closure.day
        next_step = self._closers[0 if is_open else -1] if is_open or len(self._closers) > 1 else None
        for closer in self._closers:  # without a forecast, closing would undo all that she has traded
            show_as_main(closer, loaded.has_forecast and closer is next_step)
        series = [
            over_day(tr("Still open"), [line.open for line in loaded.lines], minutes, filled=True),
            over_day(tr("Forecast"), [line.forecast for line in loaded.lines], minutes),
            over_day(tr("Net sold"), [line.committed for line in loaded.lines], minutes),
        ]
        self.chart.plot(
            f"{tr('Position')} (MW)", series, clock_ticks(self.profile.day(loaded.day).intervals(60))
        )
        return loaded.lines

    def columns(self) -> Sequence[Column[Line]]:
        make, day = self.workspace.columns, self._position.day
        intraday = (
            [make.megawatts(tr("Intraday"), lambda line: line.intraday)]
            if self.profile.markets_of(IntradayRules) or self.workspace.info.live
            else []
        )
        return [
            Column(tr("No."), lambda line: line.interval),
            *make.periods(lambda line: (day, line.interval, line.interval)),
            make.megawatts(tr("Forecast"), lambda line: line.forecast),
            make.megawatts(tr("Contracts"), lambda line: line.contracts),
            make.megawatts(
                tr("Day-ahead, estimated") if self.workspace.info.live else tr("Day-ahead"),
                lambda line: line.day_ahead,
            ),
            *intraday,
            make.megawatts(tr("Still open"), lambda line: line.open),
        ]

    def _import(self, side: Side) -> None:
        day = self._position.day
        file = self.workspace.desk.files.forecast(day, side)

        def keep(megawatts: Sequence[Decimal]) -> None:
            self.workspace.keep(self, lambda: file.save(Forecast(tuple(megawatts))))

        key, present = OfferKey(day, side, self.profile.base_minutes), file.load()
        title = tr("{flow}: the forecast for {day}", flow=side.flow, day=day)
        import_quantities(self, self.workspace, title, key, keep, present.megawatts if present else ())

    def _clear(self) -> None:
        for side in Side:
            self.workspace.keep(self, self.workspace.desk.files.forecast(self._position.day, side).delete)

    def _draft_offers(self) -> None:
        position, profile = self._position, self.profile
        is_simulated = not self.workspace.info.live and any(line.committed for line in position.lines)
        introduction = tr("This opens a draft for each side that is open, and sends nothing.")
        form = Form(self, tr("Close it day-ahead"), tr("Open the drafts"), introduction)
        titles = {Side.SELL: tr("Lowest price to sell"), Side.BUY: tr("Highest price to buy")}
        prices = {
            side: form.add(f"{title} ({profile.currency}/MWh)", AmountField(MONEY_PLACES))
            for side, title in titles.items()
            if any(side.sign * line.open > 0 for line in position.lines)
        }

        def prepare() -> Callable[[], list[Offer]]:
            drafts = [closing_offer(position, profile, side, price.value()) for side, price in prices.items()]

            def check() -> list[Offer]:
                if beside := offers_beside(self.workspace.desk, drafts):
                    text = msg(
                        "Your offer {offer} would trade on top of these. Cancel it first.",
                        offer=beside[0].label,
                    )
                    raise UserError(text)
                return drafts

            return check

        def open_drafts(drafts: list[Offer]) -> None:
            provenance = Provenance(from_simulation=is_simulated)
            for draft in drafts:
                self.workspace.editor_wanted.emit(draft.key, Proposal(draft, provenance))

        form.then_run(self.workspace.calls, prepare, open_drafts)
