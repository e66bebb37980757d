"""Clears a day and publishes its results, in one transaction: all of it appears, or none."""

from collections import defaultdict
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple

from sqlalchemy import delete, insert

from terminal.errors import UserError
from terminal.exchange.api.actions import Action
from terminal.exchange.api.day_ahead.offers import GetOffer, OfferDetail, OfferStatus
from terminal.exchange.api.day_ahead.results import (
    BindingConstraint,
    ClearAgain,
    DeclarePrices,
    Flow,
    Results,
    ZoneResult,
)
from terminal.exchange.api.interface import Refusal
from terminal.exchange.api.trail import Category, Severity
from terminal.exchange.day_book import BookEntry, book_entry, day_book
from terminal.exchange.embedded import settlement
from terminal.exchange.embedded.audit import record
from terminal.exchange.embedded.day_ahead import confirmations, eligibility, offer_store, schedule
from terminal.exchange.embedded.day_ahead.bidding import get_offer
from terminal.exchange.embedded.day_ahead.capacities import coupling_of
from terminal.exchange.embedded.day_ahead.confirmations import Cleared
from terminal.exchange.embedded.day_ahead.declared_prices import carried_prices, last_like_day
from terminal.exchange.embedded.day_ahead.results import published_results, results_of
from terminal.exchange.embedded.guarantees import guarantee_of
from terminal.exchange.embedded.rates import rate_for
from terminal.exchange.embedded.right_to_bid import has_brp
from terminal.exchange.embedded.technical_log import log
from terminal.exchange.embedded.work import EVERYONE, OPERATOR_ONLY, Work, checked_text, handles
from terminal.exchange.storage import tables as t
from terminal.exchange.storage.day_ahead_tables import auctions, balancing
from terminal.exchange.storage.rows import ObligationRow, ParticipantRow
from terminal.market.amounts import exact, mean, rounded
from terminal.market.offer import Side
from terminal.market.settlement import Segment
from terminal.market.timetable import Milestone
from terminal.matching.day_ahead.book import Book, Clearing
from terminal.text import msg

_REJECTIONS = {1: msg("paradoxically rejected"), 2: msg("parent rejected")}

_Entries = list[tuple[OfferDetail, BookEntry]]


class _Outcome(NamedTuple):
    """The fields of `Results` that each clearing gives anew."""

    zones: dict[str, ZoneResult]
    flows: tuple[Flow, ...]
    net_positions: dict[str, tuple[Decimal, ...]]
    binding: tuple[BindingConstraint, ...]


def clear_and_publish(work: Work, day: date) -> None:
    """A failure publishes nothing, and tells the operator.

    A market that extends its gate when nobody has bid declares an earlier day's prices if still nobody has.
    """
    is_deserted = work.profile.gates.empty_book_minutes and not offer_store.active(work, day)
    if is_deserted and (source := last_like_day(work, day)):
        _declare(work, day, source)
        return
    try:
        cleared = _clear(work, day)
    except UserError as error:
        record(work, Action.CLEARING_FAILED, OPERATOR_ONLY, day=day, cause=error.message)
        log(
            work,
            Severity.ERROR,
            Category.CLEARING,
            msg("Clearing failed for {day}.", day=day),
            [error.message],
        )
    else:
        _publish(work, day, *cleared)
        _review_traders(work, day)


def _clear(work: Work, day: date) -> tuple[_Entries, Book, Clearing]:
    from terminal.matching.day_ahead.auction import clear  # the solver loads on first use

    scale = rate_for(work, day).scale
    if scale is None:
        raise Refusal(msg("There is no rate for {day}.", day=day))
    eligibility.lapse_unfit_offers(work, day)
    zones = {participant.eic: participant.zone for participant in work.find(ParticipantRow)}
    entries = []
    for detail in offer_store.in_order_of_arrival(work, day):
        zone, terms = zones[detail.version.participant], offer_store.stored_terms(work, detail)
        entries.append((detail, book_entry(str(detail.version.id), zone, detail.offer, terms)))
    book = day_book(work.profile, day, scale, [entry for _, entry in entries], *coupling_of(work, day))
    return entries, book, clear(book)


def _publish(work: Work, day: date, entries: _Entries, book: Book, clearing: Clearing) -> None:
    links = zip(book.links, clearing.flows, strict=True)
    flows = tuple(Flow(link.source, link.target, tuple(megawatts)) for link, megawatts in links)
    constraints = coupling_of(work, day)[1].constraints
    binding = tuple(
        BindingConstraint(constraint, tuple(clearing.shadow_prices[str(index)]))
        for index, constraint in enumerate(constraints)
        if str(index) in clearing.shadow_prices
    )
    outcome = _Outcome(_zone_results(book, clearing), flows, dict(clearing.net_positions), binding)
    results = _store(work, day, outcome, declared=False)
    base = rounded(mean(results.zones[work.profile.zone].prices))
    currency = work.profile.currency
    record(
        work,
        Action.RESULTS_PUBLISHED,
        EVERYONE,
        day=day,
        version=results.version,
        base=base,
        currency=currency,
    )

    trades: dict[str, list[Cleared]] = defaultdict(list)
    for old in confirmations.find(work, *confirmations.latest_on(day)):
        trades[old.participant] = []  # whoever traded before hears of it, even with nothing left
    for detail, entry in entries:
        trades[detail.version.participant] += confirmations.cleared_bids(detail, entry, clearing.accepted)
    for eic, own in trades.items():
        participant = work.subject(eic)
        confirmations.confirm(work, participant, results, own)
        if not participant.simulated:
            settlement.update_obligation(work, participant, day, Segment.DAY_AHEAD)
            bought, sold = (
                exact(confirmations.energy_of(own, side, book.minutes)) for side in (Side.BUY, Side.SELL)
            )
            record(work, Action.TRADES_CONFIRMED, participant.id, day=day, bought=bought, sold=sold)
    for detail, entry in entries:
        _record_rejections(work, detail, entry, clearing)


