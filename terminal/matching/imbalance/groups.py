"""Balancing groups over time. They change at midnight, and do not nest."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date

from terminal.text import Message, msg


@dataclass(frozen=True, slots=True)
class GroupMembership:
    member: str
    leader: str
    first: date
    last: date = date.max

    def overlaps(self, other: "GroupMembership") -> bool:
        return self.first <= other.last and other.first <= self.last


def leaders_on(day: date, memberships: Iterable[GroupMembership]) -> dict[str, str]:
    return {each.member: each.leader for each in memberships if each.first <= day <= each.last}


def membership_fault(new: GroupMembership, approved: Sequence[GroupMembership], tso: str) -> Message | None:
    """Why the TSO cannot approve it."""
    if tso in (new.member, new.leader):
        return msg("The TSO cannot be in a balancing group.")
    if new.member == new.leader or new.last < new.first:
        return msg("A membership needs two different parties, and at least one day.")
    for other in filter(new.overlaps, approved):
        if other.member == new.member:
            return msg("{party} is already in a group on some of those days.", party=new.member)
        if other.leader == new.member or other.member == new.leader:
            return msg("Groups do not nest: a leader cannot be a member of another group.")
    return None
