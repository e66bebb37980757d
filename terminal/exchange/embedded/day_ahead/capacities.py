"""What limits trade with other zones: each border's capacities, or flow-based constraints in their place."""

from collections.abc import Collection
from dataclasses import replace
from datetime import date
from decimal import Decimal

from sqlalchemy import delete, insert, select

from terminal.errors import UserError
from terminal.exchange.api.actions import Action
from terminal.exchange.api.day_ahead.capacities import (
    Capacity,
    DayConstraints,
    GetConstraints,
    ListCapacities,
    SetCapacity,
    SetConstraints,
)
from terminal.exchange.api.interface import Refusal
from terminal.exchange.day_book import in_use
from terminal.exchange.embedded.audit import record
from terminal.exchange.embedded.day_ahead import schedule
from terminal.exchange.embedded.day_ahead.results import results_of
from terminal.exchange.embedded.work import EVERYONE, OPERATOR_ONLY, Work, handles
from terminal.exchange.simulation import network
from terminal.exchange.storage.day_ahead_tables import capacities, flow_domains
from terminal.market.amounts import fits
from terminal.market.calendar import checked_day
from terminal.market.flow_based import FlowDomain, check_domain
from terminal.market.timetable import Milestone
from terminal.text import excerpt, msg


def coupling_of(work: Work, day: date) -> tuple[list[Capacity], FlowDomain]:
    """What the auction gets, after any decoupling."""
    links = _capacities_of(work, day)
    cut = {link.target for link in links if link.decoupled and link.source == work.profile.zone}
    domain = _constraints_of(work, day).domain.decoupled(work.profile, cut)
    return in_use(links, domain), domain


def _constraints_of(work: Work, day: date) -> DayConstraints:
    """As set, else simulated on a practice exchange, unless a border of that region was given a capacity."""
    stored = work.db.scalar(select(flow_domains.c.domain).where(flow_domains.c.day == day))
    if stored is not None:  # an override may since have taken zones away
        return DayConstraints(stored.among(work.profile.zones), simulated=False)
    if work.practice:
        usual = network.domain(work.profile, checked_day(day))
        given = [link for link in _capacities_of(work, day) if not (link.simulated or link.decoupled)]
        if in_use(given, usual) == given and not _was_coupled_by_capacity(work, day, usual):
            return DayConstraints(usual, simulated=True)
    return DayConstraints(FlowDomain(), simulated=False)


def _was_coupled_by_capacity(work: Work, day: date, usual: FlowDomain) -> bool:
    """Whether the day's results have flows within the region, as those of release 0.1.0 do."""
    results = results_of(work, day)
    flows = results.flows if results else ()
    return any(any(flow.megawatts) and {flow.source, flow.target} <= set(usual.zones) for flow in flows)


def _capacities_of(work: Work, day: date) -> list[Capacity]:
    """One for each direction of each border: as set, else simulated on a practice exchange, else zero."""
    rows = work.db.execute(select(capacities).where(capacities.c.day == day))
    stored = {
        (r.source, r.target): Capacity(r.source, r.target, r.megawatts, r.decoupled, False) for r in rows
    }
    usual = network.capacities(work.profile, checked_day(day))
    if not work.practice:
        usual = [replace(link, megawatts=_zeros(work, day), simulated=False) for link in usual]
    return [stored.get((link.source, link.target), link) for link in usual]


def decouple(work: Work, day: date, borders: Collection[str]) -> None:
    for link in _capacities_of(work, day):
        if link.source in borders or link.target in borders:
            _store(work, day, replace(link, megawatts=_zeros(work, day), decoupled=True))


@handles(ListCapacities)
def list_capacities(work: Work, request: ListCapacities) -> list[Capacity]:
    return coupling_of(work, request.day)[0] if _may_see(work, request.day) else []


@handles(GetConstraints)
def get_constraints(work: Work, request: GetConstraints) -> DayConstraints | None:
    found = _constraints_of(work, request.day)
    return found if found.domain.zones and _may_see(work, request.day) else None


@handles(SetConstraints)
def set_constraints(work: Work, request: SetConstraints) -> None:
    day, domain = request.day, request.domain
    schedule.require_unpublished(work, day)
    try:
        check_domain(domain, work.profile, day)
    except UserError as error:
        raise Refusal(error.message) from None
    _store_domain(work, day, domain)


def _store_domain(work: Work, day: date, domain: FlowDomain) -> None:
    work.db.execute(delete(flow_domains).filter_by(day=day))
    work.db.execute(insert(flow_domains).values(day=day, domain=domain))
    audience = EVERYONE if _are_public(work, day) else OPERATOR_ONLY
    if domain.zones:
        zones, count = ", ".join(domain.zones), len(domain.constraints)
        record(work, Action.CONSTRAINTS_SET, audience, day=day, zones=zones, count=count)
    else:
        record(work, Action.CONSTRAINTS_REMOVED, audience, day=day)


@handles(SetCapacity)
def set_capacity(work: Work, request: SetCapacity) -> None:
    day, profile = request.day, work.profile
    schedule.require_unpublished(work, day)
    ends = (request.source, request.target)
    link = next((link for link in _capacities_of(work, day) if (link.source, link.target) == ends), None)
    if link is None:
        raise Refusal(
            msg("No link runs from {source} to {target}.", source=excerpt(ends[0]), target=excerpt(ends[1]))
        )
    if link.decoupled:
        raise Refusal(msg("This border is decoupled for {day}, so its capacity stays at zero.", day=day))
    constraints = _constraints_of(work, day)
    is_flow_based = not in_use([link], constraints.domain)
    if is_flow_based and not constraints.simulated:
        raise Refusal(msg("This border is flow-based for {day}. Remove the constraints first.", day=day))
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
    if is_flow_based:
        _store_domain(work, day, FlowDomain())


def _may_see(work: Work, day: date) -> bool:
    return _are_public(work, day) or work.caller.is_operator


def _are_public(work: Work, day: date) -> bool:
    due = schedule.timetable(work, day).times.get(Milestone.CAPACITIES)
    return due is not None and due <= work.now


def _zeros(work: Work, day: date) -> tuple[Decimal, ...]:
    return (Decimal(0),) * work.profile.day(day).count(work.profile.base_minutes)


def _store(work: Work, day: date, link: Capacity) -> None:
    key = {"day": day, "source": link.source, "target": link.target}
    work.db.execute(delete(capacities).filter_by(**key))
    work.db.execute(insert(capacities).values(**key, megawatts=link.megawatts, decoupled=link.decoupled))
