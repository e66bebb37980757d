"""Capacities and flow-based constraints, what the auction put on them, and why prices differ."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from functools import partial

from PySide6.QtWidgets import QTabWidget

from terminal.desk.desk import Desk
from terminal.desk.reports.columns import Column
from terminal.desk.reports.coupling import binding_in, price_differences
from terminal.errors import UserError
from terminal.exchange.api.day_ahead.capacities import (
    Capacity,
    DayConstraints,
    GetConstraints,
    ListCapacities,
)
from terminal.exchange.api.day_ahead.results import GetResults, Results
from terminal.exchange.api.interface import EVERY_ROLE, Refusal
from terminal.market.amounts import grouped
from terminal.market.calendar import Interval
from terminal.market.flow_based import FlowDomain, NetworkConstraint
from terminal.models.workspace import Workspace
from terminal.text import msg, readable, tr
from terminal.views.operator import constraints, market_actions
from terminal.views.widgets.basics import menu_item, reading_pane
from terminal.views.widgets.screens import ListScreen
from terminal.views.widgets.table import Table


@dataclass(frozen=True, slots=True)
class _Loaded:
    links: Sequence[Capacity] = ()
    constraints: DayConstraints | None = None
    results: Results | None = None

    @property
    def domain(self) -> FlowDomain:
        return self.constraints.domain if self.constraints else FlowDomain()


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
        self._loaded = _Loaded()
        self.why = reading_pane(tr("Why"))
        self.constraints: Table[NetworkConstraint] = Table(tr("This day has no flow-based constraints."))
        self._lower = QTabWidget()
        self._lower.addTab(self.why, tr("Why prices differ"))
        self._lower.addTab(self.constraints, tr("Flow-based constraints"))
        self.splitter.addWidget(self._lower)
        self.splitter.setSizes([6200, 3800])
        self.table.selected_changed.connect(self._explain)
        if workspace.is_operator and coupled:
            self._add_operators_buttons()

    def query(self) -> Callable[[Desk], _Loaded]:
        day = self.day.value()

        def load(desk: Desk) -> _Loaded:
            found = None
            with suppress(Refusal):  # by a server of release 0.1.0, which has no constraints
                found = desk.call(GetConstraints(day))
            return _Loaded(desk.call(ListCapacities(day)), found, desk.call(GetResults(day)))

        return load

    def rows(self, loaded: _Loaded) -> Sequence[Interval]:
        self._loaded, is_known = loaded, bool(loaded.links or loaded.constraints)
        self.say(" ".join(self._remarks()))
        self.constraints.fill(self._constraint_columns(), loaded.domain.constraints)
        self._lower.setVisible(is_known)
        if loaded.constraints and not loaded.results:
            self._lower.setCurrentWidget(self.constraints)
        return self.profile.day(self.day.value()).intervals(self.profile.base_minutes) if is_known else []

    def columns(self) -> Sequence[Column[Interval]]:
        def of(values: Sequence[Decimal]) -> Callable[[Interval], Decimal]:
            return lambda interval: values[interval.number - 1]

        results, make, day = self._loaded.results, self.workspace.columns, self.day.value()
        flows = {(flow.source, flow.target): flow.megawatts for flow in (results.flows if results else ())}
        columns: list[Column[Interval]] = [
            Column(tr("No."), lambda interval: interval.number),
            *make.periods(lambda interval: (day, interval.number, interval.number)),
        ]
        for link in self._loaded.links:
            columns.append(make.megawatts(tr("Capacity {link}", link=link.name), of(link.megawatts)))
            if flow := flows.get((link.source, link.target)):
                columns.append(make.megawatts(tr("Flow"), of(flow)))
        if results and results.net_positions:
            for zone, exports in results.net_positions.items():
                columns.append(make.megawatts(tr("Net export {zone}", zone=zone), of(exports)))
            title = tr("Full, with shadow price ({currency}/MWh)", currency=self.profile.currency)
            columns.append(Column(title, partial(_what_bound, results)))
        return columns

    def _remarks(self) -> Iterator[str]:
        loaded = self._loaded
        cut = [link for link in loaded.links if link.decoupled]
        if zones := loaded.domain.decoupled(
            self.profile, {link.target for link in cut} - {self.profile.zone}
        ).zones:
            yield tr("Flow-based region: {zones}.", zones=", ".join(zones))
        if cut:
            yield tr("Decoupled: {links}.", links=", ".join(link.name for link in cut))
        simulated = [link.name for link in loaded.links if link.simulated]
        if loaded.constraints and loaded.constraints.simulated:
            simulated.append(tr("the constraints"))
        if simulated:
            yield tr("Simulated: {links}.", links=", ".join(simulated))

    def _constraint_columns(self) -> list[Column[NetworkConstraint]]:
        def factor(zone: str) -> Column[NetworkConstraint]:
            return Column(f"PTDF {zone}", lambda constraint: constraint.factor(zone))

        make, day, results = self.workspace.columns, self.day.value(), self._loaded.results
        columns: list[Column[NetworkConstraint]] = [
            Column(tr("Name"), lambda constraint: constraint.name),
            *make.periods(lambda constraint: (day, constraint.first, constraint.last)),
            Column(f"{tr('Margin')} (MW)", lambda constraint: constraint.ram),
            *map(factor, self._loaded.domain.zones),
        ]
        if results:
            bound = {(b.constraint.name, b.constraint.first): b.shadow_prices for b in results.binding}
            columns += [
                Column(tr("Intervals full"), lambda c: sum(map(bool, bound.get((c.name, c.first), ())))),
                make.price(
                    tr("Highest shadow price"), lambda c: max(bound.get((c.name, c.first), ()), default=None)
                ),
            ]
        return columns

    def _explain(self) -> None:
        results, interval = self._loaded.results, self.table.selected()
        if results is None:
            self.why.setPlainText(tr("The results for this day are not out."))
        elif interval is None:
            self.why.setPlainText(tr("Select an interval to see why its prices differ."))
        else:
            lines = price_differences(results, self._loaded.links, self.profile, interval.number)
            self.why.setPlainText("\n".join(lines) or tr("No other zone took part in this auction."))

    def _add_operators_buttons(self) -> None:
        workspace, day = self.workspace, self.day.value
        self.add_button(
            tr("Set a capacity…"),
            lambda: market_actions.set_capacity(self, workspace, day(), self._loaded.links),
        )
        menu = self.add_menu_button(tr("Constraints"))
        acts: dict[str, Callable[[], object]] = {
            tr("Import constraints…"): lambda: constraints.choose_and_import(self, workspace, day()),
            tr("Add a constraint…"): lambda: constraints.enter(self, workspace, day(), self._loaded.domain),
            tr("Change the constraint…"): partial(self._on_constraint, constraints.enter),
            tr("Delete the constraint…"): partial(self._on_constraint, constraints.delete),
            tr("Couple by capacity…"): lambda: constraints.remove_all(self, workspace, day()),
        }
        for text, act in acts.items():
            menu_item(menu, text, act)
        self.constraints.activated.connect(lambda: self._on_constraint(constraints.enter))
        self.add_button(tr("Post a notice or decouple…"), lambda: market_actions.post_notice(self, workspace))

    def _on_constraint(self, act: Callable[..., None]) -> None:
        self._lower.setCurrentWidget(self.constraints)
        if chosen := self.constraints.selected():
            act(self, self.workspace, self.day.value(), self._loaded.domain, chosen)
        else:
            self.workspace.report(UserError(msg("Select one constraint in the lower table first.")))


def _what_bound(results: Results, interval: Interval) -> str:
    number = interval.number
    return "; ".join(
        f"{found.constraint.name}: {readable(grouped(found.shadow_price(number)))}"
        for found in binding_in(results, number)
    )
