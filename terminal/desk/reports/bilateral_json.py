"""The JSON of bilateral trading. It is public: keys may be added, but never renamed or removed."""

from dataclasses import asdict

from terminal.desk.reports.day_ahead_json import Json
from terminal.exchange.api.bilateral.auctions import Deal, Origin, Penalty, Tender
from terminal.exchange.api.bilateral.schedules import DaySchedules, Schedule
from terminal.market.products import Product
from terminal.market.profile import MarketProfile


def product(delivered: Product, profile: MarketProfile) -> Json:
    return {
        "first_day": delivered.first_day,
        "last_day": delivered.last_day,
        "profile": delivered.shape,
        "hours": delivered.hours(profile.clock),
    }


def auction(tender: Tender, profile: MarketProfile) -> Json:
    terms = tender.terms
    return {
        "id": tender.id,
        "kind": Origin.FUEL if terms.fuel else Origin.EXTENDED,
        **product(terms.product, profile),
        "side": terms.side,
        "quantity": terms.quantity,
        "partial": terms.partial,
        "clauses": terms.clauses,
        "fuel": terms.fuel and asdict(terms.fuel),
        "joining_closes": tender.joining_closes,
        "session": tender.session,
        "held": tender.held,
        "offers": [asdict(offer) for offer in tender.offers],
        "pairs": [asdict(pair) for pair in tender.pairs],
    }


def contract(deal: Deal, profile: MarketProfile) -> Json:
    return {
        "id": deal.id,
        "kind": deal.origin,
        "auction": deal.tender_id,
        "status": deal.status,
        "made": deal.made,
        **product(deal.product, profile),
        "buyer": deal.buyer or None,
        "seller": deal.seller or None,
        "side": deal.own_side,
        "price": deal.price,
        "quantity": deal.quantity,
        "signed_by": deal.signed_by,
        "at_fault": deal.at_fault,
        "last_delivery": deal.last_delivery,
        "compensation": deal.compensation,
    }


def penalty(imposed: Penalty) -> Json:
    return {
        "id": imposed.id,
        "company": imposed.company,
        "imposed": imposed.imposed,
        "cause": imposed.cause,
        "amount": imposed.amount,
        "paid": imposed.paid,
        "suspended_until": imposed.suspended_until,
        "own_share": imposed.own_share,
    }


def notification(schedule: Schedule) -> Json:
    return {
        "id": schedule.agreement_id,
        "reference": schedule.reference,
        "seller": schedule.seller,
        "buyer": schedule.buyer,
        "first_day": schedule.first_day,
        "last_day": schedule.last_day,
        "side": schedule.own_side,
        "sold": schedule.sold,
        "bought": schedule.bought,
        "agreed": schedule.agreed,
        "differing": schedule.differing,
    }


def notifications(day: DaySchedules) -> Json:
    return {
        "day": day.day,
        "notify_by": day.notify_by,
        "correct_by": day.correct_by,
        "final": day.final,
        "contracts": [notification(schedule) for schedule in day.schedules],
        "net_position": day.net_position,
    }
