"""While the emergency commission has suspended a market, it takes no offers."""

from decimal import Decimal

import pytest

from terminal.exchange.api.clock import GetOverview
from terminal.exchange.api.continuous.orders import ChangeOrder, EnterOrders, ListOrders, SetIntradayTerms
from terminal.exchange.api.day_ahead.offers import ListOffers
from terminal.exchange.api.day_ahead.results import GetResults
from terminal.exchange.api.interface import Refusal
from terminal.exchange.api.publication.suspensions import ListSuspensions, ResumeMarkets, SuspendMarkets
from terminal.market.calendar import ONE_DAY
from terminal.market.contracts import Contract
from terminal.market.offer import Side
from terminal.market.orders import Ticket
from tests.support.market import DAY, accepted, offer, rules, send, told


def test_a_suspension_refuses_offers_until_each_market_is_resumed(open_market):
    market = open_market("md", practice=False)
    trader, operator = market.trader, market.operator
    ticket = Ticket(Contract(market.at("20:00")), Side.SELL, Decimal(2000), Decimal(1))
    trader.call(SetIntradayTerms(Decimal(10)))
    trader.call(EnterOrders((ticket,)))
    accepted(trader, offer((1, "10", "5")))
    for request, fault in (
        (SuspendMarkets(" ", "Frost"), "The decision is empty"),
        (SuspendMarkets("7", "Frost", ("gas",)), "no market “gas”"),
        (ResumeMarkets("8"), "None of those"),
    ):
        with pytest.raises(Refusal, match=fault):
            operator.call(request)
    assert trader.call(ListSuspensions()) == []

    operator.call(SuspendMarkets("No. 7", "A fuel shortage."))
    assert {"day-ahead", "intraday", "balancing"} <= set(trader.call(GetOverview()).suspended)
    refused = send(trader, offer((1, "20", "5"))).problems
    assert rules(refused) == ["halted"]
    assert "decision No. 7. A fuel shortage." in str(refused[0].message)
    (order,) = trader.call(ListOrders())
    for request in (EnterOrders((ticket,)), ChangeOrder(order.id, Decimal(1900))):
        assert "suspended" in repr(trader.call(request))
    assert trader.call(ListOrders()) == [order]

    operator.call(ResumeMarkets("No. 8", ("intraday",)))
    trader.call(EnterOrders((ticket,)))
    assert len(trader.call(ListOrders())) == 2
    market.go_to("results")
    assert trader.call(GetResults(DAY)) is None
    assert [version.status for version in trader.call(ListOffers())] == ["cancelled"]
    assert len(told(trader, "auction-suspended")) == 1

    operator.call(ResumeMarkets("No. 9"))
    accepted(trader, offer((1, "10", "5"), day=DAY + ONE_DAY))
    ended = {each.market: each.resumption for each in trader.call(ListSuspensions()) if each.until}
    assert (ended["intraday"], ended["day-ahead"]) == ("No. 8", "No. 9")
