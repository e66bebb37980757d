"""Cross-border capacities between the home zone and its neighbours."""

from collections.abc import Collection
from dataclasses import replace
from datetime import date
from decimal import Decimal

from sqlalchemy import delete, insert, select

from terminal.exchange.api.actions import Action
from terminal.exchange.api.interface import Refusal
from terminal.exchange.api.results import Capacity, ListCapacities, SetCapacity
from terminal.exchange.embedded.audit import record
from terminal.exchange.embedded.day_ahead import schedule
from terminal.exchange.embedded.work import EVERYONE, OPERATOR_ONLY, Work, handles
from terminal.exchange.simulation import day_ahead
from terminal.exchange.storage import tables as t
from terminal.market.amounts import fits
from terminal.market.calendar import checked_day
from terminal.market.timetable import Milestone
from terminal.text import excerpt, msg


def capacities_of(work: Work, day: date) -> list[Capacity]:
    """One for each direction of each border: as set, else simulated on a practice exchange, else zero."""
    rows = work.db.execute(select(t.capacities).where(t.capacities.c.day == day))
    stored = {
        (r.source, r.target): Capacity(r.source, r.target, r.megawatts, r.decoupled, False) for r in rows
    }
    usual = day_ahead.capacities(work.profile, checked_day(day))
    if not work.practice:
        usual = [replace(link, megawatts=_zeros(work, day), simulated=False) for link in usual]
    return [stored.get((link.source, link.target), link) for link in usual]


def decouple(work: Work, day: date, borders: Collection[str]) -> None:
    for link in capacities_of(work, day):
        if link.source in borders or link.target in borders:
            _store(work, day, replace(link, megawatts=_zeros(work, day), decoupled=True))


@handles(ListCapacities)
def list_capacities(work: Work, request: ListCapacities) -> list[Capacity]:
    return (
        capacities_of(work, request.day) if _are_public(work, request.day) or work.caller.is_operator else []
    )


@handles(SetCapacity)
def set_capacity(work: Work, request: SetCapacity) -> None:
    day, profile = request.day, work.profile
    schedule.require_unpublished(work, day)
    ends = (request.source, request.target)
    link = next((link for link in capacities_of(work, day) if (link.source, link.target) == ends), None)
    if link is None:
        raise Refusal(
            msg("No link runs from {source} to {target}.", source=excerpt(ends[0]), target=excerpt(ends[1]))
        )
    if link.decoupled:
        raise Refusal(msg("This border is decoupled for {day}, so its capacity stays at zero.", day=day))
    sound = all(
        0 <= mw <= profile.volume_limit and fits(mw, profile.quantity_decimals) for mw in request.megawatts
    )
    if not sound or len(request.megawatts) != len(link.megawatts):
        text = msg(
            "Give {count} capacities, each 0 to {most} MW in steps of {tick}.",
            count=len(link.megawatts),
            most=profile.volume_limit,
            tick=profile.quantity_tick,
        )
        raise Refusal(text)
    _store(work, day, replace(link, megawatts=request.megawatts))
    audience = EVERYONE if _are_public(work, day) else OPERATOR_ONLY
    record(work, Action.CAPACITY_SET, audience, day=day, source=link.source, target=link.target)


def _are_public(work: Work, day: date) -> bool:
    due = schedule.timetable(work, day).times.get(Milestone.CAPACITIES)
    return due is not None and due <= work.now


def _zeros(work: Work, day: date) -> tuple[Decimal, ...]:
    return (Decimal(0),) * work.profile.day(day).count(work.profile.base_minutes)


def _store(work: Work, day: date, link: Capacity) -> None:
    key = {"day": day, "source": link.source, "target": link.target}
    work.db.execute(delete(t.capacities).filter_by(**key))
    work.db.execute(insert(t.capacities).values(**key, megawatts=link.megawatts, decoupled=link.decoupled))
