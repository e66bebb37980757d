"""What a day-ahead book holds, as its maker gave it."""

from dataclasses import dataclass, field
from decimal import Decimal

from terminal.market.offer import Side


@dataclass(frozen=True, slots=True)
class Order:
    """A step or a block: `quantity` MW in each base interval from `first` to `last`, counted from 1."""

    id: str
    zone: str
    side: Side
    first: int
    last: int
    price: Decimal
    quantity: Decimal
    parent: str | None = None


@dataclass(frozen=True, slots=True)
class Link:
    """One direction of a border, with its capacity in MW for each interval."""

    source: str
    target: str
    capacity: tuple[Decimal, ...]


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
