"""The JSON of the intraday commands. It is public: keys may be added, but never renamed or removed."""

from terminal.desk.reports.day_ahead_json import Json, verdict
from terminal.exchange.api.continuous import ContinuousOrder, Level, Placement, Quote, Trade
from terminal.market.contracts import Contract
from terminal.market.profile import MarketProfile


def _contract(contract: Contract, profile: MarketProfile) -> Json:
    span = contract.span(profile).replace("–", "-")
    return {
        "market": contract.market,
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
    }


def placement(placed: Placement, profile: MarketProfile) -> Json:
    return verdict(placed.problems, placed.warnings) | {
        "valid": placed.order is not None,
        "order": placed.order and order(placed.order, profile),
        "trades": [trade(made, profile) for made in placed.trades],
    }


def quote(quoted: Quote, profile: MarketProfile) -> Json:
    def levels(side: tuple[Level, ...]) -> list[Json]:
        return [{"price": level.price, "quantity": level.quantity, "whole": level.whole} for level in side]

    return {
        **_contract(quoted.contract, profile),
        "closes": quoted.contract.closes(profile),
        "bids": levels(quoted.bids),
        "asks": levels(quoted.asks),
        "last": quoted.last_price,
        "day_ahead": quoted.day_ahead_price,
        "position": quoted.position,
    }
