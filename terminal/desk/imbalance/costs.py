"""A delivered day as its screen shows it: what each interval cost her, and why."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from terminal.desk.desk import Desk
from terminal.desk.live.delivery import DeliveredDay
from terminal.exchange.api.imbalance.settlement import GetImbalance, ImbalanceHour
from terminal.market.amounts import rounded
from terminal.market.imbalance import ImbalanceLine
from terminal.matching.ticks import ENERGY_PLACES
from terminal.text import Message, msg

_NOTICEABLE = 1  # a smaller cost may be only the rounding of a group's shares


@dataclass(frozen=True, slots=True)
class CostLine:
    """Energies are MWh. The cost is what a perfect forecast, traded day-ahead, would have saved."""

    interval: int
    metered: Decimal
    sold: Decimal  # with any balancing energy that she delivered
    imbalance: Decimal
    day_ahead_price: Decimal
    price: Decimal
    value: Decimal
    cost: Decimal
    why: Message | str


@dataclass(frozen=True, slots=True)
class CostedDay:
    """The series are MW for each interval of `minutes`."""

    day: date
    minutes: int
    planned: Sequence[Decimal] = ()
    sold: Sequence[Decimal] = ()
    metered: Sequence[Decimal | None] = ()
    lines: Sequence[CostLine] = ()
    surplus: Decimal = Decimal(0)
    deficit: Decimal = Decimal(0)
    value: Decimal = Decimal(0)
    cost: Decimal = Decimal(0)
    standing: Message | str = ""  # how far the figures can be trusted
    lacks: Message | None = None

    def dearest(self, most: int) -> list[CostLine]:
        costly = (line for line in self.lines if line.cost >= _NOTICEABLE)
        return sorted(costly, key=lambda line: -line.cost)[:most]


def estimated_day(delivered: DeliveredDay, minutes: int) -> CostedDay:
    """On the live desk, from published prices."""
    series = delivered.forecast, delivered.net_sold, delivered.metered if delivered.record.metered else ()
    if not (found := delivered.imbalance):
        return CostedDay(delivered.day, minutes, *series, lacks=delivered.lacks)
    return CostedDay(
        delivered.day,
        minutes,
        *series,
        [_estimated_line(line) for line in found.lines],
        _energy(found.surplus),
        _energy(found.deficit),
        found.value,
        found.cost,
        msg("Prices: {source}", source=delivered.source),
        delivered.lacks,
    )


def _energy(amount: Decimal) -> Decimal:
    """Her meter values can have any number of decimals."""
    return rounded(amount, ENERGY_PLACES)


def _estimated_line(line: ImbalanceLine) -> CostLine:
    if not line.imbalance:
        why = msg("Balanced")
    elif line.imbalance < 0:
        why = (
            msg("Short, and charged above the day-ahead price") if line.cost > 0 else msg("Short, at no loss")
        )
    else:
        why = msg("Long, and paid below the day-ahead price") if line.cost > 0 else msg("Long, at no loss")
    energies = _energy(line.metered), _energy(line.sold), _energy(line.imbalance)
    return CostLine(line.interval, *energies, line.day_ahead_price, line.price, line.value, line.cost, why)


def settled_day(desk: Desk, day: date, participant: str | None = None) -> CostedDay:
    """On an exchange, as its TSO settles it."""
    statement = desk.call(GetImbalance(day, participant))
    hours = [hour for hour in statement.hours if hour.day == day]
    if all(hour.is_idle for hour in hours):
        return CostedDay(day, 60)
    lines = [settled_line(hour) for hour in hours]
    note, gaps = statement.document, sum(hour.estimated for hour in hours)
    return CostedDay(
        day,
        60,
        [hour.notified for hour in hours],
        [line.sold for line in lines],
        [hour.metered for hour in hours],
        lines,
        *surplus_and_deficit(hours),
        sum((hour.amount for hour in hours), Decimal(0)),
        sum((hour.cost for hour in hours), Decimal(0)),
        msg("As on the note {reference}", reference=note.reference) if note else msg("Provisional"),
        msg("Hours whose meter values are missing, and estimated: {count}.", count=gaps) if gaps else None,
    )


def settled_line(hour: ImbalanceHour) -> CostLine:
    energies = hour.metered, hour.sold + hour.delivered, hour.imbalance
    return CostLine(hour.hour, *energies, hour.day_ahead_price, hour.price, hour.amount, hour.cost, why(hour))


def why(hour: ImbalanceHour) -> Message | str:
    """In a group, it is the group's imbalance that picks the price."""
    if not hour.imbalance:
        return msg("Balanced")
    if hour.leader or hour.group_imbalance != hour.imbalance:
        return msg("Group: {reason}", reason=hour.reason.label)
    return hour.reason.label


def surplus_and_deficit(hours: Sequence[ImbalanceHour]) -> tuple[Decimal, Decimal]:
    none = Decimal("0.000")
    return (
        sum((max(hour.imbalance, none) for hour in hours), none),
        sum((max(-hour.imbalance, none) for hour in hours), none),
    )
