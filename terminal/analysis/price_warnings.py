"""Warnings about prices: one that is far from recent ones, and a buy that meets her own sell."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from statistics import median
from typing import Literal

from terminal.analysis.bids import ZERO, Bid, bids_of, period_label
from terminal.analysis.habits import MAX_DAYS, Habits
from terminal.market.amounts import plain, rounded
from terminal.market.calendar import ONE_DAY
from terminal.market.offer import Offer, Side
from terminal.market.problems import Place, Problem, Rule
from terminal.market.terms import Terms
from terminal.text import Message, msg

FAMILIAR = 2  # within this factor of a price that she has bid, or of the market's median, a price is no slip
SLIPPED = 5  # this factor beyond all her own prices suggests a slipped decimal
NEAR_THE_END = Decimal("0.9")  # of the scale: rates move it daily, and traders type round figures
RATE_DRIFT = Decimal("0.03")  # how far the rate may have moved since she last bid at the floor

_Role = Literal["first", "further", "block"]  # an interval's best pair, one behind it, or a block


@dataclass(frozen=True, slots=True)
class _Market:
    """Recent prices, without their rarest spikes."""

    low: Decimal
    middle: Decimal
    high: Decimal
    level: Decimal  # the mean size of a price, which stays meaningful when most are near zero
    simulated: bool


def former_floor(habits: Habits) -> Problem | None:
    """A copied day or an old template may sell at what used to be the floor."""
    offer, terms, floor = habits.offer, habits.terms, habits.terms.profile.price_min
    if offer.side is not Side.SELL or terms.scale is None:
        return None
    since = (
        o for day, offers in habits.earlier.items() if floor.on(day) == floor.on(offer.day) for o in offers
    )
    meant = {bid.price for other in since for bid in bids_of(other, terms)}
    for role, bid in _with_roles(offer, terms):
        if role != "further" and bid.price not in meant and _is_former_floor(bid.price, offer, terms):
            text = msg(
                "{period}: {price} {currency}/MWh is no longer the lowest price. "
                "To sell at any price, bid {floor}.",
                period=period_label(offer, terms, bid.start, bid.stop),
                price=plain(bid.price, 2),
                currency=terms.profile.currency,
                floor=plain(terms.scale.low, 2),
            )
            return Problem(Rule.UNUSUAL_PRICE, text, Place(bid.part, bid.position, "price"))
    return None


def _is_former_floor(price: Decimal, offer: Offer, terms: Terms) -> bool:
    floor = terms.profile.price_min
    if not (terms.scale and (now := floor.on(offer.day)) < 0):
        return False
    formers = (floor.on(day - ONE_DAY) * terms.scale.low / now for day in floor.changes if day <= offer.day)
    return any(terms.scale.low < former and abs(price - former) <= -former * RATE_DRIFT for former in formers)


def unusual_price(habits: Habits) -> Problem | None:
    offer, terms, market = habits.offer, habits.terms, _recent_market(habits)
    earlier = (other for offers in habits.earlier.values() for other in offers)
    history = {(role, bid.price) for other in earlier for role, bid in _with_roles(other, terms)}
    known = {price for _, price in history}
    usual: dict[_Role, list[Decimal]] = {"first": [], "further": [], "block": []}
    for role, price in history:
        if not _is_deliberate(price, role, offer, terms):
            usual[role].append(price)
    for role, bid in _with_roles(offer, terms):
        if bid.price in known or _is_deliberate(bid.price, role, offer, terms):
            continue
        why = _against_her_own(bid.price, usual[role], market, terms)
        if not why and market and role != "further":
            why = _against_the_market(bid.price, offer.side, market, known)
        if why:
            text = msg(
                "{period}: the price of {price} {currency}/MWh is far from {recent}. "
                "Check its sign and decimal mark.",
                period=period_label(offer, terms, bid.start, bid.stop),
                price=plain(bid.price, 2),
                currency=terms.profile.currency,
                recent=why,
            )
            return Problem(Rule.UNUSUAL_PRICE, text, Place(bid.part, bid.position, "price"))
    return None


def _with_roles(offer: Offer, terms: Terms) -> Iterator[tuple[_Role, Bid]]:
    started = set()
    for bid in bids_of(offer, terms):
        if bid.part == "blocks":
            yield "block", bid
        else:
            yield "further" if bid.start in started else "first", bid
            started.add(bid.start)


def _is_deliberate(price: Decimal, role: _Role, offer: Offer, terms: Terms) -> bool:
    """A sale at zero, a bid at the end of the scale that takes any price, or a reserve at the other end."""
    if offer.side is Side.SELL and (not price or _is_former_floor(price, offer, terms)):
        return True
    scale = terms.scale or terms.profile.price_scale(offer.day, terms.profile.practice.rate)
    if scale is None:
        return False
    at_bottom, at_top = price <= scale.low * NEAR_THE_END, price >= scale.high * NEAR_THE_END
    if role == "further":
        return at_bottom or at_top
    return at_bottom if offer.side is Side.SELL else at_top


def _near(price: Decimal, other: Decimal) -> bool:
    return price * other > 0 and abs(price) <= FAMILIAR * abs(other) and abs(other) <= FAMILIAR * abs(price)


def _against_her_own(
    price: Decimal, usual: list[Decimal], market: _Market | None, terms: Terms
) -> Message | None:
    if not usual or not price or (market and _near(price, market.middle)):
        return None
    sizes = [abs(other) for other in usual]
    too_large, too_small = abs(price) >= SLIPPED * max(sizes), abs(price) * SLIPPED <= min(sizes)
    level = market.level if market else terms.profile.practice.price_level
    # From 1 to 10 lei is tenfold, and changes nothing.
    matters = min(abs(price - other) for other in usual) >= level / 4
    # A lost minus sign, or a stray one.
    flipped = -price in usual and all(other * price < 0 for other in usual)
    if not matters or not (too_large or too_small or flipped):
        return None
    low, high = plain(min(usual), 2), plain(max(usual), 2)
    if low == high:
        return msg("your usual {price}", price=low)
    return msg("your usual {low} to {high}", low=low, high=high)


def _against_the_market(price: Decimal, side: Side, market: _Market, known: set[Decimal]) -> Message | None:
    """Bidding well past the market so as to be sure of trading is usual, so that direction gets more room."""
    if side is Side.SELL:
        floor, ceiling = min(market.low, ZERO) - 2 * market.level, max(market.high * 3 / 2, 4 * market.level)
    else:
        floor, ceiling = (
            min(market.low - market.level / 4, market.level / 5),
            max(2 * market.high, 8 * market.level),
        )
    if floor <= price <= ceiling or any(_near(price, other) for other in known):
        return None
    shown = {"low": plain(rounded(market.low), 2), "high": plain(rounded(market.high), 2)}
    if market.simulated:
        return msg("recent simulated prices, mostly {low} to {high}", **shown)
    return msg("recent market prices, mostly {low} to {high}", **shown)


def _recent_market(habits: Habits) -> _Market | None:
    """Only this market's zone and currency count, and simulated prices only for want of real ones."""
    currency = habits.terms.profile.currency
    days = [day for day in habits.context.recent_prices if day.currency == currency and not day.other_zone]
    days = [day for day in days if not day.simulated] or days
    days = sorted(days, key=lambda day: abs(day.day - habits.offer.day))[:MAX_DAYS]
    prices = sorted(price for day in days for price in day.prices)
    if not any(prices):
        return None
    rare, level = len(prices) // 50, sum(map(abs, prices), ZERO) / len(prices)
    return _Market(prices[rare], median(prices), prices[-1 - rare], level, days[0].simulated)


def self_crossing(habits: Habits) -> Problem | None:
    offer, terms, sign = habits.offer, habits.terms, habits.offer.side.sign
    keenest: dict[int, Decimal] = {}  # by base interval: her highest buy, or her lowest sell
    for other in (bid for opposite in habits.opposite for bid in bids_of(opposite, terms)):
        for interval in range(other.start, other.stop):
            if interval not in keenest or sign * other.price > sign * keenest[interval]:
                keenest[interval] = other.price
    for bid in habits.bids:
        for interval in range(bid.start, bid.stop):
            if interval in keenest and sign * keenest[interval] >= sign * bid.price:
                sell, buy = sorted((keenest[interval], bid.price))
                text = msg(
                    "{period}: you would buy at up to {buy} and sell from {sell} {currency}/MWh, so you "
                    "could trade with yourself. Put the buy below the sell, or cancel one of them.",
                    period=period_label(offer, terms, interval, interval + 1),
                    buy=plain(buy, 2),
                    sell=plain(sell, 2),
                    currency=terms.profile.currency,
                )
                return Problem(Rule.SELF_CROSSING, text, Place(bid.part, bid.position, "price"))
    return None
