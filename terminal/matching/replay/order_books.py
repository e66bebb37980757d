"""Runs a session's events through the order books."""

from dataclasses import dataclass, replace
from decimal import Decimal

from terminal.errors import UserError
from terminal.market.amounts import MONEY_PLACES, ticks
from terminal.market.orders import Restriction
from terminal.matching.bilateral.auctions import Match
from terminal.matching.continuous.order_book import BookOrder, Fill, OrderBook, SelfTradeError
from terminal.matching.replay.order_rules import IntradayReplay, NegotiationReplay, ReplayRules
from terminal.matching.replay.session_json import (
    BookSession,
    EventKind,
    OrderChange,
    OrderEntry,
    SessionMarket,
    SessionOutcome,
)
from terminal.text import Message, excerpt, msg


@dataclass(slots=True)
class _Placed:
    entry: OrderEntry
    order: BookOrder
    book: OrderBook
    hibernated: bool = False


def replay_books(session: BookSession) -> SessionOutcome:
    rules: ReplayRules = IntradayReplay() if session.market is SessionMarket.INTRADAY else NegotiationReplay()
    floor, places = _Floor(rules), rules.quantity_places
    fills: list[Fill] = []
    refusals: list[tuple[str, Message]] = []
    for event in session.events:
        try:
            fills += floor.enter(event) if isinstance(event, OrderEntry) else floor.change(event)
        except UserError as error:
            refusals.append((event.id, error.message))
        except SelfTradeError as error:
            fault = msg(
                "It would trade with {order}, an order of the same party.", order=excerpt(error.resting)
            )
            refusals.append((event.id, fault))
    trades = [
        Match(f.buy, f.sell, _amount(f.price, MONEY_PLACES), _amount(f.quantity, places)) for f in fills
    ]
    return SessionOutcome(trades, refusals, places)


def id_taken() -> Message:
    return msg("An earlier order has the same id.")


class _Floor:
    """Every order accepted so far. A refusal raises, before anything has changed."""

    def __init__(self, rules: ReplayRules) -> None:
        self._rules = rules
        self._placed: dict[str, _Placed] = {}

    def enter(self, entry: OrderEntry) -> list[Fill]:
        if entry.id in self._placed:
            raise UserError(id_taken())
        order = self._order(entry, self._rules.admit(entry))
        book = self._rules.book(entry.contract)
        fills = book.enter(order)
        self._placed[entry.id] = _Placed(entry, order, book)
        return fills

    def change(self, change: OrderChange) -> list[Fill]:
        placed = self._placed.get(change.id)
        if placed is None or not (placed.hibernated or change.id in placed.book):
            raise UserError(msg("No open order has this id."))
        if change.action is EventKind.MODIFY:
            return self._modify(placed, change)
        if change.action is EventKind.ACTIVATE:
            fills = placed.book.enter(placed.order) if placed.hibernated else []
            placed.hibernated = False
            return fills
        if not placed.hibernated:
            placed.book.remove(change.id)
        placed.hibernated = change.action is EventKind.HIBERNATE
        return []

    def _modify(self, placed: _Placed, change: OrderChange) -> list[Fill]:
        old = replace(
            placed.entry,
            price=_amount(placed.order.price, MONEY_PLACES),
            quantity=_amount(placed.order.left, self._rules.quantity_places),
        )
        entry = replace(old, **change.fields)
        if (entry.party, entry.contract, entry.side) != (old.party, old.contract, old.side):
            raise UserError(msg("An order cannot change its party, contract or side."))
        judged = entry
        if entry.peak and entry.peak == old.peak and 0 < entry.quantity < entry.peak:
            # An iceberg that is down to its last slice keeps its peak, though that now exceeds it.
            self._rules.admit(replace(entry, quantity=entry.peak))
            judged = replace(entry, peak=None, delta=None)
        order = self._order(entry, self._rules.admit(judged))
        fills = [] if placed.hibernated else placed.book.replace(order)
        placed.entry, placed.order = entry, order
        return fills

    def _order(self, entry: OrderEntry, restriction: Restriction) -> BookOrder:
        places = self._rules.quantity_places
        price, delta = ticks(entry.price, MONEY_PLACES), ticks(entry.delta, MONEY_PLACES)
        quantity, peak = ticks(entry.quantity, places), ticks(entry.peak, places)
        return BookOrder(entry.id, entry.party, entry.side, price, quantity, restriction, peak, delta)


def _amount(count: int, places: int) -> Decimal:
    return Decimal(count).scaleb(-places)
