"""Publishing an auction, and making, improving and withdrawing offers in it."""

from dataclasses import replace
from datetime import datetime
from decimal import Decimal

from sqlalchemy import func, insert, select, update

from terminal.exchange.api.actions import Action
from terminal.exchange.api.bilateral.auctions import (
    ImprovePrice,
    JoinTender,
    PublishTender,
    RespondToTender,
    TenderTerms,
    WithdrawFromTender,
)
from terminal.exchange.api.interface import Refusal
from terminal.exchange.embedded.audit import record
from terminal.exchange.embedded.bilateral import penalties
from terminal.exchange.embedded.bilateral.register import check_price
from terminal.exchange.embedded.publication.suspension import require_unsuspended
from terminal.exchange.embedded.work import EVERYONE, Work, checked_name, checked_text, handles
from terminal.exchange.storage.bilateral_tables import TenderOfferRow, TenderRow, tender_offers, tenders
from terminal.exchange.storage.rows import ParticipantRow
from terminal.market.amounts import fits, plain, rounded
from terminal.market.banking import is_banking_day
from terminal.market.calendar import ONE_DAY, instant
from terminal.market.offer import Side
from terminal.market.problems import Rule
from terminal.market.rules import BilateralRules
from terminal.matching.bilateral.auctions import AuctionOffer, BidderRole, improvement_fault, offer_fault
from terminal.text import Message, msg

_MOST_FUEL_RATIO = 100


def open_tender(work: Work, tender_id: int) -> TenderRow:
    tender = work.first(TenderRow, tenders.c.id == tender_id)
    if tender is None:
        raise Refusal(msg("There is no auction {id}.", id=tender_id))
    if tender.pairs is not None or work.now >= tender.session:
        text = msg(
            "The session of auction {id} began at {time}.", id=tender_id, time=work.clock_text(tender.session)
        )
        raise Refusal(text, Rule.GATE_CLOSED)
    return tender


def offers_of(work: Work, tender_id: int) -> list[TenderOfferRow]:
    """By the time of their last price."""
    c = tender_offers.c
    return work.find(TenderOfferRow, c.tender_id == tender_id, order_by=[c.turn])


def keep_offer(
    work: Work, tender_id: int, bidder: ParticipantRow, offer: AuctionOffer, fuel_ratio: Decimal | None = None
) -> None:
    work.db.execute(
        insert(tender_offers).values(
            tender_id=tender_id,
            participant_id=bidder.id,
            turn=_next_turn(work),
            role=offer.role,
            price=rounded(offer.price),
            quantity=rounded(offer.quantity, work.profile.quantity_decimals),
            partial=offer.partial,
            fuel_ratio=fuel_ratio,
            withdrawn=False,
        )
    )


def _next_turn(work: Work) -> int:
    return (work.db.scalar(select(func.max(tender_offers.c.turn))) or 0) + 1


def _refuse(fault: Message | None, rule: Rule | None = None) -> None:
    if fault:
        raise Refusal(fault, rule)


def _admit(work: Work, terms: TenderTerms, offer: AuctionOffer) -> ParticipantRow:
    bidder, profile, rules = work.subject(), work.profile, work.profile.market(BilateralRules)
    require_unsuspended(work, rules.id)
    _refuse(penalties.why_barred(work, bidder, terms.product.last_day), Rule.NOT_ENTITLED)
    if bidder.needs_approval:
        raise Refusal(
            msg("Your company requires approval, which bilateral auctions do not have."), Rule.NOT_ENTITLED
        )
    check_price(work, terms.product, offer.price)
    if not (0 < offer.quantity <= rules.max_quantity and fits(offer.quantity, profile.quantity_decimals)):
        text = msg(
            "A quantity is up to {most} MW, in steps of {tick}.",
            most=rules.max_quantity,
            tick=profile.quantity_tick,
        )
        raise Refusal(text, Rule.BAD_QUANTITY)
    if not terms.fuel:
        _refuse(offer_fault(offer, rules.whole_only_limit))
    elif (bidder.installed_capacity is not None) != (offer.role is BidderRole.RESPONSE):
        text = msg(
            "In fuel processing, suppliers initiate, and producers with a registered capacity respond."
        )
        raise Refusal(text, Rule.NOT_ENTITLED)
    return bidder


