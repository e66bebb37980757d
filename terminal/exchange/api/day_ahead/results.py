"""What the auction publishes: prices, curves, flows and trade confirmations."""

from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal

from terminal.exchange.api.interface import EVERY_ROLE, OPERATORS, Command, Request
from terminal.exchange.api.objections import ObjectionStatus
from terminal.market.flow_based import NetworkConstraint
from terminal.market.offer import Side
from terminal.market.position import Delivery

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
class FilledPair:
    price: Decimal
    quantity: Decimal
    filled: Decimal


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
