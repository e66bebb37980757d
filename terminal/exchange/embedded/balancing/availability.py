"""An owner's declaration of a unit's available MW and its schedule."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal

from terminal.exchange.api.actions import Action
from terminal.exchange.api.balancing.units import (
    DeclareAvailability,
)
from terminal.exchange.api.interface import Refusal
from terminal.exchange.embedded.audit import record
from terminal.exchange.embedded.balancing import admission, register, unit_plans
from terminal.exchange.embedded.work import Work, handles
from terminal.exchange.storage.balancing_rows import UnitRow
from terminal.market.calendar import Interval
from terminal.market.problems import Rule
from terminal.matching.imbalance.notifications import FINAL_BEFORE
from terminal.matching.ticks import in_kilo, in_mega
from terminal.text import Message, msg


@handles(DeclareAvailability)
def declare_availability(work: Work, request: DeclareAvailability) -> None:
    unit, day = register.unit_named(work, request.unit), request.day
    before, hours = unit_plans.plan_of(work, unit, day), admission.hours_of(work, day)
    if work.now >= hours[-1].start:
        raise Refusal(msg("Every hour of {day} has begun, so none can change.", day=day), Rule.GATE_CLOSED)
    available = _checked_hours(work, unit, day, request.available, msg("The available power"))
    scheduled = None
    if request.scheduled is not None:
        scheduled = _checked_hours(work, unit, day, request.scheduled, msg("The schedule"))
    register.keep_unit_day(work, replace(before.declared, available=available, scheduled=scheduled))
    after, is_her_own = unit_plans.plan_of(work, unit, day), scheduled or before.declared.scheduled
    if scheduled and scheduled != after.declared.scheduled:
        raise Refusal(msg("Your physical notification gives this unit's schedule. Change it there."))
    for hour, old, new, declared in zip(hours, before.hours, after.hours, available, strict=True):
        fault = None
        if old.available != new.available and hour.start <= work.now:
            fault = msg("It has begun, so its availability stays {mw} MW.", mw=in_mega(old.available))
        elif is_her_own and old.scheduled != new.scheduled and _is_final(hour, work.now):
            fault = msg("Its schedule is final, and stays {mw} MW.", mw=in_mega(old.scheduled))
        elif in_kilo(declared) < new.available and hour.start > work.now:
            fault = msg("Wind and solar declare at least their schedule, {mw} MW.", mw=in_mega(new.scheduled))
        if fault:
            raise Refusal(admission.at_hour(hour, fault))
    figures = {"available": _text(available), "scheduled": _text(scheduled or ())}
    record(work, Action.AVAILABILITY_DECLARED, unit.participant_id, unit=unit.code, day=day, **figures)


def _is_final(hour: Interval, now: datetime) -> bool:
    return now > hour.start - FINAL_BEFORE


def _checked_hours(
    work: Work, unit: UnitRow, day: date, given: Sequence[Decimal], what: Message
) -> tuple[Decimal, ...]:
    admission.require_whole_day(work, day, given)
    return tuple(
        admission.checked_megawatts(megawatts, admission.at_hour(hour, what), unit.qualification.capacity)
        for hour, megawatts in zip(admission.hours_of(work, day), given, strict=True)
    )


def _text(megawatts: Sequence[Decimal]) -> str:
    return " ".join(f"{each:f}" for each in megawatts)
