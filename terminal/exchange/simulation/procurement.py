"""Simulated terms, rates and offers for tenders. None of them depends on anyone's sealed offer."""

import random
from datetime import date
from decimal import Decimal

from terminal.exchange.api.procurement.terms import LotTerms
from terminal.exchange.simulation.continuous import forward_price
from terminal.exchange.simulation.day_ahead import Bidder
from terminal.market.amounts import RATE_PLACES, rounded
from terminal.market.months import last_day_of
from terminal.market.products import BASE, Product
from terminal.market.profile import MarketProfile
from terminal.matching.procurement.products import ProcurementProduct

_SELLERS = 4
_RATES = {"EUR": 19.8, "USD": 17.1}
_SHAPES = {ProcurementProduct.DAY: "peak-weekdays", ProcurementProduct.NIGHT: "off-peak"}
_OPEN_QUANTITY = Decimal(20)  # MW that the sellers have in mind where the buyer names none


def buyer(profile: MarketProfile) -> Bidder:
    zone = profile.zone
    return Bidder(f"SIM-{zone}-UNIVERSAL", f"Simulated universal supplier ({zone})", zone)


def sellers(profile: MarketProfile) -> list[Bidder]:
    """The last is the cheapest. It must first be qualified, and then it declines to sign."""
    zone = profile.zone
    return [
        Bidder(f"SIM-{zone}-VENDOR-{n}", f"Simulated vendor {n} ({zone})", zone)
        for n in range(1, _SELLERS + 1)
    ]


def rate(currency: str, day: date) -> Decimal:
    wobble = random.Random(f"{currency}/{day}").uniform(0.995, 1.005)
    return rounded(Decimal(_RATES.get(currency, 1) * wobble), RATE_PLACES)


def fair_price(profile: MarketProfile, lot: LotTerms) -> Decimal:
    product = Product(lot.first_day, lot.last_day, _SHAPES.get(lot.product, BASE))
    return Decimal(forward_price(profile, product))


def lots(profile: MarketProfile, month: date) -> tuple[LotTerms, ...]:
    def lot(
        product: ProcurementProduct, quantity: int, minimum: Decimal | None, step: Decimal | None
    ) -> LotTerms:
        fair = fair_price(profile, LotTerms(product, month, last_day_of(month), None))
        ceiling = rounded(fair * Decimal("1.2") / 100, 0) * 100
        return LotTerms(product, month, last_day_of(month), Decimal(quantity), minimum, step, ceiling)

    return lot(ProcurementProduct.BASE, 20, None, None), lot(
        ProcurementProduct.DAY, 10, Decimal(4), Decimal(2)
    )


def offer(profile: MarketProfile, lot: LotTerms, seller: Bidder) -> tuple[Decimal, Decimal]:
    """A price in the home currency, and MW."""
    chance = _chance(lot, seller, "offer")
    level = 0.94 if seller == sellers(profile)[-1] else chance.uniform(0.98, 1.07)
    quantity = (lot.quantity or _OPEN_QUANTITY) * Decimal(chance.uniform(0.4, 0.65))
    tenths = rounded(quantity, 1) if quantity >= 1 else rounded(quantity, profile.quantity_decimals)
    return rounded(fair_price(profile, lot) * Decimal(level)), max(tenths, profile.quantity_tick)


def lower_price(lot: LotTerms, seller: Bidder, price: Decimal) -> Decimal:
    return rounded(price * Decimal(_chance(lot, seller, "round").uniform(0.97, 0.995)))


def _chance(lot: LotTerms, seller: Bidder, purpose: str) -> random.Random:
    return random.Random(f"{lot.product}/{lot.first_day}/{lot.last_day}/{seller.code}/{purpose}")
