"""What the TSO does in the balancing market: its needs, the merit order, and its instructions."""

from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal

from terminal.exchange.api.balancing.notes import ActivationLine, StandbyKind
from terminal.exchange.api.interface import EVERY_ROLE, TSO, Command, Request
from terminal.matching.balancing.units import BalancingDirection, BalancingProduct
from terminal.text import Message


@dataclass(frozen=True, slots=True)
class HourlyNeeds:
    """The MW that the TSO wants to have at hand. The band is ordered, and the others only guide it."""

    band: Decimal = Decimal(0)
    mfrr_up: Decimal = Decimal(0)
    mfrr_down: Decimal = Decimal(0)
    rr_up: Decimal = Decimal(0)
    rr_down: Decimal = Decimal(0)

    def of(self, product: BalancingProduct, direction: BalancingDirection) -> Decimal:
        up, down = {
            BalancingProduct.AFRR: (self.band, self.band),
            BalancingProduct.MFRR: (self.mfrr_up, self.mfrr_down),
            BalancingProduct.RR: (self.rr_up, self.rr_down),
        }[product]
        return up if direction is BalancingDirection.UP else down


@dataclass(frozen=True, slots=True)
class DayNeeds:
    day: date
    due: datetime
    hours: tuple[HourlyNeeds, ...]  # empty until they are set
    simulated: bool


@dataclass(frozen=True)
class GetBalancingNeeds(Request[DayNeeds]):
    """Gives the TSO's needs for a day. Only the TSO sees them before the offers' gate has closed."""

    roles = EVERY_ROLE
    day: date


@dataclass(frozen=True)
class SetBalancingNeeds(Command[None]):
    """Sets the needs for each hour. A simulated TSO then leaves the rest of that day to the sender."""

    roles = TSO
    day: date
    hours: tuple[HourlyNeeds, ...]


@dataclass(frozen=True, slots=True)
class MeritStep:
    unit: str
    company: str
    price: Decimal
    megawatts: Decimal


@dataclass(frozen=True, slots=True)
class MeritOrder:
    """What is left of an hour's offers for one product, in the order in which it would be taken."""

    day_ahead_price: Decimal | None
    needs: HourlyNeeds
    up: tuple[MeritStep, ...]
    down: tuple[MeritStep, ...]


@dataclass(frozen=True)
class GetMeritOrder(Request[MeritOrder | None]):
    """Gives an hour's merit order. It is None until the offers' gate has closed."""

    roles = TSO
    day: date
    hour: int  # from 1
    product: BalancingProduct


@dataclass(frozen=True, slots=True)
class Instruction:
    product: BalancingProduct
    direction: BalancingDirection
    megawatts: Decimal
    end: datetime
    start: datetime | None = None  # None: as early as the product allows
    units: tuple[str, ...] = ()  # the only ones allowed, which makes it congestion
    congestion: str = ""  # the reason
    most_per_unit: Decimal | None = None


@dataclass(frozen=True, slots=True)
class InstructionOutcome:
    activations: tuple[ActivationLine, ...]
    unmet: Decimal  # MW, in the hour that lacks most
    warnings: tuple[Message, ...]


@dataclass(frozen=True)
class ActivateBalancing(Command[InstructionOutcome]):
    """Orders energy in merit order. For aFRR it records what the controller took from the bands."""

    roles = TSO
    instruction: Instruction


@dataclass(frozen=True)
class PreviewActivation(Request[InstructionOutcome]):
    """Gives what an instruction would take now, and orders nothing."""

    roles = TSO
    instruction: Instruction


@dataclass(frozen=True)
class RelieveCongestion(Command[InstructionOutcome]):
    """Orders the same MW up in one place and down in another, or nothing at all."""

    roles = TSO
    product: BalancingProduct
    megawatts: Decimal
    end: datetime
    up_units: tuple[str, ...]
    down_units: tuple[str, ...]
    reason: str
    start: datetime | None = None


@dataclass(frozen=True, slots=True)
class DeliveredAmount:
    unit: str
    hour: int  # from 1
    direction: BalancingDirection
    energy: Decimal | None  # MWh; None: all that was ordered


@dataclass(frozen=True)
class RecordDelivery(Command[None]):
    """Enters delivered energy. Until it is sent, a unit counts as having delivered all that was ordered."""

    roles = TSO
    day: date
    amounts: tuple[DeliveredAmount, ...]


@dataclass(frozen=True)
class CorrectActivation(Command[None]):
    """Mends the TSO's own error in an hour that has ended."""

    roles = TSO
    unit: str
    day: date
    hour: int
    number: int
    price: Decimal
    megawatts: Decimal
    reason: str


@dataclass(frozen=True)
class OrderStandby(Command[int]):
    """Orders a start-up or hot reserve, at the unit's fixed offer. Gives the order's id."""

    roles = TSO
    unit: str
    kind: StandbyKind
    start: datetime  # by when the unit is to be ready
    minutes: int = 0  # of hot reserve, within one day


@dataclass(frozen=True)
class RecordReadiness(Command[None]):
    """Says whether a unit was ready for a start-up or hot reserve. Until then it counts as ready."""

    roles = TSO
    standby_id: int
    ready: bool
