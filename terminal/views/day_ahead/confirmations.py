"""Trade confirmations, and objections to them."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import partial
from itertools import accumulate

from terminal.desk.desk import Desk
from terminal.desk.reports import day_ahead
from terminal.desk.reports.columns import Column, Report
from terminal.desk.reports.outcome import DayOutcome, outcome_of
from terminal.desk.reports.wording import long_day
from terminal.exchange.api.day_ahead.gates import GetTimetable
from terminal.exchange.api.day_ahead.results import Confirmation, FilledPair, ListConfirmations
from terminal.exchange.api.objections import ObjectionStatus
from terminal.market.calendar import moment_text
from terminal.market.offer import BLOCK_TYPES, STEP_TYPES
from terminal.market.timetable import Milestone, Timetable
from terminal.models.workspace import Workspace
from terminal.text import msg, tr
from terminal.views.day_ahead.outcome_card import OutcomeCard
from terminal.views.day_ahead.reasons import Reasons
from terminal.views.operator import market_actions
from terminal.views.settlement.objecting import object_to_trade
from terminal.views.widgets.fields import Choice
from terminal.views.widgets.marks import OneLine
from terminal.views.widgets.screens import ListScreen
from terminal.views.widgets.table import Table

_Loaded = tuple[list[Confirmation], Timetable, DayOutcome | None]


class Confirmations(ListScreen[_Loaded, Confirmation]):
    title, shortcut, printable = msg("Trade confirmations"), "Ctrl+3", True

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, "")
        self.day = self.add_day(workspace.day_in_view)
        types = [
            kinds[minutes] for kinds in (STEP_TYPES, BLOCK_TYPES) for minutes in self.profile.resolutions
        ]
        self._type = self.add_choice(
            tr("Type"), [(None, tr("All")), *((kind, day_ahead.type_text(kind)) for kind in types)]
        )
        objected = [(None, tr("All")), (True, tr("With")), (False, tr("Without"))]
        self._objected = (
            Choice(objected) if workspace.info.live else self.add_choice(tr("Objection"), objected)
        )
        self._every = self.add_choice(tr("Versions"), [(False, tr("Latest")), (True, tr("All"))])
        self.pairs: Table[tuple[FilledPair, Decimal]] = Table(
            tr("Select a confirmation to see the bids behind it.")
        )
        self.add_beside(self.pairs, 31)
        self.outcome = OutcomeCard(workspace, tr("Your result"))
        self.outcome.chart.picked.connect(self._select_at)
        if not workspace.is_operator:
            self.add_above(self.outcome, 58)
        self._remark = OneLine(look="quiet")
        self.table.identity = lambda trade: (trade.id, trade.version)
        self.table.selected_changed.connect(self._show_pairs)
        self._may_object = False
        if workspace.is_trader and not workspace.info.live:
            self.add_row_button(
                tr("Object…"),
                partial(object_to_trade, self, workspace),
                self._can_be_objected_to,
                default=True,
            )
        if not workspace.is_operator:
            self.add_button(
                tr("Why these results?"), lambda: workspace.screen_wanted.emit(Reasons, self.day.value())
            )
        elif self.profile.may_clear_again:
            self.add_row_button(
                tr("Annul and clear again…"),
                lambda c: market_actions.clear_again(self, workspace, c.day, confirmation=c.id),
            )
        self.add_remark(self._remark)

    def query(self) -> Callable[[Desk], _Loaded]:
        request = ListConfirmations(self.day.value(), self._every.value())

        def load(desk: Desk) -> _Loaded:
            trades = desk.call(request)
            return trades, desk.call(GetTimetable(request.day)), outcome_of(desk, request.day, trades)

        return load

    def rows(self, loaded: _Loaded) -> Sequence[Confirmation]:
        trades, timetable, outcome = loaded
        now, clock = self.workspace.overview.now, self.profile.clock
        results, deadline = timetable.times[Milestone.RESULTS], timetable.times[Milestone.OBJECTIONS]
        self._may_object = now < deadline
        if now < results:
            self.table.empty = tr(
                "The results for this day come at {time}.", time=moment_text(results, clock)
            )
        else:
            self.table.empty = tr("There are no confirmations here. Try another day, or other filters.")
        closing = tr("Objections are taken until {time}.", time=moment_text(deadline, clock))
        if self.workspace.info.live:
            closing = tr("These are estimates, from the published prices. The portal has the real ones.")
        elif not self._may_object:
            closing = tr("Objections are closed.")
        self._remark.say(closing if trades else "")
        self.outcome.set_title(tr("Traded for {day}", day=long_day(timetable.day, self.workspace.today)))
        if outcome:
            self.outcome.show_outcome(outcome)
        else:
            self.outcome.show_hint(self.table.empty)
        kind, objected = self._type.value(), self._objected.value()
        return [c for c in trades if kind in (None, c.type) and objected in (None, c.objection is not None)]

    def columns(self) -> Sequence[Column[Confirmation]]:
        columns = day_ahead.confirmation_columns(self.workspace.columns, for_reading=True)
        return [c for c in columns if not (self.workspace.info.live and c.title == tr("Objection"))]

    def report(self, suffix: str) -> Report:
        workspace, trades = self.workspace, self.table.list.items()
        return day_ahead.confirmations_report(
            workspace.info, workspace.columns, self.day.value(), trades, brief=suffix == ".pdf"
        )

    def _can_be_objected_to(self, trade: Confirmation) -> bool:
        return self._may_object and trade.objection is not ObjectionStatus.OPEN

    def _select_at(self, hour: float) -> None:
        interval = int(hour * 60 / self.profile.base_minutes) + 1
        covering = [n for n, c in enumerate(self.table.list.items()) if c.first <= interval <= c.last]
        if covering:
            self.table.selectRow(covering[0])

    def _show_pairs(self) -> None:
        trade, make = self.table.selected(), self.workspace.columns
        self.outcome.chart.mark((trade.first - 0.5) * self.profile.base_minutes / 60 if trade else None)
        pairs = trade.pairs if trade else ()
        columns = [
            make.price(tr("Bid price"), lambda row: row[0].price),
            make.megawatts(tr("Offered"), lambda row: row[0].quantity),
            make.megawatts(tr("Cumulative"), lambda row: row[1]),
            make.megawatts(tr("Filled"), lambda row: row[0].filled),
        ]
        self.pairs.fill(columns, list(zip(pairs, accumulate(pair.quantity for pair in pairs), strict=True)))
