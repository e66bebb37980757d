"""What the network allows on a delivery day: the borders' capacities and the flow-based constraints."""

from dataclasses import dataclass
from datetime import date

from terminal.exchange.api.day_ahead.results import Series
from terminal.exchange.api.interface import EVERY_ROLE, OPERATORS, Command, Request
from terminal.market.flow_based import FlowDomain


@dataclass(frozen=True, slots=True)
class Capacity:
    source: str
    target: str
    megawatts: Series
    decoupled: bool
    simulated: bool

    @property
    def name(self) -> str:
        return f"{self.source}→{self.target}"


@dataclass(frozen=True)
class ListCapacities(Request[list[Capacity]]):
    """Lists a day's border capacities; none for a trader until they are published.

    A flow-based border has none.
    """

    roles = EVERY_ROLE
    day: date


@dataclass(frozen=True)
class SetCapacity(Command[None]):
    """Sets a border's capacity for a day. On a border with simulated constraints, it ends them."""

    roles = OPERATORS
    day: date
    source: str
    target: str
    megawatts: Series


@dataclass(frozen=True, slots=True)
class DayConstraints:
    domain: FlowDomain  # as it was set; `FlowDomain.decoupled` gives what a decoupling leaves of it
    simulated: bool


@dataclass(frozen=True)
class GetConstraints(Request[DayConstraints | None]):
    """Gives a day's flow-based constraints.

    There are none where every border has a capacity, and for a trader until the capacities are published.
    """

    roles = EVERY_ROLE
    day: date


@dataclass(frozen=True)
class SetConstraints(Command[None]):
    """Replaces the day's constraints. They take the place of the capacities between the domain's zones."""

    roles = OPERATORS
    day: date
    domain: FlowDomain
