from collections import Counter
from dataclasses import astuple

import pytest

from terminal.market.offer import Side
from terminal.market.orders import Restriction
from terminal.matching.continuous.order_book import BookOrder, OrderBook, PriceRule, SelfTradeError


def depth(book, side, levels):
    """The best prices, each with its visible quantity."""
    visible = Counter()
    for resting in book.orders(side):
        visible[resting.price] += resting.shown
    return list(visible.items())[:levels]


def order(side, id, price, left, restriction="NON", party=None, **more):
    return BookOrder(id, party or id, side, price, left, Restriction(restriction), **more)


def buy(*terms, **more):
    return order(Side.BUY, *terms, **more)


def sell(*terms, **more):
    return order(Side.SELL, *terms, **more)


def holding(*orders, **options):
    book = OrderBook(**options)
    for resting in orders:
        assert book.enter(resting) == []
    return book


def state(book):
    book.check()
    return book.stamp, [astuple(resting) for side in Side for resting in book.orders(side)]


def test_price_then_time_at_the_resting_price():
    book = holding(sell("a", 9000, 5), sell("b", 100, 5), sell("c", 100, 5))
    assert book.enter(buy("x", 9500, 12)) == [("x", "b", 100, 5), ("x", "c", 100, 5), ("x", "a", 9000, 2)]
    assert depth(book, Side.SELL, 10) == [(9000, 3)]
    assert "x" not in book


def test_the_incoming_price_rule():
    assert holding(buy("a", 120, 5), rule=PriceRule.INCOMING).enter(sell("x", 100, 5)) == [("a", "x", 100, 5)]


def test_depth_sums_levels_and_hides_an_icebergs_reserve():
    book = holding(buy("a", 10, 50, peak=5), buy("b", 10, 2), buy("c", 12, 1), buy("d", 9, 1))
    assert depth(book, Side.BUY, 2) == [(12, 1), (10, 7)]


def test_an_ioc_remainder_is_killed():
    book = holding(sell("a", 10, 2))
    assert book.enter(buy("x", 10, 5, "IOC")) == [("x", "a", 10, 2)]
    assert len(book) == 0


@pytest.mark.parametrize(("limit", "prices"), [(11, []), (12, [10, 11, 12])])
def test_a_fok_counts_hidden_slices_at_their_moved_prices(limit, prices):
    book = holding(sell("ice", 10, 12, peak=5, delta=1))
    assert [fill.price for fill in book.enter(buy("x", limit, 12, "FOK"))] == prices
    assert depth(book, Side.SELL, 1) == ([] if prices else [(10, 5)])


def test_a_part_of_a_slice_keeps_its_place_and_a_new_slice_loses_it():
    book = holding(sell("ice", 10, 20, peak=5), sell("b", 10, 1))
    book.enter(buy("x", 10, 3))
    assert book.enter(buy("y", 10, 4)) == [("y", "ice", 10, 2), ("y", "b", 10, 1), ("y", "ice", 10, 1)]


def test_an_icebergs_price_stops_at_the_scale():
    book = holding(buy("ice", 3, 15, peak=5, delta=-2), scale=(0, 100))
    assert [fill.price for fill in book.enter(sell("x", 0, 15))] == [3, 1, 0]


def test_an_incoming_iceberg_trades_its_hidden_part_too_and_rests_a_whole_peak():
    book = holding(buy("a", 10, 12))
    assert book.enter(sell("ice", 10, 20, peak=5, delta=1)) == [("a", "ice", 10, 12)]
    assert depth(book, Side.SELL, 1) == [(10, 5)]


def test_a_resting_aon_is_passed_over_until_one_order_can_fill_it():
    book = holding(sell("aon", 10, 5, "AON"), sell("b", 11, 4))
    assert book.enter(buy("x", 11, 4)) == [("x", "b", 11, 4)]
    assert book.enter(buy("y", 11, 6)) == [("y", "aon", 10, 5)]


def test_an_incoming_aon_needs_one_order_that_shows_enough():
    book = holding(sell("a", 10, 3), sell("ice", 10, 20, peak=5), buy("x", 12, 6, "AON"))
    book.enter(sell("c", 13, 7))
    assert book.enter(buy("y", 13, 6, "AON")) == [("y", "c", 13, 6)]
    assert "x" in book


def test_two_resting_orders_never_trade():
    book = holding(sell("ice", 10, 20, peak=5))
    book.enter(buy("a", 10, 3))
    book.enter(buy("aon", 10, 4, "AON"))
    assert book.enter(buy("b", 10, 2)) == [("b", "ice", 10, 2)]
    assert depth(book, Side.SELL, 1) == [(10, 5)]
    assert book.replace(buy("aon", 10, 4, "AON")) == [("aon", "ice", 10, 4)]


def test_a_block_meets_only_its_own_quantity():
    book = holding(sell("a", 10, 5), sell("b", 11, 3), sell("c", 12, 4), blocks=True)
    assert book.enter(buy("x", 12, 4)) == [("x", "c", 12, 4)]


def test_a_self_trade_changes_nothing_though_slices_came_before_it():
    book = holding(sell("ice", 10, 10, peak=5, delta=1), sell("own", 12, 1, party="x"))
    before, incoming = state(book), buy("x", 12, 11)
    with pytest.raises(SelfTradeError) as refusal:
        book.enter(incoming)
    assert (refusal.value.resting, state(book)) == ("own", before)
    assert astuple(incoming) == astuple(buy("x", 12, 11))


@pytest.mark.parametrize("terms", [(12, 5), (12, 9, "FOK"), (12, 6, "AON"), (11, 9)])
def test_an_own_order_that_would_not_trade_is_no_refusal(terms):
    book = holding(sell("a", 10, 5), sell("own", 12, 1, party="x"))
    assert all(fill.sell == "a" for fill in book.enter(buy("x", *terms)))


def test_a_replacement_loses_its_place_unless_it_is_refused():
    book = holding(sell("a", 10, 5), sell("b", 10, 5), buy("own", 9, 1, party="a"))
    before = state(book)
    with pytest.raises(SelfTradeError):
        book.replace(sell("a", 9, 5))
    assert state(book) == before
    book.replace(sell("a", 10, 4))
    assert [resting.id for resting in book.orders(Side.SELL)] == ["b", "a"]


def test_a_restored_order_keeps_its_slice_and_stamps_go_on():
    book = OrderBook(stamp=3)
    book.restore(sell("ice", 10, 9, peak=5, shown=2, stamp=7))
    book.enter(sell("b", 11, 1))
    assert (depth(book, Side.SELL, 1), book["b"].stamp) == ([(10, 2)], 8)


def test_misuse_is_an_error_and_tampering_is_noticed():
    book = holding(sell("a", 10, 5))
    for act, wrong in [
        (book.enter, sell("a", 1, 1)),
        (book.enter, buy("b", 1, 0)),
        (book.replace, book["a"]),
    ]:
        with pytest.raises(ValueError, match=wrong.id):
            act(wrong)
    book.enter(sell("c", 11, 5))
    book["a"].price = 12
    with pytest.raises(AssertionError, match="out of order"):
        book.check()
