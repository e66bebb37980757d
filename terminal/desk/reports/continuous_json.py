"""The JSON of orders and trades. It is public: keys may be added, but never renamed or removed."""

from dataclasses import asdict

from terminal.desk.reports import bilateral_json
from terminal.desk.reports.continuous import trade_value
from terminal.desk.reports.day_ahead_json import Json, verdict
from terminal.exchange.api.continuous.orders import ContinuousOrder, Level, Placement, Quote, Trade
from terminal.exchange.api.money import IntradayShare
from terminal.market.amounts import exact, rounded_down
from terminal.market.contracts import Contract
from terminal.market.orders import largest_intraday_order
from terminal.market.profile import MarketProfile


def _contract(contract: Contract, profile: MarketProfile) -> Json:
    market = {"market": contract.market, "currency": profile.price_currency(contract.market)}
    if product := contract.product(profile):
        return market | bilateral_json.product(product, profile)
    span = contract.span(profile).replace("–", "-")
    return market | {
        "day": contract.day(profile),
        "contract": span,
        "start": contract.start,
        "hours": contract.hours,
        "minutes": contract.minutes,
    }


def order(found: ContinuousOrder, profile: MarketProfile) -> Json:
    ticket = found.ticket
    return {
        "id": found.id,
        "revision": found.revision,
        "participant": found.participant,
        "status": found.status,
        **_contract(ticket.contract, profile),
        "side": ticket.side,
        "price": ticket.price,
        "left": ticket.quantity,
        "filled": found.filled,
        "restriction": ticket.restriction,
        "peak": ticket.peak,
        "delta": ticket.delta,
        "until": ticket.until,
    }


def trade(made: Trade, profile: MarketProfile) -> Json:
    return {
        "id": made.number,
        "order": made.order_id,
        "time": made.time,
        **_contract(made.contract, profile),
        "side": made.side,
        "price": made.price,
        "quantity": made.quantity,
        "rate": made.rate,
        "value": exact(trade_value(profile, made), 2),
    }


def placement(placed: Placement, profile: MarketProfile) -> Json:
    return verdict(placed.problems, placed.warnings) | {
        "valid": placed.order is not None,
        "order": placed.order and order(placed.order, profile),
        "trades": [trade(made, profile) for made in placed.trades],
    }


def quote(quoted: Quote, profile: MarketProfile) -> Json:
    def levels(side: tuple[Level, ...]) -> list[Json]:
        return [asdict(level) for level in side]

    return {
        **_contract(quoted.contract, profile),
        "closes": quoted.contract.closes(profile),
        "bids": levels(quoted.bids),
        "asks": levels(quoted.asks),
        "last": quoted.last_price,
        "day_ahead": quoted.day_ahead_price,
        "position": quoted.position,
    }


def terms(share: IntradayShare, profile: MarketProfile) -> Json:
    limit = share.order_limit or largest_intraday_order(profile)
    return {"share": share.percent, "limit": limit, "free": rounded_down(share.free)}
