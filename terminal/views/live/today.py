"""The live desk's first screen: tomorrow's offers, what needs her, and the latest estimated results."""

from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from functools import partial

from PySide6.QtCore import QTimer

from terminal.desk.desk import Desk
from terminal.desk.live.delivery import DeliveredDay
from terminal.desk.live.month import figures_of
from terminal.desk.live.morning import Morning, SizedOffer, morning_of
from terminal.desk.offers.own_offers import OwnOffer
from terminal.desk.reports.columns import Column
from terminal.exchange.api.live import MarkOffer
from terminal.exchange.api.offers import PortalState
from terminal.market.amounts import exact, grouped
from terminal.market.calendar import ONE_DAY
from terminal.market.offer import Side
from terminal.market.parties import is_practice_eic
from terminal.models.tints import Tint
from terminal.models.workspace import Move, Workspace
from terminal.text import msg, tr
from terminal.views.day_ahead.confirmations import Confirmations
from terminal.views.editor.importing import import_anywhere
from terminal.views.editor.sheet_files import choose_sheet
from terminal.views.editor.starting import ask_for_new_offer, open_sample
from terminal.views.imbalance.estimated_day import ImbalanceScreen
from terminal.views.live.companies import change_company
from terminal.views.live.needs import Need, Needs
from terminal.views.live.old_files import OldFiles
from terminal.views.live.rehearsing import rehearse
from terminal.views.prices import feeds
from terminal.views.widgets.basics import STRETCH, button, column, label, panel, row
from terminal.views.widgets.chart import Chart, clock_ticks, over_day
from terminal.views.widgets.screens import ListScreen

_TABLE_LINES = 9  # its header, and four offers


