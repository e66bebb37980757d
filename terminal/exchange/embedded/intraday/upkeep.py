"""What the clock does to the intraday market: orders expire, and a day whose trading is over is settled."""

from dataclasses import replace
from datetime import date, datetime

from sqlalchemy import delete, false, select, update

from terminal.exchange.api.actions import Action
from terminal.exchange.api.intraday import OrderStatus
from terminal.exchange.embedded import settlement
from terminal.exchange.embedded.audit import record
from terminal.exchange.embedded.intraday import order_store, simulated_traders
from terminal.exchange.embedded.work import Work
from terminal.exchange.storage import tables as t
from terminal.market.contracts import last_closure
from terminal.market.settlement import Segment


def is_due(work: Work) -> bool:
    return work.profile.intraday is not None and bool(
        _expiries(work) or _finished_days(work) or simulated_traders.is_due(work)
    )


def catch_up(work: Work) -> None:
    """Each thing happens at its own time, however late it is run."""
    if work.profile.intraday is None:
        return
    events = [(moment, None) for moment in _expiries(work)] + _finished_days(work)
    for moment, day in sorted(events, key=lambda event: event[0]):
        if day:
            _settle(replace(work, now=moment), day)
        else:
            _expire(replace(work, now=moment))


def _expiries(work: Work) -> list[datetime]:
    query = select(t.orders.c.expires).distinct().where(order_store.LIVE, t.orders.c.expires <= work.now)
    return list(work.db.scalars(query))


def _expire(work: Work) -> None:
    due = t.orders.c.expires <= work.now
    work.db.execute(delete(t.orders).where(due, simulated_traders.THEIR_ORDERS))
    for order in reversed(order_store.find(work, order_store.LIVE, due)):
        order_store.withdraw(work, order, OrderStatus.EXPIRED)


def _finished_days(work: Work) -> list[tuple[datetime, date | None]]:
    days = work.db.scalars(select(t.deliveries.c.day).distinct().where(t.deliveries.c.settled == false()))
    return [(closure, day) for day in days if (closure := last_closure(work.profile, day)) <= work.now]


def _settle(work: Work, day: date) -> None:
    """From now on the day's net holds the guarantee, in place of what was bought."""
    unsettled = t.deliveries.c.day == day, t.deliveries.c.settled == false()
    traded = t.participants.c.id.in_(select(t.deliveries.c.participant_id).where(*unsettled))
    for party in work.db.execute(select(t.participants).where(traded, ~t.participants.c.simulated)).all():
        settlement.update_obligation(work, party, day, Segment.INTRADAY)
        record(work, Action.INTRADAY_SETTLED, party.id, day=day)
    work.db.execute(update(t.deliveries).where(*unsettled).values(settled=True))
