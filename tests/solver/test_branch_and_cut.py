"""The search for medium models, which "all sparse" lets tiny ones reach."""

import itertools
import math
from fractions import Fraction
from functools import cache
from random import Random

import numpy as np
import pytest
from medium_models import (
    KINDS,
    best_by_whole_values,
    enumerated_optimum,
    linear_optimum,
    random_medium_case,
)
from mixed_oracle import SHAPES, check_sweep, random_mixed_case
from oracle import SIZES, assert_proves, dot, inequalities, is_feasible, optimum, random_case
from scipy.optimize import linprog
from switches import ACCELERATIONS, using, wide_numbers

import gomory
from gomory import Model, Status, ValueFunction
from gomory._kernel.base import MECHANISMS
from gomory._kernel.branch_cut import strengthened
from gomory.options import Deadline
from gomory.parametric.lp_prices import lp_price_arrays
from gomory.points.blocks import read_points
from gomory.transforms.integer_form import IntegerForm

BARE = ["branch and cut", "all sparse", "guide"]
RULES = ["propagation", "big M", "fixed columns", "redundant rows", "fixing"]
FAMILIES = ["cuts", "rounding cuts", "flow covers", "covers", "path cuts"]
EVERYTHING = [name for name in (*ACCELERATIONS, "all sparse") if name != "shared tree"]


@cache
def enumerated(kind, seed):
    model, points = random_medium_case(Random(seed), kind, 4, 5)
    return model, points, [enumerated_optimum(model, b) for b in points]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    "names",
    [
        BARE,
        BARE[:2],
        *([*BARE, name] for name in (*RULES, "heuristics", *FAMILIES)),
        [*BARE, *FAMILIES],
        EVERYTHING,
        [*EVERYTHING, "eager"],
    ],
    ids=lambda names: names[-1],
)
def test_each_rule_and_family_alone_equals_enumeration(kind, names):
    for seed in range(6):
        model, points, values = enumerated(kind, seed)
        with using(names):
            check_sweep(ValueFunction(model, threads=1), points, values)


@pytest.mark.parametrize("kind", KINDS)
def test_larger_models_equal_the_dense_search(kind):
    for seed in range(15):
        model, points = random_medium_case(Random(seed), kind, 12, 10)
        with using(set(ACCELERATIONS) - {"branch and cut", "shared tree"}):
            values = [solution.objective for solution in ValueFunction(model).sweep(points)]
        with using(EVERYTHING + ["eager"] * (seed % 2)):
            z = ValueFunction(model, threads=1 + seed % 3)
            check_sweep(z, points[:5], values[:5])
            check_sweep(z, points[5:], values[5:])


@pytest.mark.parametrize("size", SIZES)
def test_models_of_any_shape_and_size_equal_enumeration(size):
    random = Random(size)
    for _ in range(60):
        model, points = random_case(random, size)
        with using(EVERYTHING):
            check_sweep(ValueFunction(model), points, [optimum(model, b) for b in points])


@pytest.mark.parametrize("shape", SHAPES)
def test_ties_and_long_numbers_equal_enumeration(shape):
    random = Random(shape)
    for _ in range(5):
        case = random_mixed_case(random, shape)
        with using([*ACCELERATIONS, "all sparse"]), wide_numbers():
            check_sweep(ValueFunction(case.model), case.points(random, 20))


def with_limits(model):
    """The same model in the kernel's own columns, each with a bound for the cuts to use."""
    return Model(
        model.c,
        model.A,
        model.b,
        model.senses,
        maximize=model.maximize,
        lower=[-500 if low is None else math.floor(low) for low in model.lower],
        upper=[500 if high is None else math.ceil(high) for high in model.upper],
        integer=model.integer,
    )


def assert_keeps_every_point(model, b, rows):
    """For each feasible value of the whole columns, maximise each row over the others, exactly."""
    whole = [j for j, flag in enumerate(model.integer) if flag]
    rest = [j for j, flag in enumerate(model.integer) if not flag]
    for x in best_by_whole_values(model, b):
        system = [
            ([row[j] for j in rest], limit - dot([row[j] for j in whole], x))
            for row, limit in inequalities(model, b)
            if any(row[j] for j in rest)
        ]
        for (terms, low, high), sign in itertools.product(rows, (1, -1)):
            if math.isfinite(limit := high if sign > 0 else -low):
                row = [sign * Fraction(terms.get(j, 0)) for j in range(len(model.c))]
                most = linear_optimum([row[j] for j in rest], system)
                assert most + dot([row[j] for j in whole], x) <= Fraction(limit)


