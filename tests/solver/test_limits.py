"""Time limits and Ctrl-C stop every route, lose nothing, and leave the object working."""

from fractions import Fraction

import numpy as np
import pytest
from interrupts import stopped_by_ctrl_c
from oracle import dot, is_feasible

import gomory
from benchmarks.workloads import WORKLOADS
from gomory import InputError, Model, Status, pool

A = np.random.default_rng(0).integers(1, 1000, (30, 200))
HARD = Model(
    A.sum(axis=0) // 30 + np.arange(200) % 17, A, A.sum(axis=1) // 2, maximize=True, upper=1
)
EASY_B = A.sum(axis=1).tolist()


def test_a_time_limit_gives_the_best_point_and_a_proven_bound():
    solution = gomory.solve(HARD, time_limit=0.5)
    relaxed = gomory.solve(Model(HARD.c, A[:1], HARD.b[:1], maximize=True, upper=1, integer=False))
    assert solution.status == Status.LIMIT
    assert is_feasible(HARD, HARD.b, solution.x)
    assert dot(HARD.c, solution.x) == solution.objective < solution.bound <= relaxed.objective


def test_bounds_under_a_limit_hold_the_optimum_between_them():
    workload = WORKLOADS["mix10x30"]
    model, points = Model(**workload.model), workload.points(12)
    optima = gomory.ValueFunction(model).sweep(points).numerator
    enclosed = 0
    for limit in (0, 0.0001, 0.0003, 0.001, 0.002, 0.005, 0.02):
        sweep = gomory.ValueFunction(model).sweep(points, point_time_limit=limit)
        for solution, value in zip(sweep, optima, strict=True):
            assert solution.objective is None or solution.objective <= value
            assert solution.bound is None or solution.bound >= value
            if solution.status == Status.LIMIT:
                enclosed += solution.objective is not None and solution.bound is not None
    assert enclosed  # At some limit a search was stopped with both a point and a bound.


@pytest.mark.parametrize("threads", [1, 2])
def test_a_point_limit_spares_the_other_points(threads):
    z = gomory.ValueFunction(HARD, threads=threads)
    sweep = z.sweep([EASY_B, HARD.b, [-1] * 30, EASY_B], point_time_limit=0.3)
    assert sweep.status.tolist() == [0, 1, 2, 0]
    assert sweep[1].objective == sweep.objective[1] < sweep[1].bound


def test_points_that_a_limit_never_reached_are_marked():
    sweep = gomory.ValueFunction(HARD, threads=1).sweep([EASY_B] + [HARD.b] * 50, time_limit=0.3)
    assert sweep.status.tolist() == [0] + [1] * 50
    assert np.isnan(sweep.objective).sum() >= 48


SMALL = Model([4, 5], [[3, 2], [1, 4]], [28, 27], maximize=True, offset=1)
MIXED = Model([4, 5], [[3, 2], [1, 4]], [28, 27], maximize=True, integer=[1, 0], offset=1)


@pytest.mark.parametrize("method", ["auto", "frank", "mixed"])
def test_a_limit_stops_the_reading_of_points(method):
    reads = []

    class Counted(Fraction):
        @property
        def numerator(self):
            reads.append(None)
            return super().numerator

    model, count = MIXED if method == "mixed" else SMALL, 100_000
    z, points = gomory.ValueFunction(model), {"r1": [Counted(61, 2)] * count}
    sweep = z.sweep(points, time_limit=0, method=method.replace("mixed", "auto"))
    assert 0 < len(reads) < count / 2
    assert (sweep.status == Status.LIMIT).all()
    assert sweep.x.shape == sweep.x_float.shape == (count, 2)
    assert not sweep.numerator.any()
    assert sweep.denominator.all()
    assert sweep.to_frame().r1.tolist() == [Fraction(61, 2)] * count
    reads.clear()
    assert sum(map(len, z.chunks(points, size=1000, time_limit=0))) == count
    assert 0 < len(reads) < 2000
    reads.clear()
    marginals = z.marginal_sweep(points, time_limit=0)
    assert 0 < len(reads) < count / 2
    assert np.isnan(marginals.lp).all()
    assert (marginals[-1].b, marginals[-1].status) == ((Fraction(61, 2), 27), Status.LIMIT)


@pytest.mark.parametrize("model", [SMALL, MIXED])
def test_a_sweep_in_parts_under_a_limit_is_the_same(model, monkeypatch):
    monkeypatch.setattr("gomory.points.blocks._OBJECT_CELLS", 70)
    points = [[Fraction(k - 9, 1 + k // 50), 27 + k % 3 * 10**20 * (k > 150)] for k in range(200)]
    z = gomory.ValueFunction(model, threads=1)
    whole, parts = z.sweep(points), z.sweep(points, time_limit=1000)
    assert [s.objective for s in parts] == [s.objective for s in whole]
    assert all(
        s.x is None or is_feasible(model, b, s.x) for s, b in zip(parts, points, strict=True)
    )
    assert parts.to_frame().iloc[:, :4].equals(whole.to_frame().iloc[:, :4])
    assert sum(parts.routes.values()) == len(points)
    assert list(z.marginal_sweep(points, time_limit=1000)) == list(z.marginal_sweep(points))


FAR_B = [10**40 * total + total // 2 for total in EASY_B]
ENDLESS = {
    "branching": (HARD, lambda z: z()),
    "shared branching": (HARD, lambda z: z.sweep([HARD.b])),
    "tables": (
        Model(**WORKLOADS["frank"].model),
        lambda z: all(z.chunks(gomory.Grid({"r1": range(10**6), "r2": range(10**6)}))),
    ),
    "residues": (
        Model(**WORKLOADS["mix6x20"].model),
        lambda z: z.sweep(WORKLOADS["mix6x20"].points(2 * 10**6), solutions=False),
    ),
    "reading": (SMALL, lambda z: z.sweep({"r1": ["1/3"] * 10**7})),
    "wide numbers": (
        Model(HARD.c, A, FAR_B, maximize=True, lower=10**40, upper=10**40 + 1),
        lambda z: z(),
    ),
}


@pytest.mark.parametrize("route", ENDLESS)
def test_ctrl_c_stops_every_route(route):
    model, call = ENDLESS[route]
    z = gomory.ValueFunction(model, threads=2)
    with stopped_by_ctrl_c():
        call(z)
    idle = len(pool._idle)
    gomory.ValueFunction(SMALL, threads=2).sweep({"r1": range(100)})
    assert len(pool._idle) == max(idle, 1)  # The helper had stopped, and was free for more.
    assert z([-1] * len(model.b)).status == Status.INFEASIBLE


@pytest.mark.parametrize("limit", [-1, float("nan"), "soon", True])
def test_bad_limits_are_refused(limit):
    with pytest.raises(InputError, match="time_limit"):
        gomory.solve(HARD, time_limit=limit)
