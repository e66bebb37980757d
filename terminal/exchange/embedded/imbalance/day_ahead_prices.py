"""The day-ahead price of each hour that is settled, also where the rules' own stand-ins give none."""

from collections.abc import Sequence
from datetime import date

from terminal.exchange.embedded.balancing.prices import hourly_pips
from terminal.exchange.embedded.work import Work
from terminal.matching.ticks import BaniPerMwh, divided


def prices_of(work: Work, days: Sequence[date]) -> tuple[dict[date, list[BaniPerMwh]], bool]:
    """Also says whether there was any price to go by.

    An hour with no earlier like day, as in an exchange's first week, takes the mean of the others.
    """
    found = {day: hourly_pips(work, day) for day in days}
    known = [price for prices in found.values() for price in prices if price is not None]
    stand_in = divided(sum(known), len(known)) if known else 0
    filled = {day: [stand_in if p is None else p for p in prices] for day, prices in found.items()}
    return filled, bool(known)
