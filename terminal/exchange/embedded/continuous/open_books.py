"""The live orders and the recent trades of all continuous markets, as a process keeps them in memory.

The store has the last word. Each change of an order raises the exchange's `book_revision`, and is stored with
it, so a process that has fallen behind reads only what is newer than its own. Any other change, such as a
deletion, also sets `books_rebuilt`, and a process that has not seen that revision reads everything again.
"""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, datetime
from heapq import heappop, heappush

from terminal.exchange.api.continuous.orders import OrderStatus, Print
from terminal.exchange.embedded.continuous.account import Account
from terminal.exchange.embedded.continuous.contract_book import ContractBook
from terminal.exchange.storage.continuous_tables import DeliveryRow, OrderRow
from terminal.market.contracts import Contract
from terminal.market.offer import Side
from terminal.market.profile import MarketProfile

_PRINTS = 100  # for each contract


class OpenBooks:
    def __init__(self, profile: MarketProfile) -> None:
        self._profile = profile
        self.revision = self.last_trade = 0  # of the store, as far as it has been followed
        self.orders: dict[int, OrderRow] = {}  # the active and the hibernated
        self.contracts: dict[Contract, ContractBook] = {}
        self.accounts: dict[int, Account] = defaultdict(lambda: Account(profile))  # by participant
        self._expiries: list[tuple[datetime, int]] = []  # a heap, which may name orders that have ended

    def book(self, contract: Contract) -> ContractBook:
        if (book := self.contracts.get(contract)) is None:
            book = self.contracts[contract] = ContractBook(self._profile, contract)
        return book

    def put(self, order_id: int, order: OrderRow | None) -> OrderRow | None:
        """Gives the live order that it replaces. Putting that one back undoes it."""
        old = self.orders.pop(order_id, None)
        if old and old.status is OrderStatus.ACTIVE:
            self.book(old.contract).remove(old)
            self.accounts[old.participant_id].count_order(old, -1)
        if order and order.status.is_live:
            self.orders[order_id] = order
            if old is None:
                heappush(self._expiries, (order.expires, order_id))
            if order.status is OrderStatus.ACTIVE:
                self.book(order.contract).add(order)
                self.accounts[order.participant_id].count_order(order)
        return old

    def deliver(self, delivery: DeliveryRow) -> None:
        self.accounts[delivery.participant_id].count_delivery(delivery)
        if delivery.side is Side.BUY and delivery.hour == delivery.start:
            book, newest = (
                self.book(delivery.contract),
                Print(delivery.time, delivery.price, delivery.quantity),
            )
            book.prints = (*book.prints[1 - _PRINTS :], newest)

    def undeliver(self, delivery: DeliveryRow, prints: tuple[Print, ...]) -> None:
        """Undoes `deliver`, given the prints that its contract had before."""
        self.accounts[delivery.participant_id].count_delivery(delivery, -1)
        self.book(delivery.contract).prints = prints

    def close_day(self, market: str, day: date, now: datetime) -> None:
        """Forgets a day's trades, which are now owed on a note, and the contracts that were delivered."""
        for account in self.accounts.values():
            account.traded.pop((market, day), None)
            account.net_sold = {at: megawatts for at, megawatts in account.net_sold.items() if at[0] >= day}
        self.contracts = {c: book for c, book in self.contracts.items() if c.end > now or len(book.matching)}

    def expired(self, now: datetime) -> Iterator[OrderRow]:
        """The caller ends each one before it takes the next. Should it fail to, that one comes again."""
        while self._expiries and self._expiries[0][0] <= now:
            order = self.orders.get(self._expiries[0][1])
            if order and order.expires <= now:  # an order that was undone left its number to another
                yield order
            else:
                heappop(self._expiries)
