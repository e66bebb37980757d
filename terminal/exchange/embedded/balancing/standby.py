"""Start-ups and hot reserve, which the TSO orders by hand at a unit's fixed offer."""

from datetime import UTC, datetime, timedelta
from decimal import Decimal

from sqlalchemy import update

from terminal.exchange.api.actions import Action
from terminal.exchange.api.balancing.dispatch import OrderStandby, RecordReadiness
from terminal.exchange.api.balancing.notes import StandbyKind
from terminal.exchange.api.balancing.units import UnitStanding
from terminal.exchange.api.interface import Refusal
from terminal.exchange.embedded.audit import record
from terminal.exchange.embedded.balancing import notes, register
from terminal.exchange.embedded.work import Work, handles
from terminal.exchange.storage import balancing_tables as b
from terminal.exchange.storage.balancing_rows import StandbyRow, UnitRow
from terminal.market.amounts import rounded
from terminal.market.calendar import ONE_DAY
from terminal.matching.ticks import in_bani
from terminal.text import Message, msg

_s = b.standby.c


def _price(work: Work, unit: UnitRow, kind: StandbyKind, start: datetime) -> Decimal:
    day = work.profile.date_of(start)
    for offer in register.fixed_offers_from(work, unit, day):
        if offer.first_day <= day:
            return offer.start_up if kind is StandbyKind.START_UP else offer.hot_reserve
    return rounded(Decimal(0))


def why_not(work: Work, unit: UnitRow, kind: StandbyKind, start: datetime, minutes: int) -> Message | None:
    day, end = work.profile.date_of(start), start + timedelta(minutes=minutes)
    if unit.qualification.intermittent:
        return msg("Wind and solar units give neither start-ups nor hot reserve.")
    if unit.standing_on(day) is UnitStanding.SUSPENDED:
        return msg("{unit} is suspended through {until}.", unit=unit.code, until=unit.suspended_until)
    if start < work.now or day > work.today + ONE_DAY:
        return msg("The start must be later today, or tomorrow.")
    if kind is StandbyKind.START_UP and minutes:
        return msg("A start-up has no length.")
    if kind is StandbyKind.HOT_RESERVE and not start < end <= work.profile.day(day).end:
        return msg("Hot reserve lasts at least a minute, and ends by midnight.")
    if kind is StandbyKind.HOT_RESERVE and not _price(work, unit, kind, start):
        return msg("{unit} offers no hot reserve on {day}.", unit=unit.code, day=day)
    for other in work.find(StandbyRow, _s.day == day, _s.unit_id == unit.id, _s.kind == kind):
        if other.start == start or (other.start < end and start < other.end):
            return msg("{unit} has such an order for that time already.", unit=unit.code)
    return None


@handles(OrderStandby)
def order_standby(work: Work, request: OrderStandby) -> int:
    unit, kind, start = register.unit_named(work, request.unit), request.kind, request.start.astimezone(UTC)
    if fault := why_not(work, unit, kind, start, request.minutes):
        raise Refusal(fault)
    day, price = work.profile.date_of(start), _price(work, unit, kind, start)
    terms = {"unit_id": unit.id, "day": day, "kind": kind, "start": start, "minutes": request.minutes}
    row = work.add(StandbyRow, terms | {"price": in_bani(price), "ready": True, "unpaid": unit.revoked})
    action = Action.START_UP_ORDERED if kind is StandbyKind.START_UP else Action.HOT_RESERVE_ORDERED
    details = {"day": day, "start": work.clock_text(start), "minutes": row.minutes, "price": price}
    record(work, action, unit.participant_id, unit=unit.code, **details)
    return row.id


@handles(RecordReadiness)
def record_readiness(work: Work, request: RecordReadiness) -> None:
    row = work.first(StandbyRow, _s.id == request.standby_id)
    if row is None or work.now < row.start:
        raise Refusal(msg("No such start-up or hot reserve has begun."))
    work.db.execute(update(b.standby).filter_by(id=row.id).values(ready=request.ready))
    (unit,) = register.units_where(work, b.units.c.id == row.unit_id)
    verdict = msg("The unit was ready.") if request.ready else msg("The unit was not ready, and is not paid.")
    details = {
        "kind": row.kind.label,
        "day": row.day,
        "start": work.clock_text(row.start),
        "verdict": verdict,
    }
    record(work, Action.READINESS_RECORDED, unit.participant_id, unit=unit.code, **details)
    notes.follow_change(work, {row.day})
