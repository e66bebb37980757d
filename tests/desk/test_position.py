from datetime import date
from decimal import Decimal

from terminal.desk.company_files import Forecast
from terminal.desk.continuous import baskets
from terminal.desk.position import closing_offer, closing_orders, offers_beside, position_of
from terminal.exchange.api.bilateral.auctions import RefuseDeal, SignDeal, TerminateDeal
from terminal.exchange.api.bilateral.schedules import NotifyQuantities, RegisterAgreement
from terminal.exchange.api.continuous.orders import EnterOrders
from terminal.market.contracts import Contract
from terminal.market.offer import Side
from terminal.market.orders import Ticket
from terminal.market.products import Product
from tests.support.intraday import entered, with_share
from tests.support.market import DAY, RO, accepted, offer


def produce(desk, *first, count=24):
    megawatts = (*map(Decimal, first), *[Decimal(0)] * (count - len(first)))
    desk.files.forecast(DAY, Side.SELL).save(Forecast(megawatts))


def test_an_offer_that_the_draft_would_not_replace_is_named(market):
    produce(desk := market.trader, 5, count=96)
    hourly = offer((1, "0", "5"))
    for standing in (hourly, offer((1, "0", "5"), minutes=15)):
        accepted(desk, standing)
    assert offers_beside(desk, [closing_offer(position_of(desk, DAY), RO, Side.SELL, Decimal(0))]) == [
        hourly.key
    ]


def test_what_she_notified_counts_until_it_fails_to_be_validated(open_market):
    market = open_market("md", practice=False)
    desk = market.trader
    contract = desk.call(RegisterAgreement("C", Side.SELL, market.newcomer("Bob").eic, DAY, DAY))
    desk.call(NotifyQuantities(contract, DAY, (Decimal(5),) * 24))
    before = position_of(desk, DAY)
    market.wall.now = market.at("12:00")
    after = position_of(desk, DAY)
    assert [(p.lines[0].contracts, p.unmatched) for p in (before, after)] == [(5, 1), (0, 0)]


def test_closing_intraday_neither_doubles_her_orders_nor_trades_against_them(open_market):
    market = open_market("md", practice=False)
    market.wall.now = market.at("19:00")
    produce(desk := market.trader, 5, 5)
    (first, second), _ = closing_orders(desk, DAY)
    desk.call(EnterOrders((first,), hibernated=True))
    baskets.add(desk, [second])
    assert closing_orders(desk, DAY) == ([], 0)
    produce(desk, 6, 2)
    tickets, left_to_her = closing_orders(desk, DAY)
    assert ([(ticket.side, ticket.quantity) for ticket in tickets], left_to_her) == ([("sell", 1)], 1)


def test_an_order_is_priced_deep_enough_to_fill(open_market):
    market = open_market("md", practice=False)
    market.wall.now, bob = market.at("19:00"), with_share(market.newcomer("Bob"))
    for price in ("100", "99", "98"):
        entered(bob, "buy", price, "3", contract="00-01")
    produce(market.trader, 6)
    assert [ticket.price for ticket in closing_orders(market.trader, DAY)[0]] == [99]


def test_a_contract_counts_until_it_is_refused_or_terminated(open_market):
    market = open_market(practice=False, rate="5")
    desk, bob, july = market.trader, market.newcomer("Bob"), Product(date(2026, 7, 1), date(2026, 7, 31))
    for quantity in (1, 2, 4):
        for party, side in ((desk, Side.SELL), (bob, Side.BUY)):
            party.call(EnterOrders((Ticket(Contract.of(july, RO), side, Decimal(400), Decimal(quantity)),)))

    def net_sold(day):
        return [position_of(party, date(2026, 7, day)).lines[0].contracts for party in (desk, bob)]

    assert net_sold(1) == [7, -7]
    bob.call(RefuseDeal(1, "No"))
    for party in (desk, bob):
        party.call(SignDeal(2))
    market.operator.call(TerminateDeal(2, Side.BUY, date(2026, 7, 10), Decimal(400), "Ended"))
    assert [net_sold(day) for day in (10, 11)] == [[6, -6], [4, -4]]
