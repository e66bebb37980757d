"""The register of balancing units: qualification, limits, suspension and revocation."""

import re
from datetime import date
from decimal import Decimal

from sqlalchemy import ColumnElement, delete, insert, update

from terminal.exchange.api.actions import Action
from terminal.exchange.api.balancing.units import (
    FixedPrices,
    ListBalancingUnits,
    Qualification,
    QualifyUnit,
    RegisteredUnit,
    RequalifyUnit,
    SetUnitStanding,
    UnitStanding,
)
from terminal.exchange.api.interface import Refusal
from terminal.exchange.embedded.audit import record
from terminal.exchange.embedded.balancing.admission import SMALLEST, checked_megawatts, gate_closes, hours_of
from terminal.exchange.embedded.work import Work, checked_name, checked_text, handles
from terminal.exchange.storage import balancing_tables as b
from terminal.exchange.storage.balancing_rows import FixedOfferRow, UnitDayRow, UnitRow
from terminal.exchange.storage.rows import ParticipantRow
from terminal.market.calendar import ONE_DAY
from terminal.market.products import months_later
from terminal.matching.balancing.offers import offer_fault
from terminal.matching.balancing.units import BalancingProduct, BalancingUnitKind
from terminal.matching.ticks import in_kilo
from terminal.text import excerpt, msg

_CODE = re.compile(r"[A-Z0-9][A-Z0-9-]{0,19}")
_SIMULATED = "SIM-"
_SUSPENSION_MONTHS = 6


def units_where(work: Work, *conditions: ColumnElement[bool]) -> list[UnitRow]:
    """In the order of their registration, which settles ties."""
    return work.find(UnitRow, *conditions, order_by=[b.units.c.id])


def units_of(work: Work, participant: ParticipantRow) -> list[UnitRow]:
    return units_where(work, b.units.c.participant_id == participant.id)


def _visible(work: Work) -> list[ColumnElement[bool]]:
    """The TSO sees the simulated units too."""
    return [] if work.caller.is_tso else [work.visible_participants()]


def unit_named(work: Work, code: str) -> UnitRow:
    """Another participant's unit gets the same answer as one that does not exist."""
    work.profile.require_after_trading()
    unit = work.first(UnitRow, b.units.c.code == code.strip().upper(), *_visible(work))
    if unit is None:
        raise Refusal(msg("There is no unit “{code}” in your register.", code=excerpt(code)))
    return unit


def enrol_unit(work: Work, owner: ParticipantRow, qualification: Qualification) -> UnitRow:
    row = {"participant_id": owner.id, "code": qualification.code, "qualification": qualification}
    return work.add(UnitRow, row | {"revoked": False})


def unit_day(work: Work, unit: UnitRow, day: date) -> UnitDayRow:
    d = b.unit_days.c
    return work.first(UnitDayRow, d.day == day, d.unit_id == unit.id) or UnitDayRow(day, unit.id)


def keep_unit_day(work: Work, row: UnitDayRow) -> None:
    work.db.execute(delete(b.unit_days).filter_by(day=row.day, unit_id=row.unit_id))
    work.db.execute(insert(b.unit_days).values(row.values()))


def fixed_offers_from(work: Work, unit: UnitRow, day: date) -> list[FixedOfferRow]:
    """The one in force on that day, if any, and those that follow it."""
    f = b.fixed_offers.c
    rows = work.find(FixedOfferRow, f.unit_id == unit.id, order_by=[f.first_day])
    begun = [row for row in rows if row.first_day <= day]
    return begun[-1:] + rows[len(begun) :]


def described(work: Work, unit: UnitRow) -> RegisteredUnit:
    owner, standing = work.participant(unit.participant_id), unit.standing_on(work.today)
    return RegisteredUnit(
        unit.qualification,
        owner.eic,
        owner.name,
        owner.simulated,
        standing,
        unit.suspended_until if standing is UnitStanding.SUSPENDED else None,
        tuple(
            FixedPrices(row.first_day, row.start_up, row.hot_reserve)
            for row in fixed_offers_from(work, unit, work.today)
        ),
    )


@handles(ListBalancingUnits)
def list_units(work: Work, _request: ListBalancingUnits) -> list[RegisteredUnit]:
    units = [described(work, unit) for unit in units_where(work, *_visible(work))]
    return sorted(units, key=lambda unit: unit.simulated)


