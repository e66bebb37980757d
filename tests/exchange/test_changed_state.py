"""What becomes of a bid when a right, a limit, a guarantee or a rate changes after it was taken."""

from datetime import date
from decimal import Decimal

import pytest
from lxml import etree

from terminal.desk.offers.fill_reasons import explained_day
from terminal.exchange.api.bilateral import auctions
from terminal.exchange.api.continuous.orders import ChangeOrder, EnterOrders, ListOrders
from terminal.exchange.api.day_ahead.gates import MoveGate
from terminal.exchange.api.day_ahead.offers import ListOffers
from terminal.exchange.api.day_ahead.results import ClearAgain, GetCurves, GetResults, ListConfirmations
from terminal.exchange.api.files import GetFile, ListFiles
from terminal.exchange.api.money import GetGuarantee, RecordPayment, SetRate
from terminal.exchange.api.participants import SetStanding, Standing
from terminal.market.calendar import ONE_DAY
from terminal.market.offer import Side
from terminal.market.products import Product
from terminal.market.timetable import Milestone
from tests.support.intraday import entered, fills, place, ticket, with_share
from tests.support.market import DAY, accepted, offer, rules, send, told

NEXT_DAY = DAY + ONE_DAY


@pytest.fixture(params=["embedded", "postgresql"])
def setting(request):
    """All of this happens inside the exchange, so serving it adds nothing."""
    return request.param


def traded(desk):
    return [f"{trade.quantity}" for trade in desk.call(ListConfirmations(DAY))]


def statuses(desk):
    return [version.status for version in desk.call(ListOffers())[::-1]]


def orders(desk):
    return [order.status for order in desk.call(ListOrders(DAY))[::-1]]


@pytest.fixture
def scene(open_market):
    """A seller in the group of a BRP that trades nothing itself. The founder buys."""
    market = open_market("md", practice=False, guarantee="120000")
    brp = market.newcomer("Group")
    return market, market.newcomer("Seller", brp=brp.eic), brp


# Each with its change to the seller's registration, and the words in which she is told of it.
LOSSES = {
    "no BRP": ({"brp": None}, "no balance responsible party"),
    "BRP ended": ({"brp_until": DAY - ONE_DAY}, "no balance responsible party"),
    "BRP suspended": (None, "no balance responsible party"),
    "licence ended": ({"licence_until": DAY - ONE_DAY}, "licence of Seller ends"),
    "limit cut": ({"sell_limit": Decimal(49)}, "limit is 49.000 MW"),
    "capacity cut": ({"installed_capacity": Decimal(6)}, "limit is 6.000 MW"),
}
AUCTION_LOSSES = LOSSES | {"priority production": ({"priority_production": True}, "offered at 0.00 only")}


def inflict(scene, loss):
    (market, seller, brp), (changes, words) = scene, AUCTION_LOSSES[loss]
    if changes:
        market.update(seller, **changes)
    else:
        market.operator.call(SetStanding(brp.eic, Standing.SUSPENDED, "Unpaid"))
    return words


@pytest.mark.parametrize(
    ("loss", "after_the_gate"), [*((x, False) for x in AUCTION_LOSSES), ("no BRP", True)]
)
def test_an_offer_that_would_now_be_refused_is_not_cleared(scene, loss, after_the_gate):
    market, seller, brp = scene
    accepted(seller, offer((1, "10", "50")))
    accepted(other := market.newcomer("Other"), offer((1, "20", "5")))
    accepted(market.trader, offer((1, "100", "50"), side="buy"))
    if after_the_gate:
        market.go_to("close")
    cause = inflict(scene, loss)
    assert [cause in text for text in told(seller, "offer-at-risk")] == [True]
    market.go_to("results")
    assert [cause in text for text in told(seller, "offer-lapsed")] == [True]
    assert (statuses(seller), traded(seller), traded(market.trader)) == (["cancelled"], [], ["5.000"])
    market.go_to("notifications")
    net = Decimal(0)
    for desk in (market.trader, other, brp, seller):
        for name in (entry.name for entry in desk.call(ListFiles(DAY)) if entry.kind == "brp-notification"):
            quantities = [
                Decimal(qty.get("v")) for qty in etree.fromstring(desk.call(GetFile(DAY, name))).iter("Qty")
            ]
            net += quantities[0] - quantities[24]
    assert net == 0


