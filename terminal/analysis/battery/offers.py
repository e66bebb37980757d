"""A battery's schedule as a buy offer and a sell offer, of one step in each interval."""

from terminal.analysis.battery.planner import BatteryPlan
from terminal.analysis.battery.ratings import LimitPrices
from terminal.errors import UserError
from terminal.market.offer import Offer, Side, Step
from terminal.market.terms import Terms
from terminal.market.validation import check_offer
from terminal.text import msg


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
