"""Short ways to write batteries and their prices."""

import random
from datetime import timedelta
from decimal import Decimal

from terminal.analysis.battery.ratings import Battery
from terminal.market.prices import DayPrices
from tests.analysis.making import RO, amount

TICK = Decimal("0.1")


def battery(power=10, energy=20, efficiency=0.88, **terms):
    more = {name: None if value is None else amount(value) for name, value in terms.items()}
    return Battery(amount(power), amount(energy), amount(efficiency), **more)


def random_prices(rng, count, low=-300, high=900):
    return tuple(Decimal(rng.randint(low * 100, high * 100)).scaleb(-2) for _ in range(count))


def days_before(day, count, minutes=60, seed=0):
    rng, days = random.Random(seed), [day - timedelta(days=ago) for ago in range(count, 0, -1)]
    return [DayPrices(d, minutes, random_prices(rng, RO.day(d).count(minutes)), "RON", "OPCOM") for d in days]
