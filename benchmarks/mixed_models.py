"""Further seeded mixed models, each with something that the planning workloads lack."""

from dataclasses import replace

import numpy as np

from benchmarks.builder import Builder


def blending(seed, nutrients=6, ingredients=12):
    """Dense decimals, whose bases have determinants beyond 64 bits, and minimum lots."""
    rng, m = np.random.default_rng(seed), Builder()
    content = np.round(rng.uniform(0.05, 9, (nutrients, ingredients)), 3)
    amounts = []
    for j in range(ingredients):
        amounts.append(m.column(round(float(content[:, j].sum() * rng.uniform(0.8, 1.2)), 2)))
        used = m.switch(int(rng.integers(20, 120)))
        m.row([(amounts[j], 1), (used, -int(rng.integers(40, 90)))], "<=", 0)
        m.row([(amounts[j], 1), (used, -int(rng.integers(3, 10)))], ">=", 0)
    for line in content:
        m.row(list(zip(amounts, line, strict=True)), ">=", 500, 800)
    return m.done(50_000, step="0.1")


def fixed_charge(seed, sources=4, sinks=5):
    """Transport with a charge on each route: a weak relaxation, and a large tree."""
    rng, m = np.random.default_rng(seed), Builder()
    mean = rng.integers(20, 60, sinks)
    ship = [[m.column(round(rng.uniform(1, 6), 2)) for _ in mean] for _ in range(sources)]
    for routes in ship:
        m.row([(j, 1) for j in routes], "<=", 1.7 * mean.sum() / sources)
        for j, demand in zip(routes, mean, strict=True):
            m.row([(j, 1), (m.switch(int(rng.integers(40, 160))), -int(1.3 * demand) - 1)], "<=", 0)
    for k, demand in enumerate(mean):
        m.row([(routes[k], 1) for routes in ship], "=", 0.7 * demand, 1.3 * demand)
    return m.done(20_000, step="0.1")


def workforce(seed, periods=6):
    """Whole crews without an upper bound, and overtime, stock and backlog without one either."""
    rng, m, before = np.random.default_rng(seed), Builder(), None
    for t in range(periods):
        crews, hired, fired = m.column(2400, integer=True), m.column(900), m.column(1300)
        make, extra = m.column(round(rng.uniform(8, 12), 2)), m.column(37.5)
        stock, late = (
            m.column(round(rng.uniform(1, 3), 2)),
            m.column(45 if t < periods - 1 else 400),
        )
        staff, carried = ([(before[0], -1)], [(before[1], 1), (before[2], -1)]) if t else ([], [])
        m.row([(crews, 1), (hired, -1), (fired, 1), *staff], "=", 0 if t else 5)
        m.row([(make, 1.25), (crews, -160), (extra, -1)], "<=", 0)
        mean = rng.integers(400, 1000)
        m.row([(make, 1), (stock, -1), (late, 1), *carried], "=", 0.8 * mean, 1.2 * mean)
        before = crews, stock, late
    return m.done(50_000)


def discounts(seed, suppliers=5, goods=3):
    """Purchases at prices that fall in steps, with big-M rows of a million."""
    rng, m = np.random.default_rng(seed), Builder()
    bought = [[] for _ in range(goods)]
    for _ in range(suppliers):
        prices, tiers, everything = rng.uniform(8, 12, goods), [], []
        for share, least in (1, 0), (0.93, 150), (0.85, int(rng.integers(300, 450))):
            tiers.append(m.switch(int(rng.integers(50, 150))))
            amounts = [m.column(round(float(share * price), 2)) for price in prices]
            terms = [(j, 1) for j in amounts]
            m.row([*terms, (tiers[-1], -(10**6))], "<=", 0)
            if least:
                m.row([*terms, (tiers[-1], -least)], ">=", 0)
            everything += terms
            for good, term in zip(bought, terms, strict=True):
                good.append(term)
        m.row([(tier, 1) for tier in tiers], "<=", 1)
        m.row(everything, "<=", rng.integers(450, 700))
    for terms in bought:
        m.row(terms, ">=", 100, 600)
    return m.done(50_000)


def portfolio(seed, assets=15):
    """At most five assets, each with a least holding; the budget and two risk limits vary."""
    rng, m = np.random.default_rng(seed), Builder()
    risks = np.round(rng.uniform(0.02, 0.4, (2, assets)), 4)
    gains = np.round(risks.sum(axis=0) * rng.uniform(0.15, 0.25, assets) + 0.01, 4)
    held, chosen = [m.column(gain) for gain in gains], [m.switch(0) for _ in gains]
    for amount, switch in zip(held, chosen, strict=True):
        m.row([(amount, 1), (switch, -int(rng.integers(150, 400)))], "<=", 0)
        m.row([(amount, 1), (switch, -50)], ">=", 0)
    m.row([(switch, 1) for switch in chosen], "<=", 5)
    m.row([(amount, 1) for amount in held], "<=", 500, 1500)
    for line in risks:
        m.row(list(zip(held, line, strict=True)), "<=", 80, 300)
    return m.done(100_000, True, step="0.01")


def fleet(seed, lanes=5):
    """Whole lorries of two sizes on each lane, from a shared fleet, and a carrier for the rest."""
    rng, m = np.random.default_rng(seed), Builder()
    fleets = [], []
    for _ in range(lanes):
        distance, loads = rng.uniform(1, 3), [(m.column(round(rng.uniform(60, 120), 2)), 1)]
        for lorries, size, cost in zip(fleets, (24, 7.5), (400, 170), strict=True):
            lorries.append(m.column(round(cost * distance), integer=True))
            loads.append((lorries[-1], size))
        m.row(loads, ">=", 10, 90)
    for lorries, count in zip(fleets, (8, 10), strict=True):
        m.row([(j, 1) for j in lorries], "<=", count)
    return m.done(50_000, step="0.1")


def transport(seed, sources=5, sinks=8):
    """A plain LP, at some of whose points the supplies fall short."""
    rng, m = np.random.default_rng(seed), Builder()
    ship = [[m.column(round(rng.uniform(1, 9), 2)) for _ in range(sinks)] for _ in range(sources)]
    for routes in ship:
        m.row([(j, 1) for j in routes], "<=", 70, 110)
    for k in range(sinks):
        m.row([(routes[k], 1) for routes in ship], ">=", 30, 70)
    return m.done(200_000, step="0.01")


KINDS = blending, fixed_charge, workforce, discounts, portfolio, fleet, transport


def mixed_workload(name, seed):
    number = [kind.__name__ for kind in KINDS].index(name)
    return replace(KINDS[number](100 * seed + number), name=name)
