"""The light search, its flips, cone search, and the shift of a huge right-hand side."""

from fractions import Fraction
from random import Random

import numpy as np
import pytest
from oracle import assert_proves, dot, is_feasible, optimum, random_case
from switches import ACCELERATIONS, using, wide_numbers

import gomory
from benchmarks.workloads import one_row
from gomory import Model, Status, ValueFunction

WITHOUT = [name for name in ACCELERATIONS if name not in ("light search", "cone search", "shift")]


def test_the_light_search_alone_equals_enumeration():
    for seed in range(120):
        model, points = random_case(Random(seed), continuous=0)
        with (
            using(["light search", "eager"]),
            wide_numbers() if seed % 9 == 0 else using(["light search"]),
        ):
            sweep = ValueFunction(model).sweep(points)
        for solution, b in zip(sweep, points, strict=True):
            assert_proves(solution, model, b, optimum(model, b))


def random_pure_case(rng, kind):
    """Packing, covering or rows of any sense and sign, on 0-1, bounded or open columns."""
    rows, columns = rng.integers(1, 7), rng.integers(3, 70 if kind == "wide 0-1" else 13)
    top = rng.choice((2, 30, 10**3, 10**6))
    A = rng.integers(1, top, (rows, columns)) * (rng.random((rows, columns)) < 0.8)
    c, senses, upper = rng.integers(1, top + 9, columns), ["<="] * rows, None
    A[0] += 1
    if kind == "covering":
        c, senses = -c, [">="] * rows
    elif kind != "packing":
        upper = 1 if "0-1" in kind else rng.integers(0, 6, columns)
        A[1:] *= rng.choice((1, 1, -1), A[1:].shape)
        c, senses = c * rng.choice((1, 1, 1, -1), columns), rng.choice(("<=", "<=", ">="), rows)
        senses[0] = "=" if top <= 30 and rng.random() < 0.4 else "<="
    ranges = [3 * top if s != "=" and rng.random() < 0.15 else None for s in senses]
    x = rng.integers(0, 2 if upper is not None else 5, (40, columns))
    points = x @ A.T + rng.integers(-top // 2, top // 2 + 1, (40, rows))
    lower = -int(kind == "bounded")
    return Model(
        c, A, points[0], senses, maximize=True, lower=lower, upper=upper, ranges=ranges
    ), points


@pytest.mark.parametrize("kind", ["packing", "covering", "bounded", "0-1", "wide 0-1"])
def test_larger_models_equal_the_full_search(kind):
    optimal = 0
    for seed in range(20):
        model, points = random_pure_case(np.random.default_rng(seed), kind)
        with using(["light search", "guide", "lattice", "fixing", "targets", "branch and cut"]):
            ours = ValueFunction(model, threads=1).sweep(points)
        with using(WITHOUT):
            theirs = ValueFunction(model, threads=1).sweep(points)
        assert ours.status.tolist() == theirs.status.tolist()
        assert ours.numerator.tolist() == theirs.numerator.tolist()
        for solution, b in zip(list(ours)[::8], points[::8].tolist(), strict=True):
            assert solution.x is None or is_feasible(model, b, solution.x)
        optimal += np.count_nonzero(ours.status == Status.OPTIMAL)
    assert optimal > 200


CONE = ["critical regions", "cone search", "eager", "guide", "lattice", "fixing", "targets"]


def test_cone_search_equals_enumeration():
    answered = 0
    for seed in range(150):
        model, points = random_case(Random(seed), continuous=0)
        with using(CONE):
            sweep = ValueFunction(model, threads=1).sweep(points)
        for solution, b in zip(sweep, points, strict=True):
            assert_proves(solution, model, b, optimum(model, b))
        answered += sweep.routes["residue search"]
    assert answered > 100


def random_mix(rng, top):
    """Nearly proportional columns of either sign of cost, with every kind of row and bound."""
    rows, columns = rng.integers(1, 8 if top < 99 else 4), rng.integers(2, 11 if top < 99 else 8)
    A = rng.integers(1, top, (rows, columns)) * (rng.random((rows, columns)) < 0.9)
    A[0] += 1
    c = (A.sum(axis=0) * rng.uniform(1, rng.choice((1.01, 1.5)), columns)).astype(int)
    sign = rng.choice((1, -1))
    senses = rng.choice(("<=", ">=", "=")[::sign] if top < 99 else ("<=", ">=")[::sign], rows)
    senses[rng.random(rows) < 0.7] = senses[0] = "<=" if sign > 0 else ">="
    ranges = [4 * top if s != "=" and rng.random() < 0.1 else None for s in senses]
    lower = rng.choice((0, 0, -7, 10**5), columns)
    upper = [low + int(rng.integers(0, 60)) if rng.random() < 0.5 else None for low in lower]
    x = lower + rng.integers(0, rng.choice((3, 40)), (60, columns))
    points = x @ A.T + rng.integers(-top, top, (60, rows))
    bounds = {"lower": lower, "upper": upper, "ranges": ranges}
    return Model(sign * c, A, points[0], senses, maximize=True, **bounds), points


@pytest.mark.parametrize("top", [4, 30, 900, 10**5])
def test_cone_search_equals_the_full_search(top):
    answered = 0
    for seed in range(25):
        model, points = random_mix(np.random.default_rng(seed), top)
        with using(CONE):
            ours = ValueFunction(model, threads=1 + seed % 2).sweep(points)
        with using(WITHOUT):
            theirs = ValueFunction(model, threads=1).sweep(points)
        assert ours.status.tolist() == theirs.status.tolist()
        assert ours.numerator.tolist() == theirs.numerator.tolist()
        for solution, b in zip(ours, points.tolist(), strict=True):
            assert solution.x is None or is_feasible(model, b, solution.x)
        answered += ours.routes["residue search"]
    assert answered > 100


@pytest.mark.parametrize(
    ("model", "value"),
    [
        (
            Model([18, 28, 19, 1, 21], [[23, 20, 21, 16, 15]], [10**15 + 3], "=", maximize=True),
            1399999999999990,
        ),
        (
            Model([28, 4, 13], [[28, 4, 12]], [10**15 + 1], ">=", integer=[1, 1, 0]),
            10**15 + 1 + Fraction(1, 12),
        ),
    ],
)
def test_models_with_ties_and_a_huge_side_end(model, value):
    assert gomory.solve(model, time_limit=20).objective == value


def test_one_huge_row_follows_its_period():
    """Far enough out, adding the best column's weight to b adds its cost to the optimum."""
    for seed in range(150):
        model = one_row(Random(seed))
        (weights,), (b,) = model.A, model.b
        pick = max if model.maximize else min
        best = pick(range(len(weights)), key=lambda j: Fraction(model.c[j], weights[j]))
        periods = (b - 2 * max(weights) ** 2) // weights[best]
        solution = gomory.solve(model, time_limit=20)
        with using(WITHOUT):
            small = gomory.solve(model.with_rhs([b - periods * weights[best]]))
        assert solution.status == small.status
        if solution.x is not None:
            assert solution.objective == small.objective + periods * model.c[best]
            assert is_feasible(model, [b], solution.x)
            assert dot(model.c, solution.x) == solution.objective


def test_shifted_points_equal_unshifted_ones():
    for seed in range(60):
        rng = np.random.default_rng(seed)
        A = rng.integers(1, 5, (2, 4)) * [[1, 1, 1, 1], [1, rng.choice((1, -1)), 1, 0]]
        senses, lower = ["<=", rng.choice(("<=", ">=", "="))], rng.choice((0, -3), 4)
        options = {"maximize": True, "integer": rng.random(4) < 0.8, "lower": lower}
        model = Model(rng.integers(1, 9, 4), A, [0, 0], senses, **options)
        points = [
            [int(v) * 10 ** int(p) + 7 for v, p in rng.integers(1, 22, (2, 2))] for _ in range(6)
        ]
        ours = ValueFunction(model).sweep(points, time_limit=20)
        with using(WITHOUT):
            theirs = ValueFunction(model).sweep(points, point_time_limit=0.02)
        for mine, other, b in zip(ours, theirs, points, strict=True):
            assert mine.status != Status.LIMIT
            if other.status != Status.LIMIT:
                assert_proves(mine, model, b, other.objective)
