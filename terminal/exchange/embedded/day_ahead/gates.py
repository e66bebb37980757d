"""Runs each day's milestones as they fall due, in order and once."""

from dataclasses import replace
from datetime import date, datetime, timedelta

from sqlalchemy import update

from terminal.exchange.api.actions import Action
from terminal.exchange.api.clock import Stop
from terminal.exchange.embedded import upkeep
from terminal.exchange.embedded.audit import record
from terminal.exchange.embedded.day_ahead import (
    eligibility,
    offer_store,
    publication,
    schedule,
    simulated_operator,
    stops,
)
from terminal.exchange.embedded.publication.suspension import why_suspended
from terminal.exchange.embedded.work import EVERYONE, Work
from terminal.exchange.storage import tables as t
from terminal.market.calendar import ONE_DAY
from terminal.market.settlement import Segment
from terminal.market.timetable import Milestone, Timetable

_SIMULATED_HISTORY = timedelta(days=7)
_PUNCTUAL = timedelta(seconds=10)  # a server looks at its gates every second


def pass_over_idle_days(work: Work) -> None:
    """On a long jump of the practice clock, only the last week and the days with real offers are played."""
    day = schedule.first_unfinished_day(work)
    while day < work.today - _SIMULATED_HISTORY and not offer_store.active(work, day):
        day += ONE_DAY
    work.db.execute(update(t.exchange).values(first_unfinished_day=day))


def run(work: Work, stop: Stop) -> None:
    """Runs a milestone as of its own time, however late that is. Only late results are moved to the present.

    Nobody could have objected to those before. On a practice exchange nothing is late: when its clock jumps,
    the exchange is taken to have been running all along.
    """
    day, now = stop.day, stop.time if work.practice else work.now
    if stop.milestone is Milestone.RESULTS and stop.time + _PUNCTUAL < now < work.profile.day(day).start:
        upkeep.catch_up(work)
        schedule.move(work, day, Milestone.RESULTS, now)
        return
    upkeep.catch_up(work := replace(work, now=stop.time))
    if stop.milestone is Milestone.CLOSE and (extended := _extension(work, stop)):
        schedule.move(work, day, Milestone.CLOSE, extended)
        return
    schedule.mark_run(work, day, stop.milestone)
    if work.practice:
        simulated_operator.attend(work, stop)
    match stop.milestone:
        case Milestone.CAPACITIES:
            record(work, Action.CAPACITIES_PUBLISHED, EVERYONE, day=day)
        case Milestone.CLOSE:
            record(work, Action.GATE_CLOSED, EVERYONE, day=day)
            eligibility.lapse_unfit_offers(work, day)
        case Milestone.RESULTS if now >= work.profile.day(day).start:
            _lapse(work, day, Action.AUCTION_LAPSED)
        case Milestone.RESULTS if why_suspended(work, Segment.DAY_AHEAD):
            _lapse(work, day, Action.AUCTION_SUSPENDED)  # it would clear only those who bid early
        case Milestone.RESULTS:
            publication.clear_and_publish(work, day)
        case Milestone.OBJECTIONS:
            record(work, Action.OBJECTIONS_CLOSED, EVERYONE, day=day)
        case Milestone.NOTIFICATIONS:
            record(work, Action.NOTIFICATIONS_ISSUED, EVERYONE, day=day)
    first = schedule.first_unfinished_day(work)
    while first <= day and not stops.pending(work, first):
        first += ONE_DAY
    work.db.execute(update(t.exchange).values(first_unfinished_day=first))


def _lapse(work: Work, day: date, why: Action) -> None:
    record(work, why, EVERYONE, day=day)
    for offer in offer_store.active(work, day):
        offer_store.cancel(work, offer)


def _extension(work: Work, closure: Stop) -> datetime | None:
    """If nobody has bid. A gate that was moved is not extended, and simulated participants always bid."""
    minutes, day = work.profile.gates.empty_book_minutes, closure.day
    if not minutes or work.practice or Milestone.CLOSE in schedule.timetable(work, day).changed:
        return None
    later = closure.time + timedelta(minutes=minutes)
    in_time = Timetable.plan(work.profile, day, {Milestone.CLOSE: later}).clears_before_delivery
    return later if in_time and not offer_store.active(work, day) else None
