"""Models on which a plain search cycles, never ends or loses digits."""

import random
from fractions import Fraction

import numpy as np
import pytest
import scipy.optimize
from oracle import SIZES, assert_proves, dot, is_feasible, optimum, random_case
from switches import using, wide_numbers

import gomory
from gomory import Model, Status
from gomory._kernel.base import Budget
from gomory._kernel.engine import Job
from gomory._kernel.sweep import Sweeper
from gomory.points.blocks import read_points
from gomory.transforms.integer_form import IntegerForm

PRISM = Model([0, 0, 0], [[3, -1, -2], [-1, 3, -2], [2, 3, -5]], [1, 1, 4], [">=", ">=", "<="])


def test_beales_cycling_example_ends():
    A = [["1/4", -60, "-1/25", 9], ["1/2", -90, "-1/50", 3], [0, 0, 1, 0]]
    c = ["-3/4", 150, "-1/50", 6]
    dual = Model([0, 0, 1], (-np.vectorize(Fraction)(A).T), c, integer=False)
    with using([]):
        assert gomory.solve(Model(c, A, [0, 0, 1], integer=False)).objective == Fraction(-1, 20)
        assert gomory.solve(dual).objective == Fraction(1, 20)


def test_the_box_alone_ends_the_search_of_a_lattice_free_prism():
    with using(["eager"]):
        assert gomory.solve(PRISM).status == Status.INFEASIBLE


@pytest.mark.parametrize("slant", [1, 1000, 10**12])
@pytest.mark.parametrize("c", [[0, 0, 0], [0, 0, 1], [1, 1, 1], [0, 0, -1]])
def test_slanted_prisms_are_infeasible(slant, c):
    A = [[a, b, -a * slant - b * (slant + 7)] for a, b, _ in PRISM.A]
    assert gomory.solve(Model(c, A, PRISM.b, PRISM.senses), time_limit=60).status == 2


def test_an_optimal_face_that_is_a_ray_with_no_integer_point():
    A = [[1, 9, -4, 0], [5, 6, -2, 4], [1, 0, 2, 12]]
    model = Model(A[1], A, [16, 37, 68], ["=", ">=", ">="], lower=[0, 0, 0, None])
    assert_proves(gomory.solve(model, time_limit=60), model, model.b, 38)


def test_equalities_whose_solutions_are_far_apart():
    A = [[630, 603, 997], [41, -274, -690]]
    model = Model([671, 603, 307], A, [-525, 2942], "=", lower=[0, None, None], maximize=True)
    # The integer points are this one plus multiples of (142892, -475577, 197343), which lose.
    assert gomory.solve(model, time_limit=60).x == (22000, -73203, 30372)


def test_targets_cross_a_gap_of_thirty_digits():
    big = 10**30
    A = [[9 - big, -4 - big, -6 - big], [0, 6 - big, big - 7], [1, 0, 0], [0, 0, 1]]
    sides = [(-8 * big - 13, 2 * big), (-5 * big - 21, big - 6), (-4 * big - 12, 3 * big - 13)]
    sides += [(12 - 5 * big, 2 * big + 1), (17 - 5 * big, 4 * big - 16), (-big - 10, 2 * big - 3)]
    points = [[*pair, 4, 4] for pair in sides]
    shape = {"lower": [0, 0, 1], "upper": [None, 4, None], "ranges": [1, None, None, None]}
    senses = [">=", "<=", "<=", "<="]
    model = Model([0, 9 - 3 * big, -3], A, points[0], senses, maximize=True, **shape)
    sweep = gomory.ValueFunction(model, threads=1).sweep(points, time_limit=60)
    for solution, b in zip(sweep, points, strict=True):
        assert_proves(solution, model, b, optimum(model, b))


def test_unbounded_regions_agree_with_the_relaxation_and_a_box():
    generator, statuses = random.Random(0), set()
    for _ in range(300):
        n, m = generator.randint(2, 3), generator.randint(1, 3)
        A = [[generator.randint(-9, 9) for _ in range(n)] for _ in range(m)]
        c, b = ([generator.randint(-9, 9) for _ in range(k)] for k in (n, m))
        senses, lower = generator.choices(["<=", ">=", "="], k=m), generator.choices([0, None], k=n)
        model = Model(c, A, b, senses, lower=lower)
        solution, boxed = gomory.solve(model, time_limit=60), optimum(model, b, reach=5)
        statuses.add(solution.status)
        floor = [-(bound is None) for bound in lower]
        ray = gomory.solve(Model(c, A, [0] * m, senses, lower=floor, upper=1, integer=False))
        if solution.status == Status.OPTIMAL:
            assert is_feasible(model, b, solution.x)
            assert solution.objective == dot(c, solution.x)
            assert ray.objective == 0
            assert boxed is None or solution.objective <= boxed
        elif solution.status == Status.UNBOUNDED:
            assert ray.objective < 0
            point = gomory.solve(Model([0] * n, A, b, senses, lower=lower)).x
            assert is_feasible(model, b, point)
            assert all(type(value) is int for value in point)
        else:
            assert (solution.status, boxed) == (Status.INFEASIBLE, None)
    assert statuses == {Status.OPTIMAL, Status.INFEASIBLE, Status.UNBOUNDED}


def test_data_with_seventeen_digits_agrees_with_highs():
    for seed in range(10):
        generator = np.random.default_rng(seed)
        A, c, integer = generator.random((5, 14)), generator.random(14), generator.random(14) < 0.8
        b = A.sum(axis=1) * generator.random()
        model = Model(c, A, b, maximize=True, upper=3, integer=integer)
        solution = gomory.solve(model)
        peer = scipy.optimize.milp(
            -c,
            integrality=integer,
            bounds=(0, 3),
            constraints=(A, -np.inf, b),
            options={"mip_rel_gap": 0},
        )
        assert is_feasible(model, model.b, solution.x)
        assert float(solution.objective) == pytest.approx(-peer.fun, abs=1e-4)


def test_very_many_rows_take_memory_in_proportion():
    slopes = np.arange(1, 30_001)
    A, b = np.stack([slopes, slopes[::-1]], axis=1), 10**6 + slopes * 7919 % 1000
    box = np.stack(np.meshgrid(range(35), range(35)), axis=-1).reshape(-1, 2)
    best = max(x @ [3, 4] for x in box if (A @ x <= b).all())
    assert gomory.solve(Model([3, 4], A, b, maximize=True)).objective == best


def exact_pivots(model):
    form, budget = IntegerForm(model), Budget()
    b, pinched = form.right_hand_sides(1, read_points(model, [model.b]).block(0, 1).columns)
    job = Job(
        form.program,
        b,
        pinched,
        np.ones(1, np.uint8),
        np.zeros(1, np.int64),
        None,
        None,
        None,
    )
    Sweeper(form.program, 0, 0, budget).run(job, budget)
    return budget.pivots, budget.pivot_trace


@pytest.mark.parametrize("size", SIZES)
def test_forced_wide_numbers_make_the_same_pivots(size):
    generator = random.Random(size)
    models = [random_case(generator, size)[0] for _ in range(150)]
    models = [model for model in models if model.b]
    narrow = [exact_pivots(model) for model in models]
    with wide_numbers():
        assert [exact_pivots(model) for model in models] == narrow
    assert sum(count for count, _ in narrow) > 100
