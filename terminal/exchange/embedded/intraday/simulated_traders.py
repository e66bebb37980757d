"""On a practice exchange, simulated participants quote anew, and trade, whenever the clock has moved."""

from sqlalchemy import delete, select, update

from terminal.exchange import intraday_simulation
from terminal.exchange.embedded.intraday import board
from terminal.exchange.embedded.intraday.stored_book import StoredBook
from terminal.exchange.embedded.simulated_operator import enrolled
from terminal.exchange.embedded.work import Work
from terminal.exchange.storage import tables as t
from terminal.market.contracts import open_contracts

THEIR_ORDERS = t.orders.c.participant_id.in_(select(t.participants.c.id).where(t.participants.c.simulated))


def is_due(work: Work) -> bool:
    if not (work.practice and work.profile.intraday):
        return False
    state = work.db.execute(select(t.exchange.c.last_quoted, t.exchange.c.halted)).one()
    return state.halted is None and state.last_quoted != work.now


def trade(work: Work) -> None:
    if not is_due(work):
        return
    work.db.execute(delete(t.orders).where(THEIR_ORDERS))
    ids = {bidder: enrolled(work, bidder).id for bidder in intraday_simulation.traders(work.profile)}
    prices = board.day_ahead_prices(work)
    for contract in open_contracts(work.profile, work.now):
        book, price = StoredBook(work, contract), board.price_of(contract, prices)
        for bidder, ticket in intraday_simulation.orders(work.profile, contract, price, work.now):
            book.add(ids[bidder], ticket)
        book.save()
    work.db.execute(update(t.exchange).values(last_quoted=work.now))