def usual_session(work: Work) -> datetime:
    rules, day = work.profile.market(BilateralRules), work.today
    for _ in range(rules.notice_days):
        day += ONE_DAY
        while not is_banking_day(day, work.profile.bank_holidays):
            day += ONE_DAY
    return instant(day, rules.session, work.profile.clock)


def _checked_terms(work: Work, terms: TenderTerms) -> TenderTerms:
    terms.product.check(work.profile.clock)
    terms = replace(terms, clauses=checked_text(terms.clauses, msg("The text"), required=False))
    if not (fuel := terms.fuel):
        if not terms.product.lasts_a_month:
            raise Refusal(msg("An extended auction delivers for at least a month."))
        return terms
    if terms.side is not Side.BUY or terms.partial:
        raise Refusal(msg("In fuel processing, the initiator buys the whole energy from one producer."))
    check_price(work, terms.product, fuel.price)
    if fuel.limit is not None and not (0 < fuel.limit < 10**12 and fits(fuel.limit, 3)):
        raise Refusal(msg("A quantity must be above zero, with at most three decimals."))
    return replace(terms, fuel=replace(fuel, kind=checked_name(fuel.kind, msg("The fuel"))))


@handles(PublishTender)
def publish_tender(work: Work, request: PublishTender) -> int:
    session, terms = usual_session(work), _checked_terms(work, request.terms)
    offer = AuctionOffer("", BidderRole.INITIATOR, request.price, terms.quantity, terms.partial)
    initiator = _admit(work, terms, offer)
    if work.profile.day(terms.product.first_day).start <= session:
        raise Refusal(
            msg(
                "Delivery must begin after the session, which would be at {time}.",
                time=work.clock_text(session),
            )
        )
    return publish(work, initiator, terms, offer)


def publish(work: Work, initiator: ParticipantRow, terms: TenderTerms, offer: AuctionOffer) -> int:
    session = usual_session(work)
    terms = replace(terms, quantity=rounded(terms.quantity, work.profile.quantity_decimals))
    row = {"terms": terms, "joining_closes": session - ONE_DAY, "session": session}
    tender_id: int = work.db.scalars(insert(tenders).values(row).returning(tenders.c.id)).one()
    keep_offer(work, tender_id, initiator, offer)
    _announce(work, Action.TENDER_PUBLISHED, tender_id, initiator, terms, offer.price)
    return tender_id


def _announce(
    work: Work, action: Action, tender_id: int, bidder: ParticipantRow, terms: TenderTerms, price: Decimal
) -> None:
    quantity = plain(terms.quantity, work.profile.quantity_decimals)
    details = {"name": bidder.name, "side": terms.side, "quantity": quantity, "price": rounded(price)}
    record(work, action, EVERYONE, id=tender_id, product=terms.product.label, **details)


def _own_offer(work: Work, tender_id: int) -> TenderOfferRow | None:
    return next(
        (o for o in offers_of(work, tender_id) if o.participant_id == work.caller.participant_id), None
    )


def _newcomer(work: Work, tender: TenderRow, offer: AuctionOffer) -> ParticipantRow:
    if _own_offer(work, tender.id):
        raise Refusal(msg("Your company has already made its one offer in this auction."))
    if all(o.withdrawn or o.role == BidderRole.RESPONSE for o in offers_of(work, tender.id)):
        raise Refusal(msg("Every initiator has withdrawn from this auction."))
    return _admit(work, tender.terms, offer)


