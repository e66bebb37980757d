"""Correcting a trade confirmation after an objection was upheld."""

from dataclasses import replace

from terminal.exchange.api.actions import Action
from terminal.exchange.api.interface import Refusal
from terminal.exchange.api.objections import DecideObjection, Objection
from terminal.exchange.embedded import settlement
from terminal.exchange.embedded.audit import record
from terminal.exchange.embedded.day_ahead import confirmations
from terminal.exchange.embedded.day_ahead.results import published_results
from terminal.exchange.embedded.work import Work
from terminal.market.amounts import fits, plain
from terminal.market.settlement import Segment
from terminal.text import msg


def correct(work: Work, objection: Objection, request: DecideObjection) -> None:
    profile, old = work.profile, confirmations.named(work, objection.confirmation)
    results, trade = published_results(work, old.day), confirmations.trade_of(old)
    if (quantity := request.quantity) is not None:
        offered = sum(pair.quantity for pair in old.pairs)
        if not (0 <= quantity <= offered and fits(quantity, profile.quantity_decimals)):
            tick = profile.quantity_tick
            raise Refusal(msg("The quantity is 0 to {most} MW, in steps of {tick}.", most=offered, tick=tick))
        trade = replace(trade, quantity=quantity)
    if (price := request.price) is not None:
        scale = profile.price_scale(old.day, results.rate)
        if not (scale and price in scale and fits(price, profile.price_decimals)):
            raise Refusal(msg("The price must be on the scale, with up to two decimals."))
        trade = replace(trade, corrected_price=price)
    confirmations.reissue(work, old, results, trade)
    participant, new = work.subject(old.participant), confirmations.named(work, old.id)
    settlement.update_obligation(work, participant, old.day, Segment.DAY_AHEAD)
    figures = {"quantity": plain(new.quantity, profile.quantity_decimals), "price": new.price, "day": new.day}
    record(
        work,
        Action.CONFIRMATION_CORRECTED,
        participant.id,
        confirmation=new.id,
        version=new.version,
        **figures,
    )
    work.review(participant.id)
