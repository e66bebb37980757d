"""Each network's residual profile, and the readings by which it is shared."""

from decimal import Decimal

from sqlalchemy import delete, insert

from terminal.exchange.api.actions import Action
from terminal.exchange.api.imbalance.metering import (
    EnterReading,
    ListResiduals,
    NetworkResidual,
    ResidualShare,
    SupplierReading,
)
from terminal.exchange.api.interface import Refusal
from terminal.exchange.embedded.audit import record
from terminal.exchange.embedded.documents import working_days
from terminal.exchange.embedded.imbalance.figures import checked_figure, in_megas
from terminal.exchange.embedded.imbalance.meter_points import named_network
from terminal.exchange.embedded.imbalance.metered import read_meters, readings_in
from terminal.exchange.embedded.imbalance.periods import (
    calendar_of,
    call_for_correction,
    closed_since,
    ended_hours,
    require_open,
)
from terminal.exchange.embedded.imbalance.traded import parties_at_home
from terminal.exchange.embedded.work import Work, checked_name, handles
from terminal.exchange.storage.imbalance_tables import ReadingRow, readings
from terminal.market.months import last_day_of, month_text, next_month
from terminal.market.problems import Rule
from terminal.matching.imbalance.deadlines import SettlementDocument
from terminal.matching.ticks import in_mega
from terminal.text import msg

_MOST_ENERGY = Decimal(10**8)


@handles(ListResiduals)
def list_residuals(work: Work, request: ListResiduals) -> list[NetworkResidual]:
    month, parties = calendar_of(work, request.month), parties_at_home(work)
    own = None if work.caller.is_tso else work.subject().eic
    meters = read_meters(work, month, None if own is None else [own])
    names, eics = {p.eic: p.name for p in parties}, {p.id: p.eic for p in parties}
    residuals = []
    for network in meters.networks:
        parts, keeps_it = meters.totals.residuals[network.id], own in (None, network.operator)
        profile = [sum(hour) for hour in zip(*parts.values(), strict=True)][: ended_hours(work, month)]
        shares = (
            ResidualShare(eic, names[eic], in_mega(sum(part)), is_losses=eic == network.operator)
            for eic, part in parts.items()
            if keeps_it or eic == own
        )
        taken = (
            SupplierReading(row.reference, eics[row.participant_id], row.first_day, row.last_day, row.energy)
            for row in readings_in(work, network.id, month)
            if keeps_it or eics[row.participant_id] == own
        )
        residuals.append(
            NetworkResidual(
                network.id,
                names[network.operator],
                in_megas(profile),
                tuple(shares),
                provisional=network.provisional is not None,
                readings=tuple(taken),
                may_enter=keeps_it,
            )
        )
    return residuals


@handles(EnterReading)
def enter_reading(work: Work, request: EnterReading) -> None:
    network, reading, r = named_network(work, request.network), request.reading, readings.c
    if not (work.caller.is_tso or work.caller.participant_id == network.participant_id):
        raise Refusal(msg("Only the TSO and the network's operator enter its readings."))
    reference = checked_name(reading.reference, msg("The reference"))
    same_meter = r.network == network.name, r.reference == reference
    if old := work.first(ReadingRow, *same_meter, r.first_day == reading.first_day):
        require_open(work, old.first_day, old.last_day, msg("This reading"))
        work.db.execute(delete(readings).where(*same_meter, r.first_day == reading.first_day))
        _record(work, Action.READING_REMOVED, old)
    elif request.delete:
        raise Refusal(msg("There is no such reading."))
    if request.delete:
        return
    if reading.first_day > reading.last_day:
        raise Refusal(msg("The first day is after the last day."))
    if reading.last_day > work.today:
        raise Refusal(msg("A reading cannot end after today."))
    if other := work.first(
        ReadingRow, *same_meter, r.first_day <= reading.last_day, r.last_day >= reading.first_day
    ):
        text = msg(
            "{reference} already has a reading from {first_day} to {last_day}.",
            reference=reference,
            first_day=other.first_day,
            last_day=other.last_day,
        )
        raise Refusal(text)
    _require_in_time(work, reading)
    supplier = work.as_tso().subject(reading.supplier.strip().upper())
    energy = in_mega(checked_figure(reading.energy, msg("Energy"), most=_MOST_ENERGY))
    row = ReadingRow(network.name, reference, reading.first_day, reading.last_day, supplier.id, energy)
    work.db.execute(insert(readings).values(row.values()))
    _record(work, Action.READING_ENTERED, row)


def _require_in_time(work: Work, reading: SupplierReading) -> None:
    """The rules give a network operator another month for its residual, as a correction."""
    if work.caller.is_tso:
        return
    for month in closed_since(work, reading.first_day):
        last_day = working_days(work).issue_by(
            SettlementDocument.METER_VALUES, last_day_of(next_month(month))
        )
        if month <= reading.last_day and work.today > last_day:
            text = msg(
                "Late readings for {month} were due by {day}. Only the TSO can enter one now.",
                month=month_text(month),
                day=last_day,
            )
            raise Refusal(text, Rule.GATE_CLOSED)


def _record(work: Work, action: Action, row: ReadingRow) -> None:
    details = {name: value for name, value in row.values().items() if name != "participant_id"}
    record(work, action, row.participant_id, **details)
    change = msg("The readings of the network {network} were changed.", network=row.network)
    call_for_correction(work, row.first_day, row.last_day, change)
