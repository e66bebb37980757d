"""A battery's schedule as a buy offer and a sell offer, of one step in each interval."""

from dataclasses import dataclass
from decimal import Decimal

from terminal.analysis.battery.planner import BatteryPlan
from terminal.errors import UserError
from terminal.market.offer import Offer, Side, Step
from terminal.market.rules import PriceScale
from terminal.market.terms import Terms
from terminal.market.validation import check_offer
from terminal.text import msg


@dataclass(frozen=True, slots=True)
class LimitPrices:
    """A side without one takes any price."""

    buy: Decimal | None = None
    sell: Decimal | None = None

    def __bool__(self) -> bool:
        return self.buy is not None or self.sell is not None

    def trades(self, megawatts: Decimal, price: Decimal) -> bool:
        """A step at the price counts as filled, as in a backtest."""
        if megawatts > 0:
            return self.sell is None or price >= self.sell
        return self.buy is None or price <= self.buy

    def bid(self, side: Side, scale: PriceScale) -> Decimal:
        if side is Side.SELL:
            return scale.low if self.sell is None else self.sell
        return scale.high if self.buy is None else self.buy


def battery_offers(plan: BatteryPlan, limits: LimitPrices, terms: Terms) -> list[Offer]:
    """Each has passed the rule book. A side with nothing to trade has no offer."""
    day, offers = plan.forecast.day, []
    if terms.scale is None:
        raise UserError(msg("{day} has no rate, so its price scale is not known. Give the rate.", day=day))
    for side in Side:
        price = limits.bid(side, terms.scale)
        wanted = enumerate((side.sign * megawatts for megawatts in plan.schedule), 1)
        if steps := tuple(Step(interval, price, quantity) for interval, quantity in wanted if quantity > 0):
            offer = Offer(day, side, plan.forecast.minutes, steps)
            if problems := check_offer(offer, terms):
                fault = problems[0].message
                raise UserError(msg("{offer} is not valid. {fault}", offer=offer.key.label, fault=fault))
            offers.append(offer)
    return offers
