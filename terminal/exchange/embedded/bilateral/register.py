"""The register of contracts: made by a session, then signed or refused, and perhaps terminated."""

from dataclasses import asdict, replace
from datetime import date
from decimal import Decimal

from sqlalchemy import ColumnElement, func, select, true, update

from terminal.exchange.api.actions import Action
from terminal.exchange.api.bilateral.auctions import (
    Deal,
    DealStatus,
    ListDeals,
    Origin,
    RefuseDeal,
    SignDeal,
    TerminateDeal,
)
from terminal.exchange.api.interface import Refusal
from terminal.exchange.embedded.audit import tell
from terminal.exchange.embedded.bilateral import penalties
from terminal.exchange.embedded.continuous import order_store
from terminal.exchange.embedded.work import Work, checked_text, handles
from terminal.exchange.storage import tables as t
from terminal.exchange.storage.bilateral_tables import DealRow, deals, tender_offers
from terminal.exchange.storage.continuous_tables import orders
from terminal.exchange.storage.rows import ParticipantRow
from terminal.market.amounts import plain
from terminal.market.calendar import ONE_DAY
from terminal.market.contracts import Contract
from terminal.market.offer import Side
from terminal.market.orders import price_fault
from terminal.market.problems import Rule
from terminal.market.products import Product, compensation
from terminal.market.rules import BilateralRules
from terminal.text import msg

_c = deals.c


def check_price(work: Work, product: Product, price: Decimal) -> None:
    scale = work.profile.market(BilateralRules).price_scale(product.first_day)
    if fault := price_fault(work.profile, scale, price):
        raise Refusal(fault.message, Rule.PRICE_SCALE)


def enter(
    work: Work,
    origin: Origin,
    product: Product,
    parties: tuple[ParticipantRow, ParticipantRow],
    price: Decimal,
    quantity: Decimal,
    tender_id: int | None = None,
) -> None:
    """`parties` are the buyer and the seller. A simulated one signs at once."""
    buyer, seller = parties
    signed = tuple(side for side, party in zip(Side, parties, strict=True) if party.simulated)
    row = asdict(product) | {
        "origin": origin,
        "tender_id": tender_id,
        "made": work.now,
        "buyer_id": buyer.id,
        "seller_id": seller.id,
        "price": price,
        "quantity": quantity,
        "signed_by": signed,
        "status": DealStatus.SIGNED if len(signed) == 2 else DealStatus.UNSIGNED,
    }
    deal = work.add(DealRow, row)
    shown = plain(quantity, work.profile.quantity_decimals)
    _tell_parties(
        work.as_system(), Action.DEAL_MADE, deal, quantity=shown, price=price, product=product.label
    )


def delivering(work: Work, party: ParticipantRow, day: date) -> list[tuple[DealRow, Side]]:
    """One that awaits signing counts, since it is firm."""
    in_force = _c.first_day <= day, func.coalesce(_c.last_delivery, _c.last_day) >= day
    found = work.find(DealRow, _of(party.id), _c.status != DealStatus.REFUSED, *in_force, order_by=[_c.id])
    return [(deal, side) for deal in found for side in Side if deal.party(side) == party.id]


def _tell_parties(work: Work, action: Action, deal: DealRow, **details: object) -> None:
    tell(work, action, deal.buyer_id, deal.seller_id, id=deal.id, **details)


def _own(work: Work) -> ColumnElement[bool]:
    return true() if work.caller.is_operator else _of(work.caller.participant_id)


def _of(participant_id: int | None) -> ColumnElement[bool]:
    return (_c.buyer_id == participant_id) | (_c.seller_id == participant_id)


def _own_side(work: Work, deal: DealRow) -> Side | None:
    return next((side for side in Side if deal.party(side) == work.caller.participant_id), None)


def _is_anonymous(work: Work, deal: DealRow) -> bool:
    """A party that refuses to sign is named all the same."""
    return deal.origin is Origin.NEGOTIATED and deal.made >= work.profile.day(work.today).start


@handles(ListDeals)
def list_deals(work: Work, request: ListDeals) -> list[Deal]:
    if request.published:
        start, end = work.profile.day(request.first_day).start, work.profile.day(request.last_day).end
        wanted = (_c.made >= start) & (_c.made < end)
    else:
        wanted = _own(work) & (_c.last_day >= request.first_day) & (_c.first_day <= request.last_day)
    names = dict(work.db.execute(select(t.participants.c.id, t.participants.c.name)).all())

    def seen(deal: DealRow) -> Deal:
        own_side = _own_side(work, deal)
        hidden = _is_anonymous(work, deal) and not work.caller.is_operator
        buyer, seller = (
            "" if hidden and side not in (own_side, deal.at_fault) else names[deal.party(side)]
            for side in Side
        )
        return Deal(
            deal.id,
            deal.origin,
            deal.made,
            deal.product,
            buyer,
            seller,
            own_side,
            deal.price,
            deal.quantity,
            deal.status,
            deal.signed_by,
            deal.at_fault,
            deal.last_delivery,
            deal.compensation if own_side or work.caller.is_operator else None,
            deal.tender_id,
        )

    return [seen(deal) for deal in work.find(DealRow, wanted, order_by=[_c.id.desc()])]


