"""What the auction publishes: prices, curves, flows, confirmations, and objections to them."""

from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from enum import StrEnum

from terminal.exchange.api.documents import DocumentKind
from terminal.exchange.api.interface import EVERY_ROLE, OPERATORS, READERS, TRADERS, TSO, Command, Request
from terminal.market.flow_based import FlowDomain, NetworkConstraint
from terminal.market.offer import Side
from terminal.market.position import Delivery
from terminal.text import Message, msg

Series = tuple[Decimal, ...]  # one value for each base interval


@dataclass(frozen=True, slots=True)
class ZoneResult:
    prices: Series
    bought: Series
    sold: Series

    @property
    def volumes(self) -> Series:
        return tuple(map(max, self.bought, self.sold))


@dataclass(frozen=True, slots=True)
class Flow:
    source: str
    target: str
    megawatts: Series


@dataclass(frozen=True, slots=True)
class BindingConstraint:
    constraint: NetworkConstraint
    shadow_prices: Series  # from its first interval to its last: what one more MW of margin was worth

    def shadow_price(self, interval: int) -> Decimal:
        covered = interval in self.constraint.intervals
        return self.shadow_prices[interval - self.constraint.first] if covered else Decimal(0)


@dataclass(frozen=True, slots=True)
class Results:
    day: date
    version: int
    published: datetime
    declared: bool  # clearing could not run: the prices are an earlier day's, and nothing traded
    rate: Decimal | None
    vat: Decimal
    fee: Decimal
    zones: dict[str, ZoneResult]
    flows: tuple[Flow, ...]
    source: str = ""  # of a live desk's prices
    # What each zone of the flow-based region exports to the rest of it. `flows` come on top.
    net_positions: dict[str, Series] = field(default_factory=dict)
    binding: tuple[BindingConstraint, ...] = ()


@dataclass(frozen=True)
class GetResults(Request[Results | None]):
    """Gives a delivery day's prices, volumes and flows; nothing before they are published."""

    roles = EVERY_ROLE
    day: date


@dataclass(frozen=True, slots=True)
class CurvePoint:
    price: Decimal
    total: Decimal  # MW bid at this price or a better one


@dataclass(frozen=True, slots=True)
class Curves:
    """The home zone's anonymous curves. Accepted blocks and cross-border flows enter as price takers."""

    supply: tuple[CurvePoint, ...]
    demand: tuple[CurvePoint, ...]
    price: Decimal


@dataclass(frozen=True)
class GetCurves(Request[Curves | None]):
    """Gives one interval's aggregate supply and demand; nothing before the results are published."""

    roles = EVERY_ROLE
    day: date
    interval: int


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


@dataclass(frozen=True, slots=True)
class FilledPair:
    price: Decimal
    quantity: Decimal
    filled: Decimal


class ObjectionStatus(StrEnum):
    OPEN = "open"
    UPHELD = "upheld"
    REJECTED = "rejected"

    @property
    def label(self) -> Message:
        return {"open": msg("Awaiting an answer"), "upheld": msg("Upheld"), "rejected": msg("Rejected")}[self]


@dataclass(frozen=True, slots=True)
class Confirmation:
    id: str
    version: int
    issued: datetime
    day: date
    type: str
    side: Side
    minutes: int
    first: int  # base intervals, inclusive
    last: int
    zone: str
    participant: str
    company: str
    acer_code: str
    offer_id: int
    offer_identification: str
    offer_version: int
    block: str | None
    pairs: tuple[FilledPair, ...]
    quantity: Decimal  # MW; zero where a later version withdrew the trade
    price: Decimal  # the mean over its base intervals, rounded
    price_corrected: bool  # it settles at `price` rather than at the market's prices
    energy: Decimal
    value: Decimal  # exact, before VAT
    objection: ObjectionStatus | None

    @property
    def delivery(self) -> Delivery:
        return Delivery(self.side, range(self.first, self.last + 1), self.quantity)


@dataclass(frozen=True)
class ListConfirmations(Request[list[Confirmation]]):
    """Lists a day's trade confirmations: the latest version of each, or every version.

    An operator sees those of all real participants.
    """

    day: date
    all_versions: bool = False


@dataclass(frozen=True, slots=True)
class Objection:
    id: int
    confirmation: str  # its id, or a note's reference
    confirmation_version: int
    day: date
    company: str
    user: str
    filed: datetime
    reason: str
    status: ObjectionStatus
    answer: str | Message | None
    answered: datetime | None
    kind: DocumentKind = DocumentKind.TRADE_CONFIRMATION
    period: str = ""
    figure: str = ""
    answer_by: date | None = None


@dataclass(frozen=True)
class ListObjections(Request[list[Objection]]):
    """A company's own objections. The operator and the TSO each see those that they have to answer."""

    roles = READERS | TSO
    day: date | None = None


@dataclass(frozen=True)
class FileObjection(Command[Objection]):
    """Objects to a trade confirmation by its id, or to any note by its reference. It suspends nothing.

    For a note, `period` and `figure` say which hours and which figure are disputed.
    """

    roles = TRADERS
    confirmation: str
    reason: str
    period: str = ""
    figure: str = ""


@dataclass(frozen=True)
class DecideObjection(Command[Objection]):
    """Upholds or rejects an objection. A corrected quantity or price issues a new confirmation."""

    roles = OPERATORS | TSO
    objection_id: int
    upheld: bool
    answer: str
    quantity: Decimal | None = None
    price: Decimal | None = None


@dataclass(frozen=True)
class ClearAgain(Command[None]):
    """Annuls a plainly wrong offer, or the bids behind one trade, and clears the day anew."""

    roles = OPERATORS
    day: date
    reason: str
    offer_id: int | None = None
    confirmation: str | None = None


@dataclass(frozen=True)
class DeclarePrices(Command[None]):
    """Publishes the last like day's prices, with no trades, when clearing cannot run."""

    roles = OPERATORS
    day: date
