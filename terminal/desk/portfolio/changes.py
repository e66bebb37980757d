"""How a forecast differs from the one before it."""

from datetime import date
from decimal import Decimal

from terminal.desk.portfolio.assets import AssetKind
from terminal.desk.portfolio.forecasts import AssetDay, AssetForecast
from terminal.market.amounts import grouped, hours, mean, rounded
from terminal.market.profile import MarketProfile
from terminal.text import Message, msg


def forecast_energy(forecast: AssetForecast, profile: MarketProfile) -> Decimal:
    return sum(forecast.known, Decimal(0)) * hours(profile.base_minutes)


def change_of(
    kind: AssetKind, record: AssetDay, day_before: AssetDay, day: date, profile: MarketProfile
) -> Message | None:
    """Against the last forecast for the same day or, if it is the first, against that for the day before."""
    new, old = record.current, record.previous
    if not (new and new.known):
        return None
    size = _size(kind, new, profile)
    if old and old.values == new.values:
        return msg("{size}, the same as the last forecast.", size=size)
    if old and old.known:
        against = _against(kind, new, old, profile)
        text = msg("{size}, {against} against the last forecast.", size=size, against=against)
        return _with_largest_move(text, kind, new, old, day, profile)
    if (earlier := day_before.current) and not (earlier.gaps or new.gaps):
        against = _against(kind, new, earlier, profile)
        return msg("{size}, {against} against the day before.", size=size, against=against)
    return msg("{size}.", size=size)


def _size(kind: AssetKind, forecast: AssetForecast, profile: MarketProfile) -> Message:
    if kind is AssetKind.BATTERY:
        price = grouped(mean(forecast.known))
        return msg("A mean of {price} {currency}/MWh", price=price, currency=profile.currency)
    return msg("{energy} MWh", energy=grouped(forecast_energy(forecast, profile), 1))


def _against(
    kind: AssetKind, new: AssetForecast, old: AssetForecast, profile: MarketProfile
) -> Message | str:
    if kind is AssetKind.BATTERY:
        return _signed(mean(new.known) - mean(old.known), 2)
    before = forecast_energy(old, profile)
    gain = forecast_energy(new, profile) - before
    if not before:
        return msg("{energy} MWh", energy=_signed(gain, 1))
    return msg("{energy} MWh ({percent} %)", energy=_signed(gain, 1), percent=_signed(100 * gain / before, 0))


def _with_largest_move(
    text: Message, kind: AssetKind, new: AssetForecast, old: AssetForecast, day: date, profile: MarketProfile
) -> Message:
    pairs = enumerate(zip(new.values, old.values, strict=True), 1)
    moves = {number: now - then for number, (now, then) in pairs if now is not None and then is not None}
    if not any(moves.values()):
        return text
    largest = max(moves, key=lambda number: abs(moves[number]))
    unit = f"{profile.currency}/MWh" if kind is AssetKind.BATTERY else "MW"
    return msg(
        "{text} The largest change is {move} {unit}, at {period}.",
        text=text,
        move=_signed(moves[largest], 2),
        unit=unit,
        period=profile.day(day).period_label(largest, largest, profile.base_minutes),
    )


def _signed(amount: Decimal, places: int) -> str:
    sign = "+" if rounded(amount, places) > 0 else ""
    return sign + grouped(amount, places)
