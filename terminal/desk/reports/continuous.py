"""The continuous market's lists, and the words for what became of an order."""

from collections.abc import Callable
from decimal import Decimal
from typing import Any

from terminal.auth.receipts import OrderStatement
from terminal.desk.reports.columns import Column, Columns
from terminal.desk.reports.wording import money_text
from terminal.exchange.api.continuous.order_document import command_in
from terminal.exchange.api.continuous.orders import (
    ContinuousOrder,
    EnterOrders,
    Level,
    OrderStatus,
    Placement,
    Quote,
    Trade,
)
from terminal.market.amounts import grouped, plain, rounded
from terminal.market.contracts import Contract
from terminal.market.orders import Ticket
from terminal.market.problems import Rule
from terminal.market.profile import MarketProfile
from terminal.market.rules import BilateralRules, ContinuousRules, IntradayRules
from terminal.text import tr


def _has(make: Columns, market: str | None, kind: type[ContinuousRules]) -> bool:
    """Whether the list may hold contracts of that kind. Without a `market`, it holds those of all."""
    return any(market in (None, rules.id) for rules in make.profile.markets_of(kind))


def contract_columns(
    make: Columns, market: str | None, contract: Callable[[Any], Contract]
) -> list[Column[Any]]:
    several = market is None and len(make.profile.markets_of(ContinuousRules)) > 1
    if several or _has(make, market, BilateralRules):
        title = tr("Contract") if several else tr("Product")
        return [Column(title, lambda item: str(contract(item).label(make.profile)))]
    return [
        Column(tr("Delivery day"), lambda item: contract(item).day(make.profile)),
        Column(
            f"{tr('Contract')} ({make.profile.clock_name})", lambda item: contract(item).span(make.profile)
        ),
    ]


def _price_columns(
    make: Columns, market: str | None, title: str, ticket: Callable[[Any], Ticket]
) -> list[Column[Any]]:
    """A list of several markets may hold prices in several currencies, so each row then names its own."""
    profile = make.profile
    markets = [market] if market else [rules.id for rules in profile.markets_of(ContinuousRules)]
    if len(currencies := set(map(profile.price_currency, markets))) <= 1:
        return [make.price(title, lambda item: ticket(item).price, *currencies)]
    return [
        Column(title, lambda item: Decimal(plain(ticket(item).price, profile.price_decimals))),
        Column(tr("Unit"), lambda item: f"{profile.price_currency(ticket(item).contract.market)}/MWh"),
    ]


def quote_columns(make: Columns, market: str) -> list[Column[Quote]]:
    unit: Column[Quote] = Column(tr("Unit"), lambda _: f"{make.profile.price_currency(market)}/MWh")
    return [*contract_columns(make, market, lambda quote: quote.contract), *quote_figures(make, market), unit]


def quote_figures(make: Columns, market: str) -> list[Column[Quote]]:
    """The best bid comes first, and then the best ask."""

    def best(levels: tuple[Level, ...]) -> Decimal | None:
        return levels[0].price if levels else None

    hourly: list[Column[Quote]] = [
        Column(tr("Day-ahead"), lambda quote: quote.day_ahead_price, is_amount=True),
        make.megawatts(tr("Net sold"), lambda quote: quote.position),
    ]
    size: Column[Quote] = Column(tr("Hours"), lambda quote: int(quote.contract.delivered_hours(make.profile)))
    return [
        Column(tr("Bid"), lambda quote: best(quote.bids), is_amount=True),
        Column(tr("Ask"), lambda quote: best(quote.asks), is_amount=True),
        Column(tr("Last"), lambda quote: quote.last_price, is_amount=True),
        *(hourly if _has(make, market, IntradayRules) else [size]),
    ]


def ticket_columns(
    make: Columns, market: str | None, ticket: Callable[[Any], Ticket], quantity: str
) -> list[Column[Any]]:
    return [
        *contract_columns(make, market, lambda item: ticket(item).contract),
        Column(tr("Side"), lambda item: str(ticket(item).side.label)),
        *_price_columns(make, market, tr("Price"), ticket),
        make.megawatts(quantity, lambda item: ticket(item).quantity),
    ]


