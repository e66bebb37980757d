"""The bands and activations that were ordered: from their rows to the engine's terms, and back."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date

from terminal.exchange.embedded.work import Work
from terminal.exchange.storage import balancing_tables as b
from terminal.exchange.storage.balancing_rows import ActivationRow, BandRow, UnitRow
from terminal.exchange.storage.rows import ParticipantRow
from terminal.matching.balancing.activation import OrderedHour
from terminal.matching.balancing.bands import AfrrBand
from terminal.matching.balancing.units import Activation, BalancingNeed, BalancingUnit

DayHour = tuple[date, int]
Payees = Mapping[tuple[int, bool], BalancingUnit]  # by the unit's id, and whether it goes unpaid


@dataclass(slots=True)
class HourOrders:
    bands: list[BandRow] = field(default_factory=list)
    activations: list[ActivationRow] = field(default_factory=list)

    def __bool__(self) -> bool:
        return bool(self.bands or self.activations)

    def ordered(self, units: Payees) -> OrderedHour:
        return OrderedHour(
            [AfrrBand(units[row.unit_id, row.unpaid], row.quantity, row.up, row.down) for row in self.bands],
            [
                Activation(units[row.unit_id, row.unpaid], _need(row), row.price, row.quantity)
                for row in self.activations
            ],
        )


def stored_orders(work: Work, first: date, last: date) -> defaultdict[DayHour, HourOrders]:
    found: defaultdict[DayHour, HourOrders] = defaultdict(HourOrders)
    held, taken = b.bands.c, b.activations.c
    for band in work.find(BandRow, held.day.between(first, last), order_by=[held.unit_id]):
        found[band.day, band.hour].bands.append(band)
    for row in work.find(ActivationRow, taken.day.between(first, last), order_by=[taken.place]):
        found[row.day, row.hour].activations.append(row)
    return found


def payees(units: Mapping[int, UnitRow], owners: Mapping[int, ParticipantRow]) -> Payees:
    """Once an order is given, only whose unit it is and whether it is paid still matter."""
    return {
        (unit.id, unpaid): BalancingUnit(
            unit.code, owners[unit.participant_id].eic, unit.qualification.kind, 0, 0, 0, {}, revoked=unpaid
        )
        for unit in units.values()
        for unpaid in (False, True)
    }


def _need(row: ActivationRow) -> BalancingNeed:
    return BalancingNeed(
        row.product, row.direction, row.quantity, congestion=bool(row.congestion), minutes=row.minutes
    )