def _review_traders(work: Work, day: date) -> None:
    c = t.obligations.c
    for owed in work.find(
        ObligationRow, c.day == day, c.segment == Segment.DAY_AHEAD, order_by=[c.participant_id]
    ):
        work.review(owed.participant_id)


def _store(work: Work, day: date, outcome: _Outcome, *, declared: bool) -> Results:
    earlier, profile = results_of(work, day), work.profile
    if earlier:  # the day keeps the figures that it was first published with
        results = replace(earlier, version=earlier.version + 1, published=work.now, **outcome._asdict())
    else:
        figures = rate_for(work, day).rate, profile.vat.on(day), profile.fee.on(day)
        results = Results(day, 1, work.now, declared, *figures, **outcome._asdict())
    work.db.execute(delete(auctions).where(auctions.c.day == day))
    work.db.execute(insert(auctions).values(day=day, results=results))
    for member in work.find(ParticipantRow):
        if has_brp(work, member, day):
            work.db.execute(delete(balancing).filter_by(day=day, participant_id=member.id))
            work.db.execute(insert(balancing).values(day=day, participant_id=member.id, brp=member.brp))
    return results


def _zone_results(book: Book, clearing: Clearing) -> dict[str, ZoneResult]:
    traded = {(zone, side): [Decimal(0)] * book.intervals for zone in book.zones for side in Side}
    for order in book.steps + book.blocks:
        if quantity := clearing.accepted.get(order.id):
            for index in range(order.first - 1, order.last):
                traded[order.zone, order.side][index] += quantity
    return {
        zone: ZoneResult(clearing.prices[zone], tuple(traded[zone, Side.BUY]), tuple(traded[zone, Side.SELL]))
        for zone in book.zones
    }


def _record_rejections(work: Work, detail: OfferDetail, entry: BookEntry, clearing: Clearing) -> None:
    for block, order in zip(detail.offer.blocks, entry.blocks, strict=True):
        code = clearing.rejections.get(order.id)
        if code and not work.subject(detail.version.participant).simulated:
            details = {"block": block.id, "code": code, "cause": _REJECTIONS[code]}
            offer_store.record_about(work, Action.BLOCK_REJECTED, detail.version, **details)


@handles(ClearAgain)
def clear_again(work: Work, request: ClearAgain) -> None:
    day, reason = request.day, checked_text(request.reason, msg("The reason"))
    if not work.profile.may_clear_again:
        raise Refusal(msg("In this market a published result is final."))
    if published_results(work, day).declared or work.today >= day:
        raise Refusal(msg("The auction for {day} is over.", day=day))
    trade = None if request.confirmation is None else confirmations.named(work, request.confirmation)
    old = get_offer(work, GetOffer(trade.offer_id if trade else request.offer_id or 0))
    if old.offer.day != day or old.version.status is not OfferStatus.ACTIVE:
        raise Refusal(msg("That offer was not cleared for {day}.", day=day))
    offer_store.record_about(work, Action.BIDS_ANNULLED, old.version, reason=reason)
    if trade is None:
        offer_store.cancel(work, old.version)
    elif trade.block is None:
        interval = trade.last * work.profile.base_minutes // trade.minutes
        offer_store.trim(work, old, old.offer.without(intervals={interval}))
    else:
        offer_store.trim(work, old, old.offer.without(blocks={trade.block}))
    free_before = {bidder: guarantee_of(work, bidder).free for bidder in eligibility.bidders(work, day)}
    _publish(work, day, *_clear(work, day))
    for bidder, free in free_before.items():
        if guarantee_of(work, bidder).free < free:
            eligibility.lapse_uncovered_offers(work, bidder)
    _review_traders(work, day)
    window = timedelta(minutes=work.profile.gates.objection_minutes)
    schedule.move(work, day, Milestone.OBJECTIONS, work.now + window)


@handles(DeclarePrices)
def declare_prices(work: Work, request: DeclarePrices) -> None:
    day = request.day
    if schedule.is_published(work, day) or Milestone.RESULTS not in schedule.milestones_run(work, day):
        raise Refusal(msg("Prices are declared only for a day whose clearing has failed."))
    if (source := last_like_day(work, day)) is None:
        raise Refusal(
            msg("No earlier day has prices to declare. The day's offers lapse when its delivery begins.")
        )
    _declare(work, day, source)
    schedule.resume(work, day)


def _declare(work: Work, day: date, source: date) -> None:
    prices = carried_prices(work, source, day)
    nothing = (Decimal(0),) * len(prices)
    zones = {work.profile.zone: ZoneResult(prices, nothing, nothing)}
    _store(work, day, _Outcome(zones, (), {}, ()), declared=True)
    record(work, Action.PRICES_DECLARED, EVERYONE, day=day, source_day=source)
