"""Gathers a participant's orders and trades of one day for the REMIT report."""

from collections.abc import Iterator
from datetime import date
from typing import Literal

from terminal.exchange.api.day_ahead.offers import OfferDetail, OfferStatus
from terminal.exchange.api.day_ahead.results import Confirmation
from terminal.exchange.day_book import book_entry
from terminal.exchange.embedded.day_ahead import confirmations, offer_store, schedule
from terminal.exchange.embedded.work import Work
from terminal.exchange.storage.day_ahead_tables import offers
from terminal.exchange.storage.rows import ParticipantRow
from terminal.market.timetable import Milestone
from terminal.matching.day_ahead.book import Order
from terminal.xml.remit import ReportedBid, ReportedOrder, ReportedTrade, TradeReport


def trade_report(work: Work, participant: ParticipantRow, day: date) -> TradeReport:
    """Every version's bids are reported; those that did not reach the auction are marked withdrawn."""
    versions = offer_store.details(work, offers.c.day == day, offers.c.participant_id == participant.id)
    by_id = {detail.version.id: detail for detail in versions}
    trades = confirmations.find(work, *confirmations.latest_of(day, participant.id))
    return TradeReport(
        work.profile,
        day,
        gate_closure=schedule.timetable(work, day).times[Milestone.CLOSE],
        eic=participant.eic,
        acer_code=participant.acer_code,
        orders=[order for detail in reversed(versions) for order in _orders(work, detail)],
        trades=[_trade(work, trade, by_id[trade.offer_id]) for trade in trades],
    )


def _step_name(detail: OfferDetail, index: int) -> str:
    return f"{detail.offer.day:%y%m%d}-{detail.version.id}-S{index + 1}"


def _block_name(detail: OfferDetail, block_id: str) -> str:
    """By position, since the schema cannot hold every character that a block's own id may have."""
    index = [block.id for block in detail.offer.blocks].index(block_id)
    return f"{detail.offer.day:%y%m%d}-{detail.version.id}-B{index + 1}"


def _orders(work: Work, detail: OfferDetail) -> Iterator[ReportedOrder]:
    version = detail.version
    status: Literal["ACT", "WIT"] = "ACT" if version.status is OfferStatus.ACTIVE else "WIT"
    entry = book_entry("", work.profile.zone, detail.offer, offer_store.stored_terms(work, detail))

    def bid(name: str, o: Order) -> ReportedBid:
        return ReportedBid(name, o.side, o.first, o.last, o.price, o.quantity, version.user, version.received)

    for index, order in enumerate(entry.steps):
        yield ReportedOrder(bid(_step_name(detail, index), order), "LIM", status)
    for block, order in zip(detail.offer.blocks, entry.blocks, strict=True):
        parent = block.parent and _block_name(detail, block.parent)
        yield ReportedOrder(
            bid(_block_name(detail, block.id), order), "LIN" if parent else "BLO", status, parent
        )


def _trade(work: Work, trade: Confirmation, detail: OfferDetail) -> ReportedTrade:
    if trade.block is None:
        interval = trade.last * work.profile.base_minutes // trade.minutes
        indices = [index for index, step in enumerate(detail.offer.steps) if step.interval == interval]
        orders = tuple(
            _step_name(detail, i) for i, pair in zip(indices, trade.pairs, strict=True) if pair.filled
        )
    else:
        orders = (_block_name(detail, trade.block),)
    user = detail.version.user
    bid = ReportedBid(
        trade.id, trade.side, trade.first, trade.last, trade.price, trade.quantity, user, trade.issued
    )
    return ReportedTrade(
        bid, trade.value, orders, "N" if trade.version == 1 else "M" if trade.quantity else "C"
    )
