"""What the balancing market knows of one hour: its units, the TSO's needs, and what was ordered."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum

from terminal.matching.ticks import BaniPerMwh, KilowattHours, Kilowatts, divided
from terminal.text import Message, msg

HOUR_MINUTES = 60


class BalancingProduct(StrEnum):
    AFRR = "afrr"
    MFRR = "mfrr"
    RR = "rr"

    @property
    def label(self) -> str:
        """The same in every language."""
        return {"afrr": "aFRR", "mfrr": "mFRR", "rr": "RR"}[self]


class BalancingDirection(StrEnum):
    UP = "up"  # more production, or less consumption
    DOWN = "down"

    @property
    def sign(self) -> int:
        return 1 if self is BalancingDirection.UP else -1

    @property
    def label(self) -> Message:
        return {"up": msg("Upward"), "down": msg("Downward")}[self]

    def of(self, product: BalancingProduct) -> Message:
        if self is BalancingDirection.UP:
            return msg("{product} upward", product=product.label)
        return msg("{product} downward", product=product.label)


class BalancingUnitKind(StrEnum):
    GENERATOR = "generator"
    LOAD = "load"

    @property
    def label(self) -> Message:
        return {"generator": msg("Generator"), "load": msg("Dispatchable load")}[self]


@dataclass(frozen=True, slots=True)
class BalancingPair:
    """In MDL/MWh and MW as it was written, since excess decimals are a fault of the offer."""

    price: Decimal
    quantity: Decimal


@dataclass(frozen=True, slots=True)
class BalancingUnit:
    id: str
    participant: str
    kind: BalancingUnitKind
    minimum: Kilowatts
    scheduled: Kilowatts
    available: Kilowatts
    limits: Mapping[BalancingProduct, Kilowatts]  # each way; it is not qualified for a product left out
    offer: Sequence[BalancingPair] | None = None
    revoked: bool = False  # it still obeys, unpaid


@dataclass(frozen=True, slots=True)
class BalancingNeed:
    product: BalancingProduct
    direction: BalancingDirection
    quantity: Kilowatts
    units: frozenset[str] | None = None  # the only ones allowed
    congestion: bool = False
    minutes: int = HOUR_MINUTES  # of this hour
    most_per_unit: Kilowatts | None = None

    def __post_init__(self) -> None:
        if self.product is BalancingProduct.AFRR and (
            self.congestion or self.units is not None or self.most_per_unit is not None
        ):
            raise ValueError("An aFRR need is shared among all the bands, and is never congestion.")


@dataclass(frozen=True, slots=True)
class Activation:
    """One pair, or one share of an aFRR need, that the TSO ordered."""

    unit: BalancingUnit
    need: BalancingNeed
    price: BaniPerMwh
    quantity: Kilowatts

    @property
    def energy(self) -> KilowattHours:
        return divided(self.quantity * self.need.minutes, HOUR_MINUTES)
