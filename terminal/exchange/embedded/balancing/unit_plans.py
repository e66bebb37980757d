"""What each unit brings to a day: its availability, its schedule and its offer, as the engine takes them."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date

from terminal.exchange.api.balancing.units import UnitStanding
from terminal.exchange.embedded.balancing.prices import hourly_pips
from terminal.exchange.embedded.balancing.register import units_of
from terminal.exchange.embedded.imbalance.physical_notifications import notified_day, notified_units
from terminal.exchange.embedded.work import Work
from terminal.exchange.simulation import balancing as simulation
from terminal.exchange.storage import balancing_tables as b
from terminal.exchange.storage.balancing_rows import UnitDayRow, UnitRow
from terminal.exchange.storage.rows import ParticipantRow
from terminal.matching.balancing.offers import UnitTranches, divide, offer_fault, stack
from terminal.matching.balancing.units import BalancingUnit, BalancingUnitKind
from terminal.matching.ticks import BaniPerMwh, Kilowatts, in_kilo, in_mega, pro_rata


@dataclass(frozen=True, slots=True)
class UnitPlan:
    unit: UnitRow
    owner: ParticipantRow
    declared: UnitDayRow
    hours: Sequence[BalancingUnit]


def plans_for(
    work: Work, day: date, units: Sequence[UnitRow], prices: Sequence[BaniPerMwh | None]
) -> list[UnitPlan]:
    """`units` must hold all of each owner's, since they share her notified production."""
    owners = work.participants(unit.participant_id for unit in units)
    d = b.unit_days.c
    stored = work.find(UnitDayRow, d.day == day, d.unit_id.in_([unit.id for unit in units]))
    declared = {unit.id: UnitDayRow(day, unit.id) for unit in units} | {row.unit_id: row for row in stored}
    by_owner: defaultdict[int, list[UnitRow]] = defaultdict(list)
    named = notified_units(work, day) if not all(owner.simulated for owner in owners.values()) else {}
    for unit in units:
        if in_notification := named.get(unit.participant_id, {}).get(unit.code):
            declared[unit.id] = replace(declared[unit.id], scheduled=tuple(map(in_mega, in_notification)))
        if owners[unit.participant_id].simulated:
            scheduled, offer = simulation.unit_day(work.profile, unit.code, day, prices)
            declared[unit.id] = UnitDayRow(day, unit.id, scheduled=scheduled, offer=offer)
        by_owner[unit.participant_id].append(unit)
    schedules: dict[int, Sequence[Kilowatts]] = {}
    sharing = {unit.participant_id for unit in units if declared[unit.id].scheduled is None}
    notified = notified_day(work, [owners[owner_id] for owner_id in sharing], day) if sharing else {}
    for owner_id, own in by_owner.items():
        production = notified[owners[owner_id].eic].production if owner_id in sharing else ()
        codes = {unit.code for unit in own}
        others = [hourly for name, hourly in named.get(owner_id, {}).items() if name not in codes]
        of_own = [total - sum(hourly[place] for hourly in others) for place, total in enumerate(production)]
        schedules |= _schedules(own, declared, of_own, len(prices))
    return [_plan(unit, owners[unit.participant_id], declared[unit.id], schedules[unit.id]) for unit in units]


def plan_of(work: Work, unit: UnitRow, day: date) -> UnitPlan:
    own = units_of(work, work.participant(unit.participant_id))
    return plans_for(work, day, own, hourly_pips(work, day))[own.index(unit)]


def offered(hour: BalancingUnit) -> Kilowatts:
    """What its owner's own offer covers. An invalid one counts as unsent."""
    if not hour.offer or offer_fault(hour.offer, hour.minimum):
        return 0
    return sum(in_kilo(pair.quantity) for pair in hour.offer)


def by_default(hour: BalancingUnit) -> Kilowatts:
    """What the TSO adds at the day-ahead price."""
    is_generator = hour.kind is BalancingUnitKind.GENERATOR
    return max(0, hour.available - offered(hour)) if is_generator and hour.limits else 0


def tranches_of(hour: BalancingUnit) -> UnitTranches:
    """Before any order. Only their MW mean anything, since the default's price is left out."""
    return divide(hour, stack(hour, hour.offer if hour.offer and offered(hour) else (), 0))


def without_default(hour: BalancingUnit) -> BalancingUnit:
    """For an hour that has no day-ahead price to offer the rest at."""
    return replace(hour, available=min(hour.available, offered(hour)))


def _plan(
    unit: UnitRow, owner: ParticipantRow, declared: UnitDayRow, scheduled: Sequence[Kilowatts]
) -> UnitPlan:
    terms, count = unit.qualification, len(scheduled)
    available = _available(unit, declared, count)
    if terms.intermittent:  # the weather decides, and the notification is her forecast of it
        available = list(map(max, available, scheduled)) if declared.available else list(scheduled)
    is_suspended = unit.standing_on(declared.day) is UnitStanding.SUSPENDED
    limits = {} if is_suspended else {product: in_kilo(limit) for product, limit in terms.limits.items()}
    minimum = in_kilo(terms.minimum)
    hours = [
        BalancingUnit(
            unit.code, owner.eic, terms.kind, minimum, planned, most, limits, pairs or None, unit.revoked
        )
        for planned, most, pairs in zip(scheduled, available, declared.offer or [()] * count, strict=True)
    ]
    return UnitPlan(unit, owner, declared, hours)


def _available(unit: UnitRow, declared: UnitDayRow, count: int) -> list[Kilowatts]:
    """The capacity may have been lowered since she declared."""
    capacity = unit.qualification.capacity
    return [in_kilo(min(megawatts, capacity)) for megawatts in declared.available or [capacity] * count]


def _schedules(
    units: Sequence[UnitRow], declared: dict[int, UnitDayRow], production: Sequence[Kilowatts], count: int
) -> dict[int, Sequence[Kilowatts]]:
    """Generators with no schedule of their own share the rest of her production, pro rata to their room."""
    schedules = {
        unit.id: [in_kilo(megawatts) for megawatts in declared[unit.id].scheduled or ()] or [0] * count
        for unit in units
    }
    generators = [unit for unit in units if unit.qualification.kind is BalancingUnitKind.GENERATOR]
    sharing = [unit for unit in generators if declared[unit.id].scheduled is None]
    rooms = [_available(unit, declared[unit.id], count) for unit in sharing]
    for place, produced in enumerate(production):
        rest = max(0, produced - sum(schedules[unit.id][place] for unit in generators))
        weights = [room[place] for room in rooms]
        for unit, share in zip(sharing, pro_rata(min(rest, sum(weights)), weights), strict=True):
            schedules[unit.id][place] = share
    return dict(schedules)
