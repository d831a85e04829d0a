"""The light search on mixed models, against enumeration and against the full search."""

from fractions import Fraction
from random import Random

import numpy as np
import pytest
from mixed_oracle import SHAPES, check_sweep, random_mixed_case
from switches import ACCELERATIONS, using, wide_numbers

from benchmarks.planning import MAKERS
from gomory import Model, ValueFunction
from gomory._kernel.base import Budget
from gomory.parametric.solver import prepare_solve

ALONE = ["light search", "eager"]
WITHOUT = [name for name in ACCELERATIONS if name not in ("light search", "shared tree")]


def equals_the_full_search(model, points):
    points = [[Fraction(str(value)) for value in b] for b in points]
    with using(WITHOUT):
        values = [solution.objective for solution in ValueFunction(model).sweep(points)]
    with using([*WITHOUT, *ALONE]):
        check_sweep(ValueFunction(model, threads=1), points, values)
    return values


@pytest.mark.parametrize("shape", [s for s in SHAPES if s not in ("binary", "long", "long points")])
def test_it_equals_enumeration(shape):
    random = Random(shape)
    for number in range(30):
        case = random_mixed_case(random, shape)
        with using(ALONE + ["reuse"] * (number % 2)), wide_numbers(number % 7 == 0):
            check_sweep(ValueFunction(case.model, threads=1), case.points(random, 25))


def random_flows(rng):
    """Rows of any sense and sign, over columns with no upper bound that only their costs hold."""
    rows, columns = rng.integers(1, 7), rng.integers(3, 12)
    top = rng.choice((2, 4, 30, 10**4))
    A = rng.integers(-top // 2, top, (rows, columns)) * (rng.random((rows, columns)) < 0.6)
    integer = rng.random(columns) < 0.5
    integer[0] = False
    upper = [int(rng.integers(0, 7)) if rng.random() < 0.3 + 0.6 * w else None for w in integer]
    costs = [int(rng.integers(1 if u is None else -top, top)) for u in upper]
    if rng.random() < 0.2:  # The objective is whole.
        costs, upper = np.multiply(costs, integer), [9 if u is None else u for u in upper]
    points = rng.integers(0, 9, (25, columns)) @ A.T // 2 + rng.integers(-1, 2, (25, rows))
    senses, lower = rng.choice(("<=", ">=", "="), rows), -rng.integers(0, 2, columns)
    return Model(costs, A, points[0], senses, lower=lower, upper=upper, integer=integer), points


def test_random_models_equal_the_full_search():
    rng, values = np.random.default_rng(0), []
    for _ in range(80):
        values += equals_the_full_search(*random_flows(rng))
    assert 0 < values.count(None) < len(values) / 2


@pytest.mark.parametrize("name", ["fleet", "workforce", "portfolio", "transport", "discounts"])
def test_planning_models_equal_the_full_search(name):
    workload = MAKERS[name](name, 7)
    assert any(equals_the_full_search(Model(**workload.model), workload.points(60)))


@pytest.mark.parametrize("name", ["fleet", "workforce", "blending"])
def test_it_needs_no_exact_tableau(name):
    workload, pivots = MAKERS[name](name, 7), []
    for b in workload.points(10):
        budget = Budget()
        with using(ALONE):
            finish = prepare_solve(Model(**workload.model).with_rhs(b), budget, None)
        before = budget.pivots
        assert finish().objective > 0
        pivots.append(budget.pivots - before)
    assert pivots.count(0) >= 7


@pytest.mark.parametrize("escape", [None, 10**4, 10**8])
def test_an_optimum_far_beyond_the_points_is_not_missed(escape):
    """Each link of a chain is 100 times the last, unless one pays to do without it."""
    A = [[1, 0, 0, 0, 9], [-100, 1, 0, 0, 0], [0, -100, 1, 0, 0], [0, 0, -100, 1, 0]]
    model = Model(
        [1, 1, 1, 1, escape or 0],
        A,
        [1, 0, 0, 0],
        [">=", "=", "=", "="],
        upper=[None] * 4 + [int(escape is not None)],
        integer=[False] * 4 + [True],
    )
    demands = [0, Fraction(1, 2), 3, 9]
    expected = [min(1_010_101 * demand, escape or 10**9) for demand in demands]
    with using(ALONE):
        check_sweep(ValueFunction(model), [[demand, 0, 0, 0] for demand in demands], expected)


def test_solutions_closer_than_doubles_can_tell_are_ranked_exactly():
    """Two suppliers, of which one is cheaper by one part in 10^17."""
    n = 3 * 10**8
    for first, second in ((n, n + 1), (n + 1, n)):
        model = Model(
            [first + 1, second + 1, 0],
            [[first, second, 0], [1, 0, -1], [0, 1, 1]],
            [n, 0, 1],
            [">=", "<=", "<="],
            upper=[1, 1, 1],
            integer=[False, False, True],
        )
        with using(ALONE):
            check_sweep(ValueFunction(model), [[n - 7, 0, 1]], [(n - 7) * Fraction(n + 2, n + 1)])
