"""One contract's order book, read from the store and written back within a transaction.

Nothing is kept in memory between commands, so a restart or a second process finds the same priorities.
"""

from datetime import datetime
from decimal import Decimal
from typing import Any

from sqlalchemy import bindparam, insert, select, update

from terminal.exchange.api.actions import Action
from terminal.exchange.api.bilateral import Origin
from terminal.exchange.api.continuous import OrderStatus
from terminal.exchange.embedded.audit import record
from terminal.exchange.embedded.bilateral import register
from terminal.exchange.embedded.continuous.order_store import ACTIVE
from terminal.exchange.embedded.work import Record, Work
from terminal.exchange.storage import tables as t
from terminal.market.amounts import ticks
from terminal.market.contracts import Contract
from terminal.market.offer import Side
from terminal.market.orders import Restriction, Ticket
from terminal.matching.continuous.order_book import BookOrder, Fill, OrderBook, PriceRule

_Row = dict[str, Any]


class StoredBook:
    def __init__(self, work: Work, contract: Contract) -> None:
        self._work, self._contract = work, contract
        self._prices, self._megawatts = work.profile.price_decimals, work.profile.quantity_decimals
        limits, c = work.profile.book_limits, t.orders.c
        scale = ticks(limits.price_min, self._prices), ticks(limits.price_max, self._prices)
        rule = PriceRule.INCOMING if contract.shape else PriceRule.RESTING
        self._book = OrderBook(rule, scale=scale, blocks=contract.is_block)
        query = select(t.orders).where(
            ACTIVE,
            c.start == contract.start,
            c.hours == contract.hours,
            c.shape == contract.shape,
            c.expires > work.now,
        )
        self._rows = {
            str(row["id"]): dict(row) for row in work.db.execute(query.order_by(c.stamp)).mappings()
        }
        self._orders = {name: self._in_ticks(row) for name, row in self._rows.items()}
        for order in self._orders.values():
            self._book.restore(order)
        counters = select(t.exchange.c.last_order, t.exchange.c.last_trade)
        self._last_order, self._last_trade = work.db.execute(counters).one()
        self._new: set[str] = set()
        self._changed: set[str] = set()
        self._fills: list[Fill] = []

    def add(self, owner: int, ticket: Ticket, *, active: bool = True) -> int:
        """Enters an order, and gives its id. Raises `SelfTradeError`, and then changes nothing."""
        row = {
            "id": self._last_order + 1,
            "revision": 0,
            "entered": self._work.now,
            "participant_id": owner,
            "start": ticket.contract.start,
            "end": ticket.contract.end,
            "hours": ticket.contract.hours,
            "shape": ticket.contract.shape,
            "side": ticket.side,
            "filled": self._quantity(0),
            "restriction": ticket.restriction,
            "peak": ticket.peak,
            "delta": ticket.delta,
            "until": ticket.until,
            "expires": self._expiry(ticket),
            "user": self._work.caller.user,
        }
        self._place(row, ticket, active)
        self._last_order += 1
        self._new.add(str(self._last_order))
        return int(self._last_order)

    def change(self, order_id: int, ticket: Ticket, user: str, *, active: bool) -> None:
        """Gives an order the ticket's price and quantity, and a new time stamp."""
        stored = self._work.db.execute(select(t.orders).filter_by(id=order_id)).mappings().one()
        self._place(dict(stored) | {"user": user}, ticket, active)

    def save(self) -> range:
        """Writes the orders and trades, confirms these to their parties, and gives their numbers."""
        db, rows = self._work.db, {name: self._as_stored(name) for name in self._changed}
        if new := [rows[name] for name in self._new]:
            db.execute(insert(t.orders), new)
        if old := [rows[name] | {"key": int(name)} for name in self._changed - self._new]:
            db.execute(update(t.orders).where(t.orders.c.id == bindparam("key")), old)
        numbers = range(self._last_trade + 1, self._last_trade + 1 + len(self._fills))
        ids = {rows[name]["participant_id"] for fill in self._fills for name in (fill.buy, fill.sell)}
        parties = {party: self._work.participant(party) for party in ids}
        for number, fill in zip(numbers, self._fills, strict=True):
            for row in (rows[fill.buy], rows[fill.sell]):
                self._confirm(number, fill, row, parties[row["participant_id"]])
            buyer, seller = (parties[rows[name]["participant_id"]] for name in (fill.buy, fill.sell))
            product = self._contract.product(self._work.profile)
            if product and not (buyer.simulated and seller.simulated):
                price, quantity = self._price(fill.price), self._quantity(fill.quantity)
                register.enter(self._work, Origin.NEGOTIATED, product, (buyer, seller), price, quantity)
        db.execute(update(t.exchange).values(last_order=self._last_order, last_trade=numbers.stop - 1))
        return numbers

    def _expiry(self, ticket: Ticket) -> datetime:
        """A bilateral session lasts a day."""
        profile = self._work.profile
        session = profile.day(self._work.today).end if self._contract.shape else None
        return min(filter(None, (ticket.until or session, self._contract.closes(profile))))

    def _place(self, row: _Row, ticket: Ticket, active: bool) -> None:
        row |= {"price": ticket.price, "quantity": ticket.quantity, "shown": Decimal(0), "stamp": 0}
        order, fills = self._in_ticks(row), []
        if active:
            fills = self._book.replace(order) if order.id in self._book else self._book.enter(order)
        elif order.id in self._book:
            self._book.remove(order.id)
        row["status"] = OrderStatus.ACTIVE if active else OrderStatus.HIBERNATED
        self._rows[order.id], self._orders[order.id] = row, order
        self._changed.add(order.id)
        self._fills += fills
        for fill in fills:
            for name in (fill.buy, fill.sell):
                self._rows[name]["filled"] += self._quantity(fill.quantity)
                self._changed.add(name)

    def _in_ticks(self, row: _Row) -> BookOrder:
        return BookOrder(
            str(row["id"]),
            str(row["participant_id"]),
            Side(row["side"]),
            ticks(row["price"], self._prices),
            ticks(row["quantity"], self._megawatts),
            Restriction(row["restriction"]),
            peak=ticks(row["peak"], self._megawatts),
            delta=ticks(row["delta"], self._prices),
            shown=ticks(row["shown"], self._megawatts),
            stamp=row["stamp"],
        )

    def _as_stored(self, name: str) -> _Row:
        row, order = self._rows[name], self._orders[name]
        status = row["status"]
        if status == OrderStatus.ACTIVE and name not in self._book:
            status = OrderStatus.CANCELLED if order.left else OrderStatus.FILLED
        return row | {
            "revision": row["revision"] + 1,
            "changed": self._work.now,
            "status": status,
            "price": self._price(order.price),
            "quantity": self._quantity(order.left),
            "shown": self._quantity(order.shown),
            "stamp": order.stamp,
        }

    def _confirm(self, number: int, fill: Fill, order: _Row, party: Record) -> None:
        work, contract = self._work, self._contract
        traded = Ticket(contract, Side(order["side"]), self._price(fill.price), self._quantity(fill.quantity))
        row = {name: order[name] for name in ("participant_id", "start", "end", "hours", "shape", "side")} | {
            "trade": number,
            "time": work.now,
            "order_id": order["id"],
            "price": traded.price,
            "quantity": traded.quantity,
            "brp": party.brp,
            "settled": bool(contract.shape),  # a bilateral contract is paid between its parties
        }
        hours = [contract.start] if contract.shape else contract.each_hour()
        days = {hour: work.profile.date_of(hour) for hour in hours}
        fee, vat = work.profile.fee, work.profile.vat
        rows = [
            row | {"hour": h, "day": day, "fee": fee.on(day), "vat": vat.on(day)} for h, day in days.items()
        ]
        work.db.execute(insert(t.deliveries), rows)
        if not party.simulated:
            # In the system's name: the caller may be the other party, who stays unknown.
            details = {"number": number, "id": order["id"], "trade": traded.label(work.profile)}
            record(work.as_system(), Action.ORDER_TRADED, party.id, **details)

    def _price(self, count: int) -> Decimal:
        return Decimal(count).scaleb(-self._prices)

    def _quantity(self, count: int) -> Decimal:
        return Decimal(count).scaleb(-self._megawatts)
