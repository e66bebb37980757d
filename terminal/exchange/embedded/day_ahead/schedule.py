"""Where each delivery day stands: its timetable, and the milestones that have run."""

from datetime import date, datetime

from sqlalchemy import bindparam, delete, insert, select, update

from terminal.exchange.api.actions import Action
from terminal.exchange.api.day_ahead.gates import GetTimetable, MoveGate
from terminal.exchange.api.interface import Refusal
from terminal.exchange.embedded.audit import record
from terminal.exchange.embedded.work import EVERYONE, Work, handles
from terminal.exchange.storage import tables as t
from terminal.exchange.storage.day_ahead_tables import auctions, gate_moves, milestones
from terminal.market.calendar import ONE_DAY, checked_day
from terminal.market.timetable import Milestone, Timetable
from terminal.text import Message, msg

# Every offer asks these, and building a query takes longer than running it.
_MOVES = select(gate_moves).filter_by(day=bindparam("day"))
_MILESTONES = select(milestones.c.milestone).filter_by(day=bindparam("day"))
_AUCTION = select(auctions.c.day).filter_by(day=bindparam("day"))
_FIRST_UNFINISHED = select(t.exchange.c.first_unfinished_day)


def timetable(work: Work, day: date) -> Timetable:
    rows = work.db.execute(_MOVES, {"day": checked_day(day)})
    return Timetable.plan(work.profile, day, {Milestone(row.milestone): row.time for row in rows})


@handles(GetTimetable)
def get_timetable(work: Work, request: GetTimetable) -> Timetable:
    return timetable(work, request.day)


def first_unfinished_day(work: Work) -> date:
    day: date = work.db.scalars(_FIRST_UNFINISHED).one()
    return day


def milestones_run(work: Work, day: date) -> set[Milestone]:
    return set(map(Milestone, work.db.scalars(_MILESTONES, {"day": day})))


def mark_run(work: Work, day: date, milestone: Milestone) -> None:
    work.db.execute(insert(milestones).values(day=day, milestone=milestone))


def resume(work: Work, day: date) -> None:
    """Has the gates look at `day` again, should they have left it behind."""
    work.db.execute(update(t.exchange).values(first_unfinished_day=min(day, first_unfinished_day(work))))


def is_published(work: Work, day: date) -> bool:
    return work.db.scalar(_AUCTION, {"day": day}) is not None


def require_unpublished(work: Work, day: date) -> None:
    if is_published(work, day) or checked_day(day) <= work.today:
        raise Refusal(msg("The auction for {day} is over.", day=day))


def why_gate_is_closed(work: Work, day: date) -> Message | None:
    plan, hours = timetable(work, day), work.profile.gates.trading_hours
    if work.now >= plan.times[Milestone.CLOSE] or is_published(work, day):
        return msg(
            "The gate for {day} closed at {time}. The exchange's clock is at {now}.",
            day=day,
            time=work.clock_text(plan.times[Milestone.CLOSE]),
            now=work.clock_text(work.now),
        )
    if work.now < plan.early_open:
        return msg(
            "The gate for {day} opens at {time}. The exchange's clock is at {now}.",
            day=day,
            time=work.clock_text(plan.early_open),
            now=work.clock_text(work.now),
        )
    extended = Milestone.CLOSE in plan.changed and work.now >= plan.times[Milestone.OPEN]
    if hours and not extended and not hours[0] <= work.now.astimezone(work.profile.clock).time() < hours[1]:
        return msg(
            "Offers are taken from {start} to {end}. The exchange's clock is at {now}.",
            start=f"{hours[0]:%H:%M}",
            end=f"{hours[1]:%H:%M}",
            now=work.clock_text(work.now),
        )
    return None


def move(work: Work, day: date, milestone: Milestone, time: datetime) -> Timetable:
    """Sets a milestone's time. It runs again then, even if it has run before."""
    this = (gate_moves.c.day == day, gate_moves.c.milestone == milestone)
    work.db.execute(delete(gate_moves).where(*this))
    work.db.execute(insert(gate_moves).values(day=day, milestone=milestone, time=time))
    work.db.execute(delete(milestones).filter_by(day=day, milestone=milestone))
    if milestone is Milestone.CLOSE:  # the gate of a day whose clearing failed can be reopened too
        work.db.execute(delete(milestones).filter_by(day=day, milestone=Milestone.RESULTS))
    resume(work, day)
    plan = timetable(work, day)
    if milestone in (Milestone.CLOSE, Milestone.RESULTS) and not plan.clears_before_delivery:
        text = msg(
            "The results for {day} would then come at {time}, during delivery. Choose an earlier time.",
            day=day,
            time=work.clock_text(plan.times[Milestone.RESULTS]),
        )
        raise Refusal(text)
    to = work.clock_text(plan.times[milestone])
    record(work, Action.GATE_MOVED, EVERYONE, day=day, gate=milestone.label, to=to)
    return plan


@handles(MoveGate)
def move_gate(work: Work, request: MoveGate) -> Timetable:
    day, milestone = request.day, request.milestone
    plan, run = timetable(work, day), milestones_run(work, day)
    if milestone not in plan.times or milestone is Milestone.OPEN:
        raise Refusal(msg("{gate} cannot be moved in this market.", gate=milestone.label))
    if milestone not in (Milestone.OBJECTIONS, Milestone.NOTIFICATIONS):
        require_unpublished(work, day)
    if milestone in run and milestone in (Milestone.CAPACITIES, Milestone.NOTIFICATIONS):
        raise Refusal(msg("{gate} for {day} has already taken place.", gate=milestone.label, day=day))
    earliest = max(work.now, plan.times[Milestone.OPEN])
    if not earliest <= request.time < plan.delivery_start:
        text = msg(
            "A gate for {day} can be moved to a time on {trading_day}, from {earliest} on.",
            day=day,
            trading_day=day - ONE_DAY,
            earliest=work.clock_text(earliest),
        )
        raise Refusal(text)
    unchanged = request.time == plan.times[milestone] and milestone not in run
    return plan if unchanged else move(work, day, milestone, request.time)
