"""Moldova's bilateral notifications: a day's contracts, each one's hours, and the net position."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QLineEdit, QSplitter

from terminal.desk.desk import Desk
from terminal.desk.reports import bilateral
from terminal.desk.reports.columns import Column
from terminal.exchange.api.bilateral.schedules import (
    BrpSchedule,
    DaySchedules,
    GetSchedules,
    ListBrpSchedules,
    RegisterAgreement,
    Schedule,
)
from terminal.exchange.api.imbalance.capacity_rights import Border
from terminal.market.calendar import ONE_DAY
from terminal.market.offer import Side
from terminal.models.tints import FAULT_SIGN, Ink, Tint
from terminal.models.workspace import Workspace
from terminal.text import msg, tr
from terminal.views.bilateral.quantities import QuantitiesForm
from terminal.views.widgets.chart import Chart, clock_ticks, over_day
from terminal.views.widgets.day_field import DayField
from terminal.views.widgets.fields import Choice
from terminal.views.widgets.form import Form
from terminal.views.widgets.screens import ListScreen
from terminal.views.widgets.table import Table


def _by_hour(quantities: Sequence[Decimal] | None) -> Callable[[int], Decimal | None]:
    return lambda hour: quantities[hour - 1] if quantities else None


class Schedules(ListScreen[DaySchedules, Schedule]):
    title = msg("Bilateral notifications")
    manual = "trader/intraday-and-contracts.md#practise-notifying-a-contract-in-moldova"

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, tr("No contract is in force on this day. Register one first."))
        self.day = self.add_day(workspace.today + ONE_DAY)
        self._loaded: DaySchedules | None = None
        self.hours: Table[int] = Table(loading=True)
        self.chart = Chart()
        left = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        for part in (self.table, self.chart):
            left.addWidget(part)
        self.splitter.addWidget(left)
        left.setSizes([5000, 5000])
        self.add_beside(self.hours, 43)
        self.table.identity = lambda schedule: schedule.agreement_id
        self.table.list.tint = lambda x: Tint.FAULT.colour if x.sold and x.bought and x.differing else None
        self.table.selected_changed.connect(self._show_hours)
        if workspace.is_trader:
            self.add_button(tr("Register a contract…"), self._register, "plus")
        if workspace.is_trader or workspace.is_operator:
            self.add_row_button(
                tr("Notify quantities…") if workspace.is_trader else tr("Notify for the TSO…"),
                lambda schedule: self._loaded and QuantitiesForm(self, workspace, schedule, self._loaded.day),
                lambda schedule: schedule.own_side is not None and not (self._loaded and self._loaded.final),
                default=True,
            )

    def query(self) -> Callable[[Desk], DaySchedules]:
        request = GetSchedules(self.day.value())
        return lambda desk: desk.call(request)

    def rows(self, loaded: DaySchedules) -> Sequence[Schedule]:
        self._loaded = loaded
        self.say(bilateral.deadlines_text(self.profile, loaded))
        return loaded.schedules

    def columns(self) -> Sequence[Column[Schedule]]:
        return bilateral.schedule_columns(self.workspace.columns)

    def _show_hours(self) -> None:
        if not (loaded := self._loaded):
            return
        make, schedule, day = self.workspace.columns, self.table.selected(), loaded.day
        columns: list[Column[Any]] = make.periods(lambda hour: (day, hour, hour))
        differing = schedule.differing if schedule and schedule.sold and schedule.bought else ()
        if schedule:
            columns += [
                make.megawatts(tr("Seller"), _by_hour(schedule.sold)),
                make.megawatts(tr("Buyer"), _by_hour(schedule.bought)),
                Column(
                    tr("Status"), lambda hour: f"{FAULT_SIGN} {tr('Differs')}" if hour in differing else ""
                ),
            ]
        if not self.workspace.is_operator:
            columns.append(make.megawatts(tr("Net sold"), _by_hour(loaded.net_position)))
        self.hours.list.tint = lambda hour: Tint.FAULT.colour if hour in differing else None
        self.hours.fill(columns, range(1, len(loaded.net_position) + 1))
        self._draw(loaded, schedule)

    def _draw(self, loaded: DaySchedules, schedule: Schedule | None) -> None:
        if schedule:
            title = schedule.reference
            series = [
                over_day(
                    str(side.party),
                    schedule.notified_by(side) or (),
                    60,
                    filled=side is schedule.own_side,
                    ink=Ink.of(side),
                    unit="MW",
                )
                for side in Side
            ]
        else:
            title = tr("Net sold, all contracts")
            series = [over_day(title, loaded.net_position, 60, filled=True, unit="MW")]
        self.chart.plot(title, series, clock_ticks(self.profile.day(loaded.day).intervals(60)))

    def _register(self) -> None:
        hint = tr("Leave it empty for a simulated one") if self.workspace.info.practice else ""
        form = Form(
            self,
            tr("Register a contract"),
            tr("Save"),
            tr("One party registers it, and both then notify it."),
        )
        reference = form.add(tr("Reference"), QLineEdit())
        side = form.add(tr("Side"), Choice(((s, s.label) for s in Side), Side.SELL))
        other = form.add(tr("The other party's EIC"), QLineEdit(placeholderText=hint))
        abroad = form.add("", QCheckBox(tr("It is an import or export: give a name, not an EIC")))
        border = form.add(tr("Border"), Choice((each, each.label) for each in Border))
        border.setEnabled(False)
        abroad.toggled.connect(border.setEnabled)
        first = form.add(tr("First day"), DayField(self.day.value()))
        last = form.add(tr("Last day"), DayField(self.day.value() + 30 * ONE_DAY))
        form.then_send(
            self.workspace,
            lambda: RegisterAgreement(
                reference.text(),
                side.value(),
                other.text(),
                first.value(),
                last.value(),
                abroad.isChecked(),
                border.value() if abroad.isChecked() else None,
            ),
        )


class BrpSchedules(ListScreen[list[BrpSchedule], int]):
    title, manual = msg("Schedules between BRPs"), "reference/bilateral.md#moldova"
    roles = ListBrpSchedules.roles

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(
            workspace, tr("Your company is not the BRP of anyone with a contract towards another BRP.")
        )
        self.day = self.add_day(workspace.today + ONE_DAY)
        self._others: list[BrpSchedule] = []
        self.chart = Chart()
        self.add_beside(self.chart, 55)

    def query(self) -> Callable[[Desk], list[BrpSchedule]]:
        request = ListBrpSchedules(self.day.value())
        return lambda desk: desk.call(request)

    def rows(self, loaded: list[BrpSchedule]) -> Sequence[int]:
        self._others = loaded
        series = [over_day(other.brp, other.megawatts, 60, unit="MW") for other in loaded]
        self.chart.plot("", series, clock_ticks(self.profile.day(self.day.value()).intervals(60)))
        self.say(tr("Net MW towards each other BRP. Where the two differ, the smaller counts."))
        return range(1, len(loaded[0].megawatts) + 1) if loaded else []

    def columns(self) -> Sequence[Column[int]]:
        make, day = self.workspace.columns, self.day.value()
        others = (make.megawatts(other.brp, _by_hour(other.megawatts)) for other in self._others)
        return [*make.periods(lambda hour: (day, hour, hour)), *others]
