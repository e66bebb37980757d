"""Reserve auctions: announcing, listing and calling them off, and covering a shortfall."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, date, timedelta
from decimal import Decimal

from sqlalchemy import delete, insert, update

from terminal.exchange.api.actions import Action
from terminal.exchange.api.balancing.reserves import (
    AnnounceReserveAuction,
    CancelReserveAuction,
    ImposeReserve,
    ListReserveAuctions,
    ReserveAuction,
    ReserveBid,
    ReserveStatus,
    ReserveTerms,
)
from terminal.exchange.api.interface import READERS, Refusal
from terminal.exchange.embedded.audit import record
from terminal.exchange.embedded.balancing import admission, reserve_pools, signed_bids
from terminal.exchange.embedded.balancing.reserve_holdings import hours_within, unsold_capacity
from terminal.exchange.embedded.work import EVERYONE, TSO_ONLY, Work, checked_text, handles
from terminal.exchange.storage import balancing_tables as b
from terminal.exchange.storage.balancing_rows import ReserveAuctionRow, ReserveOfferRow
from terminal.exchange.storage.rows import ParticipantRow
from terminal.market.calendar import ONE_DAY
from terminal.market.problems import Rule
from terminal.market.products import months_later
from terminal.matching.awards import Award, AwardLine
from terminal.matching.balancing.units import BalancingDirection, BalancingProduct
from terminal.matching.ticks import Kilowatts, in_bani, in_kilo, in_lei, in_mega
from terminal.text import msg

_a, _o = b.reserve_auctions.c, b.reserve_offers.c
_LONGEST = timedelta(days=366)
_CLOCK_HOURS = 24


def offers_in(work: Work, auction: ReserveAuctionRow) -> list[ReserveOfferRow]:
    """In order of arrival."""
    return work.find(ReserveOfferRow, _o.auction_id == auction.id, order_by=[_o.id])


def _named(work: Work, auction_id: int) -> ReserveAuctionRow:
    if auction := work.first(ReserveAuctionRow, _a.id == auction_id):
        return auction
    raise Refusal(msg("There is no reserve auction {id}.", id=auction_id))


def bid_subject(auction: ReserveAuctionRow) -> str:
    return f"reserve/{auction.id}"


def open_auction(work: Work, auction_id: int) -> ReserveAuctionRow:
    auction = _named(work, auction_id)
    if auction.status is not ReserveStatus.OPEN or work.now >= auction.terms.closes:
        raise Refusal(msg("Reserve auction {id} has closed.", id=auction.id), Rule.GATE_CLOSED)
    return auction


def _shortfall(work: Work, auction: ReserveAuctionRow, every: Sequence[ReserveAuctionRow]) -> Kilowatts:
    """A repeat takes over the MW that it asks for, and has a shortfall of its own."""
    if auction.status is ReserveStatus.OPEN:
        return 0
    repeated = sum(in_kilo(other.terms.megawatts) for other in every if other.terms.repeats == auction.id)
    return in_kilo(auction.terms.megawatts) - sum(row.awarded for row in offers_in(work, auction)) - repeated


@handles(ListReserveAuctions)
def list_auctions(work: Work, _request: ListReserveAuctions) -> list[ReserveAuction]:
    every = work.find(ReserveAuctionRow, order_by=[_a.id.desc()])
    is_provider = work.caller.participant_id is not None and work.caller.role in READERS
    own = work.subject() if is_provider else None
    return [_described(work, auction, every, own) for auction in every]


def _described(
    work: Work, auction: ReserveAuctionRow, every: Sequence[ReserveAuctionRow], own: ParticipantRow | None
) -> ReserveAuction:
    offers, is_open = offers_in(work, auction), auction.status is ReserveStatus.OPEN
    lines = {row.id: AwardLine("", row.price, row.awarded) for row in offers}
    award = Award(0, auction.hours, [line for line in lines.values() if line.quantity])
    sees_all = work.caller.is_tso and not is_open
    pools = reserve_pools.pools_in(work, auction)
    own_id = own.id if own else None
    pooled = {row.member_id for row in pools if row.leader_id == own_id}
    shown = [
        row
        for row in offers
        if sees_all or row.participant_id == own_id or (row.participant_id in pooled and not row.imposed)
    ]
    bidder = own if is_open else None
    capacities = reserve_pools.capacities(work, bidder, auction.terms, pools) if bidder else {}
    leader = reserve_pools.leader_of(work, bidder, auction.terms) if bidder else None
    companies = work.participants(row.participant_id for row in shown)
    bids = (
        ReserveBid(
            companies[row.participant_id].name,
            in_lei(row.price),
            in_mega(row.quantity),
            in_mega(row.awarded),
            in_lei(lines[row.id].amount(auction.hours)),
            row.imposed,
        )
        for row in sorted(shown, key=lambda row: row.price)
    )
    return ReserveAuction(
        auction.id,
        auction.terms,
        auction.hours,
        auction.status,
        auction.simulated,
        bought=in_mega(award.quantity),
        average_price=None if award.average_price is None else in_lei(award.average_price),
        shortfall=in_mega(_shortfall(work, auction, every)),
        ceiling=auction.ceiling if work.caller.is_tso else None,
        capacity=in_mega(sum(capacities.values())),
        bids=tuple(bids),
        leader=leader.name if leader else "",
        pooled=any(row.member_id == own_id for row in pools),
        pool_members=tuple(work.participant(owner_id).name for owner_id in capacities if owner_id != own_id),
        awaits_approval=bool(bidder and signed_bids.is_pending(work, bid_subject(auction), bidder.id)),
    )


@handles(AnnounceReserveAuction)
def announce_auction(work: Work, request: AnnounceReserveAuction) -> int:
    ceiling = (
        None if request.ceiling is None else admission.checked_price(request.ceiling, msg("The ceiling"))
    )
    return announce(work, _checked_terms(work, request.terms), ceiling, simulated=False).id


def announce(
    work: Work, terms: ReserveTerms, ceiling: Decimal | None, *, simulated: bool
) -> ReserveAuctionRow:
    hours = len(hours_within(work, terms, terms.first_day, terms.last_day))
    if not hours:
        raise Refusal(msg("The clock skips those hours on that day."))
    row = {"terms": terms, "last_day": terms.last_day, "hours": hours, "ceiling": ceiling}
    auction = work.add(ReserveAuctionRow, row | {"status": ReserveStatus.OPEN, "simulated": simulated})
    record(
        work,
        Action.RESERVE_ANNOUNCED,
        EVERYONE,
        id=auction.id,
        quantity=terms.megawatts,
        product=terms.label,
        first_day=terms.first_day,
        last_day=terms.last_day,
        closes=work.clock_text(terms.closes),
    )
    if ceiling is not None:
        record(work, Action.RESERVE_CEILING_SET, TSO_ONLY, id=auction.id, price=ceiling)
    return auction


def _checked_terms(work: Work, given: ReserveTerms) -> ReserveTerms:
    latest_close = admission.gate_closes(work, given.first_day)
    if not given.first_day <= given.last_day < given.first_day + _LONGEST:
        raise Refusal(msg("The last day must be from the first day to a year later."))
    if not 0 <= given.from_hour < given.to_hour <= _CLOCK_HOURS:
        raise Refusal(msg("The hours must run forwards, between 0 and 24."))
    if given.product is BalancingProduct.AFRR:
        given = replace(given, direction=BalancingDirection.UP)
    most = work.profile.volume_limit
    if given.repeats is not None:
        most = _repeatable(work, given, _named(work, given.repeats))
    elif given.first_day < (earliest := _earliest_day(work.today, given)):
        text = msg(
            "Reserves are announced a month ahead for a month or more, and otherwise a week. "
            "The first day must be {day} or later.",
            day=earliest,
        )
        raise Refusal(text)
    if not work.now < given.closes <= latest_close:
        raise Refusal(
            msg("The auction must close between now and {time}.", time=work.clock_text(latest_close))
        )
    megawatts = admission.checked_megawatts(given.megawatts, msg("The quantity"), most, admission.SMALLEST)
    return replace(given, megawatts=megawatts, closes=given.closes.astimezone(UTC))


def _earliest_day(today: date, terms: ReserveTerms) -> date:
    is_long = terms.last_day + ONE_DAY >= months_later(terms.first_day, 1)
    return months_later(today, 1) if is_long else today + admission.WEEK_AHEAD


def _repeatable(work: Work, given: ReserveTerms, first: ReserveAuctionRow) -> Decimal:
    """The most that a repeat may ask for."""
    own = {name: getattr(given, name) for name in ("megawatts", "closes", "last_call", "repeats")}
    if replace(first.terms, **own) != given:
        raise Refusal(
            msg("A repeat has the product, direction, days and hours of the auction that it repeats.")
        )
    return _required_shortfall(work, first)


def _required_shortfall(work: Work, auction: ReserveAuctionRow) -> Decimal:
    if shortfall := _shortfall(work, auction, work.find(ReserveAuctionRow)):
        return in_mega(shortfall)
    raise Refusal(msg("Reserve auction {id} has no shortfall.", id=auction.id))


@handles(CancelReserveAuction)
def cancel_auction(work: Work, request: CancelReserveAuction) -> None:
    auction, reason = open_auction(work, request.auction_id), checked_text(request.reason, msg("The reason"))
    work.db.execute(delete(b.reserve_offers).filter_by(auction_id=auction.id))  # they were never unsealed
    work.db.execute(delete(b.reserve_pools).filter_by(auction_id=auction.id))
    signed_bids.drop_pending(work, bid_subject(auction))
    work.db.execute(
        update(b.reserve_auctions).filter_by(id=auction.id).values(status=ReserveStatus.CANCELLED)
    )
    record(work, Action.RESERVE_CANCELLED, EVERYONE, id=auction.id, reason=reason)


@handles(ImposeReserve)
def impose_reserve(work: Work, request: ImposeReserve) -> None:
    auction, owner = _named(work, request.auction_id), work.subject(request.participant)
    if work.today >= auction.terms.first_day:
        raise Refusal(msg("The period of reserve auction {id} has begun.", id=auction.id), Rule.GATE_CLOSED)
    most = min(_required_shortfall(work, auction), in_mega(unsold_capacity(work, owner, auction.terms)))
    if not most:
        raise Refusal(msg("{name} has no capacity left for this reserve.", name=owner.name))
    megawatts = admission.checked_megawatts(request.megawatts, msg("The quantity"), most, admission.SMALLEST)
    price, quantity = admission.checked_price(request.price, msg("The price")), in_kilo(megawatts)
    row = {"auction_id": auction.id, "participant_id": owner.id, "price": in_bani(price), "imposed": True}
    work.db.execute(insert(b.reserve_offers).values(**row, quantity=quantity, awarded=quantity))
    record(work, Action.RESERVE_IMPOSED, owner.id, id=auction.id, quantity=megawatts, price=price)
