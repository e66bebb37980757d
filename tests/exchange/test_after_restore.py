"""A restore brings back no bid that was withdrawn, and gives no id twice."""

from datetime import date
from decimal import Decimal

import pytest

from terminal.desk.home import Home
from terminal.exchange.api.bilateral import auctions
from terminal.exchange.api.day_ahead.offers import CancelOffers, ListOffers
from terminal.market.calendar import FIRST_DAY, LAST_DAY
from terminal.market.offer import Side
from terminal.market.products import Product
from tests.support.market import DAY, accepted, offer, told

YEAR = auctions.TenderTerms(
    Product(date(2028, 1, 1), date(2028, 12, 31)), Side.SELL, Decimal(5), partial=True
)


@pytest.fixture(params=["embedded", "postgresql"])
def setting(request):
    return request.param


def sale(price, minutes):
    return offer((1, price, "1"), minutes=minutes)


def test_a_cancelled_offer_stays_cancelled_and_a_lost_one_is_named(market, tmp_path):
    desk = market.trader
    for minutes in (15, 30, 60):
        accepted(desk, sale("1", minutes))
    market.home.back_up(backup := tmp_path / "a.zip")
    for minutes in (15, 30):
        accepted(desk, sale("2", minutes))
    desk.call(CancelOffers(DAY, Side.SELL, 15))
    given = max(version.id for version in desk.call(ListOffers()))
    market.home.restore(backup)
    (lost,) = told(desk, "offer-lost")
    assert "30 min: version 2 was lost" in lost
    market.home.restore(backup)  # this time the store no longer holds the rows that had those ids
    statuses = {version.key.minutes: version.status for version in desk.call(ListOffers())}
    assert statuses == {15: "cancelled", 30: "active", 60: "active"}
    assert "had been withdrawn" in told(desk, "offer-lapsed")[0]
    accepted(desk, sale("2", 30))
    assert desk.call(ListOffers())[0].id == given + 1


def test_a_cancelled_offer_stays_cancelled_though_she_has_bid_again(market, tmp_path):
    desk = market.trader
    accepted(desk, sale("1", 60))
    market.home.back_up(backup := tmp_path / "a.zip")
    desk.call(CancelOffers(DAY, Side.SELL))
    accepted(desk, sale("900", 60))
    market.home.restore(backup)
    assert [version.status for version in desk.call(ListOffers())] == ["cancelled"]


def test_ids_jump_where_no_store_is_left_to_tell(market, tmp_path):
    accepted(market.trader, sale("1", 15))
    market.home.back_up(backup := tmp_path / "a.zip")
    market.home = Home(tmp_path / "new", market.wall)
    market.home.restore(backup)
    desk = market.sign_in(market.trader.signer.certificate)
    accepted(desk, sale("1", 30))
    assert [(version.id, version.status) for version in desk.call(ListOffers())] == [
        (1_000_002, "active"),
        (1, "active"),
    ]


def test_an_offer_withdrawn_from_an_auction_makes_no_contract(open_market, tmp_path):
    market = open_market(practice=False)
    ana, bob, dan = market.trader, market.newcomer("Bob"), market.newcomer("Dan")
    tender = ana.call(auctions.PublishTender(YEAR, Decimal(400)))
    for buyer, price in ((bob, 430), (dan, 420)):
        buyer.call(auctions.RespondToTender(tender, Decimal(price), Decimal(5)))
    market.home.back_up(backup := tmp_path / "a.zip")
    bob.call(auctions.WithdrawFromTender(tender))
    market.operator.call(auctions.MoveSession(tender))
    market.home.restore(backup)
    market.operator.call(auctions.MoveSession(tender))
    assert [(deal.id, deal.buyer) for deal in ana.call(auctions.ListDeals(FIRST_DAY, LAST_DAY))] == [
        (2, "Dan")
    ]
    assert "had been withdrawn" in told(bob, "tender-offer-lapsed")[0]
