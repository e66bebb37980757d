"""A battery asset: the charge that it starts a day with, its plan, and its backtest."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from terminal.analysis.battery.backtest import (
    BatteryBacktest,
    backtest_battery,
    carried_charge,
    days_from,
    from_charge,
)
from terminal.analysis.battery.outcome import outcome
from terminal.analysis.battery.planner import BatteryPlan, plan_day
from terminal.analysis.battery.price_forecast import PriceForecaster, first_day_used
from terminal.desk.desk import Desk
from terminal.desk.portfolio.assets import Asset
from terminal.desk.portfolio.doubts import gap_in
from terminal.desk.portfolio.forecasts import AssetForecast, known_at_the_gate
from terminal.desk.portfolio.origins import preparation_behind
from terminal.desk.portfolio.preparations import AssetBids, BatteryTerms
from terminal.desk.portfolio.price_history import prices_before, published_prices
from terminal.desk.prices.sources import exchange_source
from terminal.errors import UserError
from terminal.market.amounts import exact
from terminal.market.calendar import ONE_DAY
from terminal.market.prices import DayPrices
from terminal.market.resolutions import at_resolution
from terminal.text import Message, msg

_WEEK = 7


@dataclass(frozen=True, slots=True)
class PlannedBattery:
    plan: BatteryPlan
    bids: AssetBids
    cautions: tuple[Message, ...]  # about its charge at the start
    notes: tuple[Message, ...] = ()  # about its price forecast


def plan_battery_day(desk: Desk, asset: Asset, day: date) -> PlannedBattery:
    profile, record = desk.profile, desk.files.portfolio.day(asset.id, day)
    assert asset.battery
    notes = []
    if own := record.current:
        if gap := gap_in(own, day, profile):
            raise UserError(gap)
        forecast = _as_prices(desk, own, day)
    elif asset.folder:
        raise UserError(msg("There is no forecast for {day}.", day=day))
    else:
        history = prices_before(desk, day)
        forecast = PriceForecaster(history, profile).forecast(day)
        if len(history) < _WEEK:
            notes.append(msg("Less than a week of prices is known. Fetch more for a better plan."))
    start, cautions = (
        (record.start_charge, []) if record.start_charge is not None else _start(desk, asset, day)
    )
    battery = asset.battery
    if start != battery.start:
        battery = from_charge(battery, min(start, battery.energy), day, profile)
    plan = plan_day(battery, forecast, profile, asset.limits)
    megawatts = tuple(
        mw or Decimal(0) for mw in at_resolution(plan.schedule, plan.forecast.minutes, profile.base_minutes)
    )
    terms = BatteryTerms(battery, asset.limits, plan.forecast)
    bids = AssetBids(asset.id, asset.name, asset.kind, megawatts, (), terms)
    return PlannedBattery(plan, bids, tuple(cautions), tuple(notes))


def _as_prices(desk: Desk, forecast: AssetForecast, day: date) -> DayPrices:
    profile = desk.profile
    prices = DayPrices(day, profile.base_minutes, forecast.known, profile.currency, forecast.file)
    coarse = prices.at(forecast.minutes)
    return coarse if coarse.at(profile.base_minutes) == prices else prices


def _start(desk: Desk, asset: Asset, day: date) -> tuple[Decimal, list[Message]]:
    """What the day before leaves in it, if that day was bid from the portfolio."""
    eve, profile = day - ONE_DAY, desk.profile
    assert asset.battery
    before = preparation_behind(desk, eve) if desk.standing_offers(eve, eve) else None
    bids = next((bids for bids in before.assets if bids.id == asset.id), None) if before else None
    if not (bids and (terms := bids.planned_on)):
        return asset.battery.start, []
    plan = BatteryPlan(terms.battery, terms.forecast.at(profile.base_minutes), bids.megawatts, optimal=False)
    prices = next(iter(exchange_source(desk).between(desk, eve, eve)), None)
    real = outcome(plan, prices, terms.limits, profile.quantity_tick) if prices else None
    left = real.end if real else plan.charges[-1]
    start = carried_charge(left, terms.battery, terms.forecast.minutes, profile)
    if real and (real.purchase_alone or real.sale_alone) and start != terms.battery.end:
        text = msg(
            "A leg traded alone on {day}, so it is taken to start with {charge} MWh.",
            day=eve,
            charge=exact(start, 1),
        )
        return start, [text]
    if terms.limits and not real:
        return start, [msg("The results of {day} are not known, so its charge is taken as planned.", day=eve)]
    return start, []


def backtest_battery_asset(
    desk: Desk, asset: Asset, first: date, last: date, *, own: bool
) -> BatteryBacktest:
    """On our forecasts or on her `own`, over those of the days that have one, and have published prices."""
    profile, wanted = desk.profile, days_from(first, last)
    assert asset.battery
    published = published_prices(desk, first_day_used(first, first - ONE_DAY), last)
    foreseeable = published if own else published[1:]  # our forecast needs an earlier day
    days = [prices.day for prices in foreseeable if prices.day in wanted]
    forecasts = None
    if own:
        recorded = {
            day: known_at_the_gate(desk.files.portfolio.day(asset.id, day), day, profile) for day in days
        }
        forecasts = {day: _as_prices(desk, found, day) for day, found in recorded.items() if found}
        days = list(forecasts)
    if not days:
        raise UserError(msg("None of these days has both a forecast and published prices."))
    history = PriceForecaster(published, profile)
    return backtest_battery(asset.battery, days, history, profile, asset.limits, forecasts)
