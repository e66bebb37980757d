"""The units in which a book is counted, and how large it may be."""

from decimal import Context, Decimal

MAX_INTERVALS = 400
MAX_MINUTES = 1440
MAX_ZONES = 64
MAX_LINKS = 512
MAX_PRICE = 10_000_000
MAX_TICKS = 10**10  # in one order or one capacity
MAX_TURNOVER = 2**61  # cents x ticks x intervals over all orders, so that every sum fits 64 bits
FINEST_TICK = Decimal("0.000001")
COARSEST_TICK = 1000
MAX_CONSTRAINED_INTERVALS = 100_000  # the intervals of all flow-based constraints together
FINEST_FACTOR = Decimal("0.000000001")

CENT = Decimal("0.01")
SHADOW_PRICE_STEP = Decimal("0.000001")
EXACT = Context(prec=80)  # no sum or product of a sound book's amounts is rounded at this precision


def count_of(value: object, unit: Decimal, lowest: Decimal | int, highest: Decimal | int) -> int | None:
    """How many units `value` is; None unless it is a whole number of them within the range."""
    amount = Decimal(value) if isinstance(value, int) else value
    if not (isinstance(amount, Decimal) and amount.is_finite() and lowest <= amount <= highest):
        return None
    count = amount // unit
    return int(count) if count * unit == amount else None
