"""Scales an offer down until the free guarantee covers it."""

from dataclasses import replace
from decimal import ROUND_FLOOR, Decimal

from terminal.errors import UserError
from terminal.market.amounts import rounded
from terminal.market.offer import Block, Offer, Step
from terminal.market.terms import Terms, guarantee_value
from terminal.text import msg

_FINEST = 1_000_000  # the share that is kept is a whole number of millionths


def fitted_to_guarantee(offer: Offer, terms: Terms) -> tuple[Offer, Decimal]:
    """The largest share, alike for steps and blocks, that fits. Gives the offer, and the share in percent.

    Only the bids that use the guarantee change. Each is rounded down, and one that comes to nothing goes,
    a block with its descendants.
    """
    free = terms.free_guarantee
    if free is None:
        raise UserError(
            msg("There is no guarantee to fit this offer to: none is known, or its gate has closed.")
        )
    if guarantee_value(offer, terms) <= max(free, Decimal(0)):
        raise UserError(msg("The offer fits the guarantee as it is."))
    fitting, too_large = 0, _FINEST
    while too_large - fitting > 1:
        middle = (fitting + too_large) // 2
        if guarantee_value(_scaled(offer, terms, middle), terms) <= free:
            fitting = middle
        else:
            too_large = middle
    fitted = _scaled(offer, terms, fitting)
    if not guarantee_value(fitted, terms):
        raise UserError(msg("The free guarantee is too small for any share of this offer. Lower its prices."))
    return fitted, rounded(guarantee_value(fitted, terms) / guarantee_value(offer, terms) * 100, 1)


def _scaled(offer: Offer, terms: Terms, millionths: int) -> Offer:
    def kept(bid: Step | Block) -> Decimal:
        if offer.side.sign * bid.price >= 0:
            return bid.quantity
        return rounded(bid.quantity * millionths / _FINEST, terms.profile.quantity_decimals, ROUND_FLOOR)

    steps = [Step(step.interval, step.price, kept(step)) for step in offer.steps]
    blocks = [replace(block, quantity=kept(block)) for block in offer.blocks]
    scaled = replace(offer, steps=tuple(step for step in steps if step.quantity), blocks=tuple(blocks))
    return scaled.without(blocks=(block.id for block in blocks if not block.quantity))
