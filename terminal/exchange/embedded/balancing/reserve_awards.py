"""Closes a reserve auction when its time has come, and tells the providers."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from sqlalchemy import delete, update

from terminal.exchange.api.actions import Action
from terminal.exchange.api.balancing.reserves import ReserveStatus
from terminal.exchange.embedded.audit import record
from terminal.exchange.embedded.balancing import reserve_auctions, reserve_offers, reserve_pools
from terminal.exchange.embedded.balancing.register import units_where
from terminal.exchange.embedded.balancing.reserve_holdings import unsold_capacity
from terminal.exchange.embedded.right_to_bid import why_not_entitled
from terminal.exchange.embedded.work import EVERYONE, Work
from terminal.exchange.simulation import balancing as simulation
from terminal.exchange.storage import balancing_tables as b
from terminal.exchange.storage import tables as t
from terminal.exchange.storage.balancing_rows import ReserveAuctionRow, ReserveOfferRow
from terminal.matching.reserves.auction import ReserveCall, ReserveOffer, award_reserve
from terminal.matching.ticks import in_bani, in_kilo, in_lei, in_mega, pro_rata
from terminal.text import msg


def close_due(work: Work) -> None:
    """In the order of their closing, since what a provider wins in one she cannot sell in the next."""
    waiting = work.find(ReserveAuctionRow, b.reserve_auctions.c.status == ReserveStatus.OPEN)
    for auction in sorted(waiting, key=lambda each: (each.terms.closes, each.id)):
        if auction.terms.closes <= work.now:
            _close(replace(work, now=auction.terms.closes), auction)


def _close(work: Work, auction: ReserveAuctionRow) -> None:
    terms = auction.terms
    if work.practice:
        _enter_simulated_offers(work, auction)
    _share_out_pools(work, auction)
    rows = reserve_auctions.offers_in(work, auction)
    ceiling = None if auction.ceiling is None else in_bani(auction.ceiling)
    call = ReserveCall(in_kilo(terms.megawatts), auction.hours, ceiling, terms.last_call)
    award = award_reserve(call, list(_still_possible(work, auction, rows)))
    status = ReserveStatus.CANCELLED if award.cancelled else ReserveStatus.AWARDED
    work.db.execute(update(b.reserve_auctions).filter_by(id=auction.id).values(status=status))
    if award.cancelled:
        reason = msg("It would have taken an offer above the ceiling.")
        record(work, Action.RESERVE_CANCELLED, EVERYONE, id=auction.id, reason=reason)
        return
    figures = {"quantity": in_mega(award.quantity), "wanted": terms.megawatts}
    record(work, Action.RESERVE_AWARDED, EVERYONE, id=auction.id, **figures)
    bidders, won, earned = {str(row.id): row.participant_id for row in rows}, Counter[int](), Counter[int]()
    for line in award.winners:
        work.db.execute(update(b.reserve_offers).filter_by(id=int(line.offer)).values(awarded=line.quantity))
        won[bidders[line.offer]] += line.quantity
        earned[bidders[line.offer]] += line.amount(auction.hours)
    for owner in work.participants(bidders.values()).values():
        if not owner.simulated:
            figures = {"quantity": in_mega(won[owner.id]), "amount": in_lei(earned[owner.id])}
            record(
                work, Action.RESERVE_WON, owner.id, id=auction.id, currency=work.profile.currency, **figures
            )


def _share_out_pools(work: Work, auction: ReserveAuctionRow) -> None:
    """Each pair of a pool becomes one pair for each owner, pro rata to the capacity that each has left.

    An owner then holds her own part and is paid for it, whatever later becomes of the group.
    """
    pools, rows = reserve_pools.pools_in(work, auction), reserve_auctions.offers_in(work, auction)
    for leader_id, leader in sorted(work.participants(pool.leader_id for pool in pools).items()):
        room = reserve_pools.capacities(work, leader, auction.terms, pools)
        if list(room) == [leader_id] or why_not_entitled(work, leader, auction.terms.first_day):
            continue  # all her members have dropped out, or her offer no longer counts
        work.db.execute(delete(b.reserve_offers).filter_by(auction_id=auction.id, participant_id=leader_id))
        for row in (row for row in rows if row.participant_id == leader_id):
            shares = pro_rata(min(row.quantity, sum(room.values())), list(room.values()))
            for owner_id, share in zip(list(room), shares, strict=True):
                if share:
                    room[owner_id] -= share
                    reserve_offers.add_offer(work, auction, owner_id, [(row.price, share)])


def _still_possible(
    work: Work, auction: ReserveAuctionRow, rows: Sequence[ReserveOfferRow]
) -> Iterator[ReserveOffer]:
    """She may have lost capacity, or the right to bid, since she offered. Her dearest MW go first."""
    room = {
        owner.id: unsold_capacity(work, owner, auction.terms)
        for owner in work.participants(row.participant_id for row in rows).values()
        if owner.simulated or not why_not_entitled(work, owner, auction.terms.first_day)
    }
    for row in rows:
        if quantity := min(row.quantity, room.get(row.participant_id, 0)):
            room[row.participant_id] -= quantity
            yield ReserveOffer(str(row.id), row.price, quantity)


def _enter_simulated_offers(work: Work, auction: ReserveAuctionRow) -> None:
    """Their prices come from the terms alone, and never from anyone's sealed offer."""
    for unit in units_where(work, t.participants.c.simulated):
        owner = work.participant(unit.participant_id)
        if capacity := unsold_capacity(work, owner, auction.terms):
            price = simulation.reserve_price(work.profile, unit.code, auction.terms)
            reserve_offers.add_offer(work, auction, owner.id, [(in_bani(price), capacity)])