def test_an_offer_lapses_when_the_gate_closes_and_stands_if_the_cause_was_mended_by_then(scene):
    market, seller, brp = scene
    for day in (DAY, NEXT_DAY):
        accepted(seller, offer((1, "10", "50"), day=day))
    market.update(seller, brp=None)
    market.go_to("close")
    assert statuses(seller) == ["cancelled", "active"]
    market.update(seller, brp=brp.eic)
    market.go_to("results")
    market.go_to("close", NEXT_DAY)
    assert statuses(seller) == ["cancelled", "active"]


@pytest.mark.parametrize(("lodged", "left"), [("1200", 2), ("1199.99", 1), ("720", 1), ("719.99", 0)])
def test_the_gate_keeps_the_oldest_offers_that_a_cut_guarantee_covers(open_market, lodged, left):
    market = open_market("md", practice=False, guarantee="120000", overrides="resolutions = [30, 60]")
    desk = market.trader
    accepted(desk, offer((1, "100", "1"), side="buy", day=NEXT_DAY))  # its own gate is still to come
    accepted(desk, offer((1, "600", "1"), side="buy"))
    accepted(desk, offer((1, "800", "1"), side="buy", minutes=30))
    accepted(desk, offer((2, "5", "1")))
    market.lodge(desk, lodged)
    assert len(told(desk, "offer-at-risk")) == {"1200": 1, "1199.99": 2, "720": 2, "719.99": 3}[lodged]
    market.go_to("close")
    assert statuses(desk) == ["active", *["active"] * left, *["cancelled"] * (2 - left), "active"]


@pytest.fixture
def outbid(open_market):
    """The founder's 100,000 of guarantee were released, since a wrong bid took all that was on sale."""
    market = open_market("md", practice=False, guarantee="120000")
    accepted(market.newcomer("Seller"), offer((1, "10000", "10")))
    accepted(wrong := market.newcomer("Wrong"), offer((1, "70000", "10"), side="buy"))
    accepted(market.trader, offer((1, "10000", "10"), side="buy"))
    market.go_to("results")
    assert market.trader.call(GetGuarantee()).free == 100000
    return market, ClearAgain(DAY, "A slip", wrong.call(ListOffers())[0].id)


@pytest.mark.parametrize("standing", [Standing.REVOKED, Standing.SUSPENDED])
def test_clearing_again_gives_nothing_to_a_company_that_is_out(outbid, standing):
    market, clear_again = outbid
    market.operator.call(SetStanding(market.trader.eic, standing, "x"))
    market.operator.call(clear_again)
    assert (traded(market.trader), statuses(market.trader)) == ([], ["cancelled"])


def test_clearing_again_takes_the_guarantee_back_from_later_offers(outbid):
    market, clear_again = outbid
    desk = market.trader
    accepted(desk, offer((1, "10000", "10"), side="buy", day=NEXT_DAY))
    accepted(desk, offer((2, "5", "1"), day=NEXT_DAY))
    market.operator.call(clear_again)
    assert (traded(desk), statuses(desk)) == (["10.000"], ["active", "cancelled", "active"])
    assert (desk.call(GetGuarantee()).free, len(told(desk, "offer-lapsed"))) == (0, 1)


def test_clearing_again_leaves_later_offers_that_are_still_covered(outbid):
    market, clear_again = outbid
    market.lodge(desk := market.trader, "240000")
    accepted(desk, offer((1, "10000", "10"), side="buy", day=NEXT_DAY))
    market.operator.call(clear_again)
    assert (statuses(desk), desk.call(GetGuarantee()).free) == (["active", "active"], 0)


