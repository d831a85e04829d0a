"""The tree that is kept across points, against enumeration and against a search at each point."""

import itertools
import random
import signal
import threading
from collections import Counter
from fractions import Fraction
from functools import cache

import numpy as np
import pytest
from mixed_oracle import SHAPES, check_sweep, optima, random_mixed_case
from oracle import assert_proves, dot, is_feasible, optimum
from switches import ACCELERATIONS, using, wide_numbers

import gomory
from benchmarks.planning import MAKERS
from gomory import Model, Status, ValueFunction

TREE = "shared tree"
WITHOUT = [name for name in ACCELERATIONS if name != TREE]
EAGER = [TREE, "guide", "eager"]


@cache
def cases(shape, count=25):
    generator, drawn = random.Random(shape), []
    for _ in range(count):
        case = random_mixed_case(generator, shape)
        points = case.points(generator, 80)
        drawn.append((case, points, optima(case.model, points)))
    return drawn


@cache
def planning(name, count):
    workload = MAKERS[name](name, 7)
    model, points = Model(**workload.model), workload.points(count)
    with using(WITHOUT):
        sweep = ValueFunction(model).sweep(points)
    assert not sweep.routes[TREE]
    return model, points, [solution.objective for solution in sweep]


def test_the_two_oracles_agree():
    small = [item for item in cases("plain") if item[0].model.integer.count(False) < 3]
    assert len(small) > 5
    for case, points, values in small:
        assert [optimum(case.model, b) for b in points[:3]] == values[:3]


@pytest.mark.parametrize("shape", SHAPES)
def test_the_tree_answers_and_equals_enumeration(shape):
    routes, infeasible = Counter(), 0
    with using(EAGER):
        for case, points, values in cases(shape):
            routes.update(check_sweep(ValueFunction(case.model, threads=1), points, values))
            infeasible += values.count(None)
    assert 0 < infeasible < routes.total() / 2
    assert routes[TREE] > 0.9 * routes.total()


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("mechanisms", [ACCELERATIONS, WITHOUT], ids=["default", "no tree"])
def test_threads_and_the_default_choice_of_route(shape, mechanisms):
    with using(mechanisms):
        for case, points, values in cases(shape):
            check_sweep(ValueFunction(case.model, threads=3), points, values)


def test_forced_wide_numbers():
    with wide_numbers(), using(EAGER):
        for case, points, values in cases("plain")[:10] + cases("ties")[:10]:
            assert check_sweep(ValueFunction(case.model, threads=2), points, values)[TREE]


@pytest.mark.parametrize("memory", [0, 3000, 7000, 20_000])
def test_tiny_memory(memory):
    with using(EAGER):
        for case, points, values in cases("plain") + cases("long")[:8]:
            z = ValueFunction(case.model, threads=2, memory=memory)
            check_sweep(z, points, values)
            check_sweep(z, points, values)
            assert 0 <= z._solvers.plain.sweeper.cache_size <= memory


@pytest.mark.parametrize("shape", ["plain", "ties", "big M", "binary"])
def test_later_points_may_vary_other_rows_or_leave_the_range(shape):
    generator, routes = random.Random(1), Counter()
    with using(EAGER):
        for case, _, _ in cases(shape)[:15]:
            z = ValueFunction(case.model, threads=1)
            for row in case.spans:
                check_sweep(z, case.points(generator, 15, [row]))
            for stretch in (1, 15, 1000, 10**20, 1):
                routes.update(check_sweep(z, case.points(generator, 15, stretch=stretch)))
            b = [side + generator.randint(0, 1) for side in case.model.b]
            assert_proves(z(b), case.model, b, optima(case.model, [b])[0])
    assert routes[TREE] > routes.total() / 3


