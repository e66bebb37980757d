"""The milestones that are still to run."""

from collections.abc import Iterator
from datetime import date

from terminal.exchange.api.clock import Stop
from terminal.exchange.embedded.day_ahead import schedule
from terminal.exchange.embedded.work import Work
from terminal.market.calendar import ONE_DAY
from terminal.market.timetable import Milestone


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
