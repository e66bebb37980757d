"""What an hour's activations come to, once it is known what was delivered.

The top-up and the penalty are our reconstruction.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from terminal.matching.balancing.activation import OrderedHour
from terminal.matching.balancing.bands import AfrrBand
from terminal.matching.balancing.units import (
    HOUR_MINUTES,
    Activation,
    BalancingDirection,
    BalancingProduct,
    BalancingUnit,
)
from terminal.matching.ticks import KILO, Bani, BaniPerMwh, KilowattHours, divided, nearest, worth

DeliveredEnergy = Mapping[tuple[str, BalancingDirection], KilowattHours]  # by unit id


@dataclass(frozen=True, slots=True)
class BalancingFactors:
    """Those of the delivery day. The defaults are placeholders: the rules give none."""

    band: Fraction = Fraction(0)
    penalty_up: Fraction = Fraction(3, 2)
    penalty_down: Fraction = Fraction(3, 2)


@dataclass(frozen=True, slots=True)
class PaidActivation:
    activation: Activation
    delivered: KilowattHours
    amount: Bani


@dataclass(frozen=True, slots=True)
class BandTopUp:
    unit: BalancingUnit
    direction: BalancingDirection
    amount: Bani


@dataclass(frozen=True, slots=True)
class DeliveryPenalty:
    participant: str
    direction: BalancingDirection
    undelivered: KilowattHours
    price: BaniPerMwh  # rounded, for the note; the amount uses the unrounded price
    amount: Bani  # she owes it, on an invoice of its own; never negative


@dataclass(frozen=True, slots=True)
class BalancingPayments:
    activations: Sequence[PaidActivation]
    top_ups: Sequence[BandTopUp]
    penalties: Sequence[DeliveryPenalty]

    def paid(self) -> Counter[str]:
        """Each participant's amounts and top-ups, in bani."""
        totals: Counter[str] = Counter()
        for line in self.activations:
            totals[line.activation.unit.participant] += line.amount
        for top_up in self.top_ups:
            totals[top_up.unit.participant] += top_up.amount
        return totals

    def penalised(self) -> Counter[str]:
        totals: Counter[str] = Counter()
        for penalty in self.penalties:
            totals[penalty.participant] += penalty.amount
        return totals


@dataclass(frozen=True, slots=True)
class FixedOffer:
    """A unit that sent none starts for free, and earns nothing as hot reserve."""

    start_up: Bani = 0
    hot_reserve: Bani = 0  # an hour

    def start_up_amount(self, *, ready: bool) -> Bani:
        return self.start_up if ready else 0

    def hot_reserve_amount(self, minutes: int, *, ready: bool) -> Bani:
        return divided(self.hot_reserve * minutes, HOUR_MINUTES) if ready else 0


def pay(hour: OrderedHour, delivered: DeliveredEnergy, factors: BalancingFactors) -> BalancingPayments:
    """A unit and direction that `delivered` leaves out delivered in full."""
    lines = list(_filled(hour.activations, delivered))
    penalties = [
        *_penalties(lines, BalancingDirection.UP, factors.penalty_up),
        *_penalties(lines, BalancingDirection.DOWN, factors.penalty_down),
    ]
    top_ups = list(_top_ups(hour.bands, lines, factors.band)) if factors.band else []
    return BalancingPayments(lines, top_ups, penalties)


def _filled(activations: Sequence[Activation], delivered: DeliveredEnergy) -> Iterator[PaidActivation]:
    left = dict(delivered)
    for activation in activations:
        direction, energy = activation.need.direction, activation.energy
        if (key := (activation.unit.id, direction)) in left:
            energy = min(energy, left[key])
            left[key] -= energy
        amount = direction.sign * worth(energy, activation.price)
        yield PaidActivation(activation, energy, min(amount, 0) if activation.unit.revoked else amount)


def _top_ups(
    bands: Sequence[AfrrBand], lines: Sequence[PaidActivation], factor: Fraction
) -> Iterator[BandTopUp]:
    delivered: Counter[tuple[str, BalancingDirection]] = Counter()
    for line in lines:
        if line.activation.need.product is BalancingProduct.AFRR:
            delivered[line.activation.unit.id, line.activation.need.direction] += line.delivered
    for band in bands:
        for direction in BalancingDirection:
            unused = factor * band.quantity - delivered[band.unit.id, direction]
            amount = nearest(band.price(direction) * unused / KILO)
            if amount > 0 and not band.unit.revoked:
                yield BandTopUp(band.unit, direction, amount)


def _penalties(
    lines: Sequence[PaidActivation], direction: BalancingDirection, factor: Fraction
) -> Iterator[DeliveryPenalty]:
    counted: defaultdict[str, list[PaidActivation]] = defaultdict(list)
    for line in lines:
        need = line.activation.need
        if need.direction is direction and need.product is not BalancingProduct.RR:
            counted[line.activation.unit.participant].append(line)
    highest = max((line.activation.price for own in counted.values() for line in own), default=0)
    for participant, own in counted.items():
        if undelivered := sum(line.activation.energy - line.delivered for line in own):
            # A factor under one must not turn a failure into a reward.
            price = max(Fraction(0), factor * highest - min(line.activation.price for line in own))
            amount = nearest(price * undelivered / KILO)
            yield DeliveryPenalty(participant, direction, undelivered, nearest(price), amount)
