"""Short ways to write offers and prices."""

from datetime import date
from decimal import Decimal

from terminal.market.offer import Block, Offer, Side, Step
from terminal.market.prices import DayPrices
from terminal.market.terms import Terms
from terminal.shipped import load_profile

RO = load_profile("ro")
DAY, LONG_DAY, SHORT_DAY = date(2026, 6, 10), date(2026, 10, 25), date(2026, 3, 29)
TERMS = Terms.standard(RO, DAY, Decimal("5.1"))


def amount(value):
    return Decimal(str(value))


def offer(steps=(), blocks=(), side=Side.SELL, minutes=15, day=DAY):
    """Steps are (interval, price, quantity), and blocks (id, name, price, quantity[, parent])."""
    return Offer(
        day,
        side,
        minutes,
        tuple(Step(interval, amount(price), amount(quantity)) for interval, price, quantity in steps),
        tuple(Block(b[0], b[1], amount(b[2]), amount(b[3]), *b[4:]) for b in blocks),
    )


def prices(*first, rest=500, day=DAY, minutes=15):
    """A day that starts with `first` and goes on at `rest`."""
    every = [*first, *[rest] * (RO.day(day).count(minutes) - len(first))]
    return DayPrices(day, minutes, tuple(map(amount, every)), "RON", "OPCOM")
