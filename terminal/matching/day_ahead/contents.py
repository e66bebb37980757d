"""What a day-ahead book holds, as its maker gave it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal

from terminal.market.offer import Side


@dataclass(frozen=True, slots=True)
class Order:
    """A step or a block: `quantity` MW in each base interval from `first` to `last`, counted from 1.

    A profile block has `quantities` in its place, one for each of those intervals.
    Of the blocks that name the same `group`, at most one is accepted.
    """

    id: str
    zone: str
    side: Side
    first: int
    last: int
    price: Decimal
    quantity: Decimal = Decimal(0)
    parent: str | None = None
    quantities: tuple[Decimal, ...] = ()
    group: str | None = None


@dataclass(frozen=True, slots=True)
class Link:
    """One direction of a border, with its capacity in MW for each interval."""

    source: str
    target: str
    capacity: tuple[Decimal, ...]


@dataclass(frozen=True, slots=True)
class Constraint:
    """In each interval from `first` to `last`, the sum of factor x net position stays within `ram` MW."""

    id: str
    first: int
    last: int
    ram: Decimal
    ptdf: Mapping[str, Decimal] = field(hash=False)  # by zone; one that is missing has factor zero


@dataclass(frozen=True, slots=True)
class FlowBasedRegion:
    """Zones that trade with one another as far as the constraints allow."""

    zones: tuple[str, ...]
    constraints: tuple[Constraint, ...] = ()


@dataclass(frozen=True, slots=True)
class BookContents:
    """The fields of a `Book`, not yet checked."""

    intervals: int
    minutes: int
    price_min: Decimal
    price_max: Decimal
    quantity_tick: Decimal
    zones: tuple[str, ...]
    steps: tuple[Order, ...] = field(repr=False)  # in time priority
    blocks: tuple[Order, ...] = field(default=(), repr=False)
    links: tuple[Link, ...] = field(default=(), repr=False)
    flow_based: FlowBasedRegion | None = field(default=None, repr=False)
