"""Checks of a single figure in a request.

A refusal names the field and never quotes the figure. It goes to the technical log, which the operator
reads, and the figure may belong to a sealed offer.
"""

from decimal import Decimal

from terminal.exchange.api.interface import Refusal
from terminal.exchange.embedded.work import Work
from terminal.market.amounts import fits, rounded
from terminal.market.problems import Rule
from terminal.matching.ticks import ENERGY_PLACES
from terminal.text import Message, msg

_HIGHEST_PRICE = 1_000_000
_MOST_ENERGY = 100_000_000


def checked_quantity(work: Work, quantity: Decimal, what: Message, most: Decimal | None = None) -> Decimal:
    profile = work.profile
    most = most or profile.volume_limit
    if not (0 < quantity <= most and fits(quantity, profile.quantity_decimals)):
        text = msg(
            "{what} must be above zero and at most {most} MW, in steps of {tick}.",
            what=what,
            most=most,
            tick=profile.quantity_tick,
        )
        raise Refusal(text, Rule.BAD_QUANTITY)
    return rounded(quantity, profile.quantity_decimals)


def checked_price(price: Decimal, what: Message) -> Decimal:
    if not (0 <= price <= _HIGHEST_PRICE and fits(price, 2)):
        text = msg(
            "{what} must be from 0 to {most}, with up to two decimals.", what=what, most=_HIGHEST_PRICE
        )
        raise Refusal(text, Rule.PRICE_SCALE)
    return rounded(price)


def checked_energy(energy: Decimal, what: Message) -> Decimal:
    if not (0 <= energy <= _MOST_ENERGY and fits(energy, ENERGY_PLACES)):
        text = msg(
            "{what} must be from 0 to {most} MWh, with up to three decimals.", what=what, most=_MOST_ENERGY
        )
        raise Refusal(text, Rule.BAD_QUANTITY)
    return rounded(energy, ENERGY_PLACES)
