"""Time limits and Ctrl-C stop every route, lose nothing, and leave the object working."""

import os
import signal
import threading

import numpy as np
import pytest
from oracle import dot, is_feasible

import gomory
from benchmarks.workloads import WORKLOADS
from gomory import InputError, Model, Status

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
    for limit in (0, 0.0003, 0.002):
        sweep = gomory.ValueFunction(model).sweep(points, point_time_limit=limit)
        for solution, value in zip(sweep, optima, strict=True):
            assert solution.objective is None or solution.objective <= value
            assert solution.bound is None or solution.bound >= value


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
    "wide numbers": (
        Model(HARD.c, A, FAR_B, maximize=True, lower=10**40, upper=10**40 + 1),
        lambda z: z(),
    ),
}


@pytest.mark.parametrize("route", ENDLESS)
def test_ctrl_c_stops_every_route(route):
    model, call = ENDLESS[route]
    z, before = gomory.ValueFunction(model, threads=2), threading.active_count()
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT))
    try:
        timer.start()
        with pytest.raises(KeyboardInterrupt):
            call(z)
    finally:
        timer.cancel()
        timer.join()
        signal.signal(signal.SIGINT, previous)
    assert threading.active_count() == before
    assert z([-1] * len(model.b)).status == Status.INFEASIBLE


@pytest.mark.parametrize("limit", [-1, float("nan"), "soon", True])
def test_bad_limits_are_refused(limit):
    with pytest.raises(InputError, match="time_limit"):
        gomory.solve(HARD, time_limit=limit)
