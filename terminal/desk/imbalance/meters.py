"""Meter values from a sheet, for the live desk's record or for a meter point of an exchange."""

from collections.abc import Sequence
from decimal import Decimal

from terminal.desk.desk import Desk
from terminal.desk.portfolio.doubts import OVERSHOOT
from terminal.errors import UserError
from terminal.exchange.api.clock import GetOverview
from terminal.exchange.api.imbalance.metering import EnterMeterValues
from terminal.exchange.api.live import KeepMeterValues
from terminal.exchange.api.participants import ListParticipants
from terminal.market.amounts import hours, rounded
from terminal.market.offer import Side
from terminal.market.problems import Problem, Rule
from terminal.matching.ticks import ENERGY_PLACES
from terminal.sheets.series import DaySeries
from terminal.text import msg

_MOST_DAYS = 93  # a quarter


def metered_energy(day: DaySeries) -> Decimal:
    return sum((value for value in day.values if value is not None), Decimal(0)) * hours(day.minutes)


def keep_meter_values(desk: Desk, side: Side, days: Sequence[DaySeries]) -> list[DaySeries]:
    """Gives the days that had any value. One that is refused keeps all of them out."""
    known, base = _with_values(days), desk.profile.base_minutes
    spread = {
        day.day: tuple(value for value in day.values for _ in range(day.minutes // base)) for day in known
    }
    desk.call(KeepMeterValues(side, spread))
    return known


def enter_meter_values(desk: Desk, point: str, days: Sequence[DaySeries]) -> int:
    """The days are hourly, so that MW are MWh. A TSO counts whole kWh. Gives the hours that changed."""
    if len(known := _with_values(days)) > _MOST_DAYS:
        raise UserError(msg("Import at most {most} days at a time.", most=_MOST_DAYS))
    energies = {
        day.day: tuple(None if value is None else rounded(value, ENERGY_PLACES) for value in day.values)
        for day in known
    }
    return desk.call(EnterMeterValues(point, energies))


def _with_values(days: Sequence[DaySeries]) -> list[DaySeries]:
    if known := [day for day in days if any(value is not None for value in day.values)]:
        return known
    raise UserError(msg("The sheet has no meter values."))


def doubts_about(desk: Desk, side: Side, days: Sequence[DaySeries]) -> list[Problem]:
    """A wrong unit or date would show as a huge imbalance."""
    doubts, today = [], desk.profile.date_of(desk.call(GetOverview()).now)
    own = (each.registration for each in desk.call(ListParticipants()) if each.registration.eic == desk.eic)
    capacity = next((registration.installed_capacity for registration in own), None)
    known = [(value, day.day) for day in days for value in day.values if value is not None]
    if capacity and side is Side.SELL and known and (highest := max(known))[0] > capacity * OVERSHOOT:
        text = msg(
            "{day} has {quantity} MW, and you have {capacity} MW installed. Check the unit.",
            day=highest[1],
            quantity=rounded(highest[0], 3),
            capacity=capacity,
        )
        doubts.append(Problem(Rule.UNUSUAL_QUANTITY, text))
    if future := min((day for value, day in known if value and day > today), default=None):
        doubts.append(
            Problem(Rule.WRONG_DAY, msg("{day} has not come yet. Check the sheet's dates.", day=future))
        )
    return doubts
