"""The history that sets a supplier's share of a month, after consumers have switched."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date

from terminal.market.months import next_month
from terminal.market.products import months_later
from terminal.matching.ticks import KilowattHours, divided

_MONTHS = 12


@dataclass(frozen=True, slots=True)
class SwitchedHistory:
    old: str  # the suppliers
    new: str
    day: date  # the first with the new one
    consumed: KilowattHours  # in the 12 months before it


def history_months(month: date) -> list[date]:
    """The months whose deliveries count for it, oldest first. Each is named by its first day."""
    return [months_later(month, offset) for offset in range(-_MONTHS, 0)]


def last_month_counting(month: date) -> date:
    """The last one whose shares rest on that month's deliveries."""
    return months_later(month, _MONTHS)


def after_switches(
    month: date, delivered: Mapping[str, KilowattHours], switches: Iterable[SwitchedHistory]
) -> dict[str, KilowattHours]:
    """A supplier never loses more than it has, so the total stays as it is."""
    history = dict(delivered)
    for switch in sorted(switches, key=lambda switch: switch.day):
        moved = min(_moved(month, switch), history.get(switch.old, 0))
        history[switch.old] = history.get(switch.old, 0) - moved
        history[switch.new] = history.get(switch.new, 0) + moved
    return history


def _moved(month: date, switch: SwitchedHistory) -> KilowattHours:
    """In the month of the switch, the history moves for the days from it on.

    After that, the new supplier's own deliveries take its place day by day. What moves is the part that
    still lies within the last 12 months, if it is spread evenly.
    """
    end = next_month(month)
    if switch.day >= month:
        part, whole = end - switch.day, end - month
    else:
        part, whole = switch.day - history_months(month)[0], switch.day - months_later(switch.day, -_MONTHS)
    return divided(switch.consumed * max(part.days, 0), whole.days)
