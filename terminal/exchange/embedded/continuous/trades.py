"""Reading stored trades. Each side of a trade has a row for every hour that it delivers."""

from datetime import date
from decimal import Decimal

from sqlalchemy import ColumnElement, select

from terminal.exchange.api.continuous import ListTrades, Trade
from terminal.exchange.embedded.continuous.order_store import delivering
from terminal.exchange.embedded.work import Record, Work, handles
from terminal.exchange.storage import tables as t
from terminal.market.contracts import Contract, locate
from terminal.market.offer import Side

FIRST_HOUR = t.deliveries.c.hour == t.deliveries.c.start  # one row for each side of a trade


def find(work: Work, *conditions: ColumnElement[bool]) -> list[Trade]:
    query = select(t.deliveries, t.participants.c.eic, t.participants.c.name).join(t.participants)
    rows = work.db.execute(
        query.where(FIRST_HOUR, *conditions).order_by(t.deliveries.c.trade.desc(), t.deliveries.c.side)
    )
    return [
        Trade(
            r.trade,
            r.time,
            r.eic,
            r.name,
            r.order_id,
            Contract(r.start, r.hours, r.shape),
            Side(r.side),
            r.price,
            r.quantity,
        )
        for r in rows
    ]


def deliveries(work: Work, *conditions: ColumnElement[bool]) -> list[Record]:
    return list(work.db.execute(select(t.deliveries).where(*conditions)))


def net_sales(work: Work, day: date, rows: list[Record]) -> list[Decimal]:
    """MW sold less bought in each hour of the day, from that day's deliveries."""
    net = [Decimal(0)] * work.profile.day(day).count(60)
    for row in rows:
        net[locate(work.profile, row.hour)[1].number - 1] += Side(row.side).sign * row.quantity
    return net


@handles(ListTrades)
def list_trades(work: Work, request: ListTrades) -> list[Trade]:
    return find(work, work.visible_participants(), delivering(work, t.deliveries, request.day))
