"""What the clock does outside the day-ahead gates: orders expire, days are settled, auctions are held."""

from dataclasses import replace
from datetime import datetime

from terminal.exchange.embedded import routines
from terminal.exchange.embedded.work import Work


def due(work: Work) -> list[datetime]:
    return [*_due_in_markets(work), *routines.due(work)]


def catch_up(work: Work) -> None:
    """Each thing happens at its own time, however late it is run."""
    for moment in _due_in_markets(work):
        for market in replace(work, now=moment).markets:
            market.run_due()
    routines.run_due(work)


def _due_in_markets(work: Work) -> list[datetime]:
    return sorted({moment for market in work.markets for moment in market.due()})
