"""The search skips changes that cannot save a losing block. Trying everything shows that it skips no more."""

import random

import numpy as np
import pytest

from terminal.matching.day_ahead.auction import clear
from terminal.matching.day_ahead.model.encoding import Encoding
from terminal.matching.day_ahead.search.price_reach import responds_in_order
from terminal.matching.day_ahead.search.price_response import PriceResponse
from terminal.matching.day_ahead.search.relaxation import FREE
from terminal.matching.day_ahead.search.rescue import Rescue
from terminal.matching.day_ahead.solving.work_budget import WorkBudget
from tests.matching.day_ahead.books import book, buy, deep_book, link, sell, with_shaped_blocks
from tests.matching.day_ahead.oracle import Oracle
from tests.support.seeds import cases


def test_welfare_is_that_of_a_search_over_every_choice_of_blocks(monkeypatch):
    answers, needed = [], Rescue.needed
    monkeypatch.setattr(Rescue, "needed", lambda *given: answers.append(needed(*given)) or answers[-1])
    compared = 0
    for seed in range(cases(6)):
        deep = with_shaped_blocks(deep_book(seed), seed) if seed % 2 else deep_book(seed)
        answers.clear()
        result = clear(deep)
        if any(answer is not None for answer in answers):
            assert (Oracle(deep).welfare(), result.optimal) == ((result.welfare, result.welfare), True), seed
            compared += 1
    assert compared >= cases(2)


def test_no_change_saves_a_family_that_loses_with_the_most_help_of_that_change():
    losses = 0
    for seed in range(30):
        rng, grid = random.Random(seed), Encoding(deep_book(seed)).model.grid
        sold = np.repeat([rng.choice([-10, 0, 10, 10, 30]) for _ in range(4)], 2)
        sold[rng.randrange(8)] = 20
        response = PriceResponse(grid, sold, -10_000 * int(sold.sum()), np.full(8, 10_000.0), WorkBudget())
        runs = [
            np.repeat([rng.randint(-60, 60) for _ in range(8 // width)], width) for width in [1, 2, 4] * 8
        ]
        changes = np.array(runs)[:, response.cells] * (np.array(runs)[:, response.cells] % 3 > 0)
        helps, unforeseeable = response.most_help(changes)
        for change, most in zip(changes[~unforeseeable], helps[~unforeseeable], strict=True):
            if response.loses(response.sold + most):
                assert response.loses(response.sold + change), seed
                assert response.loses(response.sold), seed
                losses += 1
    assert losses > 30


def cushions(*intervals):
    return [
        side(f"{side.__name__}{t}", 1000, price, t)
        for t in intervals
        for side, price in ((buy, 10), (sell, 190))
    ]


@pytest.mark.parametrize(
    ("market", "trusted"),
    [
        (book(*cushions(1, 2), buy("floor", 1, 0, 1), sell("cap", 1, 200, 2)), True),
        (book(*cushions(1), sell("long", 1, 50, (1, 2)), blocks=[buy("block", 5, 99, (1, 2))]), False),
        (book(*cushions(1, 2, 3), sell("early", 1, 50, (1, 2)), sell("late", 1, 50, (2, 3))), False),
        (book(*cushions(1), links=[link("RO", "HU", 5)]), False),
        (book(*cushions(1, 2), sell("long", 1, 50, (1, 2))), True),
    ],
    ids=["short steps", "an empty quarter", "overlapping steps", "a link", "a long step between deep ones"],
)
def test_the_order_of_prices_is_trusted_only_where_it_is_proven(market, trusted):
    model = Encoding(market).model
    undecided, prices = np.full(len(model.blocks), FREE), np.full(model.grid.cells, 5000.0)
    assert responds_in_order(model, undecided, prices, headroom=10**6) == trusted
