"""Adding a sheet of trades made elsewhere."""

from collections import Counter
from collections.abc import Sequence

from terminal.desk.desk import Desk
from terminal.exchange.api.live import AddOutsideTrades, ListOutsideTrades
from terminal.market.outside_trade import OutsideTrade


def add_new_trades(desk: Desk, trades: Sequence[OutsideTrade]) -> int:
    """Gives how many were new. A list that grows through the day can be imported again and again."""
    first = min(trade.contract.day(desk.profile) for trade in trades)
    last = max(trade.contract.last_day(desk.profile) for trade in trades)
    new = tuple((Counter(trades) - Counter(desk.call(ListOutsideTrades(first, last)).values())).elements())
    if new:
        desk.call(AddOutsideTrades(new))
    return len(new)
