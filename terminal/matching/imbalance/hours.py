"""What imbalance settlement is told of the parties and of each hour."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from fractions import Fraction
from typing import NamedTuple

from terminal.matching.balancing.payments import BalancingPayments
from terminal.matching.balancing.units import BalancingDirection, BalancingProduct
from terminal.matching.ticks import Bani, BaniPerMwh, KilowattHours


class SettlementRole(StrEnum):
    SUPPLIER = "supplier"  # its consumption bears the redistribution
    TRADER = "trader"  # it gets nothing for a surplus
    OTHER = "other"


class RegulationCase(StrEnum):
    """Which way most of an hour's balancing energy went."""

    UP = "up"
    DOWN = "down"
    NONE = "none"


def _placeholders() -> dict[RegulationCase, Fraction]:
    return dict.fromkeys(RegulationCase, Fraction(1))


@dataclass(frozen=True, slots=True)
class ImbalanceFactors:
    """Those of the delivery day. The defaults are placeholders: the rules give none."""

    deficit: Mapping[RegulationCase, Fraction] = field(default_factory=_placeholders)  # one or more
    surplus: Mapping[RegulationCase, Fraction] = field(default_factory=_placeholders)  # one or less


class HourlyPosition(NamedTuple):
    sold: KilowattHours = 0  # with exports
    bought: KilowattHours = 0  # with imports
    production: KilowattHours = 0
    consumption: KilowattHours = 0  # with losses

    @property
    def gap(self) -> KilowattHours:
        """The imbalance before any balancing energy is counted."""
        return self.production - self.consumption - self.sold + self.bought


@dataclass(frozen=True, slots=True)
class BalancingTransaction:
    """A top-up is an aFRR transaction that delivers nothing."""

    party: str
    product: BalancingProduct
    direction: BalancingDirection
    delivered: KilowattHours
    amount: Bani
    congestion: bool = False


@dataclass(frozen=True, slots=True)
class SystemHour:
    day_ahead_price: BaniPerMwh
    positions: Mapping[str, HourlyPosition]
    transactions: Sequence[BalancingTransaction] = ()
    # Each hour has its own factors and groups, since either can change at any midnight.
    factors: ImbalanceFactors = field(default_factory=ImbalanceFactors)
    leaders: Mapping[str, str] = field(default_factory=dict)  # by member; any other party is its own BRP
    flow: KilowattHours = 0  # unplanned, inwards
    flow_cost: Bani = 0  # of compensating it; a revenue is negative

    @property
    def net_balancing(self) -> KilowattHours:
        return sum(each.direction.sign * each.delivered for each in self.transactions)


def transactions_of(payments: BalancingPayments) -> Iterator[BalancingTransaction]:
    """An hour of the balancing market, as imbalance settlement counts it."""
    for line in payments.activations:
        party, need = line.activation.unit.participant, line.activation.need
        yield BalancingTransaction(
            party, need.product, need.direction, line.delivered, line.amount, need.congestion
        )
    for top_up in payments.top_ups:
        yield BalancingTransaction(
            top_up.unit.participant, BalancingProduct.AFRR, top_up.direction, 0, top_up.amount
        )
