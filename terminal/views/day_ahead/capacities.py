"""Cross-border capacities, and the flows that the auction put on them."""

from collections.abc import Callable, Sequence
from decimal import Decimal

from terminal.desk.desk import Desk
from terminal.desk.reports.columns import Column
from terminal.exchange.api.interface import EVERY_ROLE
from terminal.exchange.api.results import Capacity, GetResults, ListCapacities, Results
from terminal.market.calendar import Interval
from terminal.models.workspace import Workspace
from terminal.text import msg, tr
from terminal.views.operator import market_actions
from terminal.views.widgets.screens import ListScreen

_Loaded = tuple[list[Capacity], Results | None]


class Capacities(ListScreen[_Loaded, Interval]):
    title = msg("Capacities and flows")
    roles = EVERY_ROLE

    def __init__(self, workspace: Workspace) -> None:
        coupled = bool(workspace.profile.neighbours)
        unpublished = tr("The capacities for this day are not published yet.")
        super().__init__(
            workspace, unpublished if coupled else tr("This market is not coupled with any other.")
        )
        self.day = self.add_day(workspace.day_in_view)
        self._loaded: _Loaded = [], None
        if workspace.is_operator and coupled:
            self.add_button(
                tr("Set a capacity…"),
                lambda: market_actions.set_capacity(self, workspace, self.day.value(), self._loaded[0]),
            )
            self.add_button(
                tr("Post a notice or decouple…"), lambda: market_actions.post_notice(self, workspace)
            )

    def query(self) -> Callable[[Desk], _Loaded]:
        day = self.day.value()
        return lambda desk: (desk.call(ListCapacities(day)), desk.call(GetResults(day)))

    def rows(self, loaded: _Loaded) -> Sequence[Interval]:
        self._loaded, links = loaded, loaded[0]
        decoupled = ", ".join(link.name for link in links if link.decoupled)
        simulated = ", ".join(link.name for link in links if link.simulated)
        remarks = (
            decoupled and tr("Decoupled: {links}.", links=decoupled),
            simulated and tr("Simulated: {links}.", links=simulated),
        )
        self.say(" ".join(remarks).strip())
        return self.profile.day(self.day.value()).intervals(self.profile.base_minutes) if links else []

    def columns(self) -> Sequence[Column[Interval]]:
        def of(values: Sequence[Decimal]) -> Callable[[Interval], Decimal]:
            return lambda interval: values[interval.number - 1]

        (links, results), make, day = self._loaded, self.workspace.columns, self.day.value()
        flows = {(flow.source, flow.target): flow.megawatts for flow in (results.flows if results else ())}
        columns: list[Column[Interval]] = [
            Column(tr("No."), lambda interval: interval.number),
            *make.periods(lambda interval: (day, interval.number, interval.number)),
        ]
        for link in links:
            columns.append(make.megawatts(tr("Capacity {link}", link=link.name), of(link.megawatts)))
            if flow := flows.get((link.source, link.target)):
                columns.append(make.megawatts(tr("Flow"), of(flow)))
        return columns
