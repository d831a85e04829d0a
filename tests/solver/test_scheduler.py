"""What the scheduler reports, and what answers prove when a cutoff or a gap is given."""

import pickle
from collections import Counter
from fractions import Fraction
from random import Random

import numpy as np
import pytest
from goals import CUT_OFF, WITHIN_GAP, check_goals, random_goal
from medium_models import KINDS, optimal_x, random_medium_case
from mixed_oracle import SHAPES, optimal_points, random_mixed_case
from oracle import objective_at
from scenarios import check_scenarios
from switches import ENGINES, knowing, using

from gomory import Model, Status, ValueFunction
from gomory.model import replaced
from gomory.parametric.solver import Goal

PURE = Model([4, 5], [[3, 2], [1, 4]], [28, 27], maximize=True)
MIXED = Model(
    [3, 2, -7], [[1, 1, 0], [1, 0, -9]], [12, 0], maximize=True,
    upper=[8, 10, 1], integer=[False, False, True], columns=["x", "y", "open"],
)  # fmt: skip


@pytest.mark.parametrize(("threads", "time_limit"), [(1, None), (2, None), (2, 600)])
@pytest.mark.parametrize("model", [PURE, MIXED], ids=["pure", "mixed"])
def test_each_point_is_won_by_one_engine(model, threads, time_limit):
    points = np.random.default_rng(0).integers(-3, 400, (30_000, 2))
    sweep = ValueFunction(model, threads=threads).sweep(points, time_limit=time_limit)
    counts = sweep.statistics.values()
    assert sum(each["wins"] for each in counts) == sum(sweep.routes.values()) == len(points)
    assert all(list(each) == ["tries", "wins", "work"] for each in counts)
    assert all(each["tries"] >= each["wins"] and each["work"] >= 0 for each in counts)
    assert sweep.statistics["phi table" if model is PURE else "shared tree"]["wins"] > 15_000
    assert pickle.loads(pickle.dumps(sweep)).statistics == sweep.statistics


def test_statistics_are_of_one_sweep_and_repeat_on_one_thread():
    model, points = random_medium_case(Random(3), KINDS[0], 8, 20)
    first, second = (ValueFunction(model, threads=1) for _ in range(2))
    statistics = first.sweep(points).statistics
    assert statistics == second.sweep(points).statistics
    assert sum(each["work"] for each in statistics.values()) > 0
    assert sum(each["wins"] for each in first.sweep(points[:3]).statistics.values()) == 3


@pytest.mark.sanitized
@pytest.mark.parametrize("engine", ENGINES)
def test_an_answer_claims_only_what_is_proven(engine):
    """The last sweep wants optima, and must not be given what the earlier ones settled for."""
    random, statuses = Random(engine), Counter()
    cases = []
    for shape in SHAPES:
        case = random_mixed_case(random, shape)
        points = case.points(random, 20)
        cases.append((case.model, points, optimal_points(case.model, points)))
    for kind in KINDS:
        model, points = random_medium_case(random, kind, 4)
        cases.append((model, points, [optimal_x(model, b) for b in points]))
    with using(ENGINES[engine]):
        for model, points, xs in cases:
            goals = [random_goal(random, [objective_at(model, x) for x in xs]) for _ in range(3)]
            statuses += check_goals(model, points, xs, [Goal(gap=Fraction(1, 2)), *goals, None])
    assert statuses[Status.OPTIMAL]
    if engine not in ("shared tree", "sparse tree"):  # Its pieces are always optimal.
        assert statuses[WITHIN_GAP]
        assert statuses[CUT_OFF]


@pytest.mark.sanitized
@pytest.mark.parametrize("engine", ENGINES)
def test_bounds_and_costs_take_the_same_route_as_right_hand_sides(engine):
    random = Random(engine)

    def optimum(model, b):
        """The enumeration starts whole columns at zero, so their lower bounds become rows."""
        whole = [j for j, is_whole in enumerate(model.integer) if is_whole]
        rows = [[int(j == k) for k in range(len(model.c))] for j in whole]
        b = [*b, *(model.lower[j] for j in whole)]
        senses = [*model.senses, *[">="] * len(whole)]
        kept = {name: getattr(model, name) for name in ("maximize", "integer", "lower", "upper")}
        ranges = [*(model.ranges or [None] * len(model.A)), *[None] * len(whole)]
        return optimal_points(
            Model(model.c, [*model.A, *rows], b, senses, ranges=ranges, **kept), [b]
        )[0]

    def solve(model):
        with knowing(None), using(ENGINES["exact search"]):
            return ValueFunction(model)(model.b)

    for shape in ("plain", "ties", "long", "linear"):
        model = random_mixed_case(random, shape).model
        first, last = model.columns[0], model.columns[-1]
        model = replaced(model, upper=tuple(40 if top is None else top for top in model.upper))
        table = {
            f"{first}.upper": random.choices(range(15), k=10),
            f"{last}.lower": random.choices((0, 0, 1), k=10),
            model.rows[-1]: random.choices(range(30), k=10),
        }
        costs = {f"{name}.cost": random.choices(range(-9, 9), k=10) for name in (first, last)}
        with using(ENGINES[engine]), knowing(optimum):
            z = ValueFunction(model)
            for points in (table, table | costs, table):
                assert check_scenarios(z, points, solve=solve).total() == 10


def test_bounds_that_cross_are_infeasible_without_a_search():
    table = {"x.lower": [5, 1, 9, 0], "x.upper": [4, 1, 20, -1]}
    sweep = ValueFunction(MIXED).sweep(table)
    assert [answer.objective for answer in sweep] == [None, 16, 26, None]
    assert sweep.statistics["crossed bounds"] == {"tries": 2, "wins": 2, "work": 0}
