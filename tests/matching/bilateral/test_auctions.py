from collections import Counter
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from terminal.market.offer import Side
from terminal.matching.bilateral import auctions
from terminal.matching.bilateral.auctions import AuctionOffer, BidderRole, FuelOffer, FuelRequest
from tests.support.seeds import cases

ROLES = {"i": BidderRole.INITIATOR, "c": BidderRole.CO_INITIATOR, "r": BidderRole.RESPONSE}


def offer(text):
    """`r1 450 8`, with `whole` after it for a whole-only offer. The id's letter gives the role."""
    id, price, quantity, *whole = text.split()
    return AuctionOffer(id, ROLES[id[0]], Decimal(price), Decimal(quantity), not whole)


@pytest.mark.parametrize(
    ("offers", "pairs", "price"),
    [
        ("i 400 10, r 399.99 10", [], None),
        ("i 400 10", [], None),
        ("i 400 10, r 450 10", ["r i 10"], "425"),
        ("i 400 10, r 400.01 10", ["r i 10"], "400.01"),
        ("i 400 10, r 450 4", ["r i 4"], "400"),
        ("i 400 10, r 450 14", ["r i 10"], "450"),
        ("i 400 10, c 440 10, r1 450 10, r2 410 5", ["r1 i 10"], "425"),
        ("i 400 10, r1 450 10, r2 430 5", ["r1 i 10"], "440"),
        ("i 400 10, r1 450 6, r2 450 6", ["r1 i 6", "r2 i 4"], "450"),
        ("i 400 5, c 390 5, r 450 10 whole", ["r c 5", "r i 5"], "425"),
        ("i 400 10, r1 450 12 whole, r2 440 11 whole, r3 430 3", ["r3 i 3"], "400"),
        ("i 400 10 whole, r1 450 5, r2 440 5", [], None),
        ("i 400 10 whole, r1 450 5, r2 440 10", ["r2 i 10"], "420"),
        ("i 400 10 whole, r 450 12", ["r i 10"], "450"),
        ("i 400 10 whole, r 450 12 whole", [], None),
        ("i 400 10 whole, c 410 10, r 450 5", ["r c 5"], "410"),
        ("i 400 10 whole, c 445 10, r1 450 5, r2 440 10", ["r2 i 10"], "420"),
    ],
)
def test_extended_auction(offers, pairs, price):
    trades = auctions.extended_auction(Side.SELL, [offer(text) for text in offers.split(",")])
    assert [f"{trade.buy} {trade.sell} {trade.quantity}" for trade in trades] == pairs
    assert all(trade.price == Decimal(price) for trade in trades)


terms = st.tuples(st.sampled_from("crr"), st.integers(1, 6), st.integers(1, 5), st.booleans())


@settings(max_examples=cases(40), deadline=None)
@given(st.lists(terms, min_size=3, max_size=9), st.sampled_from(Side))
def test_an_auction_keeps_every_limit_and_mirrors_by_side(rows, side):
    def offers(sign):
        return [
            AuctionOffer(str(n), ROLES[role], Decimal(sign * price), Decimal(quantity), partial)
            for n, (role, price, quantity, partial) in enumerate(rows)
        ]

    given_offers = offers(side.sign)
    trades, filled = auctions.extended_auction(side, given_offers), Counter()
    for trade in trades:
        buyer, seller = given_offers[int(trade.buy)], given_offers[int(trade.sell)]
        initiator = seller if side is Side.SELL else buyer
        assert seller.price <= trade.price == trades[0].price <= buyer.price
        assert initiator.partial or trade.quantity == initiator.quantity
        filled.update({buyer: trade.quantity, seller: trade.quantity})
    assert all(mw <= o.quantity if o.partial else mw == o.quantity for o, mw in filled.items())
    mirrored = auctions.extended_auction(Side.BUY if side is Side.SELL else Side.SELL, offers(-side.sign))
    assert trades == [(t.sell, t.buy, -t.price, t.quantity) for t in mirrored]


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("i 400 10 whole", None),
        ("i 400 10.1 whole", "Above 10 MW"),
        ("c 400 10.1 whole", "Above 10 MW"),
        ("r 400 50 whole", None),
        ("r 400.001 5", "two decimals"),
        ("r 400 0", "above zero"),
    ],
)
def test_offer_faults(text, fault):
    found = auctions.offer_fault(offer(text), Decimal(10))
    assert fault in str(found) if fault else found is None


@pytest.mark.parametrize(
    ("side", "old", "new", "again", "fault"),
    [
        (Side.SELL, "420", "380", False, None),
        (Side.SELL, "420", "379.99", False, "5 %"),
        (Side.SELL, "420", "420", False, "lower for a sale"),
        (Side.SELL, "420", "410", True, "only once"),
        (Side.BUY, "390", "420", False, None),
        (Side.BUY, "390", "420.01", False, "5 %"),
    ],
)
def test_a_price_improves_once_and_within_five_percent_of_the_best(side, old, new, again, fault):
    found = auctions.improvement_fault(
        side, Decimal(old), Decimal(new), best=Decimal(400), changed_before=again, percent=Decimal(5)
    )
    assert fault in str(found) if fault else found is None


@pytest.mark.parametrize(
    ("fuel", "offers", "winner"),
    [
        (2100, "a 150 2.0, b 120 2.2", "a 350.00"),
        (None, "a 150 2.0, b 120 2.2", "b 340.00"),
        (2200, "a 150 2.0, b 120 2.2", "b 340.00"),
        (None, "a 150 2.0, b 140 2.1", "a 350.00"),
        (None, "a 150 2.00004, b 150 2.00001", "b 350.00"),
        (None, "a 200 2.0", None),
        (1000, "a 150 2.0", None),
    ],
)
def test_fuel_processing(fuel, offers, winner):
    request = FuelRequest("i", Decimal(1000), Decimal(100), Decimal(400), fuel and Decimal(fuel))
    rows = map(str.split, offers.split(","))
    trade = auctions.fuel_auction(request, [FuelOffer(id, *map(Decimal, rest)) for id, *rest in rows])
    assert (trade and f"{trade.sell} {trade.price}") == winner
