"""Costs, bounds and coefficients as points of one warm solver, and the engines that serve them."""

import itertools
import pickle
from collections import Counter
from fractions import Fraction
from random import Random

import numpy as np
import pytest
from calls import check_calls
from medium_models import KINDS, optimal_x, random_medium_case
from mixed_oracle import SHAPES, random_mixed_case
from oracle import SIZES, random_case
from scenarios import check_scenarios
from switches import ACCELERATIONS, ENGINES, knowing, using, wide_numbers

import gomory
from benchmarks import resolve_models
from gomory import Batch, Grid, InputError, Model, Parameter, Status, ValueFunction
from gomory.parametric import solver

PLAN = Model(
    [4, 5],
    [[3, 2], [1, 4]],
    [28, 27],
    maximize=True,
    rows=["labour", "wood"],
    columns=["chairs", "tables"],
)


def relaxed(model):
    kept = ("maximize", "lower", "upper", "ranges", "offset", "rows", "columns")
    given = {name: getattr(model, name) for name in kept}
    return Model(model.c, model.A, model.b, model.senses, integer=False, **given)


def afresh(model):
    """By the exact search alone, which shares nothing with what is kept between points."""
    with using(ENGINES["exact search"]), knowing(None):
        return gomory.solve(model)


def wins(sweep):
    return {name: counts["wins"] for name, counts in sweep.statistics.items() if counts["wins"]}


@pytest.mark.parametrize("engine", ENGINES)
def test_mixed_calls_equal_fresh_solves(engine):
    statuses = Counter()
    for seed in range(40):
        random = Random(seed)
        model = random_case(random, random.choice(SIZES[:3]))[0]
        with using(ENGINES[engine]), wide_numbers(seed % 7 == 0):
            z = ValueFunction(relaxed(model) if seed % 3 == 0 else model, threads=1 + seed % 2)
            statuses += check_calls(random, z, solve=afresh)
    assert min(statuses[s] for s in (Status.OPTIMAL, Status.INFEASIBLE, Status.UNBOUNDED)) > 10


@pytest.mark.parametrize("shape", SHAPES)
def test_planning_models_and_their_relaxations(shape):
    for seed in range(4):
        random = Random(seed)
        model = random_mixed_case(random, shape).model
        with using(ENGINES["branch and cut"] if seed > 1 else ACCELERATIONS):
            assert check_calls(random, ValueFunction(relaxed(model) if seed % 2 else model))


@pytest.mark.parametrize("kind", KINDS)
def test_each_step_keeps_the_enumerated_optimum(kind):
    random = Random(1)
    model = random_medium_case(random, kind, 2, 0)[0]
    table = {
        f"{model.columns[j]}.cost": [
            model.c[j] + Fraction(random.randint(0, 99), 7) for _ in "abcd"
        ]
        for j in range(3)
    }
    with using(ENGINES["branch and cut"]), knowing(optimal_x):
        sweep = ValueFunction(model).sweep(table)
    assert [s.objective for s in sweep] == [s.objective for s in ValueFunction(model).sweep(table)]


