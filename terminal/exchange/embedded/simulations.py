"""Which simulated participants are to act. They act before a request that would show their work."""

from collections.abc import Callable

from terminal.exchange.api.bilateral.auctions import ListTenders
from terminal.exchange.api.continuous.orders import ChangeOrder, EnterOrders, GetBoard
from terminal.exchange.embedded.bilateral import simulated_bidders
from terminal.exchange.embedded.continuous import simulated_traders
from terminal.exchange.embedded.work import Work

Simulation = Callable[[Work], None]

_SHOWING_PROCUREMENT = ("ListProcurements", "ListProcurementBuyers")  # by name, as they are slow to load


def due(work: Work, asked: type | None) -> list[Simulation]:
    found: list[Simulation] = []
    if simulated_traders.is_due(work, watched=asked in (GetBoard, EnterOrders, ChangeOrder)):
        found.append(simulated_traders.trade)
    if asked is ListTenders and simulated_bidders.is_due(work):
        found.append(simulated_bidders.publish)
    if asked and asked.__name__ in _SHOWING_PROCUREMENT:
        from terminal.exchange.embedded.procurement import simulated_buyer

        if simulated_buyer.is_due(work):
            found.append(simulated_buyer.publish)
    return found
