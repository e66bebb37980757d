"""Simulated intraday orders. They depend on the contract, the time and the day-ahead price alone."""

import math
import random
from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal

from terminal.exchange.simulation import Bidder
from terminal.market.amounts import rounded
from terminal.market.contracts import HOUR, Contract, intraday_limits
from terminal.market.offer import Side
from terminal.market.orders import Restriction, Ticket
from terminal.market.profile import MarketProfile

_LEVELS = 10
_SPREAD = 0.006  # from the middle to the best price, and from each level to the next
_DRIFT = 0.06  # the furthest that the middle wanders from the day-ahead price


def traders(profile: MarketProfile) -> tuple[Bidder, ...]:
    """One only buys and one only sells, so neither ever meets itself."""
    zone = profile.zone
    return tuple(
        Bidder(f"SIM-{zone}-{role.upper()}", f"Simulated intraday {role} ({zone})", zone)
        for role in ("buyer", "seller")
    )


def orders(
    profile: MarketProfile, contract: Contract, day_ahead: Decimal | None, now: datetime
) -> Iterator[tuple[Bidder, Ticket]]:
    """A ladder on each side, and then an order or two that take from it."""
    limits, level = intraday_limits(profile), float(profile.practice.price_level)
    mood, chance = random.Random(f"{contract.start}"), random.Random(f"{contract.start}/{now}")
    anchor, ahead = level if day_ahead is None else float(day_ahead), (contract.start - now) / HOUR
    swing = math.sin(ahead / mood.uniform(1.5, 4) + mood.uniform(0, 2 * math.pi))
    unit = max(anchor, level / 4)  # so that a price near zero still has a spread
    middle = anchor + unit * (_DRIFT * swing * 0.85 + _DRIFT * chance.uniform(-0.15, 0.15))
    owners = dict(zip((Side.BUY, Side.SELL), traders(profile), strict=True))

    def order(side: Side, steps: float, restriction: Restriction) -> Iterator[tuple[Bidder, Ticket]]:
        price = rounded(Decimal(middle + side.sign * steps * _SPREAD * unit), profile.price_decimals)
        megawatts = rounded(Decimal(float(profile.practice.demand) * chance.uniform(0.002, 0.02)), 1)
        if limits.price_min <= price <= limits.price_max and 0 < megawatts <= limits.max_quantity:
            yield owners[side], Ticket(contract, side, price, megawatts, restriction)

    for side in Side:
        for step in range(1, _LEVELS + 1):
            yield from order(side, step + chance.uniform(-0.3, 0.3), Restriction.NON)
    for _ in range(chance.randint(0, 2)):
        yield from order(chance.choice(list(Side)), -1.5, Restriction.IOC)
