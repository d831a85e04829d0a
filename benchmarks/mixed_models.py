"""Further seeded mixed models, each with something that the planning workloads lack."""

from dataclasses import replace

import numpy as np

from benchmarks.builder import Builder
from benchmarks.planning_models import generators, storage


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
        m.row([(j, 1) for j in lorries], "<=", count * lanes // 5)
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


def backlog(seed, items=4, periods=10):
    """Lot sizing in which a set-up takes time, and demand may be met late or by overtime."""
    rng, m = np.random.default_rng(seed), Builder()
    load, capacity = [[(m.column(30), -1)] for _ in range(periods)], 120 * items
    for _ in range(items):
        setup, hold, before = rng.integers(200, 600), round(rng.uniform(0.5, 2), 2), []
        rate, lost = round(rng.uniform(0.8, 1.4), 1), rng.integers(10, 40)
        for t in range(periods):
            make, on, stock = m.column(0), m.switch(setup), m.column(hold)
            late, mean = m.column(4 * hold if t < periods - 1 else 100), rng.integers(30, 90)
            m.row([(make, 1), (stock, -1), (late, 1), *before], "=", 0.8 * mean, 1.2 * mean)
            m.row([(make, 1), (on, -capacity)], "<=", 0)
            load[t] += [(make, rate), (on, lost)]
            before = [(stock, 1), (late, -1)]
    for terms in load:
        m.row(terms, "<=", capacity)
    return m.done(2000)


def ramping(seed, units=8, hours=24):
    """Unit commitment with limits on ramps, and a spinning reserve."""
    rng, m, total = np.random.default_rng(seed), Builder(), 0
    supply, spare = [[] for _ in range(hours)], [[] for _ in range(hours)]
    for top, least, fuel, idle in generators(rng, units):
        total, warm, ramp, before = total + top, rng.integers(200, 2500), top // 2, None
        for t in range(hours):
            on, p, start = m.switch(idle), m.column(fuel), m.column(warm, 1)
            m.row([(p, 1), (on, -top)], "<=", 0)
            m.row([(p, 1), (on, -least)], ">=", 0)
            if before:
                m.row([(start, 1), (on, -1), (before[0], 1)], ">=", 0)
                m.row([(p, 1), (before[1], -1)], "<=", ramp)
                m.row([(p, 1), (before[1], -1)], ">=", -ramp)
            supply[t].append((p, 1))
            spare[t] += [(on, top), (p, -1)]
            before = on, p
    for t in range(hours):
        mean = total * (0.55 - 0.2 * np.cos(2 * np.pi * t / hours))
        m.row([*supply[t], (m.column(500), 1)], "=", 0.95 * mean, 1.05 * mean)
        m.row(spare[t], ">=", 0.08 * mean)
    return m.done(2000)


def network(seed, nodes=20):
    """Pipes from two sources to every town, each with a charge for being built."""
    rng, m = np.random.default_rng(seed), Builder()
    places, mean = rng.random((nodes, 2)), rng.integers(5, 30, nodes)
    lengths = np.hypot(*(places[:, None] - places).T)
    pairs = {(i, j) for i in range(nodes) for j in np.argsort(lengths[i])[1:4].tolist()}
    pairs |= {(i, int(np.argmin(lengths[i, :i]))) for i in range(1, nodes)}
    through = [[] for _ in range(nodes)]
    for i, j in sorted(pairs | {(j, i) for i, j in pairs}):
        flow = m.column(round(float(4 * lengths[i, j]), 2))
        m.row([(flow, 1), (m.switch(int(20 + 300 * lengths[i, j])), -int(mean.sum()))], "<=", 0)
        through[i].append((flow, -1))
        through[j].append((flow, 1))
    for terms in through[:2]:
        m.row(terms, ">=", -0.8 * mean.sum())
    for terms, demand in zip(through[2:], mean[2:], strict=True):
        m.row(terms, "=", 0.7 * demand, 1.3 * demand)
    return m.done(2000, step="0.1")


def echelons(seed, plants=5, stores=12, customers=30):
    """Plants that supply warehouses, which supply customers. Both kinds of site may stay shut."""
    rng, m = np.random.default_rng(seed), Builder()
    mean = rng.integers(10, 60, customers)
    places = [rng.random((count, 2)) for count in (plants, stores, customers)]
    inward, outward = (
        [[m.column(round(rate * float(np.hypot(*(a - b))), 2)) for b in there] for a in here]
        for rate, here, there in ((4, *places[:2]), (10, *places[1:]))
    )
    for routes, least in (inward, 600), (outward, 150):
        for leaving in routes:
            size = int(mean.sum() * rng.uniform(2, 4) / len(routes))
            switch = m.switch(int(rng.integers(least, 2 * least)))
            m.row([*((j, 1) for j in leaving), (switch, -size)], "<=", 0)
    for k, leaving in enumerate(outward):
        m.row([*((routes[k], 1) for routes in inward), *((j, -1) for j in leaving)], "=", 0)
    for k, demand in enumerate(mean):
        m.row([(routes[k], 1) for routes in outward], ">=", 0.7 * demand, 1.3 * demand)
    return m.done(2000)


KINDS = blending, fixed_charge, workforce, discounts, portfolio, fleet, transport
LARGE = {
    "blending_10x40": (blending, [10, 40], 5000),
    "fixed_charge_8x12": (fixed_charge, [8, 12], 2000),
    "workforce_18": (workforce, [18], 2000),
    "discounts_15x8": (discounts, [15, 8], 2000),
    "portfolio_60": (portfolio, [60], 5000),
    "fleet_15": (fleet, [15], 2000),
    "storage_96": (storage, [96], 500),
    "backlog_4x10": (backlog, [4, 10], 2000),
    "ramping_8x24": (ramping, [8, 24], 1000),
    "network_20": (network, [20], 2000),
    "echelons_5x12x30": (echelons, [5, 12, 30], 2000),
}


def mixed_workload(name, seed):
    number = [kind.__name__ for kind in KINDS].index(name)
    return replace(KINDS[number](100 * seed + number), name=name)
