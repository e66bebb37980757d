"""Meter values from a sheet."""

from collections.abc import Sequence
from decimal import Decimal

from terminal.desk.desk import Desk
from terminal.errors import UserError
from terminal.exchange.api.live import KeepMeterValues
from terminal.market.amounts import hours
from terminal.market.offer import Side
from terminal.sheets.series import DaySeries
from terminal.text import msg


def metered_energy(day: DaySeries) -> Decimal:
    return sum((value for value in day.values if value is not None), Decimal(0)) * hours(day.minutes)


def keep_meter_values(desk: Desk, side: Side, days: Sequence[DaySeries]) -> list[DaySeries]:
    """Gives the days that had any value. One that is refused keeps all of them out."""
    if not (known := [day for day in days if any(value is not None for value in day.values)]):
        raise UserError(msg("The sheet has no meter values."))
    base = desk.profile.base_minutes
    spread = {
        day.day: tuple(value for value in day.values for _ in range(day.minutes // base)) for day in known
    }
    desk.call(KeepMeterValues(side, spread))
    return known
