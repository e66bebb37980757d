"""From a unit's daily offer to what it offers up and down, each in its order of use."""

from collections import Counter, deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from terminal.market.amounts import MONEY_PLACES, fits, ticks
from terminal.matching.balancing.units import (
    BalancingDirection,
    BalancingPair,
    BalancingUnit,
    BalancingUnitKind,
)
from terminal.matching.ticks import ENERGY_PLACES, BaniPerMwh, Kilowatts, in_mega
from terminal.text import Message, msg

MAX_PAIRS = 10
MAX_PRICE = 75_000


@dataclass(frozen=True, slots=True)
class Tranche:
    """A pair, or a part of one, that is still on offer."""

    price: BaniPerMwh
    quantity: Kilowatts
    whole_only: bool = False


UnitTranches = dict[BalancingDirection, deque[Tranche]]


class PairFault(NamedTuple):
    place: int  # of the pair, from 0
    field: Literal["price", "quantity"]
    message: Message


def offer_fault(
    pairs: Sequence[BalancingPair], minimum: Kilowatts, capacity: Kilowatts | None = None
) -> Message | None:
    """Why a daily offer counts as unsent."""
    return next((fault.message for fault in pair_faults(pairs, minimum, capacity)), None)


def pair_faults(
    pairs: Sequence[BalancingPair], minimum: Kilowatts, capacity: Kilowatts | None = None
) -> Iterator[PairFault]:
    """The one rule book for an hour's offer: the grid, the exchange and a replay are all judged by it.

    The capacity is held against an offer only as it is sent, to catch a slip. Later the excess is cut off.
    """
    if not 1 <= len(pairs) <= MAX_PAIRS:
        text = msg("A daily offer has 1 to {most} pairs, not {given}.", most=MAX_PAIRS, given=len(pairs))
        yield PairFault(len(pairs) - 1, "quantity", text)
        return
    for place, pair in enumerate(pairs):
        number = place + 1
        if not (0 <= pair.price <= MAX_PRICE and fits(pair.price, MONEY_PLACES)):
            text = msg(
                "The price of pair {number} must be from 0 to {most}, with up to two decimals.",
                number=number,
                most=MAX_PRICE,
            )
            yield PairFault(place, "price", text)
        if not (pair.quantity > 0 and fits(pair.quantity, ENERGY_PLACES)):
            text = msg(
                "The quantity of pair {number} must be above zero, with up to three decimals.", number=number
            )
            yield PairFault(place, "quantity", text)
        if place and pair.price <= pairs[place - 1].price:
            text = msg("The price of pair {number} must be above the one before it.", number=number)
            yield PairFault(place, "price", text)
    if minimum and pairs[0].quantity != in_mega(minimum):
        text = msg("The first quantity must be the unit’s minimum, {minimum} MW.", minimum=in_mega(minimum))
        yield PairFault(0, "quantity", text)
    if capacity is not None and (total := sum(pair.quantity for pair in pairs)) > in_mega(capacity):
        text = msg(
            "The pairs come to {total} MW, and the unit has {capacity} MW.",
            total=total,
            capacity=in_mega(capacity),
        )
        yield PairFault(len(pairs) - 1, "quantity", text)


def stack(unit: BalancingUnit, pairs: Sequence[BalancingPair], day_ahead_price: BaniPerMwh) -> list[Tranche]:
    """A valid offer, or none, from zero MW upwards, with a generator's gaps filled at the day-ahead price."""
    offered = [(ticks(pair.price, MONEY_PLACES), ticks(pair.quantity, ENERGY_PLACES)) for pair in pairs]
    is_load = unit.kind is BalancingUnitKind.LOAD
    if not is_load:
        if unit.minimum and not offered:
            offered.append((day_ahead_price, unit.minimum))
        if (rest := unit.available - sum(quantity for _, quantity in offered)) > 0:
            offered.append((day_ahead_price, rest))
    minimum = [Tranche(*offered.pop(0), whole_only=True)] if unit.minimum and offered else []
    by_price: Counter[BaniPerMwh] = Counter()
    for price, quantity in offered:
        by_price[price] += quantity
    return minimum + [Tranche(price, by_price[price], is_load) for price in sorted(by_price)]


def divide(unit: BalancingUnit, tranches: Sequence[Tranche]) -> UnitTranches:
    """Cuts a stack off at the available MW, and divides it at the schedule."""
    is_load = unit.kind is BalancingUnitKind.LOAD
    floor = unit.minimum if is_load else 0
    below = _between(tranches, floor, min(unit.scheduled, unit.available))
    # A unit that has fallen under its minimum cannot be started.
    ceiling = unit.available if unit.available >= unit.minimum else 0
    above = _between(tranches, max(unit.scheduled, floor), ceiling)
    up, down = (below, above) if is_load else (above, below)
    return {BalancingDirection.UP: deque(up), BalancingDirection.DOWN: deque(reversed(list(down)))}


def use(tranches: deque[Tranche], quantity: Kilowatts) -> None:
    """Takes MW off the front, since each is used once. A unit may have fewer left than it was ordered."""
    while quantity and tranches:
        first = tranches.popleft()
        if first.quantity > quantity:
            tranches.appendleft(replace(first, quantity=first.quantity - quantity))
            return
        quantity -= first.quantity


def _between(tranches: Sequence[Tranche], low: Kilowatts, high: Kilowatts) -> Iterator[Tranche]:
    start = 0
    for tranche in tranches:
        end = start + tranche.quantity
        if (inside := min(end, high) - max(start, low)) > 0:
            yield Tranche(tranche.price, inside, tranche.whole_only)
        start = end