@pytest.mark.parametrize("bought", [False, True])
def test_clearing_again_stops_resting_orders_and_yields_to_firm_trades(outbid, bought):
    market, clear_again = outbid
    market.wall.now = market.at("19:00")
    entered(desk := with_share(market.trader, 100), "buy", "1000", "1")
    if bought:
        entered(market.newcomer("Bob"), "sell", "1000", "1")
    market.operator.call(clear_again)
    assert (traded(desk), orders(desk)) == (([], ["filled"]) if bought else (["10.000"], ["hibernated"]))


@pytest.mark.parametrize("paid", [False, True])
def test_clearing_again_does_not_count_a_days_own_debt_against_its_offer(open_market, paid):
    market = open_market("md", practice=False, guarantee="1200")
    accepted(market.newcomer("Seller"), offer((1, "100", "50")))
    accepted(wrong := market.newcomer("Wrong"), offer((1, "100", "1"), side="buy"))
    accepted(desk := market.trader, offer((1, "100", "10"), side="buy"))
    market.go_to("results")
    if paid:
        market.operator.call(RecordPayment(desk.eic, DAY, Decimal(1200)))
        market.lodge(desk, "0")
    market.operator.call(ClearAgain(DAY, "A slip", wrong.call(ListOffers())[0].id))
    assert traded(desk) == ["10.000"]


def test_limits_bind_the_net_position_over_both_markets_with_the_active_orders(open_market):
    market = open_market("md", practice=False)
    plant = with_share(market.newcomer("Plant", installed_capacity=Decimal(5), buy_limit=Decimal(1)))
    bob = with_share(market.newcomer("Bob"))
    accepted(plant, offer((11, "10", "3")))
    accepted(bob, offer((11, "10", "3"), side="buy"))
    market.go_to("results")
    market.wall.now = market.at("19:00")

    def refused(*terms, **options):
        return rules(place(plant, *terms, **options).problems) == ["volume-limit"]

    assert refused("sell", "10", "500", contract="12-13")
    assert refused("sell", "10", "2.001")
    assert refused("sell", "10", "2.001", "AON", contract="09-11")
    resting = entered(plant, "sell", "10", "1.5")
    pair = (ticket("sell", "10", "0.5"), ticket("sell", "10", "0.001"))
    assert [rules(placed.problems) for placed in plant.call(EnterOrders(pair))] == [[], ["volume-limit"]]
    changes = [plant.call(ChangeOrder(resting.id, quantity=Decimal(mw)))[0] for mw in ("1.501", "1.5")]
    assert [rules(changed.problems) for changed in changes] == [["volume-limit"], []]
    assert refused("buy", "5", "4.001")  # she may buy back her 3 MW, and then 1 MW more
    entered(plant, "buy", "5", "4")
    entered(bob, "sell", "5", "4")
    assert refused("sell", "10", "4.001")
    entered(plant, "sell", "10", "4")


def test_a_late_auction_and_intraday_trading_share_the_limit(open_market):
    market = open_market("md", practice=False)
    plant = market.newcomer("Plant", installed_capacity=Decimal(5))
    accepted(plant, offer((11, "10", "3")))
    market.operator.call(MoveGate(DAY, Milestone.CLOSE, market.at("20:00")))
    market.wall.now = market.at("19:00")
    assert rules(place(plant, "sell", "10", "2.001").problems) == ["volume-limit"]
    entered(plant, "sell", "10", "2")
    assert rules(send(plant, offer((11, "10", "3.001"))).problems) == ["volume-limit"]
    accepted(plant, offer((11, "10", "3"), (12, "10", "5")))


