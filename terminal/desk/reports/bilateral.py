"""The lists of bilateral auctions, contracts and penalties."""

from collections.abc import Callable
from decimal import Decimal
from typing import Any

from terminal.desk.reports.columns import Column, Columns
from terminal.exchange.api.bilateral.auctions import (
    Deal,
    DealStatus,
    Origin,
    Pair,
    Penalty,
    Tender,
    TenderOffer,
)
from terminal.exchange.api.bilateral.schedules import DaySchedules, Schedule
from terminal.market.products import Product, shape_label
from terminal.market.profile import MarketProfile
from terminal.matching.bilateral.auctions import BidderRole
from terminal.text import tr


def product_columns(
    make: Columns, product: Callable[[Any], Product], quantity: Callable[[Any], Decimal]
) -> list[Column[Any]]:
    return [
        make.megawatts(tr("Quantity"), quantity),
        Column(tr("First day"), lambda item: product(item).first_day),
        Column(tr("Last day"), lambda item: product(item).last_day),
        Column(tr("Profile"), lambda item: str(shape_label(product(item).shape))),
        make.energy(tr("Energy"), lambda item: quantity(item) * product(item).hours(make.profile.clock)),
    ]


def _tender_status(tender: Tender) -> str:
    if tender.held:
        return tr("Closed at {price}", price=tender.pairs[0].price) if tender.pairs else tr("No trades")
    own = tender.own_offer
    return tr("Open, with your offer") if own and not own.withdrawn else tr("Open for offers")


def tender_columns(make: Columns) -> list[Column[Tender]]:
    return [
        Column(tr("No."), lambda tender: tender.id),
        Column(tr("Kind"), lambda tender: str((Origin.FUEL if tender.terms.fuel else Origin.EXTENDED).label)),
        Column(tr("Status"), _tender_status),
        *make.times(tr("Session"), lambda tender: tender.session),
        Column(tr("Side"), lambda tender: str(tender.terms.side.label)),
        make.price(tr("Price"), lambda tender: tender.offers[0].price),
        *product_columns(make, lambda tender: tender.terms.product, lambda tender: tender.terms.quantity),
        Column(tr("Initiator"), lambda tender: tender.offers[0].company),
    ]


def _remarks(offer: TenderOffer) -> str:
    remarks = {
        tr("Whole only"): not offer.partial,
        tr("Price improved"): offer.improved,
        tr("Withdrawn"): offer.withdrawn,
    }
    return ", ".join(remark for remark, holds in remarks.items() if holds)


def tender_offer_columns(make: Columns, *, fuel: bool) -> list[Column[TenderOffer]]:
    roles = {
        BidderRole.INITIATOR: tr("Initiator"),
        BidderRole.CO_INITIATOR: tr("Co-initiator"),
        BidderRole.RESPONSE: tr("Response"),
    }
    parts = [
        make.price(tr("Tariff"), lambda offer: offer.tariff),
        Column(tr("Fuel ratio"), lambda offer: offer.fuel_ratio),
    ]
    return [
        Column(tr("Participant"), lambda offer: offer.company),
        Column(tr("Role"), lambda offer: roles[offer.role]),
        make.price(tr("Price"), lambda offer: offer.price),
        *(parts if fuel else [make.megawatts(tr("Quantity"), lambda offer: offer.quantity)]),
        Column(tr("Remarks"), _remarks),
    ]


def pair_columns(make: Columns) -> list[Column[Pair]]:
    return [
        Column(tr("Buyer"), lambda pair: pair.buyer),
        Column(tr("Seller"), lambda pair: pair.seller),
        make.megawatts(tr("Quantity"), lambda pair: pair.quantity),
    ]


def _deal_status(deal: Deal) -> str:
    if deal.status is DealStatus.UNSIGNED and deal.own_side in deal.signed_by:
        return tr("The other party is to sign")
    return f"{deal.status.label} ({deal.at_fault.party})" if deal.at_fault else str(deal.status.label)


def deal_columns(make: Columns) -> list[Column[Deal]]:
    return [
        Column(tr("No."), lambda deal: deal.id),
        Column(tr("Status"), _deal_status),
        Column(tr("Buyer"), lambda deal: deal.buyer or tr("Named tomorrow")),
        Column(tr("Seller"), lambda deal: deal.seller or tr("Named tomorrow")),
        make.price(tr("Price"), lambda deal: deal.price),
        *product_columns(make, lambda deal: deal.delivered, lambda deal: deal.quantity),
        Column(tr("Kind"), lambda deal: str(deal.origin.label)),
        *make.times(tr("Time"), lambda deal: deal.made),
        make.money(tr("Compensation"), lambda deal: deal.compensation),
    ]


def penalty_columns(make: Columns) -> list[Column[Penalty]]:
    return [
        *make.times(tr("Time"), lambda penalty: penalty.imposed),
        Column(tr("Participant"), lambda penalty: penalty.company),
        Column(tr("Reason"), lambda penalty: str(penalty.cause)),
        make.money(tr("Amount"), lambda penalty: penalty.amount),
        make.money(tr("Your share"), lambda penalty: penalty.own_share),
        Column(tr("Paid"), lambda penalty: penalty.paid),
        Column(tr("Suspended through"), lambda penalty: penalty.suspended_until or tr("Until it is paid")),
    ]


def _schedule_status(schedule: Schedule) -> str:
    if not (schedule.sold and schedule.bought):
        if schedule.sold or schedule.bought:
            return tr("Awaits the buyer") if schedule.sold else tr("Awaits the seller")
        return tr("Not notified")
    if schedule.differing:
        return tr("Hours that differ: {count}", count=len(schedule.differing))
    return tr("All hours agree")


def schedule_columns(make: Columns) -> list[Column[Schedule]]:
    return [
        Column(tr("No."), lambda schedule: schedule.agreement_id),
        Column(tr("Reference"), lambda schedule: schedule.reference),
        Column(tr("Seller"), lambda schedule: schedule.seller),
        Column(tr("Buyer"), lambda schedule: schedule.buyer),
        make.energy(tr("Agreed"), lambda schedule: sum(schedule.agreed, Decimal(0))),
        Column(tr("Status"), _schedule_status),
    ]


def deadlines_text(profile: MarketProfile, day: DaySchedules) -> str:
    if day.final:
        return tr("This day is final. The hours that agree are validated.")
    return tr(
        "Notify by {notify}. Correct a mismatch by {correct}.",
        notify=profile.clock_text(day.notify_by),
        correct=profile.clock_text(day.correct_by),
    )