@handles(QualifyUnit)
def qualify_unit(work: Work, request: QualifyUnit) -> None:
    _require_tso_or_practice(work)
    owner, qualification = work.subject(request.participant), _checked(work, request.qualification)
    _require_real(owner)
    if qualification.code.startswith(_SIMULATED) or units_where(work, b.units.c.code == qualification.code):
        raise Refusal(msg("The code {code} is taken. Choose another.", code=qualification.code))
    unit = enrol_unit(work, owner, qualification)
    # Its owner had no chance to price these days, so the default offer must not sell its MW for her.
    for day in (work.today, work.today + ONE_DAY):
        if gate_closes(work, day) <= work.now:
            keep_unit_day(work, UnitDayRow(day, unit.id, available=(Decimal(0),) * len(hours_of(work, day))))
    record(work, Action.UNIT_QUALIFIED, owner.id, **_details(qualification))


@handles(RequalifyUnit)
def requalify_unit(work: Work, request: RequalifyUnit) -> None:
    _require_tso_or_practice(work)
    unit, qualification = _changeable(work, request.qualification.code), _checked(work, request.qualification)
    if qualification.kind is not unit.qualification.kind:
        raise Refusal(msg("A unit's kind cannot change. Register another unit."))
    work.db.execute(update(b.units).filter_by(id=unit.id).values(qualification=qualification))
    record(work, Action.UNIT_CHANGED, unit.participant_id, **_details(qualification))
    _tell_of_invalid_offers(work.as_tso(), unit, qualification.minimum)


@handles(SetUnitStanding)
def set_unit_standing(work: Work, request: SetUnitStanding) -> None:
    unit, reason = _changeable(work, request.unit), checked_text(request.reason, msg("The reason"))
    until, standing = None, request.standing.label
    if request.standing is UnitStanding.SUSPENDED:
        until, latest = request.until, months_later(work.today, _SUSPENSION_MONTHS) - ONE_DAY
        if until is None or not work.today <= until <= latest:
            raise Refusal(msg("A suspension's last day must be from today to {latest}.", latest=latest))
        standing = msg("Suspended through {until}", until=until)
    revoked = request.standing is UnitStanding.REVOKED
    work.db.execute(update(b.units).filter_by(id=unit.id).values(suspended_until=until, revoked=revoked))
    details = {"unit": unit.code, "standing": standing, "reason": reason}
    record(work, Action.UNIT_STANDING_CHANGED, unit.participant_id, **details)


def _require_tso_or_practice(work: Work) -> None:
    work.profile.require_after_trading()
    if not (work.caller.is_tso or work.practice):
        raise Refusal(msg("Only the TSO can do this. Sign in with the TSO's certificate."))


def _require_real(owner: ParticipantRow) -> None:
    if owner.simulated:
        raise Refusal(msg("{name} is simulated, and cannot be changed.", name=owner.name))


def _changeable(work: Work, code: str) -> UnitRow:
    unit = unit_named(work, code)
    _require_real(work.participant(unit.participant_id))
    if unit.revoked:
        raise Refusal(msg("{name} was revoked, and that is final.", name=unit.code))
    return unit


def _checked(work: Work, given: Qualification) -> Qualification:
    code, name = given.code.strip().upper(), checked_name(given.name, msg("The unit's name"))
    if not _CODE.fullmatch(code):
        raise Refusal(msg("A unit's code has up to 20 letters, digits and dashes, like CET-1."))
    capacity = checked_megawatts(given.capacity, msg("The capacity"), work.profile.volume_limit, SMALLEST)
    minimum = checked_megawatts(given.minimum, msg("The minimum"), capacity)
    limits = {
        product: checked_megawatts(limit, msg("The {product} limit", product=product.label), capacity)
        for product in BalancingProduct
        if (limit := given.limits.get(product))
    }
    if not limits:
        raise Refusal(msg("Give a limit for at least one of aFRR, mFRR and RR."))
    if given.intermittent and given.kind is BalancingUnitKind.LOAD:
        raise Refusal(msg("Only a generator can be wind or solar."))
    return Qualification(code, name, given.kind, capacity, minimum, limits, given.intermittent)


def _details(qualification: Qualification) -> dict[str, object]:
    return {
        "unit": qualification.code,
        "name": qualification.name,
        "capacity": qualification.capacity,
        "minimum": qualification.minimum,
        "limits": ", ".join(f"{product.label} {limit} MW" for product, limit in qualification.limits.items()),
    }


def _tell_of_invalid_offers(work: Work, unit: UnitRow, minimum: Decimal) -> None:
    """A new minimum spoils the offers that were made for the old one."""
    d = b.unit_days.c
    for row in work.find(UnitDayRow, d.unit_id == unit.id, d.day >= work.today, order_by=[d.day]):
        faults = (offer_fault(pairs, in_kilo(minimum)) for pairs in row.offer or () if pairs)
        if fault := next(filter(None, faults), None):
            details = {"unit": unit.code, "day": row.day, "reason": fault}
            record(work, Action.BALANCING_OFFER_INVALID, unit.participant_id, **details)
