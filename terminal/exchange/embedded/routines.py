"""What follows trading happens by the clock: the routines that run whenever it has passed a quarter hour."""

from collections.abc import Callable
from dataclasses import replace
from datetime import datetime

from sqlalchemy import select, update

from terminal.exchange.embedded import simulated_paperwork
from terminal.exchange.embedded.balancing import timetable as balancing
from terminal.exchange.embedded.imbalance import memberships, simulated_tso
from terminal.exchange.embedded.publication import market_report
from terminal.exchange.embedded.work import Work
from terminal.exchange.storage import tables as t

# A routine does what fell due after `since` and up to `work.now`. That may be a quarter hour, or years.
Routine = Callable[[Work, datetime], None]

_ROUTINES: tuple[Routine, ...] = (memberships.attend, balancing.attend, market_report.announce)
_SIMULATED_TSO: tuple[Routine, ...] = (  # on a practice exchange, after the others and in this order
    simulated_tso.attend,
    simulated_paperwork.attend,
)
_EVERY_MINUTES = 15


def due(work: Work) -> list[datetime]:
    """The last quarter hour, unless they have run at it. They run once, however far the clock has jumped."""
    if work.profile.after_trading is None:
        return []
    latest = work.now.replace(
        minute=work.now.minute - work.now.minute % _EVERY_MINUTES, second=0, microsecond=0
    )
    ran = _last_run(work)
    return [latest] if ran is None or ran < latest else []


def run_due(work: Work) -> None:
    for moment in due(work):
        since, tso = _last_run(work) or moment, replace(work, now=moment).as_tso()
        work.db.execute(update(t.exchange).values(routines_ran=moment))
        for routine in _ROUTINES + _SIMULATED_TSO if work.practice else _ROUTINES:
            routine(tso, since)


def _last_run(work: Work) -> datetime | None:
    ran: datetime | None = work.db.scalar(select(t.exchange.c.routines_ran))
    return ran
