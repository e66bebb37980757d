"""One contract's order book, read from the store and written back within a transaction.

Nothing is kept in memory between commands, so a restart or a second process finds the same priorities.
"""

from dataclasses import asdict, replace
from datetime import datetime
from decimal import Decimal

from sqlalchemy import bindparam, insert, select, update

from terminal.exchange.api.actions import Action
from terminal.exchange.api.bilateral import Origin
from terminal.exchange.api.continuous import OrderStatus
from terminal.exchange.embedded.audit import record
from terminal.exchange.embedded.bilateral import register
from terminal.exchange.embedded.continuous.order_store import ACTIVE
from terminal.exchange.embedded.work import Work
from terminal.exchange.storage import tables as t
from terminal.exchange.storage.rows import DeliveryRow, OrderRow, ParticipantRow
from terminal.market.amounts import ticks
from terminal.market.contracts import Contract
from terminal.market.orders import Ticket
from terminal.matching.continuous.order_book import BookOrder, Fill, OrderBook, PriceRule


class StoredBook:
    def __init__(self, work: Work, contract: Contract) -> None:
        self._work, self._contract = work, contract
        self._prices, self._megawatts = work.profile.price_decimals, work.profile.quantity_decimals
        scale = contract.rules(work.profile).price_scale(contract.day(work.profile))
        self._book = OrderBook(
            PriceRule.INCOMING if contract.shape else PriceRule.RESTING,
            scale=(ticks(scale.low, self._prices), ticks(scale.high, self._prices)),
            blocks=contract.is_block,
        )
        c = t.orders.c
        this_contract = (c[name] == value for name, value in asdict(contract).items())
        resting = work.find(OrderRow, ACTIVE, *this_contract, c.expires > work.now, order_by=[c.stamp])
        self._rows = {str(row.id): row for row in resting}
        self._orders = {name: self._in_ticks(row) for name, row in self._rows.items()}
        for order in self._orders.values():
            self._book.restore(order)
        counters = select(t.exchange.c.last_order, t.exchange.c.last_trade)
        self._last_order, self._last_trade = map(int, work.db.execute(counters).one())
        self._new: set[str] = set()
        self._changed: set[str] = set()
        self._fills: list[Fill] = []

    def add(self, owner: int, ticket: Ticket, *, active: bool = True) -> int:
        """Enters an order, and gives its id. Raises `SelfTradeError`, and then changes nothing."""
        row = OrderRow(
            **asdict(self._contract),
            end=self._contract.end,
            id=self._last_order + 1,
            revision=0,
            participant_id=owner,
            side=ticket.side,
            price=ticket.price,
            quantity=ticket.quantity,
            shown=Decimal(0),
            filled=self._quantity(0),
            restriction=ticket.restriction,
            peak=ticket.peak,
            delta=ticket.delta,
            until=ticket.until,
            expires=self._expiry(ticket),
            status=OrderStatus.ACTIVE if active else OrderStatus.HIBERNATED,
            stamp=0,
            entered=self._work.now,
            changed=self._work.now,
            user=self._work.caller.user,
        )
        self._place(row)
        self._last_order = row.id
        self._new.add(str(row.id))
        return row.id

    def change(self, order_id: int, ticket: Ticket, user: str, *, active: bool) -> None:
        """Gives an order the ticket's price and quantity, and a new time stamp."""
        (stored,) = self._work.find(OrderRow, t.orders.c.id == order_id)
        status = OrderStatus.ACTIVE if active else OrderStatus.HIBERNATED
        anew = replace(stored, price=ticket.price, quantity=ticket.quantity, shown=Decimal(0), stamp=0)
        self._place(replace(anew, user=user, status=status))

    def save(self) -> range:
        """Writes the orders and trades, confirms these to their parties, and gives their numbers."""
        db, rows = self._work.db, {name: self._as_stored(name) for name in self._changed}
        if new := [rows[name].values() for name in self._new]:
            db.execute(insert(t.orders), new)
        if old := [rows[name].values() | {"key": int(name)} for name in self._changed - self._new]:
            db.execute(update(t.orders).where(t.orders.c.id == bindparam("key")), old)
        numbers = range(self._last_trade + 1, self._last_trade + 1 + len(self._fills))
        parties = self._work.participants(
            rows[n].participant_id for f in self._fills for n in (f.buy, f.sell)
        )
        for number, fill in zip(numbers, self._fills, strict=True):
            for row in (rows[fill.buy], rows[fill.sell]):
                self._confirm(number, fill, row, parties[row.participant_id])
            buyer, seller = (parties[rows[name].participant_id] for name in (fill.buy, fill.sell))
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

    def _place(self, row: OrderRow) -> None:
        order, fills = self._in_ticks(row), []
        if row.status is OrderStatus.ACTIVE:
            fills = self._book.replace(order) if order.id in self._book else self._book.enter(order)
        elif order.id in self._book:
            self._book.remove(order.id)
        self._rows[order.id], self._orders[order.id] = row, order
        self._changed.add(order.id)
        self._fills += fills
        for fill in fills:
            for name in (fill.buy, fill.sell):
                filled = self._rows[name].filled + self._quantity(fill.quantity)
                self._rows[name] = replace(self._rows[name], filled=filled)
                self._changed.add(name)

    def _in_ticks(self, row: OrderRow) -> BookOrder:
        return BookOrder(
            str(row.id),
            str(row.participant_id),
            row.side,
            ticks(row.price, self._prices),
            ticks(row.quantity, self._megawatts),
            row.restriction,
            peak=ticks(row.peak, self._megawatts),
            delta=ticks(row.delta, self._prices),
            shown=ticks(row.shown, self._megawatts),
            stamp=row.stamp,
        )

    def _as_stored(self, name: str) -> OrderRow:
        row, order = self._rows[name], self._orders[name]
        status = row.status
        if status is OrderStatus.ACTIVE and name not in self._book:
            status = OrderStatus.CANCELLED if order.left else OrderStatus.FILLED
        return replace(
            row,
            revision=row.revision + 1,
            changed=self._work.now,
            status=status,
            price=self._price(order.price),
            quantity=self._quantity(order.left),
            shown=self._quantity(order.shown),
            stamp=order.stamp,
        )

    def _confirm(self, number: int, fill: Fill, order: OrderRow, party: ParticipantRow) -> None:
        work, profile, contract = self._work, self._work.profile, self._contract
        traded = Ticket(contract, order.side, self._price(fill.price), self._quantity(fill.quantity))
        deliveries = (
            DeliveryRow(
                **asdict(contract),
                end=contract.end,
                trade=number,
                time=work.now,
                participant_id=party.id,
                order_id=order.id,
                side=order.side,
                price=traded.price,
                quantity=traded.quantity,
                hour=part.start,
                day=(day := part.day(profile)),
                brp=party.brp,
                fee=profile.fee.on(day),
                vat=profile.vat.on(day),
                settled=bool(contract.shape),  # a bilateral contract is paid between its parties
            )
            for part in contract.parts()
        )
        work.db.execute(insert(t.deliveries), [delivery.values() for delivery in deliveries])
        if not party.simulated:
            # In the system's name: the caller may be the other party, who stays unknown.
            details = {"number": number, "id": order.id, "trade": traded.label(profile)}
            record(work.as_system(), Action.ORDER_TRADED, party.id, **details)

    def _price(self, count: int) -> Decimal:
        return Decimal(count).scaleb(-self._prices)

    def _quantity(self, count: int) -> Decimal:
        return Decimal(count).scaleb(-self._megawatts)