class LiveToday(ListScreen[Morning, SizedOffer]):
    title, has_own_heading = msg("Today"), True

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(
            workspace, tr("You have no offers or drafts yet. Start with one of the buttons above.")
        )
        self._heading, self.estimate, self.needs = label(look="title", wrap=True), label(wrap=True), Needs()
        self._latest: DeliveredDay | None = None
        self._chart: Chart | None = None
        self._trades = button(tr("Estimated trades"), self._open_trades)
        summary = row(self.estimate, self._trades)
        summary.setStretch(0, 1)
        self._results = column(summary, STRETCH)
        starts = row(
            self._heading,
            STRETCH,
            button(tr("New sell offer…"), lambda: ask_for_new_offer(self, workspace, Side.SELL)),
            button(tr("New buy offer…"), lambda: ask_for_new_offer(self, workspace, Side.BUY)),
            button(tr("Import a sheet…"), self._import),
            button(tr("Record sent files…"), lambda: workspace.screen_wanted.emit(OldFiles, None)),
        )
        self.content.insertLayout(0, starts)
        self.make_bare()
        self.table.setMinimumHeight(self.fontMetrics().height() * _TABLE_LINES)
        lower = row(panel(self._results), self.needs)
        lower.setStretch(0, 3)
        lower.setStretch(1, 2)
        self.content.addLayout(lower, 2)
        self.table.identity = lambda row: row.offer.key
        self.table.list.tint = lambda row: None if _is_done(row) else Tint.NOTE.colour
        self.add_row_button(
            tr("Open"), lambda row: workspace.editor_wanted.emit(row.offer.key, None), default=True
        )
        self.add_row_button(tr("Export XML…"), self._export, lambda row: row.offer.draft is not None)
        self._add_mark(tr("Tick as uploaded"), PortalState.UPLOADED)
        self._add_mark(tr("Never sent"), PortalState.NEVER_SENT)
        self.add_row_button(tr("Rehearse"), self._rehearse)
        workspace.drafts_changed.connect(self.refresh)
        workspace.prices_changed.connect(self.refresh)

    def query(self) -> Callable[[Desk], Morning]:
        return morning_of

    def rows(self, loaded: Morning) -> Sequence[SizedOffer]:
        closure, tomorrow = self.workspace.overview.next_closure, self.workspace.today + ONE_DAY
        if closure.day == tomorrow:
            time = self.profile.clock_text(closure.time)
            self._heading.setText(tr("Bid for {day}. The gate closes at {time}.", day=tomorrow, time=time))
        else:
            self._heading.setText(tr("The gate for {day} has closed.", day=tomorrow))
        self.needs.show_needs(list(self._needs(loaded)))
        self._show_estimate(loaded.latest)
        QTimer.singleShot(0, self, self._select_first)
        return loaded.offers

    def columns(self) -> Sequence[Column[SizedOffer]]:
        make = self.workspace.columns
        return [
            Column(tr("Delivery day"), lambda row: row.offer.key.day),
            Column(tr("Side"), lambda row: str(row.offer.key.side.label)),
            Column(tr("Minutes"), lambda row: row.offer.key.minutes),
            make.energy(tr("Energy"), lambda row: row.energy),
            make.megawatts(tr("Highest"), lambda row: row.highest),
            *make.times(tr("Exported"), lambda row: (version := row.offer.standing) and version.received),
            Column(tr("Status"), _status),
        ]

    def _select_first(self) -> None:
        if not self.table.selection():
            self.table.selectRow(0)

    def _needs(self, morning: Morning) -> Iterator[Need]:
        workspace, company = self.workspace, morning.company
        change = partial(change_company, self, workspace, company)
        if is_practice_eic(company.eic):
            yield Need(tr("An export needs your company's own EIC."), {tr("Enter it…"): change})
        for reminder in morning.reminders:
            if reminder.unticked:
                marks = {tr("I have uploaded it"): PortalState.UPLOADED}
                if reminder.unticked.key.day <= workspace.today:  # it has no row above
                    marks[tr("Never sent")] = PortalState.NEVER_SENT
                code = reminder.unticked.id
                yield Need(
                    str(reminder.text),
                    {name: partial(workspace.send, MarkOffer(code, mark)) for name, mark in marks.items()},
                )
            elif reminder.key:
                yield Need(
                    str(reminder.text),
                    {tr("Open it"): partial(workspace.editor_wanted.emit, reminder.key, None)},
                )
            else:
                yield Need(str(reminder.text), {tr("Import a forecast…"): self._import})
        if morning.is_first and workspace.other_is_practice:
            text = tr("New here? Play a whole day in Practice first: submit the sample, and move the clock.")
            play = partial(workspace.move_wanted.emit, Move(live=False, then=open_sample, carries_bids=True))
            yield Need(text, {tr("Play a day"): play})
        import_prices = {tr("Import files…"): partial(feeds.choose_and_import, self, workspace)}
        if workspace.preferences.fetches is None:
            text = tr("May the terminal fetch rates and prices from their publishers when they are due?")
            yield Need(text, {tr("Allow"): partial(self._allow, True), tr("No"): partial(self._allow, False)})
        if morning.unpriced:
            days = ", ".join(map(str, morning.unpriced))
            yield Need(tr("There are no prices yet for {days}.", days=days), import_prices)
        for failure in workspace.fetch_failures:
            yield Need(str(failure), {})
        if morning.unmetered:
            days, show = ", ".join(map(str, morning.unmetered)), workspace.screen_wanted.emit
            text = tr("There are no meter values for {days}.", days=days)
            yield Need(
                text, {tr("Go to the imbalance"): partial(show, ImbalanceScreen, morning.unmetered[-1])}
            )
        if company.capacity is None and not is_practice_eic(company.eic):
            text = tr("With the installed MW, a slipped decimal is caught from the first day on.")
            yield Need(text, {tr("Enter it…"): change})

    def _allow(self, fetches: bool) -> None:
        self.workspace.prefer(fetches=fetches)
        self.workspace.look()
        self.refresh()

    def _show_estimate(self, latest: DeliveredDay | None) -> None:
        is_new, self._latest = (latest and latest.record) != (self._latest and self._latest.record), latest
        self._trades.setVisible(bool(latest and latest.record.has_offer))
        if latest is None:
            self.estimate.setText(tr("Once the prices are published, your estimated results show here."))
        elif not latest.record.has_offer:
            self.estimate.setText(
                tr("No offer for {day} is on your record. These are its prices.", day=latest.day)
            )
        else:
            figures = figures_of([latest], self.profile.base_minutes)
            text = tr(
                "Estimated for {day}: {sold} MWh sold and {bought} MWh bought, for {value} {currency}. "
                "The base price is {base}.",
                day=latest.day,
                sold=exact(figures.sold),
                bought=exact(figures.bought),
                value=grouped(figures.value),
                currency=self.profile.currency,
                base=grouped(figures.base_price or Decimal(0)),
            )
            self.estimate.setText(f"{text} {tr('Prices: {source}', source=latest.record.source)}.")
        if is_new:  # the first chart is slow to load, and the offers matter more
            QTimer.singleShot(0, self, self._draw)

    def _draw(self) -> None:
        """Her trades or, on a day without an offer, the prices."""
        if self._latest and not self._chart:
            self._chart = Chart()
            self._results.takeAt(1)
            self._results.addWidget(self._chart, 1)
        if self._chart:
            self._chart.setVisible(self._latest is not None)
        if not (self._latest and self._chart):
            return
        record, minutes = self._latest.record, self.profile.base_minutes
        if record.has_offer:
            title, sides = tr("Estimated trades (MW)"), {tr("Sold"): record.sold, tr("Bought"): record.bought}
            series = [over_day(name, mw, minutes, filled=True) for name, mw in sides.items() if any(mw)]
        else:
            title = tr("Price ({currency}/MWh)", currency=self.profile.currency)
            series = [over_day("", record.prices or (), minutes)]
        self._chart.plot(title, series, clock_ticks(self.profile.day(record.day).intervals(60)))

    def _add_mark(self, text: str, state: PortalState) -> None:
        def mark(row: SizedOffer) -> None:
            if version := row.offer.standing:
                self.workspace.send(MarkOffer(version.id, state))

        self.add_row_button(
            text, mark, lambda row: bool(row.offer.standing and row.offer.standing.portal is not state)
        )

    def _export(self, row: SizedOffer) -> None:
        self.workspace.run(self, OwnOffer(row.offer.key).proposal, self.workspace.export_wanted.emit)

    def _rehearse(self, row: SizedOffer) -> None:
        held, go = row.offer, partial(rehearse, self.workspace, row.offer.key)
        if held.draft or not held.latest:
            go(None)
        else:
            self.workspace.run(self, OwnOffer(held.key, (held.standing or held.latest).id).proposal, go)

    def _import(self) -> None:
        choose_sheet(self, lambda path: import_anywhere(self, self.workspace, [path]))

    def _open_trades(self) -> None:
        self.workspace.screen_wanted.emit(Confirmations, self._latest and self._latest.day)


def _is_done(row: SizedOffer) -> bool:
    held = row.offer
    return not held.draft and (not held.standing or held.standing.portal is PortalState.UPLOADED)


def _status(row: SizedOffer) -> str:
    held = row.offer
    if not ((version := held.standing or held.latest) and version.portal):
        return tr("Draft, not exported")
    state = tr("Version {version}: {state}", version=version.version, state=version.portal.label)
    return tr("{state}. The draft has changed since.", state=state) if held.draft else state
