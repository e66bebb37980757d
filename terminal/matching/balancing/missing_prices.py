"""The price that stands in for an hour with no day-ahead price, or with no trades."""

from collections.abc import Mapping, Sequence
from datetime import date

from terminal.market.banking import is_banking_day
from terminal.market.calendar import DeliveryDay, same_clock_times
from terminal.matching.ticks import BaniPerMwh, divided

_HOUR = 60  # minutes
_Prices = Sequence[BaniPerMwh | None]


def fill_prices(day: DeliveryDay, history: Mapping[date, _Prices], country: str) -> list[BaniPerMwh | None]:
    """The day's prices by hour, from `history`. An hour stays None only if no earlier like day helps."""
    hours = day.intervals(_HOUR)
    prices = _from_neighbours(history.get(day.date, [None] * len(hours)))
    working = is_banking_day(day.date, country)
    for earlier in sorted((each for each in history if each < day.date), reverse=True):
        if None not in prices:
            break
        if is_banking_day(earlier, country) == working:
            known = _from_neighbours(history[earlier])
            for place, same in enumerate(
                same_clock_times(DeliveryDay(earlier, day.zone).intervals(_HOUR), hours)
            ):
                if prices[place] is None and same:
                    prices[place] = known[same[0].number - 1]
    return prices


def _from_neighbours(prices: _Prices) -> list[BaniPerMwh | None]:
    def nearby(place: int, step: int) -> BaniPerMwh | None:
        found = (prices[near] for near in (place + step, place + 2 * step) if 0 <= near < len(prices))
        return next((price for price in found if price is not None), None)

    def mean(place: int) -> BaniPerMwh | None:
        before, after = nearby(place, -1), nearby(place, 1)
        return None if before is None or after is None else divided(before + after, 2)

    return [mean(place) if price is None else price for place, price in enumerate(prices)]
