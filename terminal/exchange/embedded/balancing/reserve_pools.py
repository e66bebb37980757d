"""Pools in a reserve auction: the leader of a balancing group offers its members' units with its own."""

from collections.abc import Sequence

from terminal.exchange.api.balancing.reserves import ReserveTerms
from terminal.exchange.embedded.balancing.reserve_holdings import unsold_capacity
from terminal.exchange.embedded.imbalance.memberships import in_force
from terminal.exchange.embedded.right_to_bid import why_not_entitled
from terminal.exchange.embedded.work import Work
from terminal.exchange.storage import balancing_tables as b
from terminal.exchange.storage.balancing_rows import ReserveAuctionRow, ReservePoolRow
from terminal.exchange.storage.imbalance_tables import memberships
from terminal.exchange.storage.rows import ParticipantRow
from terminal.matching.ticks import Kilowatts


def pools_in(work: Work, auction: ReserveAuctionRow) -> list[ReservePoolRow]:
    p = b.reserve_pools.c
    return work.find(ReservePoolRow, p.auction_id == auction.id, order_by=[p.member_id])


def leader_of(work: Work, member: ParticipantRow, terms: ReserveTerms) -> ParticipantRow | None:
    """The other company that is her BRP for the whole of the auction's period, if there is one."""
    for row in in_force(work, terms.first_day, terms.first_day, memberships.c.member_id == member.id):
        if row.last_day is None or row.last_day >= terms.last_day:
            return work.participant(row.leader_id)
    return None


def members_with(
    work: Work, leader: ParticipantRow, terms: ReserveTerms, pools: Sequence[ReservePoolRow]
) -> list[ParticipantRow]:
    """Those who have pooled their units with her, are still in her group, and may still bid."""
    members = (work.participant(row.member_id) for row in pools if row.leader_id == leader.id)
    return [
        member
        for member in members
        if leader_of(work, member, terms) == leader and not why_not_entitled(work, member, terms.first_day)
    ]


def capacities(
    work: Work, bidder: ParticipantRow, terms: ReserveTerms, pools: Sequence[ReservePoolRow]
) -> dict[int, Kilowatts]:
    """What the bidder has to offer, by the id of its owner. Her own comes first."""
    owners = bidder, *members_with(work, bidder, terms, pools)
    return {owner.id: unsold_capacity(work, owner, terms) for owner in owners}
