"""Why an hour had the imbalance price that it had."""

from terminal.market.codes import OpenCode
from terminal.matching.imbalance.prices import ImbalancePrice, PricedHour
from terminal.matching.imbalance.settlement import ImbalanceCharge
from terminal.text import Message, msg


class PriceReason(OpenCode):
    """A deficit or surplus is that of the whole group."""

    BALANCED = "balanced"
    DEFICIT = "deficit"
    DEFICIT_BALANCING = "deficit-balancing"
    DEFICIT_INFLATED = "deficit-inflated"
    SURPLUS = "surplus"
    SURPLUS_BALANCING = "surplus-balancing"
    SURPLUS_INFLATED = "surplus-inflated"
    TRADERS_SURPLUS = "traders-surplus"

    @property
    def label(self) -> Message | str:
        return _LABELS.get(self, self.value)


_LABELS = {
    PriceReason.BALANCED: msg("Balanced"),
    PriceReason.DEFICIT: msg("Short; follows the day-ahead price"),
    PriceReason.DEFICIT_BALANCING: msg("Short; the TSO bought dear energy"),
    PriceReason.DEFICIT_INFLATED: msg("Short; scant balancing inflates the price"),
    PriceReason.SURPLUS: msg("Long; follows the day-ahead price"),
    PriceReason.SURPLUS_BALANCING: msg("Long; the TSO sold energy cheaply"),
    PriceReason.SURPLUS_INFLATED: msg("Long; scant balancing distorts the price"),
    PriceReason.TRADERS_SURPLUS: msg("Long; traders are paid nothing"),
}
_SHORT = PriceReason.DEFICIT, PriceReason.DEFICIT_BALANCING, PriceReason.DEFICIT_INFLATED
_LONG = PriceReason.SURPLUS, PriceReason.SURPLUS_BALANCING, PriceReason.SURPLUS_INFLATED


def reason_for(group: ImbalanceCharge, prices: PricedHour) -> PriceReason:
    if group.imbalance == 0:
        return PriceReason.BALANCED
    if group.imbalance < 0:
        return _by_source(prices.deficit, *_SHORT)
    if group.price != prices.surplus.price:
        return PriceReason.TRADERS_SURPLUS
    return _by_source(prices.surplus, *_LONG)


def _by_source(
    price: ImbalancePrice, day_ahead: PriceReason, balancing: PriceReason, inflated: PriceReason
) -> PriceReason:
    return inflated if price.inflated else balancing if price.from_balancing else day_ahead