@handles(JoinTender)
def join_tender(work: Work, request: JoinTender) -> None:
    tender = open_tender(work, request.tender_id)
    if tender.terms.fuel:
        raise Refusal(msg("Fuel processing has no co-initiators, and no change of price."))
    if work.now >= tender.joining_closes:
        text = msg("Co-initiators could join until {time}.", time=work.clock_text(tender.joining_closes))
        raise Refusal(text, Rule.GATE_CLOSED)
    offer = AuctionOffer(
        "", BidderRole.CO_INITIATOR, request.price, tender.terms.quantity, tender.terms.partial
    )
    bidder = _newcomer(work, tender, offer)
    keep_offer(work, tender.id, bidder, offer)
    _announce(work, Action.TENDER_JOINED, tender.id, bidder, tender.terms, offer.price)


@handles(RespondToTender)
def respond_to_tender(work: Work, request: RespondToTender) -> None:
    tender, ratio = open_tender(work, request.tender_id), request.fuel_ratio
    terms = tender.terms
    offer = AuctionOffer(
        "", BidderRole.RESPONSE, request.price, request.quantity, request.partial and terms.partial
    )
    bidder = _newcomer(work, tender, offer)
    if not terms.partial and request.quantity != terms.quantity:
        raise Refusal(
            msg("This auction trades only its whole {quantity} MW.", quantity=terms.quantity),
            Rule.BAD_QUANTITY,
        )
    if terms.fuel and not (ratio and 0 < ratio <= _MOST_FUEL_RATIO and fits(ratio, 4)):
        raise Refusal(
            msg(
                "The fuel ratio is above zero and at most {most}, with up to four decimals.",
                most=_MOST_FUEL_RATIO,
            )
        )
    keep_offer(work, tender.id, bidder, offer, ratio if terms.fuel else None)
    # No figures: the operator reads the trail too. They are recorded when the session opens.
    record(work, Action.TENDER_ANSWERED, bidder.id, id=tender.id)


def _standing_offer(work: Work, tender_id: int) -> TenderOfferRow:
    offer = _own_offer(work, tender_id)
    if offer is None or offer.withdrawn:
        raise Refusal(msg("Your company has no offer in this auction."))
    return offer


@handles(ImprovePrice)
def improve_price(work: Work, request: ImprovePrice) -> None:
    tender = open_tender(work, request.tender_id)
    own, side = _standing_offer(work, tender.id), tender.terms.side
    if tender.terms.fuel:
        raise Refusal(msg("Fuel processing has no co-initiators, and no change of price."))
    if own.role == BidderRole.RESPONSE:
        raise Refusal(msg("A response is firm. Only initiators may improve their price."))
    require_unsuspended(work, work.profile.market(BilateralRules).id)
    _refuse(penalties.why_barred(work, work.subject(), tender.terms.product.last_day), Rule.NOT_ENTITLED)
    check_price(work, tender.terms.product, request.price)
    published = (
        o.price for o in offers_of(work, tender.id) if o.role != BidderRole.RESPONSE and not o.withdrawn
    )
    _refuse(
        improvement_fault(
            side,
            own.price,
            request.price,
            best=min(published, key=lambda price: side.sign * price),
            changed_before=own.improved is not None,
            percent=work.profile.market(BilateralRules).improvement_percent,
        )
    )
    this = update(tender_offers).filter_by(tender_id=tender.id, participant_id=own.participant_id)
    work.db.execute(this.values(improved=rounded(request.price), turn=_next_turn(work)))
    record(work, Action.TENDER_IMPROVED, own.participant_id, id=tender.id)


@handles(WithdrawFromTender)
def withdraw_from_tender(work: Work, request: WithdrawFromTender) -> None:
    tender = open_tender(work, request.tender_id)
    own = _standing_offer(work, tender.id)
    this = update(tender_offers).filter_by(tender_id=tender.id, participant_id=own.participant_id)
    work.db.execute(this.values(withdrawn=True))
    audience = own.participant_id if own.role == BidderRole.RESPONSE else EVERYONE
    record(work, Action.TENDER_LEFT, audience, id=tender.id, name=work.subject().name)
    penalties.impose(
        work, own.participant_id, msg("An offer was withdrawn from auction {id}.", id=tender.id), tender.id
    )
