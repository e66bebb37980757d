"""However much work is allowed, the result is lawful and repeatable, and its bound is honest."""

import json
from concurrent.futures import ThreadPoolExecutor
from decimal import Context, Decimal, localcontext

import highspy
import pytest

from terminal.matching.day_ahead import auction
from terminal.matching.day_ahead.auction import clear
from terminal.matching.day_ahead.book import ClearingFailed
from terminal.matching.day_ahead.book_json import read_book
from terminal.matching.day_ahead.solving import work_budget
from tests.matching.day_ahead.books import awkward_book, book, buy, sell, shared_tool


@pytest.fixture(scope="module")
def proven():
    books = [awkward_book(seed, most_blocks=10) for seed in range(40)]
    results = [(one, clear(one)) for one in books]
    return [(one, result) for one, result in results if result.optimal]


@pytest.fixture
def no_effort(monkeypatch):
    monkeypatch.setattr(auction, "_default_budget", lambda _, deadline: work_budget.WorkBudget(0, deadline))
    monkeypatch.setattr(work_budget, "_OVERRUN", 0)


@pytest.mark.usefixtures("no_effort")
def test_a_search_cut_short_claims_no_more_than_it_knows(proven):
    fell_short = 0
    for one, best in proven:
        hasty = clear(one)
        assert hasty.welfare <= best.welfare <= hasty.bound
        assert not hasty.optimal or hasty.welfare == best.welfare
        fell_short += hasty.welfare < best.welfare
    assert fell_short > 0


@pytest.mark.usefixtures("no_effort")
def test_a_time_limit_searches_on_until_there_is_a_proof(proven):
    for one, best in proven:
        patient = clear(one, time_limit=3600)
        assert (patient.welfare, patient.optimal) == (best.welfare, True)


def test_a_time_limit_never_gives_less_than_the_default_effort(proven):
    assert [clear(one, time_limit=0) for one, _ in proven] == [best for _, best in proven]


def test_a_quick_clearing_stops_sooner_and_claims_no_more_than_it_knows():
    hard = read_book(json.dumps(shared_tool("make_book").make_book("national", 52)).encode())
    quick, thorough = clear(hard, quick=True), clear(hard)
    assert (quick.optimal, thorough.optimal) == (False, True)
    assert quick.welfare <= thorough.welfare <= quick.bound


def test_threads_at_once_get_the_same_results(proven):
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(clear, [one for one, _ in proven])) == [best for _, best in proven]


def test_the_callers_decimal_precision_does_not_matter():
    with localcontext(Context(prec=3)):
        result = clear(book(sell("plant", "1234.5", "100.01"), buy("need", "1234.5", "3999.99")))
    assert (result.prices["RO"], result.welfare) == ((Decimal("2050.00"),), Decimal("4814525.31"))


def test_welfare_stays_exact_beyond_the_precision_of_a_float():
    steps = [sell(f"plant{t}", "9999999.999", "0.01", t) for t in range(1, 25)]
    steps += [buy(f"need{t}", "9999999.999", "74999.99", t) for t in range(1, 25)]
    result = clear(book(*steps, price_max=Decimal(75000), quantity_tick=Decimal("0.001")))
    assert (result.welfare, result.optimal) == (Decimal("17999995198200.00"), True)


def test_a_broken_solver_gives_no_result(monkeypatch):
    monkeypatch.setattr(highspy.Highs, "getModelStatus", lambda _: highspy.HighsModelStatus.kSolveError)
    with pytest.raises(ClearingFailed, match="Solve error"):
        clear(book(sell("plant", 1, 10), buy("need", 1, 20)))
