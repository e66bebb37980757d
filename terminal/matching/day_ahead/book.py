"""A day-ahead book, which is sound from the moment it exists, and the result of clearing it."""

from dataclasses import dataclass, field
from decimal import Decimal

from terminal.matching.day_ahead.check.book_in_ticks import BookInTicks, tabulate
from terminal.matching.day_ahead.contents import BookContents, Constraint, FlowBasedRegion, Link, Order
from terminal.matching.day_ahead.errors import BrokenBook, ClearingFailed

__all__ = [
    "PARADOXICALLY_REJECTED",
    "PARENT_REJECTED",
    "Book",
    "BrokenBook",
    "Clearing",
    "ClearingFailed",
    "Constraint",
    "FlowBasedRegion",
    "Link",
    "Order",
]

PARADOXICALLY_REJECTED = 1
PARENT_REJECTED = 2


@dataclass(frozen=True, slots=True)
class Book(BookContents):
    """All the orders of one auction. Making an unsound one raises `BrokenBook`."""

    table: BookInTicks = field(init=False, repr=False, compare=False)  # internal: the same, in whole numbers

    def __post_init__(self) -> None:
        object.__setattr__(self, "table", tabulate(self))


@dataclass(frozen=True, slots=True)
class Clearing:
    """A lawful result: `prices` by zone, `accepted` MW by order id, `flows` by link, and the `welfare`."""

    prices: dict[str, tuple[Decimal, ...]] = field(repr=False)  # by zone
    accepted: dict[str, Decimal] = field(repr=False)  # MW by order id; an order that is absent got nothing
    flows: tuple[tuple[Decimal, ...], ...] = field(repr=False)  # follows the book's links
    welfare: Decimal
    bound: Decimal  # no lawful result has more welfare
    optimal: bool
    seconds: float = field(compare=False)
    rejections: dict[str, int]  # the code of each block that was rejected though the prices suit it
    # MW that each zone of the flow-based region exports to the rest of it
    net_positions: dict[str, tuple[Decimal, ...]] = field(default_factory=dict, repr=False)
    # for each constraint that ever binds, from its first interval to its last
    shadow_prices: dict[str, tuple[Decimal, ...]] = field(default_factory=dict, repr=False)
