"""From the ledger's ticks to the lines that a participant or the TSO reads."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from terminal.exchange.api.balancing.notes import (
    ActivationLine,
    BalancingLines,
    BandLine,
    GetBalancingDay,
    PenaltyLine,
    StandbyLine,
)
from terminal.exchange.embedded.balancing.ledger import BalancingLedger, PaidHour, balancing_ledger
from terminal.exchange.embedded.work import Work, handles
from terminal.exchange.storage.balancing_rows import ActivationRow, UnitRow
from terminal.exchange.storage.rows import ParticipantRow
from terminal.matching.balancing.payments import PaidActivation
from terminal.matching.balancing.units import HOUR_MINUTES, BalancingDirection
from terminal.matching.ticks import divided, in_lei, in_mega


@handles(GetBalancingDay)
def get_day(work: Work, request: GetBalancingDay) -> BalancingLines:
    work.profile.require_after_trading()
    return lines_of(balancing_ledger(work, request.day, request.day), work.caller.participant_id)


def lines_of(ledger: BalancingLedger, owner_id: int | None) -> BalancingLines:
    """One participant's, or everyone's."""
    units = {key: unit for key, unit in ledger.units.items() if owner_id in (None, unit.participant_id)}
    names = {row.eic: row.name for row in ledger.companies.values() if owner_id in (None, row.id)}
    activations, bands, penalties = list[ActivationLine](), list[BandLine](), list[PenaltyLine]()
    for hour in ledger.hours:
        paid = hour.payments.activations if hour.payments else ()
        activations += activation_lines(hour.orders.activations, units, ledger.companies, paid)
        bands += _band_lines(hour, units, ledger.companies)
        penalties += (
            PenaltyLine(
                hour.day,
                hour.number,
                names[each.participant],
                each.direction,
                in_mega(each.undelivered),
                in_lei(-each.amount),
                in_lei(each.price),
            )
            for each in (hour.payments.penalties if hour.payments else ())
            if each.participant in names
        )
    return BalancingLines(
        tuple(activations), tuple(bands), tuple(_standby_lines(ledger, units)), tuple(penalties)
    )


def activation_lines(
    rows: Sequence[ActivationRow],
    units: Mapping[int, UnitRow],
    companies: Mapping[int, ParticipantRow],
    paid: Sequence[PaidActivation] = (),
) -> Iterator[ActivationLine]:
    """Of one hour's rows, those of `units`."""
    numbers: Counter[int] = Counter()
    for place, row in enumerate(rows):
        if unit := units.get(row.unit_id):
            numbers[unit.id] += 1
            yield ActivationLine(
                day=row.day,
                hour=row.hour,
                number=numbers[unit.id],
                unit=unit.code,
                company=companies[unit.participant_id].name,
                product=row.product,
                direction=row.direction,
                ordered_at=row.ordered_at,
                start=row.start,
                end=row.end,
                price=in_lei(row.price),
                megawatts=in_mega(row.quantity),
                ordered=in_mega(divided(row.quantity * row.minutes, HOUR_MINUTES)),
                delivered=in_mega(paid[place].delivered) if paid else None,
                amount=in_lei(paid[place].amount) if paid else None,
                congestion=row.congestion,
            )


def _band_lines(
    hour: PaidHour, units: Mapping[int, UnitRow], companies: Mapping[int, ParticipantRow]
) -> Iterator[BandLine]:
    earned = hour.payments.top_ups if hour.payments else ()
    top_ups = {(each.unit.id, each.direction): each.amount for each in earned}
    for row in hour.orders.bands:
        if unit := units.get(row.unit_id):
            yield BandLine(
                row.day,
                row.hour,
                unit.code,
                companies[unit.participant_id].name,
                in_mega(row.quantity),
                in_lei(row.up),
                in_lei(row.down),
                *(in_lei(top_ups.get((unit.code, direction), 0)) for direction in BalancingDirection),
            )


def _standby_lines(ledger: BalancingLedger, units: Mapping[int, UnitRow]) -> Iterator[StandbyLine]:
    for paid in ledger.standby:
        if unit := units.get((row := paid.order).unit_id):
            company = ledger.companies[unit.participant_id].name
            amount = None if paid.amount is None else in_lei(paid.amount)
            yield StandbyLine(
                row.id, unit.code, company, row.kind, row.start, row.end, in_lei(row.price), row.ready, amount
            )
