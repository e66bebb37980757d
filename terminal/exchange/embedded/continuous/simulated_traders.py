"""On a practice exchange, simulated participants quote anew, and trade, when the clock has moved."""

import random
from collections import defaultdict
from dataclasses import replace
from datetime import datetime, timedelta

from sqlalchemy import select, update

from terminal.exchange.api.continuous.orders import OrderStatus
from terminal.exchange.embedded.continuous import board, book_sync, order_store
from terminal.exchange.embedded.continuous.execution import execute, new_order
from terminal.exchange.embedded.enrolment import enrolled
from terminal.exchange.embedded.publication.suspension import suspended_markets
from terminal.exchange.embedded.rates import rate_of_market
from terminal.exchange.embedded.work import Work
from terminal.exchange.simulation import continuous
from terminal.exchange.storage import tables as t
from terminal.exchange.storage.continuous_tables import OrderRow
from terminal.market.contracts import MINUTE, Contract, listed_contracts
from terminal.market.products import BASE, SHAPES
from terminal.market.rules import BilateralRules, ContinuousRules

_LONG_MOVE = timedelta(minutes=30)
_REQUOTED = 12  # contracts after a shorter move, so that a running clock is not held up


def is_due(work: Work, *, watched: bool) -> bool:
    """Quoting takes a moment, so they rest while nobody looks at the book or has an order in it."""
    if not work.practice:
        return False
    state = work.db.execute(select(t.exchange.c.last_quoted, t.exchange.c.halted)).one()
    if state.halted is not None or (state.last_quoted and abs(work.now - state.last_quoted) < MINUTE):
        return False
    return watched or bool(work.find(OrderRow, order_store.ACTIVE, ~order_store.SIMULATED, limit=1))


def trade(work: Work) -> None:
    profile = work.profile
    ids = {bidder: enrolled(work, bidder).id for bidder in continuous.traders(profile)}
    last_quoted = work.db.scalar(select(t.exchange.c.last_quoted))
    work.db.execute(update(t.exchange).values(last_quoted=work.now))
    work = replace(work, facts={})  # from here on only orders and trades change
    theirs, hers = defaultdict[Contract, list[int]](list), set()
    for order in book_sync.current_books(work).orders.values():
        if order.participant_id in ids.values():
            theirs[order.contract].append(order.id)
        elif order.status is OrderStatus.ACTIVE and not order.contract.is_block:
            hers.add(order.contract)
    suspended = suspended_markets(work)
    for contract in _to_quote(work, last_quoted, set(theirs), hers):
        if contract.market in suspended:
            continue
        order_store.discard(work, theirs[contract])
        rate = rate_of_market(work, contract.market, contract.day(profile))
        price = board.day_ahead_price(work, contract)
        for bidder, ticket in continuous.orders(profile, contract, price, work.now, rate):
            execute(work, new_order(work, ids[bidder], ticket))


def _to_quote(
    work: Work, last_quoted: datetime | None, quoted: set[Contract], hers: set[Contract]
) -> list[Contract]:
    """After a short move: those with no quotes, and a few of the rest, half of them where she has orders."""
    listed = {
        contract
        for rules in work.profile.markets_of(ContinuousRules)
        for shape in (SHAPES if isinstance(rules, BilateralRules) else [BASE])
        for contract in listed_contracts(work.profile, rules, work.now, shape)
    }
    every = listed | hers
    if last_quoted is None or abs(work.now - last_quoted) >= _LONG_MOVE:
        return sorted(every)
    chance, chosen = random.Random(f"{work.now}"), every - quoted
    for some in (hers, listed):
        chosen.update(chance.sample(sorted(some), min(len(some), _REQUOTED // 2)))
    return sorted(chosen)
