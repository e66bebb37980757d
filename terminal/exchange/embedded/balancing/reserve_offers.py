"""A provider's part in a reserve auction: her own sealed offer, or her units in her group's pool."""

from collections.abc import Iterable

from sqlalchemy import delete, insert, select

from terminal.exchange.api.actions import Action
from terminal.exchange.api.balancing.bids import BidOutcome
from terminal.exchange.api.balancing.reserves import PoolReserve, SubmitReserveOffer, WithdrawReserveOffer
from terminal.exchange.api.interface import Refusal
from terminal.exchange.embedded.audit import record, tell
from terminal.exchange.embedded.balancing import admission, reserve_pools, signed_bids
from terminal.exchange.embedded.balancing.reserve_auctions import bid_subject, open_auction
from terminal.exchange.embedded.balancing.reserve_holdings import unsold_capacity
from terminal.exchange.embedded.balancing.signed_bids import CheckedBid
from terminal.exchange.embedded.work import Work, handles
from terminal.exchange.storage import balancing_tables as b
from terminal.exchange.storage.balancing_rows import ReserveAuctionRow
from terminal.exchange.storage.rows import ParticipantRow
from terminal.market.problems import Rule
from terminal.matching.balancing.offers import offer_fault
from terminal.matching.ticks import BaniPerMwh, Kilowatts, in_bani, in_kilo, in_mega
from terminal.text import msg


def add_offer(
    work: Work, auction: ReserveAuctionRow, owner_id: int, pairs: Iterable[tuple[BaniPerMwh, Kilowatts]]
) -> None:
    row = {"auction_id": auction.id, "participant_id": owner_id, "awarded": 0, "imposed": False}
    for price, quantity in pairs:
        work.db.execute(insert(b.reserve_offers).values(**row, price=price, quantity=quantity))


@handles(SubmitReserveOffer)
def submit_offer(work: Work, request: SubmitReserveOffer) -> BidOutcome:
    return signed_bids.receive(work, request, checked_offer(work, request))


def checked_offer(work: Work, request: SubmitReserveOffer) -> CheckedBid:
    (auction, own), pairs = _admitted(work, request.auction_id), request.pairs
    if fault := offer_fault(pairs, 0):
        raise Refusal(fault, Rule.MALFORMED)
    capacities = reserve_pools.capacities(work, own, auction.terms, reserve_pools.pools_in(work, auction))
    capacity, total = in_mega(sum(capacities.values())), sum(pair.quantity for pair in pairs)
    if total != capacity:
        text = msg(
            "A provider offers all its {product} capacity. "
            "Yours is {capacity} MW, and the pairs come to {total} MW.",
            product=auction.terms.product.label,
            capacity=capacity,
            total=total,
        )
        raise Refusal(text, Rule.VOLUME_LIMIT)

    def enter(sha256: str) -> None:
        _take_back(work, auction, own)
        add_offer(work, auction, own.id, ((in_bani(pair.price), in_kilo(pair.quantity)) for pair in pairs))
        # The TSO reads this entry too, so the sealed prices stay out of it.
        record(work, Action.RESERVE_OFFERED, own.id, id=auction.id, sha256=sha256)

    title = msg("Offer in reserve auction {id}", id=auction.id)
    return CheckedBid(bid_subject(auction), title, auction.terms.closes, enter)


@handles(PoolReserve)
def pool_reserve(work: Work, request: PoolReserve) -> BidOutcome:
    return signed_bids.receive(work, request, checked_pooling(work, request))


def checked_pooling(work: Work, request: PoolReserve) -> CheckedBid:
    auction, own = _admitted(work, request.auction_id)
    leader = reserve_pools.leader_of(work, own, auction.terms)
    if leader is None:
        text = msg(
            "Only a member of a balancing group can pool its units. It must be one for the whole period."
        )
        raise Refusal(text, Rule.NOT_ENTITLED)
    if not unsold_capacity(work, own, auction.terms):
        raise Refusal(msg("{name} has no capacity left for this reserve.", name=own.name), Rule.VOLUME_LIMIT)
    offered = select(b.reserve_offers).filter_by(auction_id=auction.id, participant_id=leader.id)
    if work.db.execute(offered.limit(1)).first():  # the member would get a share of that firm offer
        text = msg(
            "{name} has already sent its offer. It must withdraw that before you can pool.", name=leader.name
        )
        raise Refusal(text, Rule.NOT_ENTITLED)
    names = {"id": auction.id, "member": own.name, "leader": leader.name}

    def enter(sha256: str) -> None:
        _take_back(work, auction, own)
        work.db.execute(
            insert(b.reserve_pools).values(auction_id=auction.id, member_id=own.id, leader_id=leader.id)
        )
        tell(work, Action.RESERVE_POOLED, own.id, leader.id, sha256=sha256, **names)

    title = msg("Pooling with {leader} in reserve auction {id}", leader=leader.name, id=auction.id)
    return CheckedBid(bid_subject(auction), title, auction.terms.closes, enter)


@handles(WithdrawReserveOffer)
def withdraw_offer(work: Work, request: WithdrawReserveOffer) -> None:
    auction, own = open_auction(work, request.auction_id), work.subject()
    was_pending = signed_bids.drop_pending(work, bid_subject(auction), own.id)
    if not (_take_back(work, auction, own) or was_pending):
        raise Refusal(msg("You have no offer in reserve auction {id}.", id=auction.id))
    record(work, Action.RESERVE_WITHDRAWN, own.id, id=auction.id)


def _admitted(work: Work, auction_id: int) -> tuple[ReserveAuctionRow, ParticipantRow]:
    auction, own = open_auction(work, auction_id), work.subject()
    if refusal := admission.refusal_to_bid(work, own, auction.terms.first_day):
        raise refusal
    return auction, own


def _take_back(work: Work, auction: ReserveAuctionRow, own: ParticipantRow) -> bool:
    """Removes her offer, or her units from a pool. Says whether there was either."""
    for pool in reserve_pools.pools_in(work, auction):
        if pool.member_id == own.id:
            work.db.execute(delete(b.reserve_pools).filter_by(auction_id=auction.id, member_id=own.id))
            names = {"member": own.name, "leader": work.participant(pool.leader_id).name}
            tell(work, Action.RESERVE_POOL_LEFT, own.id, pool.leader_id, id=auction.id, **names)
            return True
    removal = delete(b.reserve_offers).filter_by(auction_id=auction.id, participant_id=own.id)
    return bool(work.db.execute(removal).rowcount)
