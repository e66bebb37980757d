"""What the clock does outside the day-ahead gates: orders expire, days are settled, auctions are held."""

from dataclasses import replace
from datetime import datetime

from terminal.exchange.embedded import routines
from terminal.exchange.embedded.work import Work


def due(work: Work) -> list[datetime]:
    return [*_due_in_markets(work), *routines.due(work)]


def catch_up(work: Work) -> None:
    """Each thing happens at its own time, however late it is run."""
    done: set[datetime] = set()
    # One thing can make another due, as the end of an open round does the signing that follows it.
    while moments := [moment for moment in _due_in_markets(work) if moment not in done]:
        done.update(moments)
        for moment in moments:
            for market in replace(work, now=moment).markets:
                market.run_due()
    routines.run_due(work)


def _due_in_markets(work: Work) -> list[datetime]:
    return sorted({moment for market in work.markets for moment in market.due()})
