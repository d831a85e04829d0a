"""The kernel's parts, one at a time, for pytest-benchmark: `make bench-kernel`."""

from contextlib import nullcontext

import pytest
from switches import using, wide_numbers

import gomory
from benchmarks.workloads import WORKLOADS

# Each part as a workload, the mechanisms that isolate it, and how many points to answer.
PARTS = {
    "look-up loop": ("frank", ["critical regions", "tables"], 200_000),
    "chamber walk": ("cutstock", ["critical regions", "tables", "guide"], 5000),
    "residue search by residue": ("mix4x12", ["critical regions", "residue search", "guide"], 5000),
    "residue search by objective": ("knap01", ["critical regions", "residue search", "guide"], 500),
    "guided branching": ("mix4x12", ["critical regions", "guide", "fixing", "propagation"], 200),
    "lattice branching": ("eqknap", ["critical regions", "guide", "lattice"], 2000),
    "exact branching": ("mix3x8", ["critical regions"], 200),
}


def sweeper(name, count):
    model, points = gomory.Model(**WORKLOADS[name].model), WORKLOADS[name].points(count)
    z = gomory.ValueFunction(model, threads=1)
    return lambda: z.sweep(points)


@pytest.mark.parametrize("part", PARTS)
def test_warm(benchmark, part):
    name, mechanisms, count = PARTS[part]
    with using(mechanisms):
        sweep = benchmark.pedantic(sweeper(name, count), rounds=10, warmup_rounds=3)
    assert gomory.Status.LIMIT not in sweep.status


def test_building_phi_tables(benchmark):
    with using(["critical regions", "tables", "guide", "eager"]):
        assert benchmark(lambda: sweeper("mix4x12", 20)()).routes["phi table"]


@pytest.mark.parametrize("width", [nullcontext, wide_numbers], ids=["int64", "gmpy2"])
def test_exact_simplex(benchmark, width):
    model = gomory.Model(**WORKLOADS["mix10x30"].model, integer=False)
    with using([]), width():
        assert benchmark(gomory.solve, model).status == gomory.Status.OPTIMAL
