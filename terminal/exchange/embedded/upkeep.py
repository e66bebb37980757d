"""What the clock does outside the day-ahead gates: orders expire, days are settled, auctions are held."""

from dataclasses import replace
from datetime import datetime

from sqlalchemy import select, update

from terminal.exchange.embedded.work import Work
from terminal.exchange.storage import tables as t

_ROUTINE_MINUTES = 15


def due(work: Work) -> list[datetime]:
    return [*_due_in_markets(work), *_due_routines(work)]


def catch_up(work: Work) -> None:
    """Each thing happens at its own time, however late it is run."""
    done: set[datetime] = set()
    # One thing can make another due, as the end of an open round does the signing that follows it.
    while moments := [moment for moment in _due_in_markets(work) if moment not in done]:
        done.update(moments)
        for moment in moments:
            for market in replace(work, now=moment).markets:
                market.run_due()
    for moment in _due_routines(work):
        from terminal.exchange.embedded import routines  # all that follows trading, which is slow to load

        since = _routines_ran(work) or moment
        work.db.execute(update(t.exchange).values(routines_ran=moment))
        routines.run(replace(work, now=moment).as_tso(), since)


def _due_in_markets(work: Work) -> list[datetime]:
    return sorted({moment for market in work.markets for moment in market.due()})


def _due_routines(work: Work) -> list[datetime]:
    """The last quarter hour, unless they have run at it. They run once, however far the clock has jumped."""
    if work.profile.after_trading is None:
        return []
    minute = work.now.minute - work.now.minute % _ROUTINE_MINUTES
    latest, ran = work.now.replace(minute=minute, second=0, microsecond=0), _routines_ran(work)
    return [latest] if ran is None or ran < latest else []


def _routines_ran(work: Work) -> datetime | None:
    ran: datetime | None = work.db.scalar(select(t.exchange.c.routines_ran))
    return ran
