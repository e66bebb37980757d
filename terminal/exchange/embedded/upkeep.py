"""What the clock does outside the day-ahead gates: orders expire, days are settled, auctions are held."""

from dataclasses import replace
from datetime import datetime

from terminal.exchange.embedded.work import Work


def due(work: Work) -> list[datetime]:
    return sorted({moment for market in work.markets for moment in market.due()})


def catch_up(work: Work) -> None:
    """Each thing happens at its own time, however late it is run."""
    for moment in due(work):
        for market in replace(work, now=moment).markets:
            market.run_due()
