"""A battery planned day after day, and what it would have earned beside perfect foresight."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import date
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal

from terminal.analysis.battery.foresight import foresight
from terminal.analysis.battery.outcome import BatteryOutcome, outcome
from terminal.analysis.battery.planner import BatteryPlan, plan_day
from terminal.analysis.battery.price_forecast import PriceForecaster
from terminal.analysis.battery.ratings import ENERGY_PLACES, ZERO, Battery, LimitPrices
from terminal.errors import UserError
from terminal.market.amounts import hours, rounded
from terminal.market.calendar import ONE_DAY
from terminal.market.prices import DayPrices
from terminal.market.profile import MarketProfile
from terminal.text import Message, msg

MAX_DAYS = 3660
_STALE_DAYS = 7


@dataclass(frozen=True, slots=True)
class BatteryDay:
    plan: BatteryPlan
    outcome: BatteryOutcome | None = None  # both are None without the day's prices
    perfect: Decimal | None = None

    @property
    def day(self) -> date:
        return self.plan.forecast.day

    @property
    def profit(self) -> Decimal | None:
        return rounded(self.outcome.profit) if self.outcome else None


@dataclass(frozen=True, slots=True)
class BatteryBacktest:
    """Its totals are the sums of the days' rounded figures, and None if no day has prices."""

    days: tuple[BatteryDay, ...]
    notes: tuple[Message, ...]

    @property
    def outcomes(self) -> list[BatteryOutcome]:
        return [day.outcome for day in self.days if day.outcome]

    @property
    def profit(self) -> Decimal | None:
        return _total(day.profit for day in self.days)

    @property
    def perfect(self) -> Decimal | None:
        return _total(day.perfect for day in self.days)

    @property
    def percent_of_perfect(self) -> Decimal | None:
        profit, perfect = self.profit, self.perfect
        return rounded(100 * profit / perfect) if profit is not None and perfect and perfect > 0 else None

    @property
    def lone_leg_days(self) -> int:
        return sum(day.purchase_alone or day.sale_alone for day in self.outcomes)


def _total(amounts: Iterable[Decimal | None]) -> Decimal | None:
    known = [amount for amount in amounts if amount is not None]
    return sum(known, ZERO) if known else None


def days_from(first: date, last: date) -> list[date]:
    count = (last - first).days + 1
    if count < 1:
        raise UserError(msg("The last day, {last}, is before the first, {first}.", first=first, last=last))
    if count > MAX_DAYS:
        raise UserError(msg("At most {limit} days can be planned at once. Choose fewer.", limit=MAX_DAYS))
    return [first + number * ONE_DAY for number in range(count)]


def backtest_battery(
    battery: Battery,
    days: Iterable[date],
    history: PriceForecaster,
    profile: MarketProfile,
    limits: LimitPrices,
    forecasts: Mapping[date, DayPrices] | None = None,
) -> BatteryBacktest:
    """`days` follow one another. `forecasts` are her own; without them, ours are made from `history`."""
    results, notes, charge = list[BatteryDay](), list[Message](), battery.start
    for day in days:
        if forecasts is None:
            forecast = history.forecast(day)
            notes += stale_notes(history, day)
        elif (own := forecasts.get(day)) is not None:
            forecast = own
        else:
            raise UserError(msg("Your forecast has no whole day for {day}. Add it.", day=day))
        planned = from_charge(battery, charge, day, profile) if results else battery
        result = BatteryDay(plan_day(planned, forecast, profile, limits))
        if prices := history.get(day):
            ideal = replace(battery, start=battery.end) if results else battery
            result = _judged(result.plan, ideal, prices, limits, profile)
        results.append(result)
        left = result.outcome.end if result.outcome else result.plan.charges[-1]
        charge = carried_charge(left, battery, result.plan.forecast.minutes, profile)
    return BatteryBacktest(tuple(results), tuple(notes[:1]))


def _judged(
    plan: BatteryPlan, ideal: Battery, prices: DayPrices, limits: LimitPrices, profile: MarketProfile
) -> BatteryDay:
    real = outcome(plan, prices, limits, profile.quantity_tick)
    finest = prices.at(max(min(prices.minutes, plan.forecast.minutes), profile.base_minutes))
    perfect = foresight(ideal, finest.prices, finest.minutes).profit
    if not real.unfilled and plan.battery == ideal:
        # Foresight ends exactly as asked. The part of a tick that a plan leaves may be worth a little more.
        perfect = max(perfect, real.profit)
    return BatteryDay(plan, real, rounded(perfect))


def carried_charge(left: Decimal, battery: Battery, minutes: int, profile: MarketProfile) -> Decimal:
    """What the next day starts with. The auction's results are known before the next gate."""
    if 0 <= left - battery.end < profile.quantity_tick * hours(minutes):
        return battery.end
    return rounded(left, ENERGY_PLACES, ROUND_FLOOR)


def from_charge(battery: Battery, charge: Decimal, day: date, profile: MarketProfile) -> Battery:
    """After a lone leg the wanted end may be more than a day away. The day then goes as far as it can."""
    today = replace(battery, start=charge)
    least, most = today.in_ticks(profile.quantity_tick).reach(Decimal(profile.day(day).count(60)))
    least, most = rounded(least, ENERGY_PLACES, ROUND_CEILING), rounded(most, ENERGY_PLACES, ROUND_FLOOR)
    return replace(today, end=min(max(today.end, least), most))


def stale_notes(history: PriceForecaster, day: date) -> list[Message]:
    newest = history.newest_before(day).day
    text = msg(
        "The forecast for {day} rests on old prices: the newest are of {newest}.", day=day, newest=newest
    )
    return [text] if (day - newest).days > _STALE_DAYS else []
