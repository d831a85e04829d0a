"""Ties, huge Ms and independent parts, against dynamic programming and enumeration."""

import itertools
from fractions import Fraction
from random import Random

import numpy as np
import pytest
from corpus import CORPUS
from medium_models import optimal_x
from mixed_oracle import check_steps
from oracle import assert_proves, is_feasible, objective_at, wagner_whitin
from part_models import random_parts_case, side_by_side
from scenarios import LAYOUTS, check_scenarios, random_scenarios
from switches import ACCELERATIONS, ENGINES, using

import gomory
from benchmarks import tie_models
from gomory import Model, Status, ValueFunction
from gomory._kernel.base import take_used

SLOW = CORPUS.parent / "faults" / "slow"


def cheapest_lots(model):
    """Each period has a lot, a stock and a set-up."""
    return wagner_whitin(model.b[1::2], model.c[2])


def assert_solves(model, value):
    assert_proves(gomory.solve(model, time_limit=60), model, model.b, value)


@pytest.mark.parametrize("seed", range(3))
def test_identical_units(seed):
    model = tie_models.identical_units(seed)
    assert_solves(model, sum(demand + 5 for demand in model.b[2::3]))


@pytest.mark.parametrize("seed", range(3))
def test_round_lots(seed):
    model = tie_models.round_lots(seed)
    assert_solves(model, cheapest_lots(model))


@pytest.mark.parametrize("power", [6, 8, 9, 12, 15, 30])
def test_lots_behind_a_huge_m(power):
    model = tie_models.huge_m(power, 10**power)
    assert_solves(model, cheapest_lots(model))


@pytest.mark.parametrize("plain", [tie_models.round_lots(0), tie_models.huge_m(0)])
@pytest.mark.parametrize(("is_whole", "sense"), [(True, "="), (False, ">="), (True, ">=")])
def test_lots_that_are_whole_or_may_be_wasted(plain, is_whole, sense):
    senses, integer = ["<=", sense] * (len(plain.b) // 2), is_whole or plain.integer
    model = Model(plain.c, plain.A, plain.b, senses, upper=plain.upper, integer=integer)
    assert_solves(model, cheapest_lots(plain))


@pytest.mark.parametrize("seed", range(3))
def test_depots_behind_a_huge_m(seed):
    model = tie_models.huge_m_depots(seed, sites=8, customers=20)
    carriage, rents = np.reshape(model.c[:160], (8, 20)), np.array(model.c[160:])
    settings = (np.array(bits) for bits in itertools.product((True, False), repeat=8) if any(bits))
    costs = (rents[kept].sum() + carriage[kept].min(axis=0) @ model.b[8:] for kept in settings)
    assert_solves(model, min(costs))


@pytest.mark.parametrize(
    ("name", "value"), [("four_houses", "5.145091"), ("solar_8_loads", "5.65189")]
)
@pytest.mark.skipif(not SLOW.is_dir(), reason="the folder of slow models is not there")
def test_households_with_many_equal_schedules(name, value):
    assert_solves(gomory.read(SLOW / f"ties_{name}.lp.gz"), Fraction(value))


@pytest.mark.parametrize("names", [ENGINES["parts"], [*ENGINES["parts"], "all sparse", "eager"]])
def test_parts_equal_enumeration_step_by_step(names):
    take_used()
    for seed in range(25):
        model, points, xs = random_parts_case(Random(seed), 6)
        with using(names):
            check_steps(ValueFunction(model, threads=1 + seed % 2), points, xs)
    assert "parts" in take_used()


@pytest.mark.parametrize("layout", LAYOUTS)
def test_any_number_of_a_part_may_vary(layout):
    def solve_whole(model):
        with using(set(ACCELERATIONS) - {"parts"}):
            return gomory.solve(model)

    take_used()
    for seed in range(12):
        random = Random(f"{layout} {seed}")
        model = random_parts_case(random, 1)[0]
        parameters, table = random_scenarios(random, model, layout, 12)
        with using(ENGINES["parts"]):
            check_scenarios(ValueFunction(model, parameters=parameters), table, solve=solve_whole)
    assert "parts" in take_used()


def test_equal_parts_are_solved_once():
    part = tie_models.round_lots(0, weeks=20)
    works = []
    for count in 2, 20:
        sweep = ValueFunction(side_by_side([part] * count)).sweep([part.b * count])
        assert sweep[0].objective == count * cheapest_lots(part)
        works.append(sweep.statistics["parts"]["work"])
    assert works[1] < 2 * works[0]


@pytest.mark.parametrize(("side", "status"), [(4, Status.UNBOUNDED), (3, Status.INFEASIBLE)])
def test_an_unbounded_part_counts_only_if_the_others_are_feasible(side, status):
    endless = Model([-1, -1], [[2, -3]], [1], "=")
    hard = Model([1, 1, 1], [[4, 6, 11]], [side], "=")
    with using(ENGINES["parts"]):
        assert gomory.solve(side_by_side([endless, hard])).status == status


def test_at_a_limit_the_parts_give_a_solution_and_a_bound_together():
    rng = np.random.default_rng(0)
    A = rng.integers(0, 100, (5, 45))
    rows = np.hstack([A, np.eye(5, dtype=int), -np.eye(5, dtype=int)])
    upper = [1] * 45 + [None] * 10
    hard = Model([0] * 45 + [1] * 10, rows, A.sum(axis=1) // 2, "=", upper=upper)
    easy = tie_models.huge_m(0, 100, periods=4)
    model = side_by_side([hard, easy])
    solution = gomory.solve(model, time_limit=1)
    assert solution.status == Status.LIMIT
    assert is_feasible(model, model.b, solution.x)
    least = objective_at(easy, optimal_x(easy, easy.b))
    assert least <= solution.bound < solution.objective == objective_at(model, solution.x)
