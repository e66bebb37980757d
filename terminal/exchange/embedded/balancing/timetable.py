"""What the clock does in the balancing market: default offers, bands, confirmations and reserve auctions."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import date, datetime
from functools import partial

from terminal.exchange.api.actions import Action
from terminal.exchange.embedded.audit import record
from terminal.exchange.embedded.balancing import admission, notes, reserve_awards, unit_plans
from terminal.exchange.embedded.balancing.dispatcher import BAND_CHOSEN_BEFORE, Dispatcher
from terminal.exchange.embedded.balancing.reserve_holdings import reserved_by_hour
from terminal.exchange.embedded.balancing.simulated_tso import (
    PLAYED,
    SimulatedTso,
    enrol_units,
    hold_auctions,
)
from terminal.exchange.embedded.balancing.unit_plans import UnitPlan
from terminal.exchange.embedded.work import Work
from terminal.market.calendar import ONE_DAY, Interval, runs_text
from terminal.market.months import days_from
from terminal.matching.balancing.units import HOUR_MINUTES, BalancingDirection

Event = tuple[datetime, Callable[[datetime], None]]


def attend(work: Work, since: datetime) -> None:
    """Each thing happens at its own time. A simulated TSO's orders fall between the others."""
    if work.practice:
        enrol_units(work)
        hold_auctions(work, since)
    reserve_awards.close_due(work)
    dispatcher = Dispatcher(work)
    if not dispatcher.units:
        return
    events = [event for day in _days(work, since) for event in _events(work, dispatcher, day)]
    for moment, happen in sorted(events, key=lambda event: event[0]):
        if since < moment <= work.now:
            happen(moment)
    dispatcher.save()


def _days(work: Work, since: datetime) -> list[date]:
    """Of a long jump, only the days that can have offers and the last weeks are played."""
    first, last = work.profile.date_of(since) - ONE_DAY, work.today + ONE_DAY
    offered = days_from(first, min(last, first + ONE_DAY + admission.WEEK_AHEAD))
    return sorted({*offered, *days_from(max(first, last - PLAYED), last)})


def _events(work: Work, dispatcher: Dispatcher, day: date) -> Iterator[Event]:
    def choose_bands(hour: Interval, now: datetime) -> None:
        dispatcher.choose_bands(dispatcher.day(day), hour, now)

    def close_gate(now: datetime) -> None:
        dispatcher.save()
        _give_notices(replace(work, now=now), [p for p in dispatcher.day(day).plans if not p.owner.simulated])

    def confirm(now: datetime) -> None:
        dispatcher.save()
        notes.issue_confirmations(replace(work, now=now), day)

    if any(map(dispatcher.is_real, dispatcher.units)):
        yield admission.gate_closes(work, day), close_gate
        yield notes.confirmed_at(work, day), confirm
    for hour in admission.hours_of(work, day):
        yield hour.start - BAND_CHOSEN_BEFORE, partial(choose_bands, hour)
    if work.practice:
        yield from SimulatedTso(work, dispatcher, day).events()


def _give_notices(work: Work, plans: list[UnitPlan]) -> None:
    """Of the gaps that the TSO fills, and of sold reserves that the offers do not hold."""
    for plan in plans:
        if gaps := [n for n, hour in enumerate(plan.hours, 1) if unit_plans.by_default(hour)]:
            _tell(work, Action.DEFAULT_OFFER_MADE, plan, gaps, unit=plan.unit.code)
    for owner_id in sorted({plan.owner.id for plan in plans}):
        own = [plan for plan in plans if plan.owner.id == owner_id]
        reserved = reserved_by_hour(work, own[0].owner, own[0].declared.day)
        short = [
            place + 1
            for place, held in enumerate(reserved)
            if any(quantity > _on_offer(own, place, direction) for direction, quantity in held.items())
        ]
        if short:
            _tell(work, Action.RESERVE_NOT_OFFERED, own[0], short)


def _on_offer(plans: list[UnitPlan], place: int, direction: BalancingDirection) -> int:
    hours = (plan.hours[place] for plan in plans if plan.hours[place].limits)
    return sum(each.quantity for hour in hours for each in unit_plans.tranches_of(hour)[direction])


def _tell(work: Work, action: Action, plan: UnitPlan, hours: list[int], **details: object) -> None:
    day = plan.declared.day
    periods = runs_text(work.profile.day(day), hours, HOUR_MINUTES)
    record(work, action, plan.owner.id, day=day, periods=periods, **details)
