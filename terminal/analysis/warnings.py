"""What is lawful in an offer, yet looks like a slip. A warning never blocks, and an ordinary day has none."""

from terminal.analysis.habits import Context, Habits
from terminal.analysis.price_warnings import former_floor, self_crossing, unusual_price
from terminal.analysis.profile_warnings import (
    missing_intervals,
    other_side,
    over_capacity,
    shifted_hour,
    unusual_quantity,
)
from terminal.market.offer import Offer
from terminal.market.problems import Problem, Rule
from terminal.market.terms import Terms
from terminal.text import msg

__all__ = ["Context", "warnings_for"]


def warnings_for(offer: Offer, terms: Terms, context: Context) -> list[Problem]:
    """At most one of each kind. Any offer will do, a draft with faults too."""
    habits = Habits(offer, terms, context)
    if not habits.shape.total:
        return []
    found = (
        _wrong_day(offer, context),
        # Bids on the wrong side, or an hour out, also leave gaps; only the cause is reported.
        other_side(habits) or shifted_hour(habits) or missing_intervals(habits),
        over_capacity(habits) or unusual_quantity(habits),
        former_floor(habits) or unusual_price(habits),
        self_crossing(habits),
    )
    return [problem for problem in found if problem]


def _wrong_day(offer: Offer, context: Context) -> Problem | None:
    """Bidding ahead, as on a Friday, is ordinary once the next day has an offer."""
    day, next_day = offer.day, context.next_day
    if next_day is None or day == next_day:
        return None
    if day < next_day:
        text = msg(
            "This offer is for {day}, whose gate has closed. The next delivery day is {next}.",
            day=day,
            next=next_day,
        )
    elif any(other.day == next_day for other in context.history):
        return None
    else:
        text = msg(
            "This offer is for {day}, but the next delivery day is {next}, and you have no offer for it. "
            "Check the day.",
            day=day,
            next=next_day,
        )
    return Problem(Rule.WRONG_DAY, text)
