"""Seeded random books, against searches that try everything. A failure names its seed."""

from functools import cache

import numpy as np
import pytest

from terminal.matching.day_ahead.auction import clear
from terminal.matching.day_ahead.book_json import clearing_json
from tests.matching.day_ahead.books import awkward_book, document, shared_tool, with_shaped_blocks
from tests.matching.day_ahead.oracle import Oracle
from tests.support.seeds import cases

PLAIN = cases(40)  # the later books have profiles and exclusive groups
SEEDS = range(cases(60))


@cache
def cleared(seed):
    book = awkward_book(seed)
    if seed >= PLAIN:
        book = with_shaped_blocks(book, seed)
    return book, clear(book), Oracle(book)


def test_welfare_is_that_of_a_search_over_every_choice_of_blocks():
    decided = 0
    for seed in SEEDS:
        _, result, oracle = cleared(seed)
        least, most = oracle.welfare()
        assert least <= result.welfare <= most, seed
        assert result.optimal or (seed >= PLAIN and oracle.needs_exception(result)), seed
        decided += least == most
    assert decided > 0.8 * len(SEEDS)


def test_welfare_is_that_of_a_search_over_every_fill_of_the_long_steps():
    exceptions = 0
    for seed in range(cases(50)):
        book = awkward_book(seed, most_blocks=0, most_ticks=2, most_long_steps=4)
        result, oracle = clear(book), Oracle(book)
        assert result.welfare == oracle.welfare_over_every_long_fill(), seed
        exceptions += oracle.needs_exception(result)
    assert exceptions > cases(50) // 40


def test_the_most_is_traded_at_the_least_squares_prices():
    ordinary = [seed for seed in SEEDS if not cleared(seed)[2].needs_exception(cleared(seed)[1])]
    assert len(ordinary) > 0.8 * len(SEEDS)
    for seed in ordinary:
        book, result, oracle = cleared(seed)
        prices = np.array([result.prices[zone] for zone in book.zones], dtype=float).ravel()
        assert oracle.volume_forgone(result) == 0, seed
        assert prices == pytest.approx(oracle.least_squares_prices(result), abs=0.00501), seed


def test_the_independent_judge_agrees_and_sees_the_exception_only_where_it_is_needed():
    for seed in SEEDS:
        book, result, oracle = cleared(seed)
        judge = shared_tool("judge_result").Judge(document(book), clearing_json(result))
        assert judge.faults() == [], seed
        assert bool(judge.paradoxically_rejected_steps()) == oracle.needs_exception(result), seed
