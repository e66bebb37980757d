"""What a party on a practice exchange will really produce and consume, apart from the last hours' noise.

Her plan is the notification that she sent before the evening, or else what she had traded by then.
The weather moves it. She is shown the result as a newer forecast, and can trade towards it intraday.
"""

from collections.abc import Sequence
from datetime import date, datetime

from terminal.exchange.api.participants import Entitlement
from terminal.exchange.embedded.entitlements import entitlements_of
from terminal.exchange.embedded.imbalance.physical_notifications import NotifiedDay, implied_by
from terminal.exchange.embedded.imbalance.traded import hourly_sales
from terminal.exchange.embedded.work import Work
from terminal.exchange.simulation.meters import HABITS, WEATHER, WEATHER_CHANGES, strayed
from terminal.exchange.storage.rows import ParticipantRow
from terminal.market.amounts import ticks
from terminal.market.calendar import ONE_DAY, instant
from terminal.market.position import Timeframe
from terminal.matching.ticks import ENERGY_PLACES, Kilowatts


def expected(
    work: Work, party: ParticipantRow, day: date, own: NotifiedDay
) -> tuple[Sequence[Kilowatts], Sequence[Kilowatts]]:
    """Her production and her consumption. A notification sent since the evening is taken at its word."""
    production, consumption = own.production, own.consumption
    if party.simulated or (own.sent and own.sent.sent >= _evening(work, day)):
        return production, consumption
    if not own.sent:
        earlier = hourly_sales(work, [party], day, [Timeframe.FORWARD, Timeframe.DAY_AHEAD]).get(party.id)
        if earlier is None:
            return production, consumption
        production, consumption = implied_by(earlier)
    spread = HABITS if Entitlement.UNITS in entitlements_of(work, party) else WEATHER
    return (
        within_capacity(party, strayed(production, spread, f"{party.eic}/weather", day)),
        strayed(consumption, HABITS, f"{party.eic}/habits", day),
    )


def within_capacity(party: ParticipantRow, production: Sequence[Kilowatts]) -> list[Kilowatts]:
    most = ticks(party.installed_capacity, ENERGY_PLACES)
    return [min(energy, most) if most else energy for energy in production]


def newer_forecast(work: Work, party: ParticipantRow, day: date, own: NotifiedDay) -> list[Kilowatts] | None:
    """Production less consumption, once the evening has come, and if it differs from her notification."""
    if work.now < _evening(work, day):
        return None
    production, consumption = expected(work, party, day, own)
    if (list(production), list(consumption)) == (list(own.production), list(own.consumption)):
        return None
    return [made - used for made, used in zip(production, consumption, strict=True)]


def _evening(work: Work, day: date) -> datetime:
    return instant(day - ONE_DAY, WEATHER_CHANGES, work.profile.clock)
