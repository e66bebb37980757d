"""The whole ticks in which everything after trading is counted, and the rules' ways to round and share."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import TypeAlias

from terminal.market.amounts import MONEY_PLACES, ticks

Kilowatts: TypeAlias = int  # 0.001 MW
KilowattHours: TypeAlias = int  # 0.001 MWh
Bani: TypeAlias = int  # 0.01 MDL; above zero is paid to the participant
BaniPerMwh: TypeAlias = int

ENERGY_PLACES = 3
KILO = 1000


def divided(dividend: int, divisor: int) -> int:
    """The nearest whole quotient, with halves away from zero. The divisor is positive."""
    size = (2 * abs(dividend) + divisor) // (2 * divisor)
    return size if dividend >= 0 else -size


def nearest(value: Fraction) -> int:
    return divided(value.numerator, value.denominator)


def worth(energy: KilowattHours, price: BaniPerMwh) -> Bani:
    """One money line, rounded."""
    return divided(energy * price, KILO)


def pro_rata(amount: int, weights: Sequence[int]) -> list[int]:
    """Shares the amount's magnitude. Odd ticks go to the largest remainder, then to the earlier listed.

    Weights are never negative. If all are zero, nobody gets anything.
    """
    total, size = sum(weights), abs(amount)
    if not total:
        return [0] * len(weights)
    shares = [size * weight // total for weight in weights]
    if odd := size - sum(shares):
        for place in sorted(range(len(weights)), key=lambda place: -(size * weights[place] % total))[:odd]:
            shares[place] += 1
    return shares if amount >= 0 else [-share for share in shares]


def in_kilo(mega: Decimal) -> Kilowatts | KilowattHours:
    return ticks(mega, ENERGY_PLACES)


def in_bani(lei: Decimal) -> Bani | BaniPerMwh:
    return ticks(lei, MONEY_PLACES)


def in_mega(kilo: Kilowatts | KilowattHours) -> Decimal:
    """MW or MWh, with three decimals."""
    return Decimal(f"{kilo}e-{ENERGY_PLACES}")  # `scaleb` would round a long one


def in_lei(bani: Bani | BaniPerMwh) -> Decimal:
    return Decimal(f"{bani}e-{MONEY_PLACES}")
