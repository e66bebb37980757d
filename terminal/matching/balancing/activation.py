"""One hour of the balancing market: the band first, and then the TSO's needs as they come."""

from collections import Counter, deque
from collections.abc import Sequence
from dataclasses import dataclass

from terminal.matching.balancing.bands import AfrrBand, choose_bands, hold_band
from terminal.matching.balancing.merit_order import take_in_merit_order
from terminal.matching.balancing.offers import UnitTranches, divide, offer_fault, stack, use
from terminal.matching.balancing.units import (
    Activation,
    BalancingDirection,
    BalancingNeed,
    BalancingProduct,
    BalancingUnit,
)
from terminal.matching.ticks import BaniPerMwh, Kilowatts, pro_rata
from terminal.text import Message


@dataclass
class OrderedHour:
    """What the TSO has ordered for an hour."""

    bands: list[AfrrBand]
    activations: list[Activation]  # in the order in which they were taken


class BalancingHour(OrderedHour):
    """The same units and needs, in the same order, always give the same activations. Unit ids differ."""

    def __init__(self, units: Sequence[BalancingUnit], day_ahead_price: BaniPerMwh, band: Kilowatts = 0):
        self.units = units
        self.refusals: dict[str, Message] = {}
        self._offered = [self._admit(unit, day_ahead_price) for unit in units]
        super().__init__(choose_bands(units, self._offered, band), [])
        self.unmet_band = band - sum(chosen.quantity for chosen in self.bands)
        self._band_left = {way: [chosen.quantity for chosen in self.bands] for way in BalancingDirection}
        self._used = {
            (product, way): Counter[int]() for product in BalancingProduct for way in BalancingDirection
        }

    @staticmethod
    def resumed(
        units: Sequence[BalancingUnit], day_ahead_price: BaniPerMwh, earlier: OrderedHour
    ) -> "BalancingHour":
        """Goes on from earlier orders. They stand, even if a unit's availability has changed since."""
        hour = BalancingHour(units, day_ahead_price)
        hour._take_over(earlier)
        return hour

    def activate(self, need: BalancingNeed) -> Kilowatts:
        """Adds to `activations`, and gives the part of the need that is unmet."""
        ordered = self._from_bands(need) if need.product is BalancingProduct.AFRR else self._from_pairs(need)
        self.activations += ordered
        return need.quantity - sum(activation.quantity for activation in ordered)

    def merit_order(self, product: BalancingProduct, direction: BalancingDirection) -> list[Activation]:
        """What a need for everything would take, in order. Nothing is used up."""
        if product is BalancingProduct.AFRR:
            need = BalancingNeed(product, direction, sum(self._band_left[direction]))
            return self._shared(need, self._band_left[direction])
        offered = [deque(tranches[direction]) for tranches in self._offered]
        need = BalancingNeed(product, direction, sum(each.quantity for unit in offered for each in unit))
        taken = take_in_merit_order(offered, self._room(need), need.quantity, direction.sign)
        return [Activation(self.units[place], need, price, quantity) for place, price, quantity in taken]

    def _admit(self, unit: BalancingUnit, day_ahead_price: BaniPerMwh) -> UnitTranches:
        pairs = unit.offer
        if pairs is not None and (fault := offer_fault(pairs, unit.minimum)):
            self.refusals[unit.id] = fault
            pairs = None
        return divide(unit, stack(unit, pairs or (), day_ahead_price))

    def _take_over(self, earlier: OrderedHour) -> None:
        places = {unit.id: place for place, unit in enumerate(self.units)}
        banded = [band.unit.id for band in earlier.bands]
        self.bands, self.activations = list(earlier.bands), list(earlier.activations)
        self._band_left = {way: [band.quantity for band in self.bands] for way in BalancingDirection}
        for band in self.bands:
            hold_band(self._offered[places[band.unit.id]], band.quantity)
        for each in self.activations:
            product, direction, place = each.need.product, each.need.direction, places[each.unit.id]
            if product is BalancingProduct.AFRR:
                self._band_left[direction][banded.index(each.unit.id)] -= each.quantity
            else:
                use(self._offered[place][direction], each.quantity)
                self._used[product, direction][place] += each.quantity

    def _from_bands(self, need: BalancingNeed) -> list[Activation]:
        left = self._band_left[need.direction]
        shares = pro_rata(min(need.quantity, sum(left)), left)
        left[:] = (before - share for before, share in zip(left, shares, strict=True))
        return self._shared(need, shares)

    def _shared(self, need: BalancingNeed, shares: Sequence[Kilowatts]) -> list[Activation]:
        return [
            Activation(band.unit, need, band.price(need.direction), share)
            for band, share in zip(self.bands, shares, strict=True)
            if share
        ]

    def _room(self, need: BalancingNeed) -> dict[int, Kilowatts]:
        """What each allowed unit may still give, by its place."""
        used = self._used[need.product, need.direction]
        room = {
            place: unit.limits.get(need.product, 0) - used[place]
            for place, unit in enumerate(self.units)
            if need.units is None or unit.id in need.units
        }
        if need.most_per_unit is None:
            return room
        return {place: min(limit, need.most_per_unit) for place, limit in room.items()}

    def _from_pairs(self, need: BalancingNeed) -> list[Activation]:
        offered = [tranches[need.direction] for tranches in self._offered]
        ordered = []
        for place, price, quantity in take_in_merit_order(
            offered, self._room(need), need.quantity, need.direction.sign
        ):
            self._used[need.product, need.direction][place] += quantity
            ordered.append(Activation(self.units[place], need, price, quantity))
        return ordered
