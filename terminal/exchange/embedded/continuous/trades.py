"""A trade's confirmation. Each side of a trade is stored as a row for every hour that it delivers."""

from decimal import Decimal

from terminal.exchange.api.continuous.orders import Trade
from terminal.exchange.embedded.continuous.account import footprint
from terminal.exchange.embedded.rates import rate_of_market
from terminal.exchange.embedded.work import Work
from terminal.exchange.storage.continuous_tables import DeliveryRow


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
