"""The market's time as the caller sees it, and moving a practice clock."""

from datetime import date, datetime, timedelta

from sqlalchemy import Table, func, select, update

from terminal.auth.certificates import Role
from terminal.exchange.api.actions import Action
from terminal.exchange.api.clock import (
    FASTEST_CLOCK,
    AdvanceClock,
    GetOverview,
    LetTimePass,
    Overview,
    PauseClock,
    RunClock,
    Stop,
)
from terminal.exchange.api.interface import Refusal
from terminal.exchange.api.participants import Entitlement
from terminal.exchange.embedded.audit import addressed_to_caller, record
from terminal.exchange.embedded.day_ahead import offer_store, schedule, stops
from terminal.exchange.embedded.guarantees import guarantee_of
from terminal.exchange.embedded.publication.suspension import suspended_markets
from terminal.exchange.embedded.work import EVERYONE, Work, handles
from terminal.exchange.storage import tables as t
from terminal.exchange.storage.day_ahead_tables import auctions
from terminal.exchange.storage.rows import ParticipantRow
from terminal.market.calendar import LAST_DAY, ONE_DAY, checked_day
from terminal.market.profile import MarketProfile
from terminal.market.timetable import Milestone
from terminal.text import Message, msg

_LONGEST_WAIT = 7 * 24 * 60
_LEAD = timedelta(days=31)  # how far a clock stays from the calendar's ends
_NOT_HER_CLOCK = msg("Only the owner of this practice exchange can move its clock.")
_SHORTEST_TICK = timedelta(seconds=0.9)  # so two processes tick no more often than one
_LONGEST_TICK = timedelta(seconds=3)  # the clock stands while the exchange is closed, or its computer sleeps


def first_delivery_day(profile: MarketProfile, now: datetime) -> date:
    checked_day(now.date())
    checked_day(now.date() - _LEAD)
    checked_day(now.date() + _LEAD)
    return profile.date_of(now) + ONE_DAY


def _next(work: Work, milestone: Milestone | None) -> Stop:
    """Unless asked for, the capacities are no stop: nothing that a trader may do changes with them."""
    wanted = {milestone} if milestone else set(Milestone) - {Milestone.CAPACITIES}
    return next(stop for stop in stops.upcoming(work) if stop.milestone in wanted)


@handles(GetOverview)
def get_overview(work: Work, _request: GetOverview) -> Overview:
    """News for everyone makes every desk ask at once, so what they share is looked up once."""
    stops = work.remembered("next stops", lambda: (_next(work, Milestone.CLOSE), _next(work, None)))
    return overview(work, *stops)


def overview(work: Work, closure: Stop, next_stop: Stop) -> Overview:
    own = work.subject() if work.caller.role.has_company else None
    bidder = own if work.caller.role is not Role.BRP else None
    standing = offer_store.active(work, closure.day, bidder.id) if bidder else []
    return Overview(
        now=work.now,
        user=work.caller.user,
        role=work.caller.role,
        company=own.name if own else "",
        eic=own.eic if own else "",
        next_closure=closure,
        next_stop=next_stop,
        standing_offers=tuple(offer.key for offer in standing),
        free_guarantee=guarantee_of(work, bidder).free if bidder else None,
        last_published=work.remembered(
            "last auction", lambda: work.db.scalar(select(func.max(auctions.c.day)))
        ),
        last_audit_entry=_last_entry(work, t.audit),
        last_log_entry=_last_entry(work, t.technical_log),
        clock_speed=work.remembered("clock speed", lambda: _speed(work)) or 0,
        runs_the_exchange=work.caller.role in AdvanceClock.roles and _moves_the_clock(work),
        entitlements=_entitlements(work, own) if own and work.profile.after_trading else (),
        suspended=work.remembered("suspended markets", lambda: suspended_markets(work)),
    )


def _entitlements(work: Work, company: ParticipantRow) -> tuple[Entitlement, ...]:
    from terminal.exchange.embedded.entitlements import entitlements_of

    return entitlements_of(work, company)


def _last_entry(work: Work, table: Table) -> int:
    query = select(table.c.number).where(addressed_to_caller(work, table)).order_by(table.c.number.desc())
    return work.db.scalar(query.limit(1)) or 0


@handles(AdvanceClock)
def advance_clock(work: Work, request: AdvanceClock) -> datetime:
    require_owner(work)
    milestone = request.milestone
    if milestone and milestone not in schedule.timetable(work, work.today).times:
        raise Refusal(msg("This market has no such gate: {gate}.", gate=milestone.label))
    if request.day is None:
        target = _next(work, milestone).time
    else:
        target = schedule.timetable(work, request.day).times[milestone or Milestone.RESULTS]
    return _move_to(work, target)


@handles(LetTimePass)
def let_time_pass(work: Work, request: LetTimePass) -> datetime:
    require_owner(work)
    if not 0 < request.minutes <= _LONGEST_WAIT:
        raise Refusal(msg("The clock moves by 1 to {most} minutes at a time.", most=_LONGEST_WAIT))
    return _move_to(work, work.now + timedelta(minutes=request.minutes))


def _move_to(work: Work, target: datetime) -> datetime:
    if target <= work.now:
        return work.now
    first_delivery_day(work.profile, target)
    work.db.execute(update(t.exchange).values(clock=target))
    record(work, Action.CLOCK_MOVED, EVERYONE, to=work.clock_text(target))
    return target


@handles(RunClock)
def run_clock(work: Work, request: RunClock) -> None:
    require_owner(work)
    if not 1 <= request.speed <= FASTEST_CLOCK:
        raise Refusal(msg("The clock runs at 1 to {most} times the real speed.", most=FASTEST_CLOCK))
    work.db.execute(update(t.exchange).values(clock_speed=request.speed, clock_ticked=work.wall_now))
    record(work, Action.CLOCK_STARTED, EVERYONE, time=work.clock_text(work.now), speed=request.speed)


@handles(PauseClock)
def pause_clock(work: Work, _request: PauseClock) -> None:
    require_owner(work)
    pause(work)


def pause(work: Work) -> None:
    if is_running(work):
        work.db.execute(update(t.exchange).values(clock_speed=None))
        record(work, Action.CLOCK_PAUSED, EVERYONE, time=work.clock_text(work.now))


def is_running(work: Work) -> bool:
    return work.practice and _speed(work) is not None


def _speed(work: Work) -> int | None:
    speed: int | None = work.db.scalar(select(t.exchange.c.clock_speed))
    return speed


def tick(work: Work) -> None:
    """Moves a running clock on by the real time since it last did, in whichever process that was."""
    speed, ticked = work.db.execute(select(t.exchange.c.clock_speed, t.exchange.c.clock_ticked)).one()
    if speed is None or -_LONGEST_TICK < (passed := work.wall_now - ticked) < _SHORTEST_TICK:
        return
    seconds = round(min(max(passed, timedelta(0)), _LONGEST_TICK).total_seconds() * speed)
    target = work.now + timedelta(seconds=seconds)
    if target.date() + _LEAD >= LAST_DAY:
        pause(work)
    else:
        work.db.execute(update(t.exchange).values(clock=target, clock_ticked=work.wall_now))


def require_owner(work: Work, otherwise: Message = _NOT_HER_CLOCK) -> None:
    if not work.practice:
        raise Refusal(msg("This exchange follows the real clock. Only a practice clock can be moved."))
    if not _moves_the_clock(work):
        raise Refusal(otherwise)


def _moves_the_clock(work: Work) -> bool:
    """The TSO's work waits for days to pass, so its seat moves a practice clock too."""
    return work.runs_the_exchange() or (work.practice and work.caller.is_tso)
