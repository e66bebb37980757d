"""The made-up book clears at 100 EUR, 500 lei. Below it 20 MW sell at 400 lei, then 20 MW buy at 300."""

from decimal import Decimal

import pytest

from terminal.analysis.price_impact import price_impact
from terminal.errors import UserError
from terminal.feeds.published_books import read_published_book
from terminal.market.offer import Side
from terminal.market.terms import Terms
from tests.analysis import making
from tests.feeds.published_books import SUPPLY, block, curve, order_book
from tests.feeds.samples import DAY, RO

RATE = Decimal(5)


def offer(*steps, **more):
    return making.offer(steps, day=DAY, **more)


def impact(*offers, recorded=(), published=(), **book):
    prices = making.prices(*published, day=DAY)
    terms = Terms.standard(RO, DAY, RATE)
    return price_impact(read_published_book(order_book(**book), RO), prices, RATE, terms, offers, recorded)


def test_with_no_offer_the_prices_are_the_published_ones():
    result = impact(published=["512.37", 400, 50])
    assert result.with_offers == result.without == making.prices("512.37", 400, 50, day=DAY).prices


@pytest.mark.parametrize(
    ("side", "price", "quantity", "moved_to"),
    [
        (Side.SELL, 0, 20, 400),
        (Side.SELL, 0, "20.1", 300),
        (Side.SELL, 350, 30, 350),
        (Side.SELL, "500.01", 30, 500),
        (Side.BUY, 9999, 30, 600),
        (Side.BUY, 9999, "30.1", 9999),
    ],
)
def test_a_step_moves_its_own_quarter_hour_along_the_real_curves(side, price, quantity, moved_to):
    result = impact(offer((2, price, quantity), side=side), published=["512.37"])
    assert result.with_offers == (Decimal("512.37"), moved_to, *[500] * 94)
    assert result.moves[:3] == (0, moved_to - 500, 0)


def test_a_sloping_line_gives_way_evenly():
    result = impact(offer((1, 0, "7.3"), (2, 0, 20)), supply=[curve([(0, 0), (400, 200)])])
    assert result.with_offers[:3] == (Decimal("481.75"), 450, 500)


def test_a_step_at_the_published_price_is_not_counted_on_to_give_way():
    assert impact(offer((1, 0, 1)), published=[400]).with_offers[0] == 300


def test_an_hourly_curve_gives_way_only_for_the_whole_hour():
    supply = [curve(SUPPLY), curve([(0, 99), (50, 99)], 60)]
    assert impact(offer((1, 0, 10), minutes=60), supply=supply).with_offers[:5] == (495, 495, 495, 495, 500)
    assert impact(offer((1, 0, 10)), supply=supply).with_offers[0] == 400


def test_her_block_is_rejected_where_it_would_push_the_price_below_its_own():
    def with_block(price):
        return impact(offer(blocks=[("night", "Bloc_Noapte", price, 10)], minutes=60)).with_offers

    assert with_block(390) == (*[400] * 24, *[500] * 72)
    assert with_block(410) == (500,) * 96


def test_a_recorded_offer_that_is_in_the_book_is_not_counted_twice():
    sent = offer((1, 400, 15))
    result = impact(sent, recorded=[sent])
    assert (result.found, result.with_offers[0], result.without[0], result.moves[0]) == (
        (sent,),
        500,
        600,
        -100,
    )


def test_a_draft_takes_the_place_of_the_recorded_offer():
    sent = offer((1, 400, 15))
    assert impact(offer((1, 0, 15)), recorded=[sent]).with_offers[0] == 500
    assert impact(offer((1, 0, 20)), recorded=[sent]).with_offers[0] == 400
    assert impact(offer((1, 0, "20.1")), recorded=[sent]).with_offers[0] == 300


def test_a_recorded_offer_that_the_book_lacks_is_not_taken_out():
    sent = offer((1, 400, 15), (2, 123, 5))
    result = impact(sent, recorded=[sent])
    assert (result.found, result.without[:2], result.with_offers[:2]) == ((), (500, 500), (400, 400))


@pytest.mark.parametrize(("accepted", "without"), [(1, 600), (0, 500)])
def test_her_recorded_block_is_taken_out_at_its_published_outcome(accepted, without):
    sent = offer(blocks=[("night", "Bloc_Noapte", 390, 10)], minutes=60)
    hers = block("1", "S", 78, dict.fromkeys(range(1, 7), 10), accepted=accepted)
    result = impact(sent, recorded=[sent], blocks=[hers])
    assert (result.without[23:25], result.with_offers) == ((without, 500), (500,) * 96)


def test_an_offer_for_another_day_is_refused():
    with pytest.raises(UserError, match="The order book is for"):
        impact(making.offer([(1, 0, 1)]))
