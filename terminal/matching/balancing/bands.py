"""Choosing and pricing the aFRR bands. The formulas are our reconstruction."""

from collections import Counter, deque
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import takewhile

from terminal.matching.balancing.merit_order import take_in_merit_order
from terminal.matching.balancing.offers import Tranche, UnitTranches, use
from terminal.matching.balancing.units import BalancingDirection, BalancingProduct, BalancingUnit
from terminal.matching.ticks import BaniPerMwh, Kilowatts, divided

_UP, _DOWN = BalancingDirection.UP, BalancingDirection.DOWN


@dataclass(frozen=True, slots=True)
class AfrrBand:
    unit: BalancingUnit
    quantity: Kilowatts  # each way
    up: BaniPerMwh
    down: BaniPerMwh

    def price(self, direction: BalancingDirection) -> BaniPerMwh:
        return self.up if direction is _UP else self.down


def choose_bands(
    units: Sequence[BalancingUnit], offered: Sequence[UnitTranches], required: Kilowatts
) -> list[AfrrBand]:
    """The bands, in the order of the units. Their MW leave `offered`."""
    limits = {place: unit.limits.get(BalancingProduct.AFRR, 0) for place, unit in enumerate(units)}
    taken = take_in_merit_order([_slices(tranches) for tranches in offered], limits, required)
    widest = max((each.price for each in taken), default=0)
    quantities: Counter[int] = Counter()
    for each in taken:
        quantities[each.place] += each.quantity
    bands = []
    for place, quantity in sorted(quantities.items()):
        up, down = offered[place][_UP], offered[place][_DOWN]
        down_price = max(0, divided(_last_price(up, quantity) + _last_price(down, quantity) - widest, 2))
        bands.append(AfrrBand(units[place], quantity, down_price + widest, down_price))
        _keep_running(down)
    return bands


def hold_band(tranches: UnitTranches, quantity: Kilowatts) -> None:
    """Takes a band that was chosen earlier out of what its unit offers."""
    for offered in tranches.values():
        use(offered, quantity)
    _keep_running(tranches[_DOWN])


def _keep_running(down: deque[Tranche]) -> None:
    """A unit with a band no longer offers its minimum."""
    if down and down[-1].whole_only:
        down.pop()


def _slices(tranches: UnitTranches) -> deque[Tranche]:
    """Up and down matched MW by MW. A slice's price is its spread."""
    up, down = (deque(takewhile(lambda each: not each.whole_only, tranches[way])) for way in (_UP, _DOWN))
    slices: deque[Tranche] = deque()
    while up and down:
        quantity = min(up[0].quantity, down[0].quantity)
        slices.append(Tranche(up[0].price - down[0].price, quantity))
        use(up, quantity)
        use(down, quantity)
    return slices


def _last_price(tranches: deque[Tranche], quantity: Kilowatts) -> BaniPerMwh:
    """Uses `quantity`, and gives the price of its last kW."""
    use(tranches, quantity - 1)
    price = tranches[0].price
    use(tranches, 1)
    return price
