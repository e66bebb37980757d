"""What the two continuous markets ask of a replayed order, and the book that each gives a contract."""

import re
from datetime import date, timedelta
from decimal import Decimal
from typing import Protocol

from terminal.errors import UserError
from terminal.market.amounts import MONEY_PLACES, fits, ticks
from terminal.market.contracts import Contract, parse_contract
from terminal.market.orders import Restriction, Ticket, negotiation_faults, order_faults, usual_restriction
from terminal.matching.bilateral.auctions import price_fault
from terminal.matching.continuous.order_book import OrderBook, PriceRule
from terminal.matching.memo import Memo
from terminal.matching.replay.session_json import OrderEntry
from terminal.shipped import load_profile
from terminal.text import msg

_ORDINARY_DAY = date(2027, 1, 11)  # a session names no day, so it has no clock change
_BARE_HOURS = re.compile(r"([0-9]{1,2}) ?[-–] ?([0-9]{1,2})")


class ReplayRules(Protocol):
    """A rule that is broken raises `UserError`."""

    quantity_places: int

    def admit(self, entry: OrderEntry) -> Restriction:
        """Checks the order, and gives the restriction under which it trades."""

    def book(self, contract: str) -> OrderBook: ...


class IntradayReplay:
    """Moldova's, from its shipped profile."""

    def __init__(self) -> None:
        self._profile = load_profile("md")
        self.quantity_places: int = self._profile.quantity_decimals
        self._contracts = Memo[str, Contract](self._parse)
        self._books = Memo[Contract, OrderBook](self._new_book)

    def admit(self, entry: OrderEntry) -> Restriction:
        contract = self._contracts[entry.contract]
        restriction = entry.restriction or usual_restriction(contract)
        delta = entry.delta or Decimal(0)
        ticket = Ticket(contract, entry.side, entry.price, entry.quantity, restriction, entry.peak, delta)
        if faults := order_faults(self._profile, ticket):
            raise UserError(faults[0].message)
        return restriction

    def book(self, contract: str) -> OrderBook:
        return self._books[self._contracts[contract]]

    def _parse(self, text: str) -> Contract:
        day = _ORDINARY_DAY
        # Hours may be counted on past midnight: 22-26 is 22-02.
        if (found := _BARE_HOURS.fullmatch(text)) and int(found[2]) > max(24, int(found[1])):
            start, stop = int(found[1]), int(found[2])
            return Contract(self._profile.day(day).start + timedelta(hours=start), stop - start)
        return parse_contract(self._profile, day, text)

    def _new_book(self, contract: Contract) -> OrderBook:
        scale = contract.rules(self._profile).price_scale(_ORDINARY_DAY)
        ends = ticks(scale.low, MONEY_PLACES), ticks(scale.high, MONEY_PLACES)
        return OrderBook(scale=ends, blocks=contract.is_block)


class NegotiationReplay:
    """Romania's continuous negotiation, at the incoming price. A session has no products or limits."""

    def __init__(self) -> None:
        self.quantity_places: int = load_profile("ro").quantity_decimals
        self._books = Memo[str, OrderBook](lambda _: OrderBook(PriceRule.INCOMING))

    def admit(self, entry: OrderEntry) -> Restriction:
        if fault := price_fault(entry.price):
            raise UserError(fault)
        if entry.quantity <= 0 or not fits(entry.quantity, self.quantity_places):
            raise UserError(msg("A quantity is one or more whole lots of 0.1 MW."))
        for problem in negotiation_faults(entry.peak, entry.delta):
            raise UserError(problem.message)
        return entry.restriction or Restriction.NON

    def book(self, contract: str) -> OrderBook:
        return self._books[contract]
