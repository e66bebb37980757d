"""How notified bilateral quantities are matched. Quantities are MW for each hour."""

from collections.abc import Iterable, Sequence
from decimal import Decimal

Hourly = Sequence[Decimal]

_ZERO = Decimal(0)


def agreed(sold: Hourly, bought: Hourly) -> list[Decimal]:
    """Between a contract's two parties, an hour that differs is not validated."""
    return [one if one == other else _ZERO for one, other in zip(sold, bought, strict=True)]


def between_brps(one: Hourly, other: Hourly) -> list[Decimal]:
    """Two BRPs' views of the same net flow: the smaller counts, and zero if they are opposite."""
    return [min(a, b, key=abs) if a * b > 0 else _ZERO for a, b in zip(one, other, strict=True)]


def total(count: int, parts: Iterable[tuple[int, Hourly]]) -> list[Decimal]:
    """The sum, for each of `count` intervals, of parts that each come with a sign."""
    net = [_ZERO] * count
    for sign, part in parts:
        net = [so_far + sign * quantity for so_far, quantity in zip(net, part, strict=True)]
    return net
