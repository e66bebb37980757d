"""The TSO's needs for each hour of a day, as they are stored or simulated."""

from datetime import date, datetime

from sqlalchemy import select

from terminal.exchange.api.balancing.dispatch import DayNeeds, GetBalancingNeeds, HourlyNeeds
from terminal.exchange.embedded.balancing.admission import gate_closes
from terminal.exchange.embedded.work import Work, handles
from terminal.exchange.simulation import balancing as simulation
from terminal.exchange.storage import balancing_tables as b
from terminal.market.calendar import ONE_DAY, instant


def _due(work: Work, day: date) -> datetime:
    return instant(day - ONE_DAY, work.profile.require_after_trading().needs_by, work.profile.clock)


def needs_of(work: Work, day: date) -> DayNeeds:
    """A practice exchange simulates a day whose needs nobody has set."""
    stored: tuple[HourlyNeeds, ...] | None = work.db.scalar(select(b.needs.c.hours).filter_by(day=day))
    if stored is None and work.practice:
        return DayNeeds(day, _due(work, day), simulation.needs(work.profile, day), simulated=True)
    return DayNeeds(day, _due(work, day), stored or (), simulated=False)


@handles(GetBalancingNeeds)
def get_needs(work: Work, request: GetBalancingNeeds) -> DayNeeds:
    if work.caller.is_tso or work.now >= gate_closes(work, request.day):
        return needs_of(work, request.day)
    return DayNeeds(request.day, _due(work, request.day), (), simulated=False)
