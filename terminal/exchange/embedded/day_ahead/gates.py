"""Runs each day's milestones as they fall due, in order and once."""

from collections.abc import Iterator
from datetime import date, timedelta

from sqlalchemy import update

from terminal.exchange.api.actions import Action
from terminal.exchange.api.gates import Stop
from terminal.exchange.embedded.audit import record
from terminal.exchange.embedded.day_ahead import offer_store, publication, schedule, simulated_operator
from terminal.exchange.embedded.work import EVERYONE, Work
from terminal.exchange.storage import tables as t
from terminal.market.calendar import ONE_DAY
from terminal.market.timetable import Milestone

_SIMULATED_HISTORY = timedelta(days=7)


def pending(work: Work, day: date) -> list[Stop]:
    """The day's milestones that are still to run. A day whose clearing failed waits for the operator."""
    run = schedule.milestones_run(work, day)
    if Milestone.RESULTS in run and not schedule.is_published(work, day):
        return []
    times = schedule.timetable(work, day).times
    stops = (Stop(day, milestone, time) for milestone, time in times.items() if milestone not in run)
    return sorted(stops, key=lambda stop: stop.time)


def upcoming(work: Work) -> Iterator[Stop]:
    """Every milestone still to run, without end. A day's all fall before the next day's."""
    day = schedule.first_unfinished_day(work)
    while True:
        yield from pending(work, day)
        day += ONE_DAY


def next_due(work: Work) -> Stop | None:
    stop = next(upcoming(work))
    return stop if stop.time <= work.now else None


def pass_over_idle_days(work: Work) -> None:
    """On a long jump of the practice clock, only the last week and the days with real offers are played."""
    day = schedule.first_unfinished_day(work)
    while day < work.today - _SIMULATED_HISTORY and not offer_store.active(work, day):
        day += ONE_DAY
    work.db.execute(update(t.exchange).values(first_unfinished_day=day))


def run(work: Work, stop: Stop) -> None:
    """`work.now` is the milestone's own time, however late it is run."""
    day, extension = stop.day, timedelta(minutes=work.profile.gates.empty_book_minutes)
    if stop.milestone is Milestone.CLOSE and extension and _nobody_has_bid(work, day):
        schedule.move(work, day, Milestone.CLOSE, stop.time + extension)
        return
    schedule.mark_run(work, day, stop.milestone)
    if work.practice:
        simulated_operator.attend(work, stop)
    match stop.milestone:
        case Milestone.CAPACITIES:
            record(work, Action.CAPACITIES_PUBLISHED, EVERYONE, day=day)
        case Milestone.CLOSE:
            record(work, Action.GATE_CLOSED, EVERYONE, day=day)
        case Milestone.RESULTS:
            publication.clear_and_publish(work, day)
        case Milestone.OBJECTIONS:
            record(work, Action.OBJECTIONS_CLOSED, EVERYONE, day=day)
        case Milestone.NOTIFICATIONS:
            record(work, Action.NOTIFICATIONS_ISSUED, EVERYONE, day=day)
    first = schedule.first_unfinished_day(work)
    while first <= day and not pending(work, first):
        first += ONE_DAY
    work.db.execute(update(t.exchange).values(first_unfinished_day=first))


def _nobody_has_bid(work: Work, day: date) -> bool:
    """A gate that has been moved already is not extended again, and simulated participants always bid."""
    moved = Milestone.CLOSE in schedule.timetable(work, day).changed
    return not (work.practice or moved or offer_store.active(work, day))
