"""What becomes of a plan at the day's real prices.

The auction cannot tie a purchase to a sale, so with limit prices one may trade without the other. A sale that
the battery cannot deliver, or a purchase that it cannot hold, then earns and costs nothing here.
"""

from dataclasses import dataclass
from decimal import Decimal

from terminal.analysis.battery.foresight import earnings
from terminal.analysis.battery.planner import BatteryPlan
from terminal.analysis.battery.ratings import ZERO, LimitPrices
from terminal.market.amounts import hours
from terminal.market.prices import DayPrices


@dataclass(frozen=True, slots=True)
class BatteryOutcome:
    profit: Decimal  # after wear, and not rounded
    end: Decimal  # MWh held as the day ends
    unfilled: Decimal  # MWh that were bid, and did not trade
    undelivered: Decimal  # MWh sold that the battery did not have
    unstored: Decimal  # MWh bought that it had no room for
    purchase_alone: bool  # it bought for a sale that did not trade
    sale_alone: bool


def outcome(plan: BatteryPlan, prices: DayPrices, limits: LimitPrices, tick: Decimal) -> BatteryOutcome:
    battery, market = plan.battery, prices.at(plan.forecast.minutes).prices
    charge, metered = battery.start, []
    unfilled = undelivered = unstored = ZERO
    for sale, price in zip(plan.sales, market, strict=True):
        if not limits.trades(sale, price):
            unfilled += abs(sale)
            sale = ZERO
        charge += battery.stored(sale)
        lacking, excess = max(-charge, ZERO), max(charge - battery.energy, ZERO) / battery.efficiency
        charge = min(max(charge, ZERO), battery.energy)
        metered.append(sale - lacking + excess)
        undelivered += lacking
        unstored += excess
    # Whole ticks leave a little over from any cycle, so less than a tick's energy is no lone leg.
    lot, left_over = tick * hours(plan.forecast.minutes), charge - plan.charges[-1]
    return BatteryOutcome(
        earnings(battery, metered, market),
        charge,
        unfilled,
        undelivered,
        unstored,
        purchase_alone=max(unstored, left_over) >= lot,
        sale_alone=max(undelivered, -left_over) >= lot,
    )
