"""Forming a balancing group: the member and the leader each ask, and the TSO approves."""

from datetime import date

from sqlalchemy import ColumnElement, true, update

from terminal.exchange.api.actions import Action
from terminal.exchange.api.imbalance.responsibility import (
    Activity,
    AskForGroup,
    DecideMembership,
    EndMembership,
    ListMemberships,
    Membership,
    MembershipStatus,
)
from terminal.exchange.api.interface import Refusal
from terminal.exchange.embedded.audit import record
from terminal.exchange.embedded.imbalance import brps, memberships
from terminal.exchange.embedded.imbalance.simulated_parties import simulated_supplier
from terminal.exchange.embedded.work import Work, checked_text, handles
from terminal.exchange.storage import imbalance_tables as tables
from terminal.exchange.storage.imbalance_tables import MembershipRow
from terminal.exchange.storage.rows import ParticipantRow
from terminal.market.calendar import ONE_DAY
from terminal.text import msg

_m = tables.memberships.c
_REGULATED = Activity.NETWORK_OPERATOR, Activity.REGULATED_SUPPLIER
_PENDING = _m.status.in_([status for status in MembershipStatus if status.is_pending])


def _own(work: Work) -> ColumnElement[bool]:
    own = work.caller.participant_id
    return true() if own is None else (_m.member_id == own) | (_m.leader_id == own)


@handles(ListMemberships)
def list_memberships(work: Work, _request: ListMemberships) -> list[Membership]:
    rows = work.find(MembershipRow, _own(work), order_by=[_m.id.desc()])
    parties = work.participants(party for row in rows for party in (row.member_id, row.leader_id))
    regulated = {party.id for party in brps.with_activity(work, *_REGULATED)}
    return [
        Membership(
            row.id,
            parties[row.member_id].eic,
            parties[row.member_id].name,
            parties[row.leader_id].eic,
            parties[row.leader_id].name,
            row.first_day,
            row.last_day,
            row.status,
            needs_consent=bool(regulated & {row.member_id, row.leader_id}),
            remark=row.remark,
        )
        for row in rows
    ]


@handles(AskForGroup)
def ask_for_group(work: Work, request: AskForGroup) -> int:
    own, anyone = work.subject(), work.as_tso()
    brps.registered(work, own)
    codes = request.member.strip().upper(), request.leader.strip().upper()
    if own.eic not in codes:
        raise Refusal(msg("You can act only for your own company, {name}.", name=own.name))
    member = anyone.subject(codes[0])
    leader = simulated_supplier(anyone) if work.practice and not codes[1] else anyone.subject(codes[1])
    if member.id == leader.id or member.simulated:
        raise Refusal(msg("Name another company, which is not simulated, as the member."))
    is_member = own.id == member.id
    awaits_her = MembershipStatus.AWAITS_MEMBER if is_member else MembershipStatus.AWAITS_LEADER
    row = work.first(MembershipRow, _m.member_id == member.id, _m.leader_id == leader.id, _PENDING)
    if row is None:
        if request.first_day <= work.today:
            raise Refusal(msg("Groups change at midnight, so the first day is tomorrow or later."))
        awaits = MembershipStatus.AWAITS_LEADER if is_member else MembershipStatus.AWAITS_MEMBER
        parties = {"member_id": member.id, "leader_id": leader.id}
        row = work.add(
            MembershipRow, parties | {"first_day": request.first_day, "status": awaits, "remark": ""}
        )
    elif row.status is not awaits_her:
        raise Refusal(msg("You have asked for this already."))
    elif row.first_day != request.first_day:
        raise Refusal(msg("The other party asked for it from {day}. Name the same day.", day=row.first_day))
    _tell_both(work, Action.MEMBERSHIP_ASKED, row, name=own.name, day=row.first_day)
    if row.status is awaits_her or leader.simulated:
        _change(work, row, status=MembershipStatus.AWAITS_TSO)
        if work.practice and not _needs_consent(work, member, leader):  # the simulated TSO answers at once
            decide_membership(anyone, DecideMembership(row.id, approved=True))
    return row.id


@handles(DecideMembership)
def decide_membership(work: Work, request: DecideMembership) -> None:
    row = work.first(MembershipRow, _m.id == request.membership_id, _m.status == MembershipStatus.AWAITS_TSO)
    if row is None:
        raise Refusal(msg("No such membership is waiting for the TSO. Both parties must ask first."))
    if not request.approved:
        reason = checked_text(request.remark, msg("The reason"))
        _change(work, row, status=MembershipStatus.REFUSED, remark=reason)
        _tell_both(work, Action.MEMBERSHIP_REFUSED, row, reason=reason)
        return
    member, leader = work.participant(row.member_id), work.participant(row.leader_id)
    first = max(row.first_day, work.today + ONE_DAY)  # what is past stays as it was
    consent = checked_text(
        request.remark, msg("The regulator's consent"), required=_needs_consent(work, member, leader)
    )
    _require_possible(work, member, leader, first)
    _change(work, row, status=MembershipStatus.APPROVED, first_day=first, remark=consent)
    _tell_both(work, Action.MEMBERSHIP_APPROVED, row, day=first)


def _needs_consent(work: Work, *parties: ParticipantRow) -> bool:
    return any(brps.activities_of(work, party).intersection(_REGULATED) for party in parties)


def _require_possible(work: Work, member: ParticipantRow, leader: ParticipantRow, first: date) -> None:
    brps.registered(work, member)
    entry = brps.registered(work, leader)
    if fault := memberships.why_impossible(work, member, leader, first):
        raise Refusal(fault)
    if entry.revoked_from:
        raise Refusal(msg("{name} is revoked as a BRP, and cannot lead a group.", name=leader.name))
    if entry.guarantee_lodged < entry.guarantee_required:
        raise Refusal(msg("The guarantee of {name} is short, so its group cannot grow.", name=leader.name))
    others = {row.member_id for row in memberships.in_force(work, first, date.max, _m.leader_id == leader.id)}
    if entry.most_members is not None and len(others) >= entry.most_members:
        text = msg(
            "The group of {name} is full. Its limit is {most}.", name=leader.name, most=entry.most_members
        )
        raise Refusal(text)


@handles(EndMembership)
def end_membership(work: Work, request: EndMembership) -> None:
    row, last_day = work.first(MembershipRow, _m.id == request.membership_id, _own(work)), request.last_day
    last_day = last_day or work.today
    if row is None or not (row.status.is_pending or row.status is MembershipStatus.APPROVED):
        raise Refusal(msg("You have no such membership."))
    if last_day < work.today:
        raise Refusal(msg("Groups change at midnight, so the last day is today or later."))
    if row.last_day and row.last_day <= last_day:
        raise Refusal(msg("This membership already ends on {day}.", day=row.last_day))
    memberships.end(work, row, last_day)
    if row.status.is_pending or last_day < row.first_day:
        _tell_both(work, Action.MEMBERSHIP_CALLED_OFF, row)
    else:
        _tell_both(work, Action.MEMBERSHIP_ENDED, row, day=last_day)


def _change(work: Work, row: MembershipRow, **values: object) -> None:
    work.db.execute(update(tables.memberships).filter_by(id=row.id).values(values))


def _tell_both(work: Work, action: Action, row: MembershipRow, **details: object) -> None:
    member, leader = work.participant(row.member_id), work.participant(row.leader_id)
    for party in (member, leader):
        if not party.simulated:
            record(work, action, party.id, member=member.name, leader=leader.name, **details)
