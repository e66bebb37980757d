"""Reading stored trades. Each side of a trade has a row for every hour that it delivers."""

from decimal import Decimal

from terminal.exchange.api.continuous import ListTrades, Trade
from terminal.exchange.embedded.continuous.account import footprint
from terminal.exchange.embedded.continuous.order_store import checked_limit, delivering, in_market
from terminal.exchange.embedded.rates import rate_of_market
from terminal.exchange.embedded.work import Work, handles
from terminal.exchange.storage import tables as t
from terminal.exchange.storage.rows import DeliveryRow


def confirmation(work: Work, row: DeliveryRow) -> Trade:
    owner = work.participant(row.participant_id)
    return Trade(
        row.trade,
        row.time,
        owner.eic,
        owner.name,
        row.order_id,
        row.contract,
        row.side,
        row.price,
        row.quantity,
        row.rate,
        _home_value(work, row) if row.rate else None,
    )


def _home_value(work: Work, row: DeliveryRow) -> Decimal:
    """A block across midnight is paid at two rates."""
    value = Decimal(0)
    for day, length in footprint(work.profile, row.contract).hours_by_day.items():
        rate = row.rate if day == row.day else rate_of_market(work, row.market, day)
        value += row.price * row.quantity * length * (rate or 1)
    return value


@handles(ListTrades)
def list_trades(work: Work, request: ListTrades) -> list[Trade]:
    c = t.deliveries.c
    rows = work.find(
        DeliveryRow,
        c.hour == c.start,
        work.visible_participants(),
        in_market(work, t.deliveries, request.market),
        delivering(work, t.deliveries, request.day),
        order_by=[c.trade.desc(), c.side],
        limit=checked_limit(request.limit),
    )
    return [confirmation(work, row) for row in rows]
