"""Made-up traders whose days differ as real ones do. The same day always gives the same offers."""

import math
import random
from datetime import timedelta

from terminal.analysis.warnings import Context
from terminal.market.offer import Side
from tests.analysis.making import RO, offer, prices


def _by_interval(day, minutes, side, price, megawatts):
    quantities = ((i.number, round(megawatts(i), 1)) for i in RO.day(day).intervals(minutes))
    return offer([(n, price, mw) for n, mw in quantities if mw > 0], side=side, minutes=minutes, day=day)


def solar_park(day, minutes=15):
    """Follows the sun, and so moves on the clock when the clock changes."""
    draw = random.Random(f"sun {day}")
    season = math.cos((day.timetuple().tm_yday - 172) / 365 * 2 * math.pi)
    morning, evening = draw.uniform(0.25, 1), draw.uniform(0.25, 1)

    def megawatts(interval):
        from_noon = (interval.start.hour + (interval.start.minute + minutes / 2) / 60 - 10.3) / (
            6.1 + 1.6 * season
        )
        sky = (morning + evening + (evening - morning) * from_noon) / 2 * draw.uniform(0.85, 1)
        return (15 + 5 * season) * math.cos(from_noon * math.pi / 2) * sky if abs(from_noon) < 1 else 0

    return [_by_interval(day, minutes, Side.SELL, draw.choice([-3060, -50, 0, 0.01, 10]), megawatts)]


def hourly_solar_park(day):
    return solar_park(day, 60)


def supplier(day):
    draw, weekend = random.Random(f"load {day}"), day.weekday() >= 5
    level = draw.uniform(0.9, 1.1) * (0.8 if weekend else 1)

    def megawatts(interval):
        hour = interval.clock_start / 60
        peaks = 15 * math.exp(-(((hour - 8 - 1.5 * weekend) / 2) ** 2)) + 25 * math.exp(
            -(((hour - 19) / 2) ** 2)
        )
        return (30 + peaks) * level * draw.uniform(0.98, 1.02)

    return [_by_interval(day, 15, Side.BUY, draw.choice([1500, 2500, 20400]), megawatts)]


def battery(day):
    draw = random.Random(f"cells {day}")
    cheap, dear = draw.randint(11, 14), draw.randint(18, 21)
    return [
        offer([(cheap + n, draw.randint(100, 400), 10) for n in (0, 1)], side=Side.BUY, minutes=60, day=day),
        offer([(dear + n, draw.randint(600, 1200), 10) for n in (0, 1)], minutes=60, day=day),
    ]


def plant(day):
    """Blocks, and on some days steps above them with a dear second one."""
    draw = random.Random(f"fuel {day}")
    blocks = [
        ("A", "Bloc_Baza", draw.randint(380, 480), 80),
        ("B", "Bloc_Varf", draw.randint(450, 600), 40, "A"),
    ]
    steps = [(hour, price, 15) for hour in range(17, 22) for price in (650, draw.choice([1500, 4000, 20400]))]
    return [offer(steps if draw.random() < 0.5 else (), blocks[: draw.randint(1, 2)], minutes=60, day=day)]


def market(day):
    return prices(*[450] * 9, *[40] * 6, *[600] * 3, *[1100] * 3, day=day, minutes=60)


def context(trader, day, days_back=7):
    earlier = [day - timedelta(back) for back in range(1, days_back + 1)]
    history = [bids for past in earlier for bids in trader(past)]
    return Context(history, trader(day), [market(day - timedelta(1))], day)