@pytest.mark.parametrize("width", [np.float16, np.float32, np.float64, np.longdouble])
def test_a_knapsack_at_floats_of_any_width_equals_enumeration(width):
    rng = np.random.default_rng(0)
    A = rng.integers(3, 80, (2, 10))
    model = Model([1] * 10, A, A.sum(axis=1) // 2, maximize=True, upper=1)
    box = np.array([x for x in itertools.product((0, 1), repeat=10) if (A @ x <= model.b).all()])
    costs = (rng.normal(1, 1, (40, 10)) * 10.0 ** rng.integers(-3, 3, (40, 10))).astype(width)
    meant = np.array([[Fraction(str(cost)) for cost in line] for line in costs])
    best = (meant @ box.T.astype(object)).max(axis=1).tolist()
    for engine in ("default", "shared tree", "light search", "branch and cut"):
        with using(ENGINES[engine]):
            sweep = ValueFunction(model, tidy=False).sweep(Batch(costs=costs))
        assert [answer.objective for answer in sweep] == best
        assert sweep.objective.tolist() == list(map(float, best))


@pytest.mark.parametrize("upper", [1, None])
def test_a_diagram_answers_a_network_at_any_costs(upper):
    job = resolve_models.paths(0, 4, 200)
    model = Model(**job.model | {"upper": upper})
    table = {name: np.round(values - np.float32(0.5), 1) for name, values in job.by_name().items()}
    z = ValueFunction(model, threads=1)
    assert wins(z.sweep(table))["decision diagram"] > 150
    exact = {name: [Fraction(str(v)) for v in values] for name, values in table.items()}
    check_scenarios(z, exact, range(0, 200, 10), afresh)


def test_an_odd_cycle_is_no_network():
    """Its best vertex is a half on each edge."""
    model = Model([1] * 3, [[1, 1, 0], [0, 1, 1], [1, 0, 1]], [1] * 3, maximize=True, integer=False)
    with using(ENGINES["shared tree"]):
        sweep = ValueFunction(model).sweep({"x1.cost": [1.1, 1.2, 1.3, 1.4]})
    assert sweep.objective.tolist() == [1.55, 1.6, 1.65, 1.7]


def test_kept_bases_answer_most_knock_outs_without_a_pivot():
    job = resolve_models.knockouts(1, 60, 60)
    z, table = ValueFunction(Model(**job.model), threads=1), job.by_name()
    first = z.sweep(table).statistics["relaxation"]["work"]
    check_scenarios(z, {k: v.tolist() for k, v in table.items()}, range(0, 60, 3), afresh)
    assert z.sweep(table).statistics["relaxation"]["work"] < first / 3


def test_the_models_own_optimum_answers_knock_outs_of_idle_columns():
    job = resolve_models.baskets(0, 20, 1)
    model = Model(**job.model | {"c": [int(100 * v[0]) for v in job.points.values()]})
    table = {f"x{j + 1}.upper": (np.arange(20) != j).astype(int) for j in range(20)}
    z = ValueFunction(model, threads=1)
    assert wins(z.sweep(table))["home"] >= gomory.solve(model).x.count(0)
    check_scenarios(z, {k: v.tolist() for k, v in table.items()}, solve=afresh)


def test_a_rolling_plan_is_settled_by_rounding_its_relaxation():
    job = resolve_models.rolling(0, 12, 10)
    z = ValueFunction(Model(**job.model), threads=1)
    exact = {k: [Fraction(str(v)) for v in values] for k, values in job.by_name().items()}
    assert wins(z.sweep(exact)) == {"relaxation": 10}
    check_scenarios(z, exact, solve=afresh)


def test_a_solver_is_built_only_a_few_times(monkeypatch):
    built, start = [], solver.Solver.__init__
    monkeypatch.setattr(solver.Solver, "__init__", lambda *given: built.append(start(*given)))
    rng, job = np.random.default_rng(0), resolve_models.knockouts(0, 30, 1)
    z = ValueFunction(Model(**job.model), tidy=False)
    for name in z.model.columns * 3:
        z({f"{name}.upper": rng.uniform(0, 5) * 10.0 ** rng.integers(-3, 3)})
        z({f"{name}.cost": rng.normal(), "r7": rng.uniform()})
    assert len(built) < 20


@pytest.mark.parametrize("job", [resolve_models.diet, resolve_models.paths])
def test_caches_stay_within_the_memory(job):
    z = ValueFunction(Model(**job(0).model), memory=300_000, threads=1)
    for seed in range(5):
        z.sweep(
            Batch(costs=np.random.default_rng(seed).uniform(1, 9, (4000, len(z.model.c))).round(1))
        )
        assert 0 < sum(kept.sweeper.cache_size for kept in z._solvers._kept.values()) <= 300_000


def test_coefficients_by_name():
    z = ValueFunction(PLAN, threads=1)
    grid = Grid({"chairs.in.labour": [0, 2.5, 3], "tables.in.wood": [4, 9]})
    expected = [108, 108, 53, 46, 49, 42]
    assert z.sweep(grid).numerator.tolist() == expected
    assert z.sweep(grid, method="frank").numerator.tolist() == expected
    assert z.sweep(grid).to_frame()["chairs.in.labour"].tolist() == [0, 0, 2.5, 2.5, 3, 3]
    assert z.model_at({"chairs.in.labour": 0}).A == ((0, 2), (1, 4))
    long = {"chairs.in.labour": [2.5, 3] * 200, "wood": [27] * 400}
    assert z.sweep(long).numerator.tolist() == [53, 49] * 200


def test_prices_at_other_coefficients():
    z = ValueFunction(relaxed(PLAN))
    table = {"chairs.in.labour": [3, 1]}
    assert z.price_sweep(table).prices.tolist() == [[1.1, 0.7], [0, 4]]
    marginals = z.marginal_sweep(table, rows=["labour", "chairs.in.labour"])
    assert marginals.lp == pytest.approx(np.array([[1.1, -1.1 * 5.8], [0, 0]]))
    with pytest.raises(InputError, match="moves a coefficient"):
        z.curve("chairs.in.labour", 1, 2)


def test_a_row_or_a_parameter_keeps_a_name_that_could_be_a_coefficients():
    model = Model([1], [[1], [1]], [9, 7], maximize=True, rows=["a", "x1.in.a"])
    assert ValueFunction(model)({"x1.in.a": 3}).objective == 3
    z = ValueFunction(PLAN, parameters={"chairs.in.wood": Parameter(0, {"labour": 1})})
    assert z.model_at({"chairs.in.wood": 2}) == PLAN.with_rhs([30, 27])


@pytest.mark.parametrize(
    ("name", "hint"),
    [
        ("chairs.in.labor", "did you mean 'chairs.in.labour'"),
        ("chair.in.wood", "did you mean 'chairs.in.wood'"),
        ("chairs.in.zzz", "there is no row 'zzz'"),
    ],
)
def test_an_unknown_coefficient_gets_the_nearest(name, hint):
    for call in (lambda z: z({name: 1}), lambda z: z.sweep({name: [1]})):
        with pytest.raises(InputError, match=hint):
            call(ValueFunction(PLAN))


def test_fractional_bounds_of_several_scales_share_one_sweep():
    z = ValueFunction(relaxed(PLAN), tidy=False)
    tops = [Fraction(k * k % 977, 10**19 + k) + k % 5 for k in range(150)]
    sweep = z.sweep({"chairs.upper": tops})
    assert [line[0] for line in sweep.x] == tops
    assert pickle.loads(pickle.dumps(sweep)).x_float[:, 0].tolist() == list(map(float, tops))


@pytest.mark.parametrize("shape", SHAPES)
def test_long_columns_are_read_where_they_lie(shape):
    """A short sweep copies and rounds each cell, so it is a check on a long one."""
    random, rng = Random(3), np.random.default_rng(3)
    model = random_mixed_case(random, shape).model
    j = int(np.argmin(model.integer))
    names = [model.rows[0], f"{model.columns[j]}.upper", f"{model.columns[j]}.in.{model.rows[-1]}"]
    starts = [model.b[0], model.upper[j] or 5, model.A[-1][j]]
    for width in (2, 3):
        table = {
            name: int(start) + rng.integers(-8, 9, 600) / 4
            for name, start in zip(names[:width], starts, strict=False)
        }
        z = ValueFunction(model, threads=1)
        short = [z({name: table[name][k] for name in table}) for k in range(600)]
        sweep = ValueFunction(model).sweep(table)
        assert [(s.status, s.objective) for s in sweep] == [(s.status, s.objective) for s in short]


@pytest.mark.parametrize("seed", range(4))
def test_a_reaction_that_is_opened_again_may_rest_between_its_bounds(seed):
    job, rng = resolve_models.knockouts(seed, 25, 30), np.random.default_rng(seed)
    table = {name: values.tolist() for name, values in job.by_name().items()}
    with using(ENGINES["branch and cut"]):
        z = ValueFunction(Model(**job.model), threads=1)
        check_scenarios(z, table, solve=afresh)
        prices = {f"{name}.cost": rng.integers(-1, 2, 30).tolist() for name in z.model.columns[::5]}
        shut_alike = {name: np.repeat(values[:6], 5).tolist() for name, values in table.items()}
        check_scenarios(z, shut_alike | prices, solve=afresh)
