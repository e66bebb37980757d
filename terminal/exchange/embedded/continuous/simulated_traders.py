"""On a practice exchange, simulated participants quote anew, and trade, when the clock has moved."""

from sqlalchemy import delete, select, update

from terminal.exchange.embedded.continuous import board, order_store
from terminal.exchange.embedded.continuous.stored_book import StoredBook
from terminal.exchange.embedded.day_ahead.simulated_operator import enrolled
from terminal.exchange.embedded.publication.suspension import suspended_markets
from terminal.exchange.embedded.work import Work
from terminal.exchange.simulation import continuous
from terminal.exchange.storage import tables as t
from terminal.market.contracts import listed_contracts
from terminal.market.products import SHAPES
from terminal.market.rules import ContinuousRules


def is_due(work: Work, *, watched: bool) -> bool:
    """Quoting takes a moment, so they rest while nobody looks at the book or has an order in it."""
    if not work.practice:
        return False
    state = work.db.execute(select(t.exchange.c.last_quoted, t.exchange.c.halted)).one()
    if state.halted is not None or state.last_quoted == work.now:
        return False
    return watched or bool(order_store.find(work, order_store.ACTIVE, ~order_store.SIMULATED))


def trade(work: Work) -> None:
    profile = work.profile
    work.db.execute(delete(t.orders).where(order_store.SIMULATED))
    ids = {bidder: enrolled(work, bidder).id for bidder in continuous.traders(profile)}
    prices = board.day_ahead_prices(work)
    contracts = {
        contract
        for rules in profile.markets_of(ContinuousRules)
        for shape in SHAPES
        for contract in listed_contracts(profile, rules, work.now, shape)
    }
    contracts |= {order.ticket.contract for order in order_store.find(work, order_store.ACTIVE)}
    suspended = suspended_markets(work)
    for contract in sorted(c for c in contracts if not (c.is_block or c.rules(profile).id in suspended)):
        book, price = StoredBook(work, contract), board.price_of(work, contract, prices)
        for bidder, ticket in continuous.orders(profile, contract, price, work.now):
            book.add(ids[bidder], ticket)
        book.save()
    work.db.execute(update(t.exchange).values(last_quoted=work.now))
