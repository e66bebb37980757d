"""Who answers for whom on each day. The register of participants names today's BRP, and is kept in step."""

from datetime import date, datetime

from sqlalchemy import ColumnElement, insert, or_, update

from terminal.exchange.api.actions import Action
from terminal.exchange.api.imbalance.responsibility import MembershipStatus
from terminal.exchange.embedded.audit import tell
from terminal.exchange.embedded.work import Work
from terminal.exchange.storage import tables as t
from terminal.exchange.storage.imbalance_tables import BrpRow, MembershipRow, brps, memberships
from terminal.exchange.storage.rows import ParticipantRow
from terminal.market.calendar import FIRST_DAY, ONE_DAY
from terminal.matching.imbalance.groups import GroupMembership, membership_fault
from terminal.text import Message

_m = memberships.c
_APPROVED = _m.status == MembershipStatus.APPROVED


def in_force(work: Work, first: date, last: date, *conditions: ColumnElement[bool]) -> list[MembershipRow]:
    """The approved ones that cover any of those days."""
    covering = _m.first_day <= last, or_(_m.last_day.is_(None), _m.last_day >= first)
    return work.find(MembershipRow, _APPROVED, *covering, *conditions, order_by=[_m.id])


def groups_between(work: Work, first: date, last: date) -> list[GroupMembership]:
    """As the engine takes them, by EIC."""
    rows = in_force(work, first, last)
    parties = work.participants(party for row in rows for party in (row.member_id, row.leader_id))
    return [
        GroupMembership(
            parties[r.member_id].eic, parties[r.leader_id].eic, r.first_day, r.last_day or date.max
        )
        for r in rows
    ]


def members_on(work: Work, leader: ParticipantRow, day: date) -> list[ParticipantRow]:
    rows = in_force(work, day, day, _m.leader_id == leader.id)
    return [member for _, member in sorted(work.participants(row.member_id for row in rows).items())]


def why_impossible(work: Work, member: ParticipantRow, leader: ParticipantRow, first: date) -> Message | None:
    new = GroupMembership(member.eic, leader.eic, first)
    return membership_fault(new, groups_between(work, first, date.max), work.profile.tso_eic)


def end(work: Work, row: MembershipRow, last_day: date) -> None:
    begun = row.status is MembershipStatus.APPROVED and row.first_day <= last_day
    change = {"last_day": last_day} if begun else {"status": MembershipStatus.WITHDRAWN}
    work.db.execute(update(memberships).filter_by(id=row.id).values(change))


def follow_register(work: Work, participant: ParticipantRow, first: date) -> None:
    """The operator has named its BRP. That counts from `first`, unless it would make groups nest."""
    leader = work.first(ParticipantRow, t.participants.c.eic == participant.brp)
    own = in_force(work, first, date.max, _m.member_id == participant.id)
    if leader and [(row.leader_id, row.last_day) for row in own] == [(leader.id, None)]:
        return
    for row in own:
        end(work, row, last_day := first - ONE_DAY)
        action = Action.MEMBERSHIP_CALLED_OFF if last_day < row.first_day else Action.MEMBERSHIP_ENDED
        names = {"member": participant.name, "leader": work.participant(row.leader_id).name}
        tell(work, action, row.member_id, row.leader_id, day=last_day, **names)
    if leader and not why_impossible(work, participant, leader, first):
        parties = {"member_id": participant.id, "leader_id": leader.id}
        work.db.execute(
            insert(memberships).values(
                **parties, first_day=first, status=MembershipStatus.APPROVED, remark=""
            )
        )


def keep_revocation(work: Work, participant: ParticipantRow) -> None:
    """One that answers for itself can bid only for the days before it is revoked."""
    entry = work.first(BrpRow, brps.c.participant_id == participant.id)
    if entry and entry.revoked_from and participant.brp == participant.eic:
        until = min(entry.revoked_from - ONE_DAY, participant.brp_until or date.max)
        work.db.execute(update(t.participants).filter_by(id=participant.id).values(brp_until=until))


def name_todays_brp(work: Work, participant_id: int) -> None:
    today = in_force(work, work.today, work.today, _m.member_id == participant_id)
    brp = work.participant(today[0].leader_id if today else participant_id)
    work.db.execute(update(t.participants).filter_by(id=participant_id).values(brp=brp.eic, brp_until=None))
    keep_revocation(work, work.participant(participant_id))
    work.review(participant_id)


def attend(work: Work, since: datetime) -> None:
    if since == work.now:  # the first time: the operator may have named BRPs before there were groups
        p = t.participants.c
        for participant in work.find(ParticipantRow, p.brp != p.eic, order_by=[p.id]):
            follow_register(work, participant, FIRST_DAY)
    elif (before := work.profile.date_of(since)) < work.today:
        begun = _m.first_day.between(before + ONE_DAY, work.today)
        ended = _m.last_day.between(before, work.today - ONE_DAY)
        for row in work.find(MembershipRow, _APPROVED, begun | ended, order_by=[_m.first_day, _m.id]):
            _follow(work, row)


def _follow(work: Work, row: MembershipRow) -> None:
    """The register is left alone where the operator has already named another BRP there, or none."""
    member, leader = work.participant(row.member_id), work.participant(row.leader_id)
    goes_on = row.last_day is None or row.last_day >= work.today
    if goes_on != (member.brp == leader.eic):
        name_todays_brp(work, member.id)
