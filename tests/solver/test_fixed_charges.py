"""The search over on/off units, against enumeration and against the other searches."""

from collections import Counter
from random import Random

import numpy as np
import pytest
from mixed_oracle import check_steps, check_sweep
from scenarios import LAYOUTS, check_scenarios, random_scenarios
from switches import ACCELERATIONS, ENGINES, using
from unit_models import random_unit_case, random_units

import gomory
from benchmarks import planning_models
from gomory import Model, ValueFunction
from gomory._kernel.base import take_used

OTHERS = set(ACCELERATIONS) - {"fixed charges", "shared tree"}


def by_others(model, points):
    with using(OTHERS):
        return ValueFunction(model, threads=1).sweep(points)


@pytest.mark.sanitized
@pytest.mark.parametrize("is_extreme", [False, True])
def test_small_models_equal_enumeration(is_extreme):
    reached = 0
    for seed in range(40):
        model, points, xs = random_unit_case(Random(seed), 3, is_extreme)
        take_used()
        with using(ENGINES["fixed charges"]):
            check_steps(ValueFunction(model, threads=1), points, xs)
        reached += "fixed charges" in take_used()
    assert reached > (5 if is_extreme else 25)


@pytest.mark.parametrize("count", [6, 12, 20])
def test_larger_models_equal_the_other_searches_step_by_step(count):
    tally = Counter()
    for seed in range(30):
        model, points = random_units(Random(seed), count, 8)
        xs = [solution.x for solution in by_others(model, points)]
        with using(ENGINES["fixed charges"]):
            check_steps(ValueFunction(model, threads=1), points, xs)
            tally.update(ValueFunction(model).sweep(points).statistics["fixed charges"])
    assert tally["wins"] > 150


@pytest.mark.parametrize("layout", LAYOUTS)
def test_any_number_may_vary(layout):
    def solve(model):
        with using(OTHERS):
            return gomory.solve(model)

    take_used()
    for seed in range(25):
        random = Random(f"{layout} {seed}")
        model, _ = random_units(random, 6, 0)
        parameters, table = random_scenarios(random, model, layout, 12)
        with using(ENGINES["fixed charges"]):
            check_scenarios(ValueFunction(model, parameters=parameters), table, solve=solve)
    assert "fixed charges" in take_used()


@pytest.mark.parametrize("name", ["dispatch_100", "setups_8x40"])
def test_it_takes_over_the_large_planning_models(name):
    workload = planning_models.large_workload(name, 3)
    model, points = Model(**workload.model), workload.points(200)
    sweep = ValueFunction(model, threads=1).sweep(points)
    assert sweep.statistics["fixed charges"]["wins"] > 150
    assert [s.objective for s in sweep][:20] == [s.objective for s in by_others(model, points[:20])]


def test_equal_units_are_not_tried_in_every_order():
    """Each of 60 gives up to 7 for 10 and 2 a unit, so the fewest that serve are best."""
    A = np.vstack([np.hstack([np.eye(60), -7 * np.eye(60)]), [1] * 60 + [0] * 60]).astype(int)
    senses, integer = ["<="] * 60 + ["="], [False] * 60 + [True] * 60
    upper = [None] * 60 + [1] * 60
    model = Model([2] * 60 + [10] * 60, A, [0] * 61, senses, integer=integer, upper=upper)
    demands = range(1, 420, 13)
    points = [[0] * 60 + [demand] for demand in demands]
    with using(ENGINES["fixed charges"]):
        z = ValueFunction(model, threads=1)
        assert z.sweep(points).statistics["fixed charges"]["wins"] == len(points)
        check_sweep(z, points, [2 * demand - 10 * (-demand // 7) for demand in demands])
