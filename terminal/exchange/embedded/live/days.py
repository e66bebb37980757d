"""Gathers all that the record holds of some delivery days, for the imbalance and the month's report."""

from collections import defaultdict
from datetime import date
from decimal import Decimal

from sqlalchemy import select

from terminal.exchange.api.day_ahead.offers import OfferDetail, OfferStatus, PortalState
from terminal.exchange.api.interface import Refusal
from terminal.exchange.api.live import ListRecordedDays, Metered, RecordedDay
from terminal.exchange.embedded.day_ahead import offer_store
from terminal.exchange.embedded.live import outside_trades
from terminal.exchange.embedded.work import LIVE_HANDLERS, Work, handles
from terminal.exchange.storage import day_ahead_tables
from terminal.exchange.storage import tables as t
from terminal.exchange.storage.live_tables import MeterRow, OutsideTradeRow, meter_values
from terminal.market.amounts import hours
from terminal.market.calendar import ONE_DAY
from terminal.market.offer import Side
from terminal.market.position import Delivery, net_sales
from terminal.market.schedules import total
from terminal.market.terms import megawatts
from terminal.text import msg

_MOST_DAYS = 62


@handles(ListRecordedDays, LIVE_HANDLERS)
def list_recorded_days(work: Work, request: ListRecordedDays) -> list[RecordedDay]:
    company, profile, span = work.subject(), work.profile, (request.first_day, request.last_day)
    if not 1 <= (length := (request.last_day - request.first_day).days + 1) <= _MOST_DAYS:
        raise Refusal(msg("Choose 1 to {most} days, with the first not after the last.", most=_MOST_DAYS))
    hers, o, c, m = (
        t.participants.c.id == company.id,
        day_ahead_tables.offers.c,
        day_ahead_tables.confirmations.c,
        meter_values.c,
    )
    published = work.db.scalars(
        select(day_ahead_tables.auctions.c.results).where(day_ahead_tables.auctions.c.day.between(*span))
    )
    results = {one.day: one for one in published}
    offers: dict[date, list[OfferDetail]] = defaultdict(list)
    for detail in offer_store.details(work, hers, o.status == OfferStatus.ACTIVE, o.day.between(*span)):
        offers[detail.offer.day].append(detail)
    traded: dict[tuple[date, Side], list[Delivery]] = defaultdict(list)
    confirmed = select(c.day, o.side, c.first, c.last, c.quantity).join_from(
        day_ahead_tables.confirmations, day_ahead_tables.offers
    )
    for day, side, first, last, quantity in work.db.execute(
        confirmed.where(c.participant_id == company.id, c.latest, c.day.between(*span))
    ):
        traded[day, side].append(Delivery(Side.SELL, range(first, last + 1), quantity))  # each side's own MW
    metered: dict[date, dict[Side, Metered]] = defaultdict(dict)
    for row in work.find(MeterRow, hers, m.day.between(*span)):
        metered[row.day][row.side] = row.megawatts
    elsewhere = outside_trades.between(work, company, *span)
    return [
        RecordedDay(
            day,
            results[day].zones[profile.zone].prices if day in results else None,
            results[day].source if day in results else "",
            bool(offers[day]),
            all(detail.version.portal is PortalState.UPLOADED for detail in offers[day]),
            _offered(work, day, offers[day]),
            tuple(net_sales(profile.base_count(day), traded[day, Side.SELL])),
            tuple(net_sales(profile.base_count(day), traded[day, Side.BUY])),
            *_elsewhere(work, day, elsewhere),
            metered[day],
        )
        for day in (request.first_day + offset * ONE_DAY for offset in range(length))
    ]


def _offered(work: Work, day: date, offers: list[OfferDetail]) -> tuple[Decimal, ...]:
    parts = []
    for detail in offers:
        width, own = detail.offer.minutes // work.profile.base_minutes, offer_store.stored_terms(work, detail)
        parts.append(
            (detail.offer.side.sign, [mw for mw in megawatts(detail.offer, own) for _ in range(width)])
        )
    return tuple(total(work.profile.base_count(day), parts))


def _elsewhere(work: Work, day: date, trades: list[OutsideTradeRow]) -> tuple[tuple[Decimal, ...], Decimal]:
    span = work.profile.day(day)
    start, end = span.start, span.end
    delivering = [
        (x, outside_trades.delivery(work, x, day)) for x in trades if x.end > start and x.start < end
    ]
    values = (x.side.sign * x.quantity * (x.price or 0) * len(part.intervals) for x, part in delivering)
    net = net_sales(work.profile.base_count(day), (part for _, part in delivering))
    return tuple(net), sum(values, Decimal(0)) * hours(work.profile.base_minutes)
