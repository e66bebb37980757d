"""What `pzu battery` prints."""

from collections.abc import Sequence
from decimal import Decimal

from terminal.analysis.battery.backtest import BatteryBacktest, BatteryDay
from terminal.analysis.battery.outcome import BatteryOutcome
from terminal.analysis.battery.ratings import ENERGY_PLACES, ZERO, LimitPrices
from terminal.cli.battery.files import SavedOffer
from terminal.cli.output import print_json, print_report
from terminal.desk.reports.battery import day_columns, plan_columns
from terminal.desk.reports.columns import Report
from terminal.desk.reports.day_ahead_json import Json
from terminal.market.amounts import exact, grouped, plain, rounded
from terminal.market.profile import MarketProfile
from terminal.text import Message, tr


def print_battery(
    result: BatteryBacktest,
    limits: LimitPrices,
    profile: MarketProfile,
    saved: Sequence[SavedOffer],
    notes: Sequence[Message],
    json: bool,
) -> None:
    if json:
        print_json(_json(result, profile) | {"files": [_file_json(file) for file in saved], "notes": notes})
        return
    for note in notes:
        print(note)
    if len(result.days) == 1:
        plan = result.days[0].plan
        print_report(Report.of("", plan_columns(plan, profile), range(len(plan.schedule))))
    else:
        print_report(Report.of("", day_columns(result.days[0].plan.forecast.currency), result.days))
    _print_totals(result, limits)
    for file in saved:
        guarantee = {"value": grouped(file.guarantee), "currency": profile.currency}
        print(tr("Saved {path}. Guarantee: {value} {currency}.", path=file.path, **guarantee))


def _print_totals(result: BatteryBacktest, limits: LimitPrices) -> None:
    def money(amount: Decimal) -> str:
        return f"{grouped(amount)} {result.days[0].plan.forecast.currency or ''}".rstrip()

    expected = sum((rounded(day.plan.expected) for day in result.days), ZERO)
    print(tr("Estimated profit, at the forecast: {amount}.", amount=money(expected)))
    if result.profit is None or result.perfect is None:
        return
    print(
        tr(
            "Profit at the real prices: {profit}. With perfect foresight: {perfect}.",
            profit=money(result.profit),
            perfect=money(result.perfect),
        )
    )
    if result.percent_of_perfect is not None:
        print(tr("That is {percent} % of foresight.", percent=result.percent_of_perfect))
    if limits:
        print(
            tr(
                "Days on which one leg traded alone: {alone} of {days}. Left out of the profit: "
                "{undelivered} MWh sold from an empty battery, and {unstored} MWh bought for a full one.",
                alone=result.lone_leg_days,
                days=len(result.outcomes),
                **_left_out(result.outcomes),
            )
        )


def _json(result: BatteryBacktest, profile: MarketProfile) -> Json:
    return {
        "days": [_day_json(day, profile) for day in result.days],
        "profit": result.profit,
        "perfect": result.perfect,
        "percent_of_perfect": result.percent_of_perfect,
        "currency": result.days[0].plan.forecast.currency,
        "lone_leg_days": result.lone_leg_days,
        **_left_out(result.outcomes),
    }


def _day_json(day: BatteryDay, profile: MarketProfile) -> Json:
    plan, real = day.plan, day.outcome
    return {
        "day": day.day,
        "minutes": plan.forecast.minutes,
        "schedule": [plain(megawatts, profile.quantity_decimals) for megawatts in plan.schedule],
        "profit": day.profit,
        "perfect": day.perfect,
        "forecast": [exact(price, 2) for price in plan.forecast.prices],
        "expected": rounded(plan.expected),
        "optimal": plan.optimal,
        "start": exact(plan.battery.start),
        "state_of_charge": [exact(charge) for charge in plan.charges],
        "outcome": real and _outcome_json(real),
    }


def _outcome_json(real: BatteryOutcome) -> Json:
    return {
        "purchase_alone": real.purchase_alone,
        "sale_alone": real.sale_alone,
        "unfilled": exact(real.unfilled),
        **_left_out([real]),
        "end": exact(real.end),
    }


def _left_out(outcomes: Sequence[BatteryOutcome]) -> dict[str, Decimal]:
    return {
        "undelivered": rounded(sum((real.undelivered for real in outcomes), ZERO), ENERGY_PLACES),
        "unstored": rounded(sum((real.unstored for real in outcomes), ZERO), ENERGY_PLACES),
    }


def _file_json(file: SavedOffer) -> Json:
    return {
        "path": str(file.path),
        "day": file.offer.day,
        "side": file.offer.side,
        "version": file.version,
        "guarantee": file.guarantee,
    }
