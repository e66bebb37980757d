"""Her position in each interval of a day, across all markets, and the offers that would close it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from terminal.desk.continuous import baskets
from terminal.desk.desk import Desk
from terminal.exchange.api.bilateral import DealStatus, ListDeals
from terminal.exchange.api.continuous import GetBoard, ListOrders, ListTrades, Quote
from terminal.exchange.api.offers import ListOffers, OfferStatus
from terminal.exchange.api.results import ListConfirmations
from terminal.exchange.api.schedules import GetSchedules
from terminal.market.contracts import Contract
from terminal.market.offer import Offer, OfferKey, Side, Step
from terminal.market.orders import Ticket
from terminal.market.products import Product
from terminal.market.profile import MarketProfile
from terminal.market.schedules import total

_Part = tuple[int, Sequence[Decimal]]  # a sign, and MW for each base interval

_ZERO = Decimal(0)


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
    count = profile.day(day).count(profile.base_minutes)
    forecasts = [(side.sign, found) for side in Side if (found := files.forecast(day, side).load())]
    day_ahead = [
        (
            trade.side.sign,
            [trade.quantity * (trade.first <= number <= trade.last) for number in range(1, count + 1)],
        )
        for trade in desk.call(ListConfirmations(day))
    ]
    trades = desk.call(ListTrades(day)) if profile.intraday else []
    intraday = [_hourly(profile, day, trade.contract, trade.side, trade.quantity) for trade in trades]
    made = [(sign, forecast.megawatts) for sign, forecast in forecasts]
    notified, unmatched = _notified(desk, day)
    contracts = [*_contracts(desk, day), *notified]
    columns = (total(count, parts) for parts in (made, contracts, day_ahead, intraday))
    lines = tuple(Line(number, *row) for number, row in enumerate(zip(*columns, strict=True), 1))
    return Position(day, lines, bool(forecasts), unmatched)


def _hourly(profile: MarketProfile, day: date, contract: Contract, side: Side, quantity: Decimal) -> _Part:
    return side.sign, [
        quantity * (contract.start <= i.start < contract.end) for i in profile.day(day).intervals(60)
    ]


def _contracts(desk: Desk, day: date) -> Iterator[_Part]:
    """One that awaits signing counts, since it is firm."""
    profile = desk.profile

    def part(product: Product, side: Side, quantity: Decimal) -> _Part:
        return side.sign, [quantity * on for on in product.delivers(profile.day(day), profile.base_minutes)]

    for outside in desk.files.outside_contracts():
        yield part(outside.product, outside.side, outside.quantity)
    for deal in desk.call(ListDeals(day, day)) if profile.bilateral else []:
        if deal.own_side and deal.status is not DealStatus.REFUSED:
            yield part(deal.delivered, deal.own_side, deal.quantity)


def _notified(desk: Desk, day: date) -> tuple[list[_Part], int]:
    """Until the day is final, what she notified counts: the other party may still match it.

    Also gives the number of contracts in which the parties do not agree yet.
    """
    if not desk.profile.schedules:
        return [], 0
    found = desk.call(GetSchedules(day))
    if found.final:
        return [(1, found.net_position)], 0
    own = ((s.own_side, s.sold if s.own_side is Side.SELL else s.bought) for s in found.schedules)
    parts: list[_Part] = [(side.sign, quantities) for side, quantities in own if side and quantities]
    return parts, sum(bool(schedule.differing) for schedule in found.schedules)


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


def closing_orders(desk: Desk, day: date) -> tuple[list[Ticket], int]:
    """For the hours that can be traded, less her live orders and those in the basket.

    Each is priced to fill as the book stands, or else at the day-ahead price. Also gives the number of
    hours that stay open, because they have closed or have no price, or her orders overshoot.
    """
    profile, lines = desk.profile, position_of(desk, day).lines
    resting = [order.ticket for order in desk.call(ListOrders(day)) if order.status.is_live]
    under_way = [
        _hourly(profile, day, x.contract, x.side, x.quantity) for x in (*resting, *baskets.kept(desk).tickets)
    ]
    quotes = {quote.contract: quote for quote in desk.call(GetBoard()).quotes}
    tickets, left_open = [], 0
    for line, hour, offered in zip(
        lines, profile.day(day).intervals(60), total(len(lines), under_way), strict=True
    ):
        if not (wanted := line.open - offered):
            continue
        side, quote = Side.SELL if wanted > _ZERO else Side.BUY, quotes.get(Contract(hour.start))
        price = _price_to_fill(quote, side, abs(wanted)) if quote else None
        if price is None or wanted * offered < 0:
            left_open += 1
        else:
            tickets.append(Ticket(Contract(hour.start), side, price, abs(wanted)))
    return tickets, left_open


def _price_to_fill(quote: Quote, side: Side, quantity: Decimal) -> Decimal | None:
    price = quote.day_ahead_price
    for level in quote.bids if side is Side.SELL else quote.asks:
        if quantity > 0 and not level.whole:
            price, quantity = level.price, quantity - level.quantity
    return price
