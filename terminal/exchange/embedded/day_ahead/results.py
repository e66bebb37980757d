"""Reading what the auction published."""

from datetime import date
from decimal import Decimal

from sqlalchemy import select

from terminal.exchange.api.day_ahead.results import Curves, GetCurves, GetResults, Results
from terminal.exchange.api.interface import Refusal
from terminal.exchange.day_book import aggregate, price_on_scale
from terminal.exchange.embedded.day_ahead import offer_store
from terminal.exchange.embedded.work import Work, handles
from terminal.exchange.storage import tables as t
from terminal.exchange.storage.day_ahead_tables import auctions, confirmations, offers
from terminal.market.offer import Side
from terminal.text import msg


def results_of(work: Work, day: date) -> Results | None:
    results: Results | None = work.db.scalar(select(auctions.c.results).where(auctions.c.day == day))
    return results


def published_results(work: Work, day: date) -> Results:
    if results := results_of(work, day):
        return results
    raise Refusal(msg("The results for {day} have not been published.", day=day))


@handles(GetResults)
def get_results(work: Work, request: GetResults) -> Results | None:
    return results_of(work, request.day)


@handles(GetCurves)
def get_curves(work: Work, request: GetCurves) -> Curves | None:
    profile, day, interval = work.profile, request.day, request.interval
    results = results_of(work, day)
    scale = results and profile.price_scale(day, results.rate)
    if not results or not scale or not 1 <= interval <= len(results.zones[profile.zone].prices):
        return None
    at_home = t.participants.c.zone == profile.zone
    bids: dict[Side, list[tuple[Decimal, Decimal]]] = {side: [] for side in Side}
    for detail in offer_store.details(work, *offer_store.standing_for(day), at_home):
        offer = detail.offer
        own_interval = (interval - 1) * profile.base_minutes // offer.minutes + 1
        for step in (step for step in offer.steps if step.interval == own_interval):
            if (price := price_on_scale(offer.side, step.price, scale)) is not None:
                bids[offer.side].append((price, step.quantity))

    any_price = {Side.SELL: scale.low, Side.BUY: scale.high}
    c = confirmations.c
    blocks = (
        select(offers.c.side, c.pairs)
        .join_from(confirmations, offers)
        .join(t.participants, t.participants.c.id == c.participant_id)
        .where(at_home, c.day == day, c.latest, c.block.is_not(None), c.first <= interval, c.last >= interval)
    )
    for side, pairs in work.db.execute(blocks):
        bids[side] += [(any_price[side], pair.filled) for pair in pairs]
    for flow in results.flows:
        side = Side.SELL if flow.target == profile.zone else Side.BUY
        bids[side].append((any_price[side], flow.megawatts[interval - 1]))
    if exports := results.net_positions.get(profile.zone):
        side = Side.BUY if exports[interval - 1] > 0 else Side.SELL
        bids[side].append((any_price[side], abs(exports[interval - 1])))
    price = results.zones[profile.zone].prices[interval - 1]
    return Curves(aggregate(bids[Side.SELL], Side.SELL), aggregate(bids[Side.BUY], Side.BUY), price)
