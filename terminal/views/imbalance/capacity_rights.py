"""Rights to import and export, which the TSO records."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QLineEdit

from terminal.desk.desk import Desk
from terminal.desk.reports.columns import Column
from terminal.exchange.api.imbalance.capacity_rights import (
    Border,
    CapacityRight,
    CapacityRights,
    ListCapacityRights,
    RecordCapacityRight,
    RecordedRight,
    WithdrawCapacityRight,
    crossing_label,
)
from terminal.exchange.api.imbalance.responsibility import Brp, ListBrps
from terminal.market.calendar import ONE_DAY, clock_text
from terminal.market.months import last_day_of
from terminal.market.offer import Side
from terminal.matching.ticks import ENERGY_PLACES
from terminal.models.workspace import Workspace
from terminal.text import msg, tr
from terminal.views.widgets.day_field import DayField
from terminal.views.widgets.fields import AmountField, Choice
from terminal.views.widgets.form import Form
from terminal.views.widgets.screens import ListScreen


def _clock(hour: int) -> str:
    return clock_text(60 * hour)


class CapacityRightsScreen(ListScreen[CapacityRights, RecordedRight]):
    title, roles = msg("Capacity rights"), ListCapacityRights.roles
    manual = "reference/after-trading.md#capacity-rights"

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(
            workspace, tr("There are no rights to import or export. The TSO records them after its auctions.")
        )
        self.table.identity = lambda recorded: recorded.id
        if workspace.is_tso:
            self.add_button(tr("Record a right…"), self._ask_for_right, "plus", main=True)
            self.add_row_button(
                tr("Withdraw…"), self._withdraw, lambda each: each.right.last_day > workspace.today
            )

    def query(self) -> Callable[[Desk], CapacityRights]:
        return lambda desk: desk.call(ListCapacityRights())

    def rows(self, loaded: CapacityRights) -> Sequence[RecordedRight]:
        self.say(
            tr(
                "From {day}, each company's imports and exports must stay within its rights.",
                day=loaded.checked_from,
            )
            if loaded.checked_from
            else tr("Imports and exports are not checked until the TSO records the first right.")
        )
        return loaded.rights

    def columns(self) -> Sequence[Column[RecordedRight]]:
        whose: Column[RecordedRight] = Column(tr("Participant"), lambda each: each.company)
        return [
            *([] if self.workspace.desk.role.has_company else [whose]),
            Column(tr("Direction"), lambda each: str(crossing_label(each.right.side, each.right.border))),
            self.workspace.columns.megawatts(tr("Capacity"), lambda each: each.right.megawatts),
            Column(tr("First day"), lambda each: each.right.first_day),
            Column(tr("Last day"), lambda each: each.right.last_day),
            Column(tr("Hours"), lambda each: f"{_clock(each.right.from_hour)}–{_clock(each.right.to_hour)}"),
            Column(tr("Reference"), lambda each: each.right.reference),
        ]

    def _ask_for_right(self) -> None:
        self.workspace.run(self, lambda desk: desk.call(ListBrps()), self._record)

    def _record(self, brps: Sequence[Brp]) -> None:
        tomorrow = self.workspace.today + ONE_DAY
        introduction = tr(
            "From the first day of the first right, imports and exports beyond a company's rights are cut."
        )
        form = Form(self, tr("Capacity right"), tr("Record"), introduction)
        party = form.add(tr("Participant"), Choice((brp.participant, brp.company) for brp in brps))
        reference = form.add(tr("Reference"), QLineEdit())
        ways = (((border, side), crossing_label(side, border)) for border in Border for side in Side)
        way = form.add(tr("Direction"), Choice(ways))
        megawatts = form.add(f"{tr('Capacity')} (MW)", AmountField(ENERGY_PLACES))
        first = form.add(tr("First day"), DayField(tomorrow))
        last = form.add(tr("Last day"), DayField(last_day_of(tomorrow)))
        start = form.add(tr("Each day from"), Choice((hour, _clock(hour)) for hour in range(24)))
        end = form.add(tr("Each day until"), Choice(((hour, _clock(hour)) for hour in range(1, 25)), 24))

        def command() -> RecordCapacityRight:
            (border, side), when = way.value(), (first.value(), last.value(), start.value(), end.value())
            return RecordCapacityRight(
                CapacityRight(party.value(), reference.text(), border, side, megawatts.value(), *when)
            )

        form.then_send(self.workspace, command)

    def _withdraw(self, recorded: RecordedRight) -> None:
        introduction = tr(
            "{name} loses the right {reference} for the days that are not final. What it has notified beyond "
            "its other rights is cut.",
            name=recorded.company,
            reference=recorded.right.reference,
        )
        form = Form(self, tr("Capacity right"), tr("Withdraw"), introduction)
        reason = form.add(tr("Reason"), QLineEdit())
        form.then_send(self.workspace, lambda: WithdrawCapacityRight(recorded.id, reason.text()))
