"""Branch and cut that goes on from point to point: one presolve, renewed cuts, a kept tableau."""

from random import Random

import pytest
from extreme_models import with_extremes
from medium_models import KINDS, optimal_x, random_medium_case
from mixed_oracle import check_steps, check_sweep
from scenarios import LAYOUTS, check_scenarios, random_scenarios
from switches import ACCELERATIONS, ENGINES, using

import gomory
from benchmarks import mixed_models, planning_models
from gomory import ValueFunction
from gomory._kernel.base import take_used

WARM = ENGINES["warm start"]
SHARING = {"shared tree", "reuse", "relaxation", "warm start", "renewed cuts", "tableau"}


@pytest.mark.parametrize("kind", KINDS)
def test_no_step_loses_the_enumerated_optimum(kind):
    for seed in range(4):
        model, points = random_medium_case(Random(seed), kind, 3, 24)
        with using(WARM):
            take_used()
            z = ValueFunction(model, threads=1)
            check_steps(z, points, [optimal_x(model, b) for b in points])
        assert "warm start" in take_used()


@pytest.mark.parametrize("kind", KINDS)
def test_extreme_numbers_lose_no_optimum(kind):
    for seed in range(4):
        random = Random(seed)
        model, points = with_extremes(random, *random_medium_case(random, kind, 3, 12))
        with using(WARM):
            z = ValueFunction(model, threads=1)
            check_steps(z, points, [optimal_x(model, b) for b in points])


@pytest.mark.parametrize("stretch", [-1, 3, 10**12])
@pytest.mark.parametrize("kind", KINDS)
def test_a_second_sweep_may_leave_the_range_of_the_first(kind, stretch):
    model, points = random_medium_case(Random(stretch), kind, 8, 60)
    moved = [b for b in range(len(model.b)) if len({point[b] for point in points}) > 1]
    far = [[v * stretch if i in moved else v for i, v in enumerate(b)] for b in points[:15]]
    still = [[v + (i not in moved) for i, v in enumerate(b)] for b in points[:5]]
    with using(WARM):
        z = ValueFunction(model, threads=1)
    for part in points[:40], far, still, points[40:]:
        with using(set(ACCELERATIONS) - SHARING):
            values = [solution.objective for solution in ValueFunction(model).sweep(part)]
        with using(WARM):
            check_sweep(z, part, values)


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("kind", KINDS)
def test_bounds_and_costs_may_vary_too(kind, layout):
    random = Random(kind + layout)
    for _ in range(3):
        model, _ = random_medium_case(random, kind, 6, 0)
        parameters, table = random_scenarios(random, model, layout, 30)
        with using(WARM):
            check_scenarios(ValueFunction(model, parameters=parameters, threads=1), table)


@pytest.mark.parametrize(
    ("kind", "sizes"),
    [
        (planning_models.lot_sizing, [3, 10]),
        (planning_models.commitment, [6, 12]),
        (planning_models.storage, [24]),
        (mixed_models.network, [12]),
        (mixed_models.ramping, [5, 12]),
    ],
)
def test_planning_models_have_the_same_objectives_without_sharing(kind, sizes):
    workload = kind(1, *sizes)
    model, points = gomory.Model(**workload.model), workload.points(120)
    take_used()
    with using(set(ACCELERATIONS) - {"shared tree", "fixed charges", "light search"}):
        warm = ValueFunction(model, threads=1).sweep(points)
    assert {"warm start", "renewed cuts", "tableau"} <= take_used()
    with using(set(ACCELERATIONS) - SHARING):
        cold = ValueFunction(model, threads=1).sweep(points)
    assert [each.objective for each in warm] == [each.objective for each in cold]
