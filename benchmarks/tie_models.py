"""Models with very many optima, or with a huge M: neither can be closed by a bound in floats.

With the seed 0, the first three have round numbers.
"""

import numpy as np

from benchmarks.builder import Builder
from gomory import Model


def _finish(build):
    return Model(**build.done(1).model)


def identical_units(seed, units=2, hours=24):
    """Equal plants share each hour's demand, and the hours have nothing to do with one another."""
    rng, build = np.random.default_rng(seed), Builder()
    for hour in range(hours):
        outputs = [build.column(1) for _ in range(units)]
        for output in outputs:
            build.row([(output, 1), (build.switch(5), -40)], "<=", 0)
        demand = rng.integers(10, 20 * units) if seed else 10 + 3 * (hour % 7)
        build.row([(output, 1) for output in outputs], ">=", demand)
    return _finish(build)


def _lots(demands, set_up, most, items=1):
    build, made = Builder(), [[] for _ in demands]
    for _ in range(items):
        stock = None
        for period, demand in enumerate(demands):
            lot, left = build.column(0), build.column(1)
            build.row([(lot, 1), (build.switch(set_up), -most)], "<=", 0)
            build.row([(lot, 1), (left, -1), *([(stock, 1)] if period else [])], "=", demand)
            made[period].append((lot, 1))
            stock = left
    for terms in made if items > 1 else ():
        build.row(terms, "<=", 4 * items * max(demands))
    return _finish(build)


def round_lots(seed, weeks=52):
    """The same demand each week, and a set-up at which two lengths of a lot cost the same."""
    rng = np.random.default_rng(seed)
    demand, length = (int(rng.integers(5, 40)), int(rng.integers(2, 5))) if seed else (10, 2)
    return _lots([demand] * weeks, demand * length * (length + 1) // 2, 100 * demand)


def huge_m(seed, most=10**15, periods=30):
    """Lot sizing in which M is meant as no limit."""
    return _lots(np.random.default_rng(seed).integers(5, 60, periods).tolist(), 100, most)


def shared_lots(seed, weeks=16):
    """Two equal items with round numbers, on one machine."""
    demand = int(np.random.default_rng(seed).integers(5, 40))
    return _lots([demand] * weeks, 3 * demand, 100 * demand, items=2)


def linked_units(seed, units=3, hours=24):
    """Equal plants again, but a limit on the day's output holds the hours together."""
    rng, build, day = np.random.default_rng(seed), Builder(), []
    for _ in range(hours):
        outputs = [build.column(1.5) for _ in range(units)]
        for output in outputs:
            build.row([(output, 1), (build.switch(5), -37)], "<=", 0)
        build.row([(output, 1) for output in outputs], ">=", rng.integers(10, 30 * units))
        day += [(output, 1 + k % 2) for k, output in enumerate(outputs)]
    build.row(day, "<=", 60 * units * hours)
    return _finish(build)


def huge_m_depots(seed, sites=10, customers=25, most=10**12):
    """Depots with one row each for all that they ship."""
    rng, build = np.random.default_rng(seed), Builder()
    flows = [[build.column(rng.integers(1, 20)) for _ in range(customers)] for _ in range(sites)]
    for own in flows:
        switch = build.switch(rng.integers(100, 400))
        build.row([*((flow, 1) for flow in own), (switch, -most)], "<=", 0)
    for served in zip(*flows, strict=True):
        build.row([(flow, 1) for flow in served], ">=", rng.integers(5, 30))
    return _finish(build)


def huge_m_jobs(seed, jobs=6, most=10**12):
    """Jobs on one machine, where a 0-1 column says which of each pair goes first."""
    rng, build = np.random.default_rng(seed), Builder()
    lengths = rng.integers(2, 20, jobs).tolist()
    starts = [build.column(rng.integers(1, 9), lower=int(rng.integers(0, 30))) for _ in lengths]
    for i in range(jobs):
        for j in range(i):
            first = build.switch(0)
            build.row([(starts[j], 1), (starts[i], -1), (first, -most)], ">=", lengths[i] - most)
            build.row([(starts[i], 1), (starts[j], -1), (first, most)], ">=", lengths[j])
    return _finish(build)


KINDS = identical_units, round_lots, huge_m, shared_lots, linked_units, huge_m_depots, huge_m_jobs
