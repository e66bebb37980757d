"""Short ways to set up what follows trading."""

from datetime import time
from decimal import Decimal

from sqlalchemy import update

from terminal.exchange.api.imbalance.metering import ConnectMeterPoint, Measures, MeterConnection
from terminal.exchange.api.imbalance.responsibility import (
    Activity,
    AskForGroup,
    BrpTerms,
    DecideMembership,
    RegisterBrp,
)
from terminal.exchange.embedded.day_ahead import gates, offer_store
from terminal.exchange.storage import tables
from terminal.market.calendar import FIRST_DAY, ONE_DAY, instant


def flat(value, count=24):
    return (Decimal(value),) * count


def by_hour(values, count=24, otherwise=Decimal(0)):
    """From {hour: value}, with hours from 1."""
    return tuple(Decimal(values[hour]) if hour in values else otherwise for hour in range(1, count + 1))


def register(market, tso, desk, *activities, contract="BRP-1", **terms):
    """`desk` may be a name, for a new participant. Gives the desk."""
    desk = market.newcomer(desk) if isinstance(desk, str) else desk
    terms = {name: Decimal(value) if "guarantee" in name else value for name, value in terms.items()}
    tso.call(
        RegisterBrp(desk.eic, BrpTerms(contract, tuple(map(Activity, activities or ["producer"])), **terms))
    )
    return desk


def connect(tso, code, desk, measures="production", first_day=FIRST_DAY, **more):
    connection = MeterConnection(
        code, f"Meter {code}", Measures(measures), desk and desk.eic, first_day, **more
    )
    tso.call(ConnectMeterPoint(connection))


def join(tso, member, leader, first_day, consent=""):
    for desk in (member, leader):
        membership = desk.call(AskForGroup(member.eic, leader.eic, first_day))
    tso.call(DecideMembership(membership, approved=True, remark=consent))
    return membership


def wait_until(market, day, clock_time="09:00"):
    """On an exchange that follows the wall clock."""
    market.wall.now = instant(day, time.fromisoformat(clock_time), market.profile.clock)


def pass_over_idle_days(monkeypatch):
    """Settlement waits for weeks. The gates of past days without any offer take long, and change nothing."""
    run = gates.run

    def run_unless_idle(work, stop):
        day = stop.day
        while day <= work.today and not offer_store.active(work, day):
            day += ONE_DAY
        if day == stop.day:
            run(work, stop)
        else:
            work.db.execute(update(tables.exchange).values(first_unfinished_day=day))

    monkeypatch.setattr(gates, "run", run_unless_idle)
