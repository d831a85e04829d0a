"""Seeded planning models of the kinds that people solve again and again."""

from dataclasses import replace

import numpy as np

from benchmarks.builder import Builder


def generators(rng, n):
    top = np.sort(rng.integers(40, 460, n))[::-1]
    least = (top * rng.uniform(0.15, 0.4, n)).astype(int)
    fuel = np.round(np.sort(rng.uniform(15, 30, n)), 2)
    return zip(top, least, fuel, rng.integers(300, 1000, n), strict=True)


def dispatch(seed, n=10):
    """One hour of unit commitment, 10 units; demand and reserve vary, to 0.01 MW."""
    rng, m, outputs, spare = np.random.default_rng(seed), Builder(), [], []
    for top, least, fuel, idle in generators(rng, n):
        on, p = m.switch(idle), m.column(fuel)
        m.row([(p, 1), (on, -top)], "<=", 0)
        m.row([(p, 1), (on, -least)], ">=", 0)
        outputs.append((p, 1))
        spare += [(on, top), (p, -1)]
    total = sum(a for _, a in spare if a > 0)
    m.row(outputs, "=", total // 10, total * 8 // 10)
    m.row(spare, ">=", 0, total // 8)
    return m.done(500_000, step="0.01")


def commitment(seed, n=4, hours=12):
    """Unit commitment, 4 units over 12 hours with start-ups and minimum up times; each hour's
    demand varies by 10%."""
    rng, m = np.random.default_rng(seed), Builder()
    supply, total = [[] for _ in range(hours)], 0
    for top, least, fuel, idle in generators(rng, n):
        total, warm, up = total + top, rng.integers(200, 2500), rng.integers(2, 5)
        on, p, start = zip(
            *[(m.switch(idle), m.column(fuel), m.column(warm, 1)) for _ in range(hours)],
            strict=True,
        )
        for t in range(hours):
            m.row([(p[t], 1), (on[t], -top)], "<=", 0)
            m.row([(p[t], 1), (on[t], -least)], ">=", 0)
            m.row([(start[t], 1), (on[t], -1)] + ([(on[t - 1], 1)] if t else []), ">=", 0)
            m.row(
                [(start[k], 1) for k in range(max(0, t - up + 1), t + 1)] + [(on[t], -1)], "<=", 0
            )
            supply[t].append((p[t], 1))
    for t in range(hours):
        mean = total * (0.55 - 0.25 * np.cos(2 * np.pi * t / hours))
        m.row(supply[t] + [(m.column(500), 1)], "=", 0.9 * mean, 1.1 * mean)
    return m.done(5_000)


def lot_sizing(seed, items=2, periods=8):
    """Capacitated lot sizing, 2 items over 8 periods; each demand varies by 20%."""
    rng, m = np.random.default_rng(seed), Builder()
    load, capacity = [[] for _ in range(periods)], 110 * items
    for _ in range(items):
        setup, hold, stock = rng.integers(150, 500), round(rng.uniform(0.5, 2), 2), None
        for t in range(periods):
            make, on, left = m.column(0), m.switch(setup), m.column(hold)
            mean = rng.integers(30, 90)
            m.row(
                [(make, 1), (left, -1)] + ([(stock, 1)] if t else []), "=", 0.8 * mean, 1.2 * mean
            )
            m.row([(make, 1), (on, -capacity)], "<=", 0)
            load[t].append((make, 1))
            stock = left
    for terms in load:
        m.row(terms, "<=", capacity)
    return m.done(10_000)


def depots(seed, sites=6, customers=15):
    """Capacitated facility location, 6 sites and 15 customers; each demand varies by half."""
    rng, m = np.random.default_rng(seed), Builder()
    here, there, mean = (
        rng.random((sites, 2)),
        rng.random((customers, 2)),
        rng.integers(10, 60, customers),
    )
    ship = [[m.column(round(10 * float(np.hypot(*(h - t))), 2)) for t in there] for h in here]
    for i in range(sites):
        size = int(mean.sum() * rng.uniform(1.5, 3.5) / sites)
        m.row(
            [(j, 1) for j in ship[i]]
            + [(m.switch(int(rng.integers(60, 120) + 25 * size**0.5)), -size)],
            "<=",
            0,
        )
    for k in range(customers):
        m.row([(ship[i][k], 1) for i in range(sites)], ">=", 0.5 * mean[k], 1.5 * mean[k])
    return m.done(50_000)


def setups(seed, resources=4, products=10):
    """Product mix with set-up costs and times, 4 resources and 10 continuous products."""
    rng, m = np.random.default_rng(seed), Builder()
    use = np.round(rng.uniform(0.2, 6, (resources, products)), 2)
    load = [[] for _ in range(resources)]
    for j in range(products):
        make = m.column(round(float(use[:, j].sum() * rng.uniform(2, 3)), 2))
        on = m.switch(-int(rng.integers(100, 600)))
        m.row([(make, 1), (on, -int(rng.integers(40, 160)))], "<=", 0)
        for i in range(resources):
            load[i] += [(make, use[i, j]), (on, rng.integers(0, 30))]
    for terms in load:
        m.row(terms, "<=", 500, 2000)
    return m.done(100_000, True)


def storage(seed, slots=48):
    """A home battery with losses over 48 half hours; each net load varies, to 0.001 kWh."""
    rng, m, level = np.random.default_rng(seed), Builder(), None
    for t in range(slots):
        price = round(0.25 + 0.15 * np.sin(4 * np.pi * t / slots) + rng.uniform(-0.04, 0.04), 4)
        buy, sell, charge, draw_, stored = (
            m.column(price),
            m.column(round(0.08 - price, 4)),
            m.column(0.01),
            m.column(0.01),
            m.column(0, 10),
        )
        charging, drawing = m.switch(0), m.switch(0.02)
        m.row(
            [(stored, 1), (charge, -0.95), (draw_, 1.05)] + ([(level, -0.999)] if t else []), "=", 0
        )
        m.row([(charging, 1), (drawing, 1)], "<=", 1)
        m.row([(charge, 1), (charging, -2.5)], "<=", 0)
        m.row([(draw_, 1), (drawing, -2.5)], "<=", 0)
        m.row(
            [(buy, 1), (draw_, 1), (charge, -1), (sell, -1)],
            "=",
            *([-2, 1] if slots / 3 < t < 2 * slots / 3 else [0, 2]),
        )
        level = stored
    return m.done(1_000, step="0.001")


def shifts(seed, hours=24):
    """Staffing 24 hours with full shifts that have a break, and half shifts; each hour's need
    varies by 20%."""
    rng, m = np.random.default_rng(seed), Builder()
    cover = [[] for _ in range(hours)]
    for start in range(hours):
        for worked in [0, 1, 2, 3, 5, 6, 7, 8], [0, 1, 2, 3]:
            night = sum((start + k) % hours < 6 for k in worked)
            j = m.column(int(20 * len(worked) + 6 * night + rng.integers(15, 30)), integer=True)
            for k in worked:
                cover[(start + k) % hours].append((j, 1))
    for t in range(hours):
        mean = 30 - 20 * np.cos(2 * np.pi * (t - 2) / hours)
        m.row(cover[t], ">=", 0.8 * mean, 1.2 * mean)
    return m.done(50_000)


def decimal_mix(seed, resources=4, products=10):
    """Whole products with two-decimal data and sales limits, 4 resources and 10 products."""
    rng, m = np.random.default_rng(seed), Builder()
    use = np.round(rng.uniform(0.2, 9, (resources, products)), 2)
    make = [
        m.column(
            round(float(use[:, j].sum() * rng.uniform(2, 3)), 2), int(rng.integers(40, 200)), True
        )
        for j in range(products)
    ]
    for i in range(resources):
        m.row(list(zip(make, use[i], strict=True)), "<=", 400, 2000)
    return m.done(200_000, True)


KINDS = dispatch, setups, depots, lot_sizing, commitment, shifts, decimal_mix, storage
# The same kinds at the sizes that users have: the arguments, and the number of points.
LARGE = {
    "dispatch_100": (dispatch, [100], 8760),
    "commitment_10x24": (commitment, [10, 24], 2000),
    "lot_sizing_5x12": (lot_sizing, [5, 12], 2000),
    "depots_25x50": (depots, [25, 50], 2000),
    "setups_8x40": (setups, [8, 40], 5000),
}


def large_workload(name, seed, table=LARGE):
    kind, sizes, count = table[name]
    return replace(kind(seed, *sizes), name=name, count=count)


def planning_workload(name, seed):
    number = [kind.__name__ for kind in KINDS].index(name)
    return replace(KINDS[number](100 * seed + number), name=name)
