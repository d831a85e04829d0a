"""Sweeps long enough to fill the caches, against a list of every point in the box."""

import threading
from collections import Counter
from itertools import islice
from random import Random

import numpy as np
import pytest
from box_oracle import check_box_case, random_box_case
from jobs import knapsack_job, random_job
from switches import ACCELERATIONS, using

import gomory
from benchmarks.workloads import WORKLOADS
from gomory._kernel.base import take_used
from gomory.parametric.statistics import ROUTE_NAMES


def test_every_route_of_pure_models_is_taken_and_right():
    routes = Counter()
    for seed in range(30):
        case = random_box_case(np.random.default_rng(seed), 400)
        routes.update(check_box_case(*case, threads=1 + seed % 3))
    assert all(routes[name] > 100 for name in ROUTE_NAMES if name != "shared tree")


JOB_THAT_USES = {
    **dict.fromkeys(ACCELERATIONS, "dense search"),
    **dict.fromkeys(("tables", "residue search", "cone search", "reuse"), "tables and lists"),
    **dict.fromkeys(("branch and cut", "big M", "fixed columns"), "cuts in the tree"),
    **dict.fromkeys(("redundant rows", "rounding cuts", "flow covers"), "cuts in the tree"),
    **dict.fromkeys(("covers", "path cuts", "heuristics", "exact cuts"), "cuts in the tree"),
    **{name: name for name in ("shared tree", "light search", "shift", "parts")},
    "fixed charges": "fixed charges",
    **dict.fromkeys(("tableau", "warm start", "renewed cuts"), "warm start"),
    "sharing": "shared search",
    "relaxation": "linear",
    "decision diagram": "costs alone",
}


def used_by(job, names):
    """Check a job's answers with these mechanisms, and return those that did some of the work."""
    take_used()
    with using(names):
        job.check(job.run(job.start()), False)
    return take_used()


@pytest.mark.parametrize("left_out", ACCELERATIONS)
def test_each_acceleration_can_be_left_out(left_out):
    jobs = (random_job(JOB_THAT_USES[left_out], seed) for seed in range(200))
    reaching = list(islice((job for job in jobs if left_out in used_by(job, job.mechanisms)), 4))
    assert len(reaching) == 4
    for job in reaching:
        assert left_out not in used_by(job, set(job.mechanisms) - {left_out})


def test_threads_that_share_one_point_find_its_optimum():
    names = ["guide", "fixing", "cuts", "lattice", "targets", "sharing", "eager"]
    jobs = (knapsack_job(Random(seed), names, threads=4) for seed in range(20))
    assert "sharing" in set().union(*(used_by(job, names) for job in jobs))


@pytest.mark.parametrize("name", ["mix4x12", "cutstock", "eqknap", "knap01"])
def test_answers_do_not_depend_on_threads_chunks_or_memory(name):
    workload = WORKLOADS[name]
    model, points = gomory.Model(**workload.model), workload.points(1500)
    first = gomory.ValueFunction(model, threads=1).sweep(points)
    assert (first.x == gomory.ValueFunction(model, threads=1).sweep(points).x).all()
    for threads, memory, size in [(3, 2**30, 77), (2, 0, 1000), (2, 200_000, 400)]:
        z = gomory.ValueFunction(model, threads=threads, memory=memory)
        chunks = list(z.chunks(points, size=size, solutions=False))
        assert (np.concatenate([chunk.status for chunk in chunks]) == first.status).all()
        assert (np.concatenate([chunk.numerator for chunk in chunks]) == first.numerator).all()
        assert z._solvers.plain.sweeper.cache_size <= memory


def test_one_value_function_serves_several_threads_at_once():
    workload = WORKLOADS["mix4x12"]
    model, points = gomory.Model(**workload.model), workload.points(3000)
    expected = gomory.ValueFunction(model, threads=1).sweep(points).numerator.tolist()
    z, found = gomory.ValueFunction(model, threads=2, memory=2**21), {}

    def work(index):
        singles = [z(b).objective for b in points[:300].tolist()]
        found[index] = singles + z.sweep(points[300:]).numerator.tolist()

    threads = [threading.Thread(target=work, args=(index,)) for index in range(4)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert list(found.values()) == [expected] * 4


@pytest.mark.parametrize("shift", [2**20, 2**31, 2**55, 2**59, 2**62, 2**63 - 2000, 10**30])
def test_warm_tables_are_right_at_every_size_of_b(shift):
    """Adding whole basic columns to b, deep in their chamber, adds their objective."""
    z = gomory.ValueFunction(gomory.Model(**WORKLOADS["frank"].model), threads=1)
    points = np.random.default_rng(0).integers(0, 20, (600, 3)) + np.array([500, 500, 700])
    near = z.sweep(np.tile(points, (5, 1)))[599], z.sweep(points).numerator.astype(object)
    times = shift // 7
    far = points.astype(object) + np.array([5, 5, 7], dtype=object) * times
    sweep = z.sweep(far.astype(np.int64) if shift < 2**63 else far)
    assert (sweep.numerator == near[1] + 10 * times).all()
    assert sweep[599].x == tuple(value + times for value in near[0].x)