def term_columns(make: Columns, market: str | None, ticket: Callable[[Any], Ticket]) -> list[Column[Any]]:
    iceberg = [
        make.megawatts(tr("Iceberg peak"), lambda item: ticket(item).peak),
        Column(tr("Delta"), lambda item: rounded(ticket(item).delta) if ticket(item).delta else None),
    ]
    return [
        Column(tr("Restriction"), lambda item: ticket(item).restriction.value),
        *(iceberg if _has(make, market, IntradayRules) else []),
        *make.times(tr("Good until"), lambda item: ticket(item).until),
    ]


def order_columns(make: Columns, market: str | None) -> list[Column[ContinuousOrder]]:
    return [
        Column(tr("Order"), lambda order: order.id),
        Column(tr("Status"), lambda order: str(order.status.label)),
        *ticket_columns(make, market, lambda order: order.ticket, tr("Left")),
        make.megawatts(tr("Filled"), lambda order: order.filled),
        *term_columns(make, market, lambda order: order.ticket),
        Column(tr("User"), lambda order: order.user),
    ]


def trade_value(profile: MarketProfile, trade: Trade) -> Decimal:
    """In the home currency, before fees and VAT."""
    if trade.home_value is not None:
        return trade.home_value
    return trade.price * trade.quantity * trade.contract.delivered_hours(profile)


def trade_columns(make: Columns, market: str) -> list[Column[Trade]]:
    currency = make.profile.price_currency(market)
    rate: Column[Trade] = Column(tr("Rate"), lambda trade: trade.rate)
    return [
        Column(tr("Trade"), lambda trade: trade.number),
        *contract_columns(make, market, lambda trade: trade.contract),
        Column(tr("Side"), lambda trade: str(trade.side.label)),
        make.price(tr("Price"), lambda trade: trade.price, currency),
        make.megawatts(tr("Quantity"), lambda trade: trade.quantity),
        *([rate] if currency != make.profile.currency else []),
        make.money(tr("Value"), lambda trade: trade_value(make.profile, trade)),
        Column(tr("Order"), lambda trade: trade.order_id),
        *make.times(tr("Time"), lambda trade: trade.time),
    ]


def placement_text(profile: MarketProfile, placement: Placement) -> str:
    order, places = placement.order, profile.quantity_decimals
    if order is None:
        return " ".join(str(problem.message) for problem in placement.problems or placement.warnings)
    ticket, traded = order.ticket, sum((trade.quantity for trade in placement.trades), Decimal(0))
    left = plain(ticket.quantity, places)
    parts = [
        tr(
            "Order {id}, {side} {contract}.",
            id=order.id,
            side=ticket.side.label,
            contract=ticket.contract.label(profile),
        )
    ]
    if traded:
        price = _price_text(profile, ticket, sum(x.price * x.quantity for x in placement.trades) / traded)
        parts.append(
            tr("{quantity} MW traded, at a mean of {price}.", quantity=plain(traded, places), price=price)
        )
    rest = {
        OrderStatus.ACTIVE: tr(
            "{quantity} MW are in the book at {price}.",
            quantity=left,
            price=_price_text(profile, ticket, ticket.price),
        ),
        OrderStatus.HIBERNATED: tr(
            "{quantity} MW are hibernated, and cannot trade until activated.", quantity=left
        ),
        OrderStatus.CANCELLED: tr("{quantity} MW found no match, and were dropped.", quantity=left),
    }
    return " ".join(filter(None, [*parts, rest.get(order.status)]))


def _price_text(profile: MarketProfile, ticket: Ticket, price: Decimal) -> str:
    currency = profile.price_currency(ticket.contract.market)
    return grouped(price) if currency == profile.currency else money_text(price, currency)


def afterwords(placement: Placement) -> list[str]:
    """What she has yet to hear of an order that was taken. A far price she has already accepted."""
    return [
        str(x.message) for x in placement.warnings if placement.order and x.rule is not Rule.UNUSUAL_PRICE
    ]


def receipt_text(profile: MarketProfile, said: OrderStatement, document: bytes) -> str:
    """What a receipt is for, in the terms that she signed."""
    command = command_in(document)
    if isinstance(command, EnterOrders):
        return (
            f"{said.label}: {command.tickets[0].label(profile)}"
            if len(command.tickets) == 1
            else str(said.label)
        )
    changes = [
        command.price is not None
        and tr("new price {price}", price=plain(command.price, profile.price_decimals)),
        command.quantity is not None
        and tr("new quantity {quantity} MW", quantity=plain(command.quantity, profile.quantity_decimals)),
        command.activate and tr("activation"),
    ]
    return f"{said.label}: {', '.join(change for change in changes if change)}"
