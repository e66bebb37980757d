"""What follows trading happens by the clock: the routines that run whenever it has passed a quarter hour."""

from collections.abc import Callable
from datetime import datetime

from terminal.exchange.embedded import simulated_paperwork
from terminal.exchange.embedded.balancing import timetable as balancing
from terminal.exchange.embedded.imbalance import memberships, simulated_tso
from terminal.exchange.embedded.publication import market_report
from terminal.exchange.embedded.work import Work

# A routine does what fell due after `since` and up to `work.now`. That may be a quarter hour, or years.
Routine = Callable[[Work, datetime], None]

_ROUTINES: tuple[Routine, ...] = (memberships.attend, balancing.attend, market_report.announce)
_SIMULATED_TSO: tuple[Routine, ...] = (  # on a practice exchange, after the others and in this order
    simulated_tso.attend,
    simulated_paperwork.attend,
)


def run(tso: Work, since: datetime) -> None:
    for routine in _ROUTINES + _SIMULATED_TSO if tso.practice else _ROUTINES:
        routine(tso, since)
