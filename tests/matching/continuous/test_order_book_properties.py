from copy import copy
from dataclasses import astuple

from hypothesis import given, settings
from hypothesis import strategies as st

from terminal.market.offer import Side
from terminal.market.orders import Restriction
from terminal.matching.continuous.order_book import BookOrder, OrderBook, PriceRule, SelfTradeError
from tests.matching.continuous.naive_book import NaiveBook
from tests.support.seeds import cases

LOW, HIGH = -3, 3  # few prices, so that orders meet; zero is also where the ladder starts a new run
KINDS = ["NON", "NON", "iceberg", "iceberg", "IOC", "FOK", "AON"]
ACTIONS = ["enter"] * 6 + ["replace", "remove", "restart"]

events = st.tuples(
    st.sampled_from(ACTIONS),
    st.sampled_from("ABCDEF"),
    st.sampled_from(Side),
    st.integers(LOW, HIGH),
    st.integers(1, 12),
    st.sampled_from(KINDS),
    st.integers(0, 59),
)


def state(book):
    return [astuple(order) for side in Side for order in book.orders(side)]


def answer(act, order):
    try:
        return act(copy(order))
    except SelfTradeError as error:
        return error.resting


@settings(max_examples=cases(40), deadline=None)
@given(
    st.lists(events, min_size=15, max_size=40),
    st.sampled_from(PriceRule),
    st.sampled_from([None, (LOW, HIGH)]),
    st.sampled_from([False, False, False, True]),
)
def test_the_book_agrees_with_a_naive_one(script, rule, scale, blocks):
    book, naive = (kind(rule, scale=scale, blocks=blocks) for kind in (OrderBook, NaiveBook))
    for number, (action, party, side, price, quantity, kind, pick) in enumerate(script):
        order = BookOrder(str(number), party, side, price, quantity)
        if kind != "iceberg":
            order.restriction = Restriction(kind)
        elif not blocks:
            order.peak, order.delta = 1 + pick % 4, pick % 3 * side.sign
        resting = sorted(naive.resting, key=lambda other: other.stamp)
        peers = [other for other in resting if other.side is side]
        if action == "restart":
            book = OrderBook(rule, scale=scale, blocks=blocks, stamp=book.stamp)
            for stored in resting:
                book.restore(copy(stored))
        elif action == "enter" or not peers:
            assert answer(book.enter, order) == answer(naive.enter, order)
        elif action == "replace":
            order.id = peers[pick % len(peers)].id
            assert answer(book.replace, order) == answer(naive.replace, order)
        else:
            id = peers[pick % len(peers)].id
            assert astuple(book.remove(id)) == astuple(naive.remove(id))
        book.check()
    assert state(book) == state(naive)