def strengthen(kind, seed, names):
    model, (b,) = random_medium_case(Random(seed), kind, 3 + (kind != "network"), 1)
    b = [*map(round, b)]
    model = with_limits(model).with_rhs(b)
    form = IntegerForm(model, reduce=False)
    mechanisms = sum(MECHANISMS[name] for name in names)
    found = strengthened(form.program, form.right_hand_side(b), mechanisms, 3)
    assert found is not None or enumerated_optimum(model, b) is None
    return model, b, *(found or ([], []))


@pytest.mark.parametrize("family", FAMILIES)
def test_no_cut_removes_a_feasible_point(family):
    count = 0
    more = itertools.product(["knapsacks"], range(4, 20))  # Only these have plain covers.
    for kind, seed in [*itertools.product(KINDS, range(4)), *more]:
        model, b, _, cuts = strengthen(kind, seed, [family, *RULES[: 4 * (seed % 2)]])
        assert_keeps_every_point(model, b, cuts[:4] + cuts[4:][-2:])
        count += len(cuts)
    assert count >= 5


@pytest.mark.parametrize("kind", KINDS[:4])
def test_presolve_removes_no_feasible_point(kind):
    for seed in range(2):
        model, b, rows, _ = strengthen(kind, seed, RULES)
        assert_keeps_every_point(model, b, rows)


def test_a_big_m_shrinks_to_what_the_demand_can_use():
    model = Model([1, 9], [[1, -(10**9)], [1, 0]], [0, 7], upper=[None, 1], integer=[False, True])
    form = IntegerForm(model)
    mechanisms = MECHANISMS["propagation"] | MECHANISMS["big M"]
    (terms, _, _), *_ = strengthened(form.program, [0, 7], mechanisms, 0)[0]
    assert terms[1] / terms[0] == pytest.approx(-7)


def test_a_column_is_not_fixed_for_a_row_that_only_floats_call_redundant():
    big = 10**30
    A = [[big + 7, 2, 4 - 3 * big, 0], [1, 0, 0, 0], [0, 0, 0, 1]]
    limits = {"lower": [None, 0, 0, 1], "upper": [None, 1, 1, None], "ranges": [None, 8, None]}
    model = Model([big + 6, -8, 1 - 3 * big, 0], A, [big + 21, 4, 4], maximize=True, **limits)
    with using(EVERYTHING):
        assert_proves(gomory.solve(model), model, model.b, optimum(model, model.b))


def test_a_solution_that_only_floats_accept_does_not_hide_the_optimum():
    """One unit falls short of the demand by less than a float can show."""
    short = 1 - Fraction(1, 10**18)
    A = [[1, 1, 0, 0], [1, 0, -short, 0], [0, 1, 0, -3]]
    model = Model(
        [1, 2, 5, 9], A, [1, 0, 0], [">=", "<=", "<="], upper=[9, 9, 1, 1], integer=[0, 0, 1, 1]
    )
    points = [[demand, 0, 0] for demand in (Fraction(1, 2), 2, Fraction(1, 3), 1, 1, 4, 1)]
    with using(set(EVERYTHING) - {"reuse"}):
        check_sweep(ValueFunction(model), points, [enumerated_optimum(model, b) for b in points])


@pytest.mark.parametrize("size", [6, 14, 25])
def test_a_hilbert_system_is_solved_where_floats_fail(size):
    A = [[Fraction(1, i + j + 1) for j in range(size)] for i in range(size)]
    x = [Fraction(j + 1, 7) for j in range(size)]
    model = Model([1] * size, A, [dot(row, x) for row in A], "=", integer=False)
    with using(EVERYTHING):
        assert gomory.solve(model).x == tuple(x)


@pytest.mark.parametrize("seed", range(40))
def test_unbounded_and_infeasible_models_equal_the_dense_search(seed):
    rng = np.random.default_rng(seed)
    A = rng.integers(-4, 5, (4, 6)) * (rng.random((4, 6)) < 0.6)
    model = Model(
        rng.integers(-1, 6, 6),
        A,
        rng.integers(-9, 9, 4),
        rng.choice(["<=", ">=", "="], 4).tolist(),
        lower=[None if rng.random() < 0.2 else 0 for _ in range(6)],
        integer=rng.random(6) < 0.5,
    )
    with using(set(ACCELERATIONS) - {"branch and cut"}):
        expected = gomory.solve(model)
    with using(EVERYTHING):
        found = gomory.solve(model)
    assert (found.status, found.objective) == (expected.status, expected.objective)


