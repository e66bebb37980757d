"""An offer file as it was read, and the codes of its format."""

from dataclasses import dataclass, field, replace

from terminal.market.offer import Offer, Side
from terminal.market.problems import Field, Problem
from terminal.market.terms import Terms
from terminal.market.validation import check_offer

NAMESPACE = "http://eterra/dayahead/offer/"
MESSAGE_TYPES = {Side.BUY: "X01", Side.SELL: "X02"}
OLDER_HOURLY_RESOLUTION = "PT1H"
OLDER_HOURLY_BLOCK = "BLB"
MAX_VERSION = 999_999_999

Lines = dict[Field, int | None]


@dataclass(frozen=True, slots=True)
class OfferDocument:
    offer: Offer | None = None  # what could be read; None where the header does not say what is offered
    identification: str = ""
    version: int | None = None
    sender: str = ""
    problems: tuple[Problem, ...] = ()  # of the file itself; `check` adds those of the offer
    warnings: tuple[Problem, ...] = ()
    header_lines: dict[str, int | None] = field(default_factory=dict)
    bid_lines: dict[str, list[Lines]] = field(default_factory=dict)  # indexed like a Place

    def check(self, terms: Terms) -> list[Problem]:
        """Every fault, in the order of the file's lines."""
        found = list(self.problems)
        # An offer that is empty only because its bids were unreadable needs no second complaint.
        if self.offer and (self.offer.steps or self.offer.blocks or not found):
            found += map(self._with_line, check_offer(self.offer, terms))
        return sorted(found, key=lambda problem: problem.line or 0)

    def _with_line(self, problem: Problem) -> Problem:
        if problem.place is None:
            return problem
        lines = self.bid_lines[problem.place.part][problem.place.index]
        return replace(problem, line=lines.get(problem.place.field))
