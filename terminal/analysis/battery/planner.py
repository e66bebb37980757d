"""The best schedule of a battery for a price forecast, in the market's whole ticks."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import accumulate

from terminal.analysis.battery.foresight import earnings, foresight
from terminal.analysis.battery.full_search import can_search_fully, search_fully
from terminal.analysis.battery.near_search import search_near
from terminal.analysis.battery.ratings import ANY_PRICES, Battery, LimitPrices
from terminal.analysis.battery.ticks import DayInTicks
from terminal.errors import UserError
from terminal.market.amounts import hours
from terminal.market.offer import Side
from terminal.market.prices import DayPrices
from terminal.market.profile import MarketProfile
from terminal.text import msg


@dataclass(frozen=True, slots=True)
class BatteryPlan:
    battery: Battery
    forecast: DayPrices  # it gives the plan its day and resolution
    schedule: tuple[Decimal, ...]  # MW at the meter; sales are positive
    optimal: bool  # proven: no schedule in whole ticks earns more at the forecast

    @property
    def sales(self) -> list[Decimal]:
        """MWh in each interval."""
        length = hours(self.forecast.minutes)
        return [megawatts * length for megawatts in self.schedule]

    @property
    def charges(self) -> list[Decimal]:
        """The state of charge at the end of each interval, in MWh."""
        return list(accumulate(map(self.battery.stored, self.sales), initial=self.battery.start))[1:]

    @property
    def expected(self) -> Decimal:
        """The profit if the forecast comes true."""
        return earnings(self.battery, self.sales, self.forecast.prices)


def plan_day(
    battery: Battery, forecast: DayPrices, profile: MarketProfile, limits: LimitPrices = ANY_PRICES
) -> BatteryPlan:
    """At the forecast's resolution, or at the market's base one if it takes no such offers."""
    tick = profile.quantity_tick
    if len(forecast.prices) != profile.day(forecast.day).count(forecast.minutes):
        raise UserError(msg("The prices of {day} do not cover that day exactly.", day=forecast.day))
    if forecast.minutes not in profile.resolutions:
        forecast = forecast.at(profile.base_minutes)
    ticks, optimal = best_ticks(battery, forecast.prices, forecast.minutes, tick, limits)
    return BatteryPlan(battery, forecast, tuple(count * tick for count in ticks), optimal)


def best_ticks(
    battery: Battery,
    prices: tuple[Decimal, ...],
    minutes: int,
    tick: Decimal,
    limits: LimitPrices = ANY_PRICES,
) -> tuple[list[int], bool]:
    """Each interval's sale in ticks, and whether the schedule is proven the best."""
    length = hours(minutes)
    usable = battery.in_ticks(tick)
    least, most = usable.reach(length * len(prices))
    if not least <= battery.end <= most:
        raise battery.unreachable_end()
    day = DayInTicks.of(battery, prices, tick, length)
    if limits:
        day = day.avoiding(_futile(foresight(usable, prices, minutes).sales, prices, limits))
    if can_search_fully(day):
        sales = search_fully(day)
        if sales is not None and sum(sale for sale in sales if sale > 0) <= day.discharge_limit:
            return sales, not limits
    guide = foresight(usable, prices, minutes).sales
    sales = search_near(day, [float(sale / (tick * length)) for sale in guide])
    if sales is None:
        raise battery.unreachable_end()
    return sales, False


def _futile(
    ideal: Sequence[Decimal], prices: Sequence[Decimal], limits: LimitPrices
) -> dict[Side, list[bool]]:
    """Where a trade would only even out whole ticks, and at a price that her limit refuses."""
    return {
        side: [
            side.sign * sale <= 0 and not limits.trades(Decimal(side.sign), price)
            for sale, price in zip(ideal, prices, strict=True)
        ]
        for side in Side
    }
