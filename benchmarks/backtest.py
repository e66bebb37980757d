"""Times a backtest over a year of quarter-hours: `python benchmarks/backtest.py`. The target is 1 s."""

import random
from datetime import date, timedelta
from decimal import Decimal
from statistics import median
from time import perf_counter

from terminal.analysis.backtest import backtest
from terminal.market.calendar import LAST_DAY
from terminal.market.offer import Block, Offer, Side, Step
from terminal.market.prices import DayPrices
from terminal.market.profile import MarketProfile
from terminal.market.terms import Terms
from terminal.shipped import load_profile

FIRST_DAY = date(2026, 1, 1)
RUNS = 5


def year_of_prices(profile: MarketProfile) -> list[DayPrices]:
    draw, days = random.Random(1), []
    for day in (FIRST_DAY + timedelta(offset) for offset in range(365)):
        cents = (draw.randint(-5_000, 120_000) for _ in range(profile.day(day).count(15)))
        days.append(DayPrices(day, 15, tuple(Decimal(c).scaleb(-2) for c in cents), "RON", "random", True))
    return days


def make_offer(pairs: int, blocks: int) -> Offer:
    """`pairs` in every quarter-hour, and all-day blocks of which the first 15 are in families of three."""
    steps = [
        Step(n, Decimal(1000 * pair // pairs), Decimal("1.5")) for n in range(1, 97) for pair in range(pairs)
    ]
    family = [
        Block(f"B{n}", "Bloc_Baza", Decimal(500 + n), Decimal(5), f"B{n - 1}" if n < 15 and n % 3 else None)
        for n in range(blocks)
    ]
    return Offer(FIRST_DAY, Side.SELL, 15, tuple(steps), tuple(family))


def main() -> None:
    profile = load_profile("ro")
    terms, days = Terms.standard(profile, LAST_DAY, Decimal("5.1")), year_of_prices(profile)
    for pairs, blocks in ((1, 0), (4, 6), (32, 100)):
        offer, seconds = make_offer(pairs, blocks), []
        for _ in range(RUNS):
            started = perf_counter()
            backtest(offer, terms, days)
            seconds.append(perf_counter() - started)
        print(
            f"{pairs:2} pairs, {blocks:3} blocks: median {median(seconds):.2f} s, worst {max(seconds):.2f} s"
        )


if __name__ == "__main__":
    main()
