"""The register of participants."""

import re
from dataclasses import asdict, fields, replace

from sqlalchemy import select, update

from terminal.exchange.api.actions import Action
from terminal.exchange.api.interface import Refusal
from terminal.exchange.api.participants import (
    ListParticipants,
    Participant,
    RegisterParticipant,
    Registration,
    SetStanding,
    Standing,
    UpdateParticipant,
)
from terminal.exchange.embedded.audit import record
from terminal.exchange.embedded.enrolment import enrol
from terminal.exchange.embedded.imbalance import brps, memberships
from terminal.exchange.embedded.position import volume_limit
from terminal.exchange.embedded.work import Work, checked_name, checked_text, handles
from terminal.exchange.storage import tables as t
from terminal.exchange.storage.rows import ParticipantRow
from terminal.market.amounts import fits
from terminal.market.calendar import ONE_DAY
from terminal.market.offer import Side
from terminal.market.parties import checked_eic
from terminal.text import msg

_ACER_CODE = re.compile(r"[A-Za-z0-9_]{9}\.[A-Z]{2}")


@handles(RegisterParticipant)
def register_participant(work: Work, request: RegisterParticipant) -> None:
    registration = checked_registration(work, request.registration)
    if name := work.db.scalar(select(t.participants.c.name).where(t.participants.c.eic == registration.eic)):
        raise Refusal(msg("{name} is already registered as {eic}.", name=name, eic=registration.eic))
    row = enrol(work, registration, work.profile.zone, simulated=False)
    record(work, Action.PARTICIPANT_REGISTERED, row.id, **_details(registration))
    if work.profile.after_trading:
        memberships.follow_register(work, row, work.today)
        if work.practice:
            brps.admit_to_practice(work, row)


@handles(UpdateParticipant)
def update_participant(work: Work, request: UpdateParticipant) -> None:
    registration = checked_registration(work, request.registration)
    row = _real(work, registration.eic)
    work.db.execute(update(t.participants).where(t.participants.c.id == row.id).values(asdict(registration)))
    record(work, Action.PARTICIPANT_UPDATED, row.id, **_details(registration))
    if work.profile.after_trading:
        updated = work.participant(row.id)
        if updated.brp != row.brp:
            memberships.follow_register(work, updated, work.today + ONE_DAY)
        memberships.keep_revocation(work, updated)
    work.review(row.id)


@handles(SetStanding)
def set_standing(work: Work, request: SetStanding) -> None:
    row, reason = _real(work, request.participant), checked_text(request.reason, msg("The reason"))
    if row.standing == Standing.REVOKED:
        raise Refusal(msg("{name} was revoked, and that is final.", name=row.name))
    work.db.execute(
        update(t.participants).where(t.participants.c.id == row.id).values(standing=request.standing)
    )
    record(
        work, Action.STANDING_CHANGED, row.id, name=row.name, standing=request.standing.label, reason=reason
    )
    if request.standing is not Standing.ACTIVE:
        for market in work.markets:
            market.cancel_bids(row)
        for member in work.find(
            ParticipantRow, t.participants.c.brp == row.eic, order_by=[t.participants.c.id]
        ):
            work.review(member.id)


@handles(ListParticipants)
def list_participants(work: Work, _request: ListParticipants) -> list[Participant]:
    visible = [] if work.caller.is_operator else [work.visible_participants()]
    return [
        Participant(
            Registration(**{field.name: getattr(row, field.name) for field in fields(Registration)}),
            row.standing,
            row.zone,
            row.simulated,
            buy_limit=volume_limit(work, row, Side.BUY),
            sell_limit=volume_limit(work, row, Side.SELL),
        )
        for row in work.find(
            ParticipantRow, *visible, order_by=[t.participants.c.simulated, t.participants.c.id]
        )
    ]


def _real(work: Work, eic: str) -> ParticipantRow:
    row = work.subject(eic)
    if row.simulated:
        raise Refusal(msg("{name} is simulated, and cannot be changed.", name=row.name))
    return row


def checked_registration(work: Work, given: Registration) -> Registration:
    registration = replace(
        given,
        eic=checked_eic(given.eic),
        name=checked_name(given.name, msg("The company's name")),
        acer_code=given.acer_code.strip(),
        brp=_checked_brp(work, given.brp) if given.brp else None,
    )
    if registration.acer_code and not _ACER_CODE.fullmatch(registration.acer_code):
        raise Refusal(msg("An ACER code has nine characters, a point and a country, like A0001234B.RO."))
    if registration.brp not in (None, registration.eic):
        work.subject(registration.brp)
    profile = work.profile
    for amount in (given.buy_limit, given.sell_limit, given.installed_capacity):
        if amount is not None and not (
            0 <= amount <= profile.volume_limit and fits(amount, profile.quantity_decimals)
        ):
            text = msg(
                "Limits and capacities are 0 to {most} MW, in steps of {tick}.",
                most=profile.volume_limit,
                tick=profile.quantity_tick,
            )
            raise Refusal(text)
    return registration


def _checked_brp(work: Work, code: str) -> str:
    """A simulated leader of a group has a code that is no EIC."""
    return code if work.first(ParticipantRow, t.participants.c.eic == code) else checked_eic(code)


def _details(registration: Registration) -> dict[str, object]:
    return {name: value for name, value in asdict(registration).items() if value not in (None, "")}
