"""An offer file as it was read, and the codes of its format."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from terminal.market.calendar import LAST_DAY
from terminal.market.offer import Offer, Side
from terminal.market.problems import Field, Problem
from terminal.market.terms import Terms
from terminal.market.validation import at_interval, check_curve, check_offer

NAMESPACE = "http://eterra/dayahead/offer/"
MESSAGE_TYPES = {Side.BUY: "X01", Side.SELL: "X02"}
OLDER_HOURLY_RESOLUTION = "PT1H"
OLDER_HOURLY_BLOCK = "BLB"
MAX_VERSION = 999_999_999

Lines = dict[Field, int | None]


class WrittenPair(NamedTuple):
    price: Decimal
    quantity: Decimal
    lines: Lines


@dataclass(frozen=True, slots=True)
class OfferDocument:
    offer: Offer | None = None  # what could be read; None where the header does not say what is offered
    identification: str = ""
    version: int | None = None
    sender: str = ""
    problems: tuple[Problem, ...] = ()  # of the file itself; `check` adds those of the offer
    warnings: tuple[Problem, ...] = ()
    header_lines: dict[str, int | None] = field(default_factory=dict)
    # Indexed like a `Place`. It is a function because the quick reader finds the lines only when asked.
    bid_lines: Callable[[], dict[str, list[Lines]]] = field(default=dict, compare=False)
    # Curves that have no place in `offer`, such as an interval's second one, with their side and interval.
    stray_curves: tuple[tuple[Side, int, list[WrittenPair]], ...] = ()

    @property
    def day(self) -> date:
        """Whose terms it is judged on. A file that names no day gets the newest."""
        return self.offer.day if self.offer else LAST_DAY

    def check(self, terms: Terms) -> list[Problem]:
        """Every fault, in the order of the file's lines."""
        found = list(self.problems)
        # An offer that is empty only because its bids were unreadable needs no second complaint.
        if self.offer and (self.offer.steps or self.offer.blocks or not found):
            found += map(self._with_line, check_offer(self.offer, terms))
        for side, interval, pairs in self.stray_curves:
            prices, quantities = tuple(p.price for p in pairs), tuple(p.quantity for p in pairs)
            for position, (rule, name, text) in check_curve(side, prices, quantities, terms):
                found.append(Problem(rule, at_interval(interval, text), line=pairs[position].lines[name]))
        return sorted(found, key=lambda problem: problem.line or 0)

    def _with_line(self, problem: Problem) -> Problem:
        if problem.place is None:
            return problem
        lines = self.bid_lines()[problem.place.part][problem.place.index]
        return replace(problem, line=lines.get(problem.place.field))
