"""What the clock does outside the day-ahead gates: orders expire, days are settled, auctions are held."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date, datetime
from functools import partial

from sqlalchemy import delete, false, select, update

from terminal.exchange.api.actions import Action
from terminal.exchange.api.continuous import OrderStatus
from terminal.exchange.embedded import settlement
from terminal.exchange.embedded.audit import record
from terminal.exchange.embedded.bilateral import sessions
from terminal.exchange.embedded.continuous import order_store, simulated_traders
from terminal.exchange.embedded.work import Work
from terminal.exchange.storage import tables as t
from terminal.market.contracts import last_closure
from terminal.market.settlement import Segment

_UNSETTLED = t.deliveries.c.settled == false()


def due(work: Work) -> list[tuple[datetime, Callable[[Work], None]]]:
    expiries = select(t.orders.c.expires).distinct().where(order_store.LIVE, t.orders.c.expires <= work.now)
    days = work.db.scalars(select(t.deliveries.c.day).distinct().where(_UNSETTLED)).all()
    events: list[tuple[datetime, Callable[[Work], None]]] = [
        *((moment, _expire) for moment in work.db.scalars(expiries)),
        *((last_closure(work.profile, day), partial(_settle, day=day)) for day in days),
        *((moment, partial(sessions.hold, tender_id=tender)) for moment, tender in sessions.due(work)),
    ]
    return sorted((event for event in events if event[0] <= work.now), key=lambda event: event[0])


def catch_up(work: Work) -> None:
    """Each thing happens at its own time, however late it is run."""
    for moment, happen in due(work):
        happen(replace(work, now=moment))


def _expire(work: Work) -> None:
    past = t.orders.c.expires <= work.now
    work.db.execute(delete(t.orders).where(past, simulated_traders.THEIR_ORDERS))
    for order in reversed(order_store.find(work, order_store.LIVE, past)):
        order_store.withdraw(work, order, OrderStatus.EXPIRED)


def _settle(work: Work, day: date) -> None:
    """From now on the day's net holds the guarantee, in place of what was bought."""
    unsettled = t.deliveries.c.day == day, _UNSETTLED
    traded = t.participants.c.id.in_(select(t.deliveries.c.participant_id).where(*unsettled))
    for party in work.db.execute(select(t.participants).where(traded, ~t.participants.c.simulated)).all():
        settlement.update_obligation(work, party, day, Segment.INTRADAY)
        record(work, Action.INTRADAY_SETTLED, party.id, day=day)
    work.db.execute(update(t.deliveries).where(*unsettled).values(settled=True))
