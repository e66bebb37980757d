"""Simulated orders for the continuous markets. They depend on the contract, the time and one price alone."""

import math
import random
from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal

from terminal.exchange.simulation.day_ahead import Bidder
from terminal.market.amounts import rounded
from terminal.market.contracts import HOUR, Contract
from terminal.market.offer import Side
from terminal.market.orders import Restriction, Ticket
from terminal.market.products import Product
from terminal.market.profile import MarketProfile

_HOURLY_LEVELS, _OTHER_LEVELS = 10, 3
_SPREAD = 0.006  # from the middle to the best price, and from each level to the next
_DRIFT = 0.06  # the furthest that the middle wanders from its anchor
_PREMIUMS = {"base-weekdays": 1.04, "peak": 1.05, "peak-weekdays": 1.1, "evening": 1.45, "off-peak": 0.92}


def traders(profile: MarketProfile) -> tuple[Bidder, ...]:
    """One only buys and one only sells, so neither ever meets itself."""
    zone = profile.zone
    return tuple(
        Bidder(f"SIM-{zone}-{role.upper()}", f"Simulated {role} ({zone})", zone)
        for role in ("buyer", "seller")
    )


def forward_price(profile: MarketProfile, product: Product) -> float:
    """Dearer in winter, and the less so the longer it runs."""
    days = (product.last_day - product.first_day).days + 1
    winter = math.cos((product.first_day.timetuple().tm_yday + days / 2 - 15) / 365 * 2 * math.pi)
    season = 1 + 0.12 * winter * max(1 - days / 365, 0)
    return float(profile.practice.price_level) * season * _PREMIUMS.get(product.shape, 1)


def orders(
    profile: MarketProfile, contract: Contract, day_ahead: Decimal | None, now: datetime, rate: Decimal | None
) -> Iterator[tuple[Bidder, Ticket]]:
    """A ladder on each side, and then an order or two that take from it.

    `day_ahead` is in the market's currency, and `rate` is that currency's, unless it is the home one.
    """
    scale = contract.rules(profile).price_scale(contract.day(profile))
    level, product = float(profile.practice.price_level / (rate or 1)), contract.product(profile)
    mood, chance = random.Random(f"{contract}"), random.Random(f"{contract}/{now}")
    anchor = forward_price(profile, product) if product else level if day_ahead is None else float(day_ahead)
    swing = math.sin((contract.start - now) / HOUR / mood.uniform(1.5, 4) + mood.uniform(0, 2 * math.pi))
    unit = max(anchor, level / 4)  # so that a price near zero still has a spread
    middle = anchor + unit * _DRIFT * (0.85 * swing + chance.uniform(-0.15, 0.15)) / (3 if product else 1)
    owners = dict(zip((Side.BUY, Side.SELL), traders(profile), strict=True))

    def order(side: Side, steps: float, restriction: Restriction) -> Iterator[tuple[Bidder, Ticket]]:
        price = rounded(Decimal(middle + side.sign * steps * _SPREAD * unit), profile.price_decimals)
        megawatts = rounded(Decimal(chance.uniform(0.5, 8)), 1)
        if price in scale:
            yield owners[side], Ticket(contract, side, price, megawatts, restriction)

    for side in Side:
        for step in range(1, (_OTHER_LEVELS if product or contract.minutes else _HOURLY_LEVELS) + 1):
            yield from order(side, step + chance.uniform(-0.3, 0.3), Restriction.NON)
    for _ in range(chance.randint(0, 2)):
        yield from order(chance.choice(list(Side)), -1.5, Restriction.IOC)