@pytest.mark.parametrize("loss", LOSSES)
def test_a_resting_order_that_would_now_be_refused_is_hibernated_at_once(scene, loss):
    market, seller, _ = scene
    market.wall.now = market.at("19:00")
    order = entered(seller, "sell", "10", "50")
    cause = inflict(scene, loss)
    assert [cause in text for text in told(seller, "order-stopped")] == [True]
    assert fills(place(with_share(market.trader), "buy", "10", "50", "IOC")) == []
    assert seller.call(ChangeOrder(order.id, activate=True))[0].problems


@pytest.mark.parametrize("from_day", [DAY - ONE_DAY, DAY])
def test_a_cut_guarantee_hibernates_the_newest_orders_that_it_does_not_cover(scene, from_day):
    market, seller, _ = scene
    market.wall.now = market.at("19:00")
    desk = with_share(market.trader, 100)
    for price, quantity in (("9000", "10"), ("600", "1"), ("400.01", "1"), ("400", "1")):
        entered(desk, "buy", price, quantity)
    entered(desk, "sell", "20000", "1")
    market.lodge(desk, "1200", first_day=from_day)
    assert orders(desk) == ["hibernated", "active", "hibernated", "active", "active"]
    assert fills(place(seller, "sell", "9000", "10", "IOC")) == []


def test_an_ordinary_purchase_in_the_auction_stops_no_order_that_the_money_covers(open_market):
    market = open_market("md", practice=False, guarantee="2400")
    desk = with_share(market.trader)
    accepted(market.newcomer("Seller"), offer((1, "1000", "1")))
    accepted(desk, offer((1, "1000", "1"), side="buy"))
    entered(desk, "buy", "1000", "1", contract="22-23", day=DAY - ONE_DAY)
    market.go_to("results")
    assert (traded(desk), [order.status for order in desk.call(ListOrders())]) == (["1.000"], ["active"])


def test_an_offer_in_a_bilateral_auction_is_judged_again_at_its_session(open_market):
    market = open_market(practice=False, rate="5")
    july, bob = Product(date(2026, 7, 1), date(2026, 7, 31)), market.newcomer("Bob")
    market.trader.call(
        auctions.PublishTender(auctions.TenderTerms(july, Side.SELL, Decimal(5), True), Decimal(400))
    )
    bob.call(auctions.RespondToTender(1, Decimal(420), Decimal(5)))
    market.update(bob, licence_until=date(2026, 7, 30))
    market.operator.call(auctions.MoveSession(1))
    assert bob.call(auctions.ListDeals(july.first_day, july.last_day)) == []
    assert ["licence of Bob" in text for text in told(bob, "tender-offer-lapsed")] == [True]


def test_the_true_rate_is_taken_and_bids_beyond_its_scale_trade_at_no_worse_a_price(open_market):
    market = open_market(practice=False, rate="5.1", guarantee="10000000")
    buyer, seller = market.trader, market.newcomer("Seller")
    accepted(buyer, offer((1, "20400", "5"), (1, "20390", "1"), (2, "-3060", "5"), side="buy"))
    family = [("Dear", "Bloc_Noapte", "20400", "1"), ("Child", "Bloc_Noapte", "0", "1", "Dear")]
    accepted(seller, offer((1, "100", "3"), (1, "20400", "9"), (2, "-3060", "5"), blocks=family))
    market.operator.call(SetRate(date(2026, 6, 16), Decimal("5.0937")))
    for desk in (buyer, seller):
        assert ["-3056.22 to 20374.80" in text for text in told(desk, "bids-off-scale")] == [True]
    market.go_to("results")
    assert str(buyer.call(GetResults(DAY)).zones["RO"].prices[0]) == "20374.80"
    assert (traded(buyer), traded(seller)) == (["3.0"], ["3.0"])
    assert buyer.call(GetCurves(DAY, 1)).demand[0].price == Decimal("20374.80")
    assert all(str(reason) for desk in (buyer, seller) for _, reason in explained_day(desk, DAY))
