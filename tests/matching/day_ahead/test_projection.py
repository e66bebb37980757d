import random
from fractions import Fraction

import numpy as np

from terminal.matching.day_ahead.solving.projection import Condition, Projection
from terminal.matching.day_ahead.solving.work_budget import WorkBudget
from tests.matching.day_ahead.oracle import INFINITY, optimum


def cheapest(cost, conditions):
    matrix = np.array(
        [[one.terms.get(axis, 0) for axis in range(len(cost))] for one in conditions], dtype=float
    )
    least, far = np.array([one.least for one in conditions], dtype=float), np.full(len(cost), 1e6)
    return optimum(cost, -far, far, matrix, least, least + INFINITY)


def test_the_point_is_exact():
    projection = Projection(dict.fromkeys(range(3), Fraction(0)), WorkBudget())
    assert projection.impose([Condition({0: 1, 1: 2, 2: 3}, 1)]) == []
    assert list(projection.point.values()) == [Fraction(1, 14), Fraction(2, 14), Fraction(3, 14)]


def test_a_refused_condition_leaves_no_trace():
    projection = Projection({0: Fraction(0), 1: Fraction(0)}, WorkBudget())
    together, first_low, second_low = (
        Condition({0: 1, 1: 1}, 10),
        Condition({0: -1}, -2),
        Condition({1: -1}, -3),
    )
    projection.impose([together])
    assert set(projection.impose([first_low, second_low])) == {together, first_low, second_low}
    assert projection.impose([Condition({0: 1}, 6)]) == []
    assert projection.point == {0: 6, 1: 4}


def test_random_conditions_give_the_nearest_point_or_a_true_conflict():
    conflicts = 0
    for seed in range(200):
        rng = random.Random(seed)
        target = {axis: Fraction(rng.randint(-20, 20), 2) for axis in range(5)}
        conditions = [
            Condition(
                {axis: rng.choice([-2, -1, 1, 3]) for axis in rng.sample(range(5), size)}, rng.randint(-9, 5)
            )
            for size in rng.choices([1, 2, 4], k=10)
        ]
        projection = Projection(target, WorkBudget())
        if conflict := projection.impose(conditions):
            conflicts += 1
            assert cheapest(np.zeros(5), conflict) is None, seed
            continue
        point = projection.point
        for one in conditions:
            assert sum(weight * point[axis] for axis, weight in one.terms.items()) >= one.least, seed
        # A point is the nearest exactly when no other lies further back along the way that it came.
        way = np.array([point[axis] - target[axis] for axis in target], dtype=float)
        assert way @ cheapest(way, conditions) >= way @ np.array(list(point.values()), dtype=float) - 1e-6, (
            seed
        )
    assert 20 < conflicts < 180