@pytest.mark.parametrize("shape", ["plain", "ties", "big M"])
@pytest.mark.parametrize("threads", [1, 2])
def test_floats_of_full_precision_take_two_words(shape, threads):
    generator, routes, pairs = random.Random(2), Counter(), 0
    with using(EAGER):
        for case, _, _ in cases(shape)[:15]:
            floats = np.array(case.points(generator, 40), float)
            for row in case.spans:  # Some lie on the borders of pieces, and one is near zero.
                floats[::2, row] += [generator.uniform(-1, 1) for _ in range(20)]
                floats[2, row] = generator.uniform(-1e-5, 1e-5)
            points = [[Fraction(repr(value)) for value in line] for line in floats.tolist()]
            sweep = ValueFunction(case.model, threads=threads, tidy=False).sweep(floats)
            for solution, b, value in zip(sweep, points, optima(case.model, points), strict=True):
                assert_proves(solution, case.model, b, value)
            routes.update(sweep.routes)
            pairs += any(column.scaled(1)[0].ndim == 2 for column in sweep._points)
    assert pairs > 10
    assert routes[TREE] > routes.total() / 3


def test_a_bound_that_the_first_range_implied_is_not_used_beyond_it():
    # x <= b bounds x in the first box. The costs round so that x's reduced cost is not quite zero.
    model = Model(
        ["1/3", 7], [["1/7", -1], [1, 0]], [0, 1], maximize=True, upper=[None, 1], integer=[0, 1]
    )
    with using(EAGER):
        z = ValueFunction(model, threads=1)
        for top in (10, 10**6, 10**18, 10**40):
            check_sweep(z, [[top // 9 + k, top + 3 * k] for k in range(-5, 5)])


def test_single_calls_grow_a_tree_too():
    model, points, values = planning("dispatch", 600)
    z = ValueFunction(model, threads=1)
    assert [z(b).objective for b in points] == values
    assert z.sweep(points[:5]).routes[TREE] == 5


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize(
    ("name", "count"),
    [
        *[(name, 600) for name in ("dispatch", "setups", "blending", "workforce", "transport")],
        *[(name, 200) for name in ("depots", "lot_sizing", "discounts", "portfolio")],
        ("commitment", 1000),
    ],
)
def test_planning_models_equal_a_search_at_each_point(name, count, threads):
    model, points, values = planning(name, count)
    with using(set(ACCELERATIONS) - {"light search", "fixed charges"}):  # They win short sweeps.
        sweep = ValueFunction(model, threads=threads).sweep(points)
    assert [solution.objective for solution in sweep] == values
    assert threads > 1 or sweep.routes[TREE] > count / 2
    for index in range(0, count, count // 5):
        b = model.with_rhs(points[index]).b
        assert_proves(sweep[index], model, b, values[index])


def test_a_long_sweep_has_points_that_its_survey_misses():
    workload = MAKERS["setups"]("setups", 7)
    model, points = Model(**workload.model), workload.points(200_000)
    odd = np.arange(1, 20) * 9973
    points[odd[::2], -1], points[odd[1::2], 0] = 10**15, 3
    sweep = ValueFunction(model, threads=2).sweep(points)
    assert sweep.routes[TREE] > 0.99 * len(points)
    for index in (*odd, *range(0, len(points), 4001)):
        assert sweep[index].objective == gomory.solve(model.with_rhs(points[index])).objective


def test_a_0_1_model_whose_residues_do_not_help_comes_to_use_it():
    generator = np.random.default_rng(0)
    A = generator.integers(1, 10**6, (2, 12))
    model = Model(
        A.sum(axis=0) + generator.integers(0, 10**6, 12), A, [0, 0], maximize=True, upper=1
    )
    points = generator.integers(10**6, 3 * 10**6, (6000, 2))
    with using(set(ACCELERATIONS) - {"residue search", "light search"}):
        sweep = ValueFunction(model, threads=1).sweep(points)
    assert sweep.routes[TREE] > len(points) / 2
    box = np.array(list(itertools.product((0, 1), repeat=12)))
    fits = (box @ A.T <= points[-300:, None]).all(axis=2)
    assert np.array_equal(sweep.numerator[-300:], (fits * (box @ model.c)).max(axis=1))


def test_one_thread_repeats_exactly():
    model, points, _ = planning("lot_sizing", 200)
    first, second = (ValueFunction(model, threads=1).sweep(points) for _ in range(2))
    assert first.routes == second.routes
    assert np.array_equal(first.x_float, second.x_float)


def test_it_goes_idle_where_every_point_needs_new_whole_numbers():
    A, generator = [[13, 29, 17, 1], [31, 7, 23, 1]], np.random.default_rng(0)
    model = Model([51, 44, 47, 1], A, [0, 0], maximize=True, integer=[1, 1, 1, 0])
    sweep = ValueFunction(model, threads=1).sweep(
        np.sort(generator.integers(0, 10**7, (5000, 2)), axis=0)
    )
    assert sweep.routes[TREE] < len(sweep) / 4
    assert (sweep.status == Status.OPTIMAL).all()


def test_an_unbounded_model_is_told_from_an_infeasible_one():
    model = Model(
        [1, 0, 0], [[0, 1, 5], [0, 1, 0]], [0, 2], ["=", "<="], maximize=True, integer=[0, 0, 1]
    )
    with using(EAGER):
        sweep = ValueFunction(model).sweep({"r1": range(30)})
    assert sweep.routes[TREE]
    assert sweep.status.tolist() == [3 if b % 5 <= 2 else 2 for b in range(30)]
    assert np.isnan(sweep.x_float).all()


def test_callers_with_different_rows_may_share_one_value_function():
    generator, failures = random.Random(2), []
    case = next(case for case, _, _ in cases("plain") if len(case.spans) == 3)
    jobs = [[case.points(generator, 30, [row], 4**k) for k in range(6)] for row in case.spans]

    def work(sweeps):
        try:
            for points in sweeps:
                check_sweep(z, points)
        except BaseException as error:
            failures.append(error)

    with using(EAGER):
        z = ValueFunction(case.model, threads=2)
        threads = [threading.Thread(target=work, args=(sweeps,)) for sweeps in jobs]
        for thread in threads:
            thread.start()
        for thread in threads:
            thread.join()
    assert not failures


def test_walks_that_are_cut_short_keep_true_bounds_and_leave_the_tree_sound():
    model, points, values = planning("lot_sizing", 200)
    bounded = 0
    with using(EAGER):
        z = ValueFunction(model, threads=2)
        for seconds in (0, 1e-5, 5e-5, 2e-4):
            sweep = z.sweep(points[:60], point_time_limit=seconds)
            for solution, b, value in zip(sweep, points, values, strict=False):
                assert solution.bound is None or solution.bound <= value
                bounded += solution.status == Status.LIMIT and solution.bound is not None
                if solution.x is not None:
                    assert is_feasible(model, model.with_rhs(b).b, solution.x)
                    assert dot(model.c, solution.x) == solution.objective >= value
        assert [solution.objective for solution in z.sweep(points)] == values
    assert bounded


def test_interrupts_leave_the_tree_sound():
    model, points, values = planning("lot_sizing", 200)
    endless, z = MAKERS["lot_sizing"]("lot_sizing", 7).points(300_000), ValueFunction(model)
    previous = signal.signal(signal.SIGALRM, signal.default_int_handler)
    try:
        for seconds in (0.02, 0.05, 0.1):
            signal.setitimer(signal.ITIMER_REAL, seconds)
            with pytest.raises(KeyboardInterrupt):
                z.sweep(endless, solutions=False)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)
    assert [solution.objective for solution in z.sweep(points)] == values


def test_the_trees_memory_comes_back_when_it_is_dropped():
    model, points, _ = planning("depots", 200)
    z = ValueFunction(model, threads=1)
    z.sweep(points)
    grown = z._solvers.plain.sweeper.cache_size
    z.sweep(points[:50] * 10**6, time_limit=0)
    assert z._solvers.plain.sweeper.cache_size < grown


def test_scarfs_plants_with_continuous_outputs():
    A = [[0, 0, 1, 1], [-16, 0, 1, 0], [0, -7, 0, 1]]
    model = Model([53, 30, 3, 2], A, [0, 0, 0], ["=", "<=", "<="], integer=[1, 1, 0, 0])
    demands = [Fraction(k, 4) for k in range(220, 281)] * 20
    sweep = gomory.ValueFunction(model, threads=1).sweep({"r1": demands})
    costs = [347, 352, 362, 365, 375, 378, 388, 391, 396, 404, 409, 419, 422, 432, 435, 440]
    assert sweep.objective[-61::4].tolist() == costs
    assert sweep.routes[TREE] > 1000
