"""Explains each step and block of a published day, from her confirmations and the prices."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal

from terminal.analysis.reasons import Fills, Reason, explain
from terminal.desk.desk import Desk
from terminal.errors import UserError
from terminal.exchange.api.day_ahead.offers import GetBiddingPosition
from terminal.exchange.api.day_ahead.results import Confirmation, GetResults, ListConfirmations
from terminal.exchange.api.live import CorrectFill, Correction, ListCorrections
from terminal.market.offer import Offer
from terminal.market.terms import Terms
from terminal.text import msg

_CORRECTED = msg("You corrected this fill, from the portal's confirmation.")


def explained_day(desk: Desk, day: date) -> list[tuple[Offer, Reason]]:
    if not (results := desk.call(GetResults(day))):
        return []
    trades, prices = desk.call(ListConfirmations(day)), results.zones[desk.profile.zone].prices
    corrections = desk.call(ListCorrections(day)) if desk.is_live else []
    corrected, explained = {(one.offer_id, one.part, one.index) for one in corrections}, []
    for detail in desk.standing_offers(day, day):
        own = [trade for trade in trades if trade.offer_id == detail.version.id]
        terms = Terms.standard(desk.profile, day, results.rate, detail.definitions)
        fills = _fills(detail.offer, own, desk.profile.base_minutes)
        reasons = explain(detail.offer, terms, prices, fills, declared=results.declared)
        for reason in reasons:
            is_hers = (detail.version.id, reason.part, reason.index) in corrected
            explained.append((detail.offer, replace(reason, message=_CORRECTED) if is_hers else reason))
    return explained


def correct_fill(desk: Desk, offer: Offer, reason: Reason, filled: Decimal | None) -> None:
    standing = desk.call(GetBiddingPosition(offer.key)).standing
    if not standing or standing.offer != offer:
        raise UserError(msg("That bid is not in the version that counts."))
    desk.call(CorrectFill(Correction(standing.version.id, reason.part, reason.index, filled)))


def _fills(offer: Offer, trades: Sequence[Confirmation], base_minutes: int) -> Fills:
    filled = {
        (trade.block or trade.last * base_minutes // trade.minutes, pair.price): pair.filled
        for trade in trades
        for pair in trade.pairs
    }
    return Fills(
        tuple(filled.get((step.interval, step.price), Decimal(0)) for step in offer.steps),
        tuple(filled.get((block.id, block.price), Decimal(0)) for block in offer.blocks),
    )
