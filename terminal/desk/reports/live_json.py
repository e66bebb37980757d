"""The JSON of the live desk's commands. It is public: keys may be added, but never renamed or removed."""

from decimal import Decimal

from terminal.desk.live.delivery import DeliveredDay
from terminal.desk.live.month import Figures, Month
from terminal.desk.live.results import DayEstimate
from terminal.desk.reports.day_ahead_json import Json, confirmation
from terminal.exchange.api.live import Company
from terminal.market.amounts import exact, rounded
from terminal.market.imbalance import Imbalance
from terminal.market.offer import Side
from terminal.market.profile import MarketProfile


def company(known: Company) -> Json:
    guarantee = None if known.guarantee is None else rounded(known.guarantee)
    return {"eic": known.eic, "name": known.name, "capacity": known.capacity, "guarantee": guarantee}


def estimate(day: DayEstimate, profile: MarketProfile) -> Json:
    return {
        "estimated": True,
        "day": day.results.day,
        "source": day.results.source,
        "currency": profile.currency,
        "sold": exact(day.energy(Side.SELL)),
        "bought": exact(day.energy(Side.BUY)),
        "value": day.value,
        "trades": [confirmation(x, profile) | {"at_price": day.is_at_price(x)} for x in day.trades],
    }


def imbalance(day: DeliveredDay, found: Imbalance, profile: MarketProfile) -> Json:
    return {
        "estimated": True,
        "day": day.day,
        "source": day.source,
        "currency": profile.currency,
        "complete": day.lacks is None,
        "surplus": exact(found.surplus),
        "deficit": exact(found.deficit),
        "value": found.value,
        "cost": found.cost,
        "intervals": [
            {
                "interval": line.interval,
                "metered": _exact(line.metered),
                "sold": _exact(line.sold),
                "imbalance": _exact(line.imbalance),
                "day_ahead_price": _exact(line.day_ahead_price, 2),
                "price": _exact(line.price, 2),
                "value": _exact(line.value, 2),
                "cost": _exact(line.cost, 2),
            }
            for line in found.lines
        ],
    }


def month(found: Month, profile: MarketProfile) -> Json:
    return {
        "estimated": True,
        "month": f"{found.first_day:%Y-%m}",
        "currency": profile.currency,
        **_figures(found.total),
        "days": [{"day": day} | _figures(figures) for day, figures in found.days.items()],
        "notes": found.gaps,
    }


def _figures(figures: Figures) -> Json:
    found = figures.imbalance
    return {
        "sold": exact(figures.sold),
        "bought": exact(figures.bought),
        "value": figures.value,
        "sale_price": figures.sale_price,
        "purchase_price": figures.purchase_price,
        "base_price": figures.base_price,
        "against_base": figures.against_base,
        "negative_hours": exact(figures.negative_hours, 2),
        "sold_below_zero": exact(figures.sold_below_zero),
        "net_sold_elsewhere": _exact(figures.net_sold_elsewhere),
        "value_elsewhere": figures.value_elsewhere,
        "metered": None if figures.metered is None else _exact(figures.metered),
        "surplus": found and exact(found.surplus),
        "deficit": found and exact(found.deficit),
        "imbalance_value": found and found.value,
        "imbalance_cost": found and found.cost,
        "forecast_error": figures.forecast_error,
    }


def _exact(amount: Decimal, places: int = 3) -> str:
    return exact(amount or Decimal(0), places)  # never a negative zero