def _deal(work: Work, deal_id: int, status: DealStatus) -> DealRow:
    deal = work.first(DealRow, _c.id == deal_id, _own(work))
    if deal is None:
        raise Refusal(msg("You have no contract {id}.", id=deal_id))
    in_delivery = deal.status == DealStatus.UNSIGNED and work.today >= deal.first_day  # as good as signed
    if deal.status != status and not in_delivery:
        raise Refusal(msg("Contract {id} has the status “{status}”.", id=deal_id, status=deal.status.label))
    return deal


def _unsigned_side(deal: DealRow, side: Side | None) -> Side:
    if side is None:
        raise Refusal(msg("As the operator, name the side that did not sign."))
    if side in deal.signed_by:
        raise Refusal(msg("That side has already signed contract {id}.", id=deal.id))
    return side


@handles(SignDeal)
def sign_deal(work: Work, request: SignDeal) -> None:
    deal = _deal(work, request.deal_id, DealStatus.UNSIGNED)
    side = _unsigned_side(deal, _own_side(work, deal))
    status = DealStatus.SIGNED if deal.signed_by else DealStatus.UNSIGNED
    work.db.execute(
        update(deals).filter_by(id=deal.id).values(signed_by=(*deal.signed_by, side), status=status)
    )
    _tell_parties(work, Action.DEAL_SIGNED, deal, party=side.party)


@handles(RefuseDeal)
def refuse_deal(work: Work, request: RefuseDeal) -> None:
    deal = _deal(work, request.deal_id, DealStatus.UNSIGNED)
    reason = checked_text(request.reason, msg("The reason"))
    if work.today >= deal.first_day:
        raise Refusal(msg("Its delivery has begun, so only the operator can end it, with compensation."))
    side = _unsigned_side(deal, request.side if work.caller.is_operator else _own_side(work, deal))
    work.db.execute(update(deals).filter_by(id=deal.id).values(status=DealStatus.REFUSED, at_fault=side))
    _tell_parties(work, Action.DEAL_REFUSED, deal, party=side.party, reason=reason)
    penalty = penalties.impose(work, deal.party(side), msg("Contract {id} was not signed.", id=deal.id))
    penalties.share_out(work, penalty, [*_bidders(work, deal), deal.buyer_id, deal.seller_id])


def _bidders(work: Work, deal: DealRow) -> list[int]:
    """In continuous negotiation, the session is that product on that day."""
    if deal.tender_id:
        query = select(tender_offers.c.participant_id).filter_by(tender_id=deal.tender_id, withdrawn=False)
        return list(work.db.scalars(query.order_by(tender_offers.c.turn)))
    contract = Contract.of(deal.product, work.profile)
    day, o = work.profile.day(work.profile.date_of(deal.made)), orders.c
    query = select(o.participant_id).filter_by(**asdict(contract))
    in_the_session = o.entered < day.end, o.expires > day.start, order_store.LIVE | (o.changed >= day.start)
    return list(work.db.scalars(query.where(*in_the_session).order_by(o.id)))


@handles(TerminateDeal)
def terminate_deal(work: Work, request: TerminateDeal) -> Decimal:
    deal = _deal(work, request.deal_id, DealStatus.SIGNED)
    reason = checked_text(request.reason, msg("The reason"))
    if not work.today <= request.last_delivery < deal.last_day:
        raise Refusal(msg("The last day of delivery is from today, and before {day}.", day=deal.last_day))
    rest = replace(deal.product, first_day=max(deal.first_day, request.last_delivery + ONE_DAY))
    check_price(work, rest, price := request.equivalent_price)
    energy = Decimal(0) if deal.origin == Origin.FUEL else deal.quantity * rest.hours(work.profile.clock)
    owed = compensation(request.at_fault, energy, deal.price, price)
    ending = {"at_fault": request.at_fault, "last_delivery": request.last_delivery, "compensation": owed}
    work.db.execute(update(deals).filter_by(id=deal.id).values(status=DealStatus.TERMINATED, **ending))
    details = {"party": request.at_fault.party, "currency": work.profile.currency, "equivalent_price": price}
    _tell_parties(work, Action.DEAL_TERMINATED, deal, **ending, **details, reason=reason)
    return owed
