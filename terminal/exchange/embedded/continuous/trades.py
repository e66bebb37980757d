"""Reading stored trades. Each side of a trade has a row for every hour that it delivers."""

from sqlalchemy import ColumnElement

from terminal.exchange.api.continuous import ListTrades, Trade
from terminal.exchange.embedded.continuous.order_store import delivering, in_market
from terminal.exchange.embedded.work import Work, handles
from terminal.exchange.storage import tables as t
from terminal.exchange.storage.rows import DeliveryRow

FIRST_HOUR = t.deliveries.c.hour == t.deliveries.c.start  # one row for each side of a trade


def find(work: Work, *conditions: ColumnElement[bool]) -> list[Trade]:
    c = t.deliveries.c
    rows = work.find(DeliveryRow, FIRST_HOUR, *conditions, order_by=[c.trade.desc(), c.side])
    owners = work.participants(row.participant_id for row in rows)
    return [
        Trade(
            r.trade,
            r.time,
            (o := owners[r.participant_id]).eic,
            o.name,
            r.order_id,
            r.contract,
            r.side,
            r.price,
            r.quantity,
        )
        for r in rows
    ]


@handles(ListTrades)
def list_trades(work: Work, request: ListTrades) -> list[Trade]:
    wanted = in_market(work, t.deliveries, request.market), delivering(work, t.deliveries, request.day)
    return find(work, work.visible_participants(), *wanted)
