"""A battery's lists: one day's plan, and the days of a backtest."""

from typing import TYPE_CHECKING

from terminal.analysis.battery.ratings import ENERGY_PLACES, ZERO
from terminal.desk.reports.columns import Column
from terminal.market.amounts import rounded
from terminal.market.profile import MarketProfile
from terminal.text import tr

if TYPE_CHECKING:  # numpy is slow to load
    from terminal.analysis.battery.backtest import BatteryDay
    from terminal.analysis.battery.planner import BatteryPlan


def plan_columns(plan: "BatteryPlan", profile: MarketProfile, *, numbered: bool = True) -> list[Column[int]]:
    """A row is the index of an interval."""
    forecast, charges = plan.forecast, plan.charges
    intervals = profile.day(forecast.day).intervals(forecast.minutes)
    number: Column[int] = Column(tr("Interval"), lambda index: index + 1)
    return [
        *([number] if numbered else []),
        Column(f"{tr('Time')} ({profile.clock_name})", lambda index: intervals[index].label),
        Column(
            _in_unit(tr("Forecast price"), forecast.currency and f"{forecast.currency}/MWh"),
            lambda index: rounded(forecast.prices[index]),
        ),
        Column(f"{tr('Buy')} (MW)", lambda index: max(-plan.schedule[index], ZERO) or None),
        Column(f"{tr('Sell')} (MW)", lambda index: max(plan.schedule[index], ZERO) or None),
        Column(f"{tr('State of charge')} (MWh)", lambda index: rounded(charges[index], ENERGY_PLACES)),
    ]


def day_columns(currency: str | None) -> list[Column["BatteryDay"]]:
    return [
        Column(tr("Delivery day"), lambda day: day.day),
        Column(_in_unit(tr("Profit at the forecast"), currency), lambda day: rounded(day.plan.expected)),
        Column(_in_unit(tr("Profit at the real prices"), currency), lambda day: day.profit),
        Column(_in_unit(tr("Perfect foresight"), currency), lambda day: day.perfect),
    ]


def _in_unit(title: str, unit: str | None) -> str:
    """A price file need not name its currency."""
    return f"{title} ({unit})" if unit else title


def lone_leg_text(day: "BatteryDay") -> str:
    legs = {
        tr("the purchase"): day.outcome and day.outcome.purchase_alone,
        tr("the sale"): day.outcome and day.outcome.sale_alone,
    }
    return ", ".join(name for name, was_alone in legs.items() if was_alone)
