"""The parts of a physical notification: production by unit, and each dispatchable load."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import NamedTuple

from sqlalchemy import select

from terminal.exchange.api.imbalance.notifications import NotifiedUnit, SendNotification
from terminal.exchange.api.interface import Refusal
from terminal.exchange.embedded.balancing.register import units_of
from terminal.exchange.embedded.balancing.unit_plans import plans_for
from terminal.exchange.embedded.imbalance.figures import HOUR_MINUTES, MOST_ENERGY, cell, checked_day_figures
from terminal.exchange.embedded.work import Work, checked_name
from terminal.exchange.storage.balancing_rows import UnitRow
from terminal.exchange.storage.imbalance_tables import NotificationRow, Ticks, physical_notifications
from terminal.exchange.storage.rows import ParticipantRow
from terminal.market.problems import Rule
from terminal.matching.balancing.units import BalancingUnitKind
from terminal.matching.ticks import in_mega
from terminal.text import Message, excerpt, msg

_n = physical_notifications.c
_MOST_UNITS = 200


class NotifiedParts(NamedTuple):
    """By name."""

    units: dict[str, Ticks]
    loads: dict[str, Ticks]


def standing_parts(
    work: Work, party: ParticipantRow, day: date, sent: NotificationRow | None
) -> NotifiedParts:
    """Her balancing units as they are scheduled, and the other units that she named.

    A day with no notification yet has the names from her last one, at zero.
    """
    parts, count = NotifiedParts({}, {}), work.profile.day(day).count(HOUR_MINUTES)
    registered = units_of(work, party)
    for plan in plans_for(work, day, registered, [None] * count) if registered else ():
        same_kind = parts.loads if _is_load(plan.unit) else parts.units
        same_kind[plan.unit.code] = tuple(hour.scheduled for hour in plan.hours)
    named = sent.units if sent else dict.fromkeys(_last_names(work, party, day), (0,) * count)
    codes = {unit.code for unit in registered}
    parts.units.update({name: hourly for name, hourly in named.items() if name.upper() not in codes})
    return parts


def _is_load(unit: UnitRow) -> bool:
    return unit.qualification.kind is BalancingUnitKind.LOAD


def _last_names(work: Work, party: ParticipantRow, day: date) -> list[str]:
    earlier = select(_n.units).where(_n.participant_id == party.id, _n.day < day, _n.latest)
    return list(work.db.scalar(earlier.order_by(_n.day.desc()).limit(1)) or ())


def checked_parts(
    work: Work, party: ParticipantRow, request: SendNotification, sent: NotificationRow | None
) -> NotifiedParts:
    """A balancing unit that `sent` names, and that she now leaves out, is scheduled at zero."""
    if len(request.units) + len(request.loads) > _MOST_UNITS:
        raise Refusal(
            msg("A notification has at most {most} units. Give small ones by source.", most=_MOST_UNITS)
        )
    registered = {unit.code: unit for unit in units_of(work, party)}

    def at_zero(earlier: Mapping[str, Ticks]) -> dict[str, Ticks]:
        return {name: (0,) * len(hourly) for name, hourly in earlier.items() if name in registered}

    return NotifiedParts(
        at_zero(sent.units if sent else {})
        | _checked(work, request.day, request.units, registered, are_loads=False),
        at_zero(sent.loads if sent else {})
        | _checked(work, request.day, request.loads, registered, are_loads=True),
    )


def _checked(
    work: Work,
    day: date,
    given: Sequence[NotifiedUnit],
    registered: Mapping[str, UnitRow],
    *,
    are_loads: bool,
) -> dict[str, Ticks]:
    parts: dict[str, Ticks] = {}
    for part in given:
        name = checked_name(part.name, msg("The unit's name"))
        unit = registered.get(name.upper())
        name = unit.code if unit else name
        if name.upper() in map(str.upper, parts):
            raise Refusal(msg("“{name}” is given twice.", name=excerpt(name)))
        if are_loads and not (unit and _is_load(unit)):
            raise Refusal(msg("“{name}” is not registered as your dispatchable load.", name=excerpt(name)))
        if unit and _is_load(unit) and not are_loads:
            raise Refusal(msg("{name} is a load, so it is a part of the consumption.", name=name))
        most = unit.qualification.capacity if unit else MOST_ENERGY
        parts[name] = checked_day_figures(work, day, part.megawatts, unit_label(name), most=most)
    # Zeros take any other unit out of the notification, but they are a balancing unit's schedule.
    return {name: hourly for name, hourly in parts.items() if name in registered or any(hourly)}


def unit_label(name: str) -> Message:
    return msg("Unit “{name}”", name=name)


def require_within_total(
    work: Work, day: date, what: Message, total: Ticks, parts: Mapping[str, Ticks], final_hours: int
) -> None:
    """Final hours are left out, since she could not mend them."""
    hours = work.profile.day(day).intervals(HOUR_MINUTES)
    for place in range(final_hours, len(hours)):
        if (of_units := sum(hourly[place] for hourly in parts.values())) > total[place]:
            text = msg(
                "{where}: the units add up to {units} MW, which is more than the total of {total} MW.",
                where=cell(what, day, hours[place]),
                units=in_mega(of_units),
                total=in_mega(total[place]),
            )
            raise Refusal(text, Rule.BAD_QUANTITY)
