"""The made-up book clears at 100 EUR, 500 lei. Below it 20 MW sell at 400 lei, then 20 MW buy at 300."""

from datetime import timedelta
from decimal import Decimal
from threading import Event

import pytest

from terminal.desk.live.catching_up import CatchingUp
from terminal.desk.prices.collecting import fetch, import_files, is_publication
from terminal.desk.prices.order_books import PriceImpacts
from terminal.desk.prices.sources import books_of, library_of
from terminal.errors import UserError
from terminal.feeds import BookFeed
from terminal.market.terms import Terms
from terminal.sheets.options import ImportOptions
from tests.feeds.published_books import curve, order_book
from tests.support.market import DAY, MD, RO, offer
from tests.support.order_books import keep_book, keep_prices
from tests.support.publishers import publishers

EVE, NEXT_DAY = DAY - timedelta(1), DAY + timedelta(1)
TERMS = Terms.standard(RO, DAY, Decimal(5))


@pytest.fixture
def live(open_live):
    return open_live(rate="5")


@pytest.mark.parametrize("encoding", ["UTF-8", "UTF-16"])
def test_a_dropped_book_is_kept_and_a_faulty_one_leaves_it_alone(live, tmp_path, encoding):
    path, text = tmp_path / "book.xml", order_book(day=DAY).decode().replace("UTF-8", encoding)
    path.write_bytes(text.encode(encoding))
    assert is_publication(path, RO)
    assert import_files(live.home, RO, [path], ImportOptions()).book_days == [DAY]
    kept = books_of(live.home).get(DAY, RO)
    assert "Romania's" in str(import_files(live.home, MD, [path], ImportOptions()).failures[0])
    for faulty in (text.replace('"150"', '"much"', 1), text[:5000]):
        path.write_bytes(faulty.encode(encoding))
        assert is_publication(path, RO)
        (failure,) = import_files(live.home, RO, [path], ImportOptions()).failures
        assert "book.xml: Line" in str(failure)
    assert books_of(live.home).get(DAY, RO) == kept


def test_books_are_fetched_and_each_missing_day_is_named(live):
    with publishers(live.wall) as site:

        def fetched(first):
            return fetch(live.home, RO, site.addresses, BookFeed.OPCOM, first, NEXT_DAY, None, max, Event())

        site.books = {DAY: order_book(day=DAY), NEXT_DAY: order_book(day=DAY)}
        collected = fetched(EVE)
        with pytest.raises(UserError, match="1 to 31 days"):
            fetched(NEXT_DAY - timedelta(31))
    assert collected.book_days == books_of(live.home).days(RO) == [DAY]
    assert [str(failure)[:10] for failure in collected.failures] == [str(EVE), str(NEXT_DAY)]


def test_a_live_desk_fetches_only_recent_books_and_a_late_one_hourly(live):
    def asked_at(time):
        live.go_to(EVE, time)
        site.asked.clear()
        assert catching_up.run(live.desk, site.addresses, Event()) == []
        return [path for path in site.asked if "book" in path]

    newest = [EVE - timedelta(back) for back in (2, 1, 0)]
    catching_up = CatchingUp(live.home)
    with publishers(live.wall) as site:
        site.books = {day: order_book(day=day) for day in newest}
        assert asked_at("09:00") == [f"/book/{day}" for day in newest]
        assert asked_at("13:05") == [f"/book/{DAY}"]
        site.books[DAY] = order_book(day=DAY)
        assert [asked_at(time) for time in ("13:30", "14:05", "16:00")] == [[], [f"/book/{DAY}"], []]
    assert books_of(live.home).days(RO) == [*newest, DAY]


def test_a_draft_is_tried_on_the_newest_book_that_has_prices(live):
    impacts, draft = PriceImpacts(), offer((1, 0, 25), day=NEXT_DAY)
    with pytest.raises(UserError, match="fetch or import OPCOM's order book"):
        impacts.nearest(live.desk, draft, TERMS)
    keep_book(live.home, NEXT_DAY)
    keep_prices(live.home, NEXT_DAY, source="forecast.csv")
    with pytest.raises(UserError, match="needs that day's prices and rate"):
        impacts.nearest(live.desk, draft, TERMS)
    keep_book(live.home, DAY)
    keep_prices(live.home, DAY)
    found = impacts.nearest(live.desk, draft, TERMS)
    assert (found.day, found.impact.moves, found.remark) == (DAY, (-200,) * 4 + (0,) * 92, None)
    assert impacts.nearest(live.desk, draft, TERMS) is found
    keep_book(live.home, DAY, supply=[curve([(0, 0), (400, 200)], day=DAY)])
    assert impacts.nearest(live.desk, draft, TERMS).largest_move == Decimal("-62.50")


def test_her_recorded_offer_is_not_counted_twice(live):
    keep_book(live.home, DAY)
    keep_prices(live.home, DAY)
    live.record(sent := offer((1, 400, 20), minutes=15))  # the book's 20 MW at 80 EUR are hers
    same = PriceImpacts().on(live.desk, DAY, sent, TERMS)
    assert (same.impact.without[0], same.impact.with_offers[0]) == (600, 500)
    assert "taken out first" in str(same.remark)
    live.record(offer((1, 123, 20), minutes=15), version=2)
    assert "not recognised" in str(PriceImpacts().on(live.desk, DAY, sent, TERMS).remark)


def test_a_block_keeps_its_hours_on_another_day(live):
    keep_book(live.home, DAY)
    keep_prices(live.home, DAY)
    night = offer(day=NEXT_DAY, blocks=[("1", "Bloc_Noapte", 0, 10)])
    assert PriceImpacts().on(live.desk, DAY, night, TERMS).impact.moves == (-100,) * 24 + (0,) * 72


def test_hourly_prices_do_not_serve_a_book_of_quarter_hours(live):
    keep_book(live.home, DAY)
    keep_prices(live.home, DAY, minutes=60)
    assert library_of(live.home).get(DAY, RO)
    with pytest.raises(UserError, match="by the quarter-hour"):
        PriceImpacts().on(live.desk, DAY, offer((1, 0, 1)), TERMS)
