"""One hour of the balancing market: the band first, and then the TSO's needs as they come."""

from collections import Counter
from collections.abc import Sequence

from terminal.matching.balancing.bands import choose_bands
from terminal.matching.balancing.merit_order import take_in_merit_order
from terminal.matching.balancing.offers import Tranche, UnitTranches, divide, offer_fault, stack
from terminal.matching.balancing.units import (
    Activation,
    BalancingDirection,
    BalancingNeed,
    BalancingProduct,
    BalancingUnit,
)
from terminal.matching.ticks import BaniPerMwh, Kilowatts, pro_rata
from terminal.text import Message


class BalancingHour:
    """The same units and needs, in the same order, always give the same activations. Unit ids differ."""

    def __init__(self, units: Sequence[BalancingUnit], day_ahead_price: BaniPerMwh, band: Kilowatts = 0):
        self.units = units
        self.refusals: dict[str, Message] = {}
        self.activations: list[Activation] = []
        self._offered = [self._admit(unit, day_ahead_price) for unit in units]
        self.bands = choose_bands(units, self._offered, band)
        self.unmet_band = band - sum(chosen.quantity for chosen in self.bands)
        self._band_left = {way: [chosen.quantity for chosen in self.bands] for way in BalancingDirection}
        self._used = {
            (product, way): Counter[int]() for product in BalancingProduct for way in BalancingDirection
        }

    def activate(self, need: BalancingNeed) -> Kilowatts:
        """Adds to `activations`, and gives the part of the need that is unmet."""
        ordered = self._from_bands(need) if need.product is BalancingProduct.AFRR else self._from_pairs(need)
        self.activations += ordered
        return need.quantity - sum(activation.quantity for activation in ordered)

    def on_offer(self, direction: BalancingDirection) -> dict[str, list[Tranche]]:
        """What each unit still offers, in its order of use, whatever its limits."""
        return {unit.id: list(left[direction]) for unit, left in zip(self.units, self._offered, strict=True)}

    def _admit(self, unit: BalancingUnit, day_ahead_price: BaniPerMwh) -> UnitTranches:
        pairs = unit.offer
        if pairs is not None and (fault := offer_fault(pairs, unit.minimum)):
            self.refusals[unit.id] = fault
            pairs = None
        return divide(unit, stack(unit, pairs or (), day_ahead_price))

    def _from_bands(self, need: BalancingNeed) -> list[Activation]:
        left = self._band_left[need.direction]
        shares = pro_rata(min(need.quantity, sum(left)), left)
        left[:] = (before - share for before, share in zip(left, shares, strict=True))
        return [
            Activation(band.unit, need, band.price(need.direction), share)
            for band, share in zip(self.bands, shares, strict=True)
            if share
        ]

    def _from_pairs(self, need: BalancingNeed) -> list[Activation]:
        used = self._used[need.product, need.direction]
        limits = {
            place: unit.limits.get(need.product, 0) - used[place]
            for place, unit in enumerate(self.units)
            if need.units is None or unit.id in need.units
        }
        if need.most_per_unit is not None:
            limits = {place: min(limit, need.most_per_unit) for place, limit in limits.items()}
        offered = [tranches[need.direction] for tranches in self._offered]
        ordered = []
        for place, price, quantity in take_in_merit_order(
            offered, limits, need.quantity, need.direction.sign
        ):
            used[place] += quantity
            ordered.append(Activation(self.units[place], need, price, quantity))
        return ordered
