"""Her position in each interval of a day, across all markets, and the offers that would close it."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from terminal.desk.continuous import baskets
from terminal.desk.desk import Desk
from terminal.desk.portfolio.totals import company_forecasts
from terminal.exchange.api.continuous.orders import GetBoard, ListOrders, Quote
from terminal.exchange.api.day_ahead.offers import ListOffers, OfferStatus
from terminal.exchange.api.position import GetPosition
from terminal.market.amounts import rounded
from terminal.market.contracts import contracts_of
from terminal.market.offer import Offer, OfferKey, Side, Step
from terminal.market.orders import Ticket
from terminal.market.position import Delivery, Timeframe, net_sales
from terminal.market.profile import MarketProfile
from terminal.market.rules import IntradayRules
from terminal.market.schedules import total


@dataclass(frozen=True, slots=True)
class Line:
    """MW in one base interval. What she makes is positive, and so is what she has sold."""

    interval: int
    forecast: Decimal
    contracts: Decimal
    day_ahead: Decimal
    intraday: Decimal

    @property
    def committed(self) -> Decimal:
        return self.contracts + self.day_ahead + self.intraday

    @property
    def open(self) -> Decimal:
        """Above zero is still to sell, and below zero to buy."""
        return self.forecast - self.committed


@dataclass(frozen=True, slots=True)
class Position:
    day: date
    lines: tuple[Line, ...]
    has_forecast: bool
    unmatched: int = 0  # notified contracts whose parties do not agree yet


def position_of(desk: Desk, day: date) -> Position:
    profile, files = desk.profile, desk.files
    count, markets = profile.base_count(day), desk.call(GetPosition(day))
    own = [(side.sign, mw) for side, mw in company_forecasts(files, profile, day).items()]
    forecasts = [(1, [rounded(mw, profile.quantity_decimals) for mw in total(count, own)])] if own else []
    outside = (
        Delivery(x.side, x.product.intervals(profile.day(day), profile.base_minutes), x.quantity)
        for x in desk.exchange_files.outside_contracts()
    )
    traded = {frame: [(1, m.net_sales) for m in markets if m.timeframe is frame] for frame in Timeframe}
    contracts = [*traded[Timeframe.FORWARD], (1, net_sales(count, outside))]
    parts = forecasts, contracts, traded[Timeframe.DAY_AHEAD], traded[Timeframe.INTRADAY]
    columns = (total(count, part) for part in parts)
    lines = tuple(Line(number, *row) for number, row in enumerate(zip(*columns, strict=True), 1))
    return Position(day, lines, bool(forecasts), sum(market.unmatched for market in markets))


def closing_offer(position: Position, profile: MarketProfile, side: Side, price: Decimal) -> Offer:
    """It has no steps if nothing is open on that side."""
    steps = (
        Step(line.interval, price, abs(line.open)) for line in position.lines if side.sign * line.open > 0
    )
    return Offer(position.day, side, profile.base_minutes, tuple(steps))


def offers_beside(desk: Desk, drafts: Sequence[Offer]) -> list[OfferKey]:
    """Her offers for that day which the drafts would not replace, and which would trade on top of them."""
    counting = (OfferStatus.ACTIVE, OfferStatus.PENDING)
    standing = {offer.key for offer in desk.call(ListOffers(drafts[0].day)) if offer.status in counting}
    return sorted(standing - {draft.key for draft in drafts}, key=str)


def closing_orders(desk: Desk, day: date, still_open: Sequence[Decimal] = ()) -> tuple[list[Ticket], int]:
    """In the intraday market with the shortest contracts, less her live orders and those in the basket.

    Each is priced to fill as the book stands, or else at the day-ahead price. Also gives the number of
    contracts that stay open, because they have closed, have no price or are uneven, or her orders overshoot.
    """
    profile, still_open = desk.profile, still_open or [line.open for line in position_of(desk, day).lines]
    markets = profile.markets_of(IntradayRules)
    resting = [o.ticket for m in markets for o in desk.call(ListOrders(day, m.id)) if o.status.is_live]
    under_way = (x for x in (*resting, *baskets.kept(desk).tickets) if not x.contract.shape)
    offered = net_sales(
        len(still_open), (Delivery(x.side, x.contract.intervals(profile, day), x.quantity) for x in under_way)
    )
    rules = min(markets, key=lambda rules: min(rules.minutes))
    quotes = {
        quote.contract: quote for quote in desk.call(GetBoard(market=rules.id, all_prints=False)).quotes
    }
    tickets, left_open = [], 0
    for contract in contracts_of(profile, rules, day, min(rules.minutes)):
        indices = [number - 1 for number in contract.intervals(profile, day)]
        wanted, *others = {still_open[index] - offered[index] for index in indices}
        if not (wanted or others):
            continue
        side, quote = Side.SELL if wanted > 0 else Side.BUY, quotes.get(contract)
        price = _price_to_fill(quote, side, abs(wanted)) if quote else None
        if price is None or others or any(wanted * offered[index] < 0 for index in indices):
            left_open += 1
        else:
            tickets.append(Ticket(contract, side, price, abs(wanted)))
    return tickets, left_open


def _price_to_fill(quote: Quote, side: Side, quantity: Decimal) -> Decimal | None:
    price = quote.day_ahead_price
    for level in quote.bids if side is Side.SELL else quote.asks:
        if quantity > 0 and not level.whole:
            price, quantity = level.price, quantity - level.quantity
    return price