@pytest.mark.parametrize("seed", range(60))
def test_prices_equal_the_dense_ones_where_many_are_optimal(seed):
    rng = np.random.default_rng(seed)
    A, x = rng.integers(-2, 3, (7, 6)) * (rng.random((7, 6)) < 0.6), rng.integers(0, 3, 6)
    senses = rng.choice(["<=", ">=", "="], 7, p=[0.45, 0.45, 0.1]).tolist()
    model = Model(
        rng.integers(-3, 6, 6),
        A,
        A @ x,
        senses,
        maximize=seed % 2,
        lower=[rng.choice([0, 0, None, top]) for top in x],
        upper=[rng.choice([3, 3, None, top]) for top in x],
        ranges=[None if sense == "=" or rng.random() < 0.8 else 2 for sense in senses],
        integer=False,
    )
    block = read_points(model, A @ x + rng.integers(-1, 2, (6, 7)) * np.c_[:6] // 4).block(0, 6)

    def prices(names):
        with using(names):
            found = lp_price_arrays(model, block, Deadline(None))
        return [found[index].to_tuple() for index in range(6)]

    assert prices(EVERYTHING) == prices([])


def test_a_linear_program_in_full_floats_is_solved_exactly():
    rng = np.random.default_rng(0)
    A, x = rng.random((60, 90)) * (rng.random((60, 90)) < 0.5), rng.normal(size=90)
    c, lower, upper = rng.normal(size=90), x - rng.random(90), x + rng.random(90)
    model = Model(c, A, A @ x, "=", lower=lower, upper=upper, integer=False, tidy=False)
    solution = gomory.solve(model)
    assert is_feasible(model, model.b, solution.x)
    expected = linprog(c, A_eq=A, b_eq=A @ x, bounds=np.c_[lower, upper]).fun
    assert float(solution.objective) == pytest.approx(expected, rel=1e-9)


def test_ten_thousand_columns_in_one_row():
    costs = np.random.default_rng(0).integers(1, 10**6, 10_000)
    z = ValueFunction(Model(costs, np.ones((1, 10_000), int), [5], maximize=True))
    assert z.sweep({"r1": range(6)}).numerator.tolist() == [k * costs.max() for k in range(6)]


def lot_sizing(weeks, items, seed):
    """Items that share a capacity if there are several. Also returns each one's demands."""
    rng, size = np.random.default_rng(seed), 3 * weeks * items
    demands, rows, sides = rng.integers(20, 180, (items, weeks)), [], []
    made, stock, on = np.arange(size).reshape(3, items, weeks)
    for k, t in np.ndindex(items, weeks):
        rows.append({made[k, t]: 1, stock[k, t]: -1} | ({stock[k, t - 1]: 1} if t else {}))
        rows.append({made[k, t]: 1, on[k, t]: -100_000})
        sides += [demands[k, t], 0]
    for t in range(weeks if items > 1 else 0):
        rows.append(dict.fromkeys(made[:, t], 1) | dict.fromkeys(on[:, t], 37))
        sides.append(demands.sum(axis=0).max() + 37 * items if t == 0 else 125 * items)
    A = [[row.get(j, 0) for j in range(size)] for row in rows]
    senses = ["=", "<="] * (weeks * items) + ["<="] * (weeks if items > 1 else 0)
    costs, whole = np.repeat([0, 1, 400], size // 3), np.arange(size) >= on.min()
    return Model(costs, A, sides, senses, upper=np.where(whole, 1, np.inf), integer=whole), demands


@pytest.mark.parametrize("seed", range(3))
def test_a_year_of_lot_sizing_equals_wagner_and_whitin(seed):
    model, (demands,) = lot_sizing(52, 1, seed)
    least = [0]
    for end in range(1, 53):
        lots = (least[t] + 400 + demands[t:end] @ np.arange(end - t) for t in range(end))
        least.append(min(lots))
    assert_proves(gomory.solve(model), model, model.b, least[-1])


def test_a_time_limit_leaves_a_solution_and_a_bound():
    model, _ = lot_sizing(20, 12, 0)
    z = ValueFunction(model)
    limits = (z(time_limit=0.1 * 2**doubling) for doubling in range(10))
    solution = next(solution for solution in limits if solution.x is not None)
    assert solution.status == Status.LIMIT
    assert is_feasible(model, model.b, solution.x)
    assert 0 < solution.bound < solution.objective == dot(model.c, solution.x)


@pytest.mark.parametrize("kind", KINDS)
def test_an_engine_that_was_stopped_goes_on_correctly(kind):
    model, points = random_medium_case(Random(1), kind, 14, 12)
    values = [solution.objective for solution in ValueFunction(model).sweep(points)]
    sign = 1 if model.maximize else -1
    with using([*EVERYTHING, "eager"]):
        z = ValueFunction(model, threads=1)
        for limit in (1e-5, 1e-4, 3e-4, 1e-3):
            for solution, value in zip(
                z.sweep(points, point_time_limit=limit), values, strict=True
            ):
                if value is not None:
                    assert solution.bound is None or sign * solution.bound >= sign * value
                    assert solution.x is None or sign * solution.objective <= sign * value
        check_sweep(z, points, values)
