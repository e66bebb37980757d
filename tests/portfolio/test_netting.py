"""Lots become two curves that trade what the lots would have, and never with each other."""

import random
from decimal import Decimal as D

import pytest

from terminal.desk.portfolio.assets import ContractCover
from terminal.desk.portfolio.netting import Lot, net_curves, with_contracts, within_limit
from terminal.desk.portfolio.strategies import check_strategy, parse_share
from terminal.errors import UserError
from terminal.market.offer import Side
from terminal.market.rules import PriceScale

SCALE = PriceScale(D(-3000), D(20000))


def lots(*texts):
    """Like `7@0` for a sale, and `-4@any` for a purchase."""
    shares = map(parse_share, texts)
    return [Lot("a", Side.SELL if s.percent > 0 else Side.BUY, s.price, abs(s.percent)) for s in shares]


def bids(own, sold=0, **cover):
    curves = net_curves(with_contracts(own, D(sold), ContractCover(**cover)), SCALE, 1)
    return [f"{side.sign * mw:.1f}@{price:.2f}" for side in Side for price, mw in curves[side]]


def test_equal_prices_are_merged_and_rounded_once():
    assert bids(lots("0.04@0", "0.04@0", "0.04@0")) == ["0.1@0.00"]
    assert bids(lots("0.15@0", "0.15@150")) == ["0.2@0.00", "0.1@150.00"]  # and not 0.4 in all


def test_a_contract_is_taken_off_the_cheapest_production():
    assert bids(lots("7@0", "3@150"), 8) == ["2.0@150.00"]
    assert bids(lots("-7@any", "-3@500"), -8) == ["-2.0@500.00"]


def test_a_contract_beyond_the_forecast_is_made_up_in_the_market():
    assert bids(lots("3@0"), 5) == ["-2.0@20000.00"]
    assert bids(lots("3@0"), 5, shortfall_price=D(900)) == ["-2.0@900.00"]
    assert bids(lots("-3@any"), -5, surplus_price=D(0)) == ["2.0@0.00"]
    assert bids(lots("3@0"), -5) == ["5.0@-3000.00", "3.0@0.00"]


def test_a_plant_can_buy_for_its_contract_below_its_own_price():
    assert bids(lots("10@600"), 4, at_own_prices=True) == ["-4.0@599.99", "6.0@600.00"]
    assert bids(lots("3@600"), 4, at_own_prices=True, shortfall_price=D(900)) == [
        "-1.0@900.00",
        "-3.0@599.99",
    ]


def test_her_own_consumer_is_served_by_her_park_unless_the_market_is_cheaper():
    assert bids(lots("10@0", "-4@any")) == ["-4.0@-0.01", "6.0@0.00"]
    assert bids(lots("10@any", "-4@300")) == ["6.0@-3000.00", "4.0@300.01"]


def test_at_any_price_the_curves_trade_what_the_lots_would():
    chance = random.Random(17)
    prices = [None, SCALE.low, SCALE.high, *map(D, ("-0.01", "0", "0.01", "150", "150.01", "600"))]
    for _ in range(500):
        own = [
            Lot("a", chance.choice(list(Side)), chance.choice(prices), D(chance.randint(1, 9999)) / 1000)
            for _ in range(chance.randint(0, 6))
        ]
        own = with_contracts(
            own, D(chance.randint(-9, 9)), ContractCover(D(150), D(0), chance.random() < 0.5)
        )
        curves = net_curves(own, SCALE, 1)
        for side, curve in curves.items():
            order = [side.sign * price for price, _ in curve]
            assert order == sorted(set(order))
            assert all(mw > 0 and price in SCALE for price, mw in curve)
        assert all(buy < sell for buy, _ in curves[Side.BUY] for sell, _ in curves[Side.SELL])
        for price in (*prices[1:], D(75)):
            wanted = sum(lot.side.sign * lot.megawatts for lot in own if lot.trades_at(price))
            traded = sum(s.sign * mw for s in Side for p, mw in curves[s] if s.sign * (price - p) >= 0)
            assert abs(traded - wanted) <= D("0.05")


def test_too_many_pairs_are_merged_towards_caution():
    curve = [(D(n * n), D(1)) for n in range(40)]
    merged = within_limit(curve, 32)
    assert (len(merged), merged[0], sum(mw for _, mw in merged)) == (32, curve[0], 40)
    for price, _ in curve:
        assert sum(mw for p, mw in merged if p <= price) <= sum(mw for p, mw in curve if p <= price)


@pytest.mark.parametrize(
    ("shares", "said"),
    [
        (["70@0", "40@150"], "add up to 110"),
        (["0@0"], "above 0"),
        (["100@0.0001"], "too many decimals"),
        (["100"], "like 70@0"),
        (["100@1.500"], "could mean"),
        ([], "1 to 32"),
    ],
)
def test_a_faulty_strategy_is_refused(shares, said):
    with pytest.raises(UserError, match=said):
        check_strategy(tuple(map(parse_share, shares)))
