"""Results, estimated from the published prices as in a backtest, with the fills that she has corrected."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Literal

from sqlalchemy import ColumnElement, delete, insert, select, union

from terminal.analysis.backtest import backtest
from terminal.exchange.api.actions import Action
from terminal.exchange.api.day_ahead.offers import GetOffer, OfferDetail, OfferStatus
from terminal.exchange.api.day_ahead.results import Results, ZoneResult
from terminal.exchange.api.interface import Refusal
from terminal.exchange.api.live import (
    CorrectFill,
    Correction,
    ListCorrections,
    ListDaysWithoutPrices,
    TakePrices,
    TakeRates,
)
from terminal.exchange.day_book import book_entry
from terminal.exchange.embedded import settlement
from terminal.exchange.embedded.audit import record
from terminal.exchange.embedded.day_ahead import bidding, confirmations, offer_store
from terminal.exchange.embedded.day_ahead.confirmations import Cleared
from terminal.exchange.embedded.day_ahead.results import published_results, results_of
from terminal.exchange.embedded.rates import rate_for
from terminal.exchange.embedded.work import EVERYONE, LIVE_HANDLERS, Work, checked_name, handles
from terminal.exchange.storage import tables as t
from terminal.exchange.storage.day_ahead_tables import auctions, offers
from terminal.exchange.storage.live_tables import corrections, meter_values
from terminal.exchange.storage.rows import ParticipantRow
from terminal.market.amounts import RATE_PLACES, checked_rate, exact, fits, plain
from terminal.market.offer import Side
from terminal.market.prices import EURO, DayPrices
from terminal.market.settlement import Segment
from terminal.text import msg


@handles(TakeRates, LIVE_HANDLERS)
def take_rates(work: Work, request: TakeRates) -> None:
    for day, rate in sorted(request.rates.items()):
        if work.db.scalar(select(t.rates.c.rate).filter_by(day=day)) != checked_rate(rate):
            work.db.execute(delete(t.rates).filter_by(day=day))
            work.db.execute(insert(t.rates).values(day=day, rate=rate))
            record(work, Action.RATE_SET, EVERYONE, day=day, rate=plain(rate, RATE_PLACES))


@handles(TakePrices, LIVE_HANDLERS)
def take_prices(work: Work, request: TakePrices) -> bool:
    profile, day = work.profile, request.prices.day
    rate, earlier = rate_for(work, day).rate, results_of(work, day)
    prices = _real_prices(work, request.prices, rate).at(profile.base_minutes).prices
    if earlier and earlier.zones[profile.zone].prices == prices:
        return False
    nothing = (Decimal(0),) * len(prices)  # the market's volumes are not known
    results = Results(
        day,
        version=earlier.version + 1 if earlier else 1,
        published=work.now,
        declared=False,
        rate=rate,
        vat=profile.vat.on(day),
        fee=profile.fee.on(day),
        zones={profile.zone: ZoneResult(prices, nothing, nothing)},
        flows=(),
        source=checked_name(request.prices.source, msg("The prices' source")),
    )
    work.db.execute(delete(auctions).filter_by(day=day))
    work.db.execute(insert(auctions).values(day=day, results=results))
    for company in work.find(ParticipantRow, order_by=[t.participants.c.id]):
        estimate(work.as_system(), company, day)
    return True


def _real_prices(work: Work, prices: DayPrices, rate: Decimal | None) -> DayPrices:
    profile, day = work.profile, prices.day
    if not prices.is_real:
        text = msg(
            "The live desk takes only this market's real prices. These are: {source}.", source=prices.label
        )
        raise Refusal(text)
    if prices.minutes not in (15, 30, 60) or len(prices.prices) != profile.day(day).count(prices.minutes):
        raise Refusal(msg("The prices of {day} do not cover that day exactly.", day=day))
    if prices.named_currency() == profile.currency:
        return prices
    if prices.currency != EURO or rate is None:
        text = msg(
            "The prices of {day} are in {theirs}. Use prices in {ours}, or give the day's rate for the euro.",
            day=day,
            theirs=prices.currency,
            ours=profile.currency,
        )
        raise Refusal(text)
    return prices.converted(profile.currency, rate)


def estimate(work: Work, company: ParticipantRow, day: date) -> None:
    """Brings her confirmations and her note into line with the record. Without prices there are none."""
    if not (results := results_of(work, day)):
        return
    standing = offer_store.details(
        work, *offer_store.standing_for(day), offers.c.participant_id == company.id
    )
    before = confirmations.find(work, *confirmations.latest_of(day, company.id))
    trades = [trade for detail in reversed(standing) for trade in _trades(work, detail, results)]
    confirmations.confirm(work, company, results, trades)
    settlement.update_obligation(work, company, day, Segment.DAY_AHEAD)
    changed = before != confirmations.find(work, *confirmations.latest_of(day, company.id))
    if changed or (standing and not before):
        minutes = work.profile.base_minutes
        bought, sold = (
            exact(confirmations.energy_of(trades, side, minutes)) for side in (Side.BUY, Side.SELL)
        )
        record(
            work,
            Action.RESULTS_ESTIMATED,
            company.id,
            day=day,
            source=results.source,
            bought=bought,
            sold=sold,
        )


def _trades(work: Work, detail: OfferDetail, results: Results) -> Iterator[Cleared]:
    profile, terms = work.profile, offer_store.stored_terms(work, detail)
    prices = DayPrices(
        results.day, profile.base_minutes, results.zones[profile.zone].prices, profile.currency, ""
    )
    fills = backtest(detail.offer, terms, [prices]).days[0].fills
    entry = book_entry("", profile.zone, detail.offer, terms)
    accepted = {
        o.id: mw for o, mw in zip(entry.steps + entry.blocks, fills.steps + fills.blocks, strict=True)
    }
    for correction in _corrections(work, offers.c.id == detail.version.id):
        order = (entry.steps if correction.part == "steps" else entry.blocks)[correction.index]
        accepted[order.id] = correction.filled or Decimal(0)
    return confirmations.cleared_bids(detail, entry, accepted)


@handles(ListDaysWithoutPrices, LIVE_HANDLERS)
def list_days_without_prices(work: Work, _request: ListDaysWithoutPrices) -> list[date]:
    in_use = union(select(offers.c.day).filter_by(status=OfferStatus.ACTIVE), select(meter_values.c.day))
    return sorted(set(work.db.scalars(in_use)) - set(work.db.scalars(select(auctions.c.day))))


def _corrections(work: Work, *conditions: ColumnElement[bool]) -> list[Correction]:
    query = select(corrections).join(offers).where(*conditions)
    return [Correction(*row) for row in work.db.execute(query.order_by(*corrections.primary_key))]


@handles(ListCorrections, LIVE_HANDLERS)
def list_corrections(work: Work, request: ListCorrections) -> list[Correction]:
    return _corrections(work, offers.c.day == request.day, offers.c.participant_id == work.subject().id)


@handles(CorrectFill, LIVE_HANDLERS)
def correct_fill(work: Work, request: CorrectFill) -> None:
    new, profile = request.correction, work.profile
    detail = bidding.get_offer(work, GetOffer(new.offer_id))
    day, entry = (
        detail.offer.day,
        book_entry("", profile.zone, detail.offer, offer_store.stored_terms(work, detail)),
    )
    published_results(work, day)
    orders = entry.steps if new.part == "steps" else entry.blocks
    if detail.version.status is not OfferStatus.ACTIVE or not 0 <= new.index < len(orders):
        raise Refusal(msg("That bid is not in the version that counts."))
    bid, key = orders[new.index], {"offer_id": new.offer_id, "part": new.part, "position": new.index}
    work.db.execute(delete(corrections).filter_by(**key))
    filled = msg("left to the estimate")
    if new.filled is not None:
        _check_fill(work, new.part, new.filled, bid.quantity)
        work.db.execute(insert(corrections).values(**key, filled=new.filled))
        filled = msg("filled with {quantity} MW", quantity=plain(new.filled, profile.quantity_decimals))
    period = profile.day(day).period_label(bid.first, bid.last, profile.base_minutes)
    about = {"period": period, "price": plain(bid.price, profile.price_decimals), "filled": filled}
    offer_store.record_about(work, Action.FILL_CORRECTED, detail.version, **about)
    estimate(work, work.subject(), day)


def _check_fill(work: Work, part: Literal["steps", "blocks"], filled: Decimal, offered: Decimal) -> None:
    if part == "blocks" and filled not in (0, offered):
        raise Refusal(msg("A block trades all of its {quantity} MW, or nothing.", quantity=offered))
    if not (0 <= filled <= offered and fits(filled, work.profile.quantity_decimals)):
        tick = work.profile.quantity_tick
        raise Refusal(msg("The quantity is 0 to {most} MW, in steps of {tick}.", most=offered, tick=tick))
