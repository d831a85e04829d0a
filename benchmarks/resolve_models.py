"""Seeded jobs that solve one model again and again, in the ways that people do."""

from dataclasses import dataclass

import numpy as np

from benchmarks import mixed_models, planning_models
from benchmarks.builder import Builder


@dataclass(frozen=True)
class Resolves:
    """`model` has the arguments of `gomory.Model`, and one call is given `batch` points.

    `points` maps pairs such as ("row", i), ("cost", j) and ("entry", (i, j)) to arrays of values.
    """

    model: dict
    points: dict
    batch: int | None = None

    @property
    def count(self):
        return len(next(iter(self.points.values())))

    def by_name(self):
        def name(kind, k):
            if kind == "entry":
                return f"x{k[1] + 1}.in.r{k[0] + 1}"
            return f"r{k + 1}" if kind == "row" else f"x{k + 1}.{kind}"

        return {name(*place): values for place, values in self.points.items()}


def rows_of(workload, count):
    drawn = workload.points(count)
    varying = np.flatnonzero(np.not_equal(workload.low, workload.high)).tolist()
    return {("row", i): drawn[:, i] for i in varying}


def shut(model, columns):
    """At each point, one of the columns is held at 0."""
    sides = [(side, j) for j in dict.fromkeys(columns.tolist()) for side in ("lower", "upper")]
    return {
        (side, j): np.where(columns == j, 0, model[side][j]) for side, j in sides if model[side][j]
    }


def knockouts(seed, metabolites=300, count=300):
    """A flux-balance LP. Each point shuts one reaction, which is often idle anyway."""
    rng, m = np.random.default_rng(seed), Builder()
    balance = [[] for _ in range(metabolites)]

    def reaction(terms, upper=1000, lower=0, cost=0):
        j = m.column(cost, upper, lower=lower)
        for i, a in terms.items():
            balance[i].append((j, a))

    for i in range(metabolites):
        if i < 5:
            reaction({i: 1}, 10)
        for _ in range(0 if i < 5 else 1 + (rng.random() < 0.5)):
            sources = rng.choice(np.arange(max(0, i - 25), i), rng.integers(1, 3), replace=False)
            terms = {i: len(sources), **dict.fromkeys(sources.tolist(), -1)}
            reaction(terms, lower=-1000 if rng.random() < 0.3 else 0)
        if i % 4 == 0:
            reaction({i: -1})
    needs = rng.choice(metabolites, metabolites // 15, replace=False).tolist()
    reaction({i: -round(rng.uniform(0.001, 0.6), 6) for i in needs}, cost=1)
    for terms in balance:
        m.row(terms, "=", 0)
    model = m.done(count, True).model
    return Resolves(model, shut(model, rng.choice(len(m.c) - 1, count, replace=False)))


def predicted(rng, count, size, scale, width=np.float32):
    """Costs as a network in training gives them, all different."""
    features, weights = rng.normal(size=(count, 5)), rng.binomial(1, 0.5, (size, 5))
    costs = scale * ((features @ weights.T / 5**0.5 + 3) ** 4 + 1) / 3.5**4
    costs *= rng.uniform(0.5, 1.5, (count, size))
    return {("cost", j): column for j, column in enumerate(costs.astype(width).T)}


def paths(seed, side=5, count=3200):
    """Shortest paths on a grid, in batches of 32."""
    m, through = Builder(), [[] for _ in range(side * side)]
    for here in range(side * side):
        right, down = here % side < side - 1, here < side * (side - 1)
        for there in [here + 1] * right + [here + side] * down:
            arc = m.column(1, 1)
            through[here].append((arc, -1))
            through[there].append((arc, 1))
    for node, terms in enumerate(through):
        m.row(terms, "=", (node == side * side - 1) - (node == 0))
    costs = predicted(np.random.default_rng(seed), count, len(m.c), 1)
    return Resolves(m.done(count).model, costs, 32)


def baskets(seed, items=32, count=3200, budgets=2, width=np.float32):
    """A knapsack with two budgets, in batches of 32."""
    rng, m = np.random.default_rng(seed), Builder()
    taken = [m.switch(1) for _ in range(items)]
    for _ in range(budgets):
        m.row([(j, rng.integers(300, 800) / 100) for j in taken], "<=", 1.25 * items)
    return Resolves(m.done(count, True).model, predicted(rng, count, items, 5, width), 32)


def rolling(seed, hours=48, count=365):
    """A battery beside a solar farm, planned anew each day with another level, sun and prices."""
    rng, m = np.random.default_rng(seed), Builder()
    clock = np.arange(24 * count + hours)
    price = 45 + 15 * np.sin((clock - 12) * np.pi / 12) + 8 * np.sin(clock * np.pi / 6)
    price += rng.normal(0, 4, len(clock))
    sun = 50 * np.maximum(0, np.sin((clock % 24 - 6) * np.pi / 12))
    sun *= rng.uniform(0.5, 1, len(clock))
    level = m.column(0, 180, lower=20)
    m.row([(level, 1)], "=", 100)
    points = {("row", 0): rng.uniform(20, 180, count).round(2)}
    for t in range(hours):
        charge, draw, solar, sell, buy = (m.column(cost) for cost in (0.9, 1.7, 0, -45, 46))
        charging, drawing, selling = (m.switch(0) for _ in range(3))
        after = m.column(0, 180, lower=20)
        m.row([(charge, 1), (charging, -50)], "<=", 0)
        m.row([(draw, 1), (drawing, -50)], "<=", 0)
        m.row([(charging, 1), (drawing, 1)], "<=", 1)
        m.row([(after, 1), (level, -1), (charge, -0.938), (draw, 1.066)], "=", 0)
        m.row([(sell, 1), (selling, -50)], "<=", 0)
        m.row([(buy, 1), (selling, 50)], "<=", 50)
        m.row([(solar, 1), (draw, 1), (buy, 1), (charge, -1), (sell, -1)], "=", 0)
        m.row([(solar, 1)], "<=", 50)
        points["row", len(m.rows) - 1] = sun[t::24][:count].round(2)
        points["cost", sell] = -price[t::24][:count].round(2)
        points["cost", buy] = (price[t::24][:count] + 1).round(2)
        level = after
    return Resolves(m.done(count).model, points, 1)


def one_by_one(seed):
    """One hour of dispatch, called from the user's own loop."""
    workload = planning_models.dispatch(seed)
    return Resolves(workload.model, rows_of(workload, 5000), 1)


def repriced(model, rng, count, spread=0.3):
    """Each cost moves by up to a share of itself, to the cent."""
    return {
        ("cost", j): (cost * rng.uniform(1 - spread, 1 + spread, count)).round(2)
        for j, cost in enumerate(model["c"])
        if cost
    }


def at_middle(workload):
    return workload.model | {"b": (np.add(workload.low, workload.high) // 2).tolist()}


def freight(seed, count=20_000):
    """A transport LP of 13 rows, whose rates vary."""
    model = at_middle(mixed_models.transport(seed))
    return Resolves(model, repriced(model, np.random.default_rng(seed), count))


def _diet(rng, nutrients=12, foods=30):
    m = Builder()
    columns = [m.column(round(rng.uniform(1, 10), 2)) for _ in range(foods)]
    for _ in range(nutrients):
        contents = rng.uniform(0, 9, foods).round(1) * (rng.random(foods) < 0.6)
        m.row(zip(columns, contents, strict=True), ">=", rng.integers(20, 100))
    return m.done(0).model


def diet(seed, count=20_000):
    """A dense LP of a dozen rows, whose prices vary."""
    model = _diet(rng := np.random.default_rng(seed))
    return Resolves(model, repriced(model, rng, count))


def _varied_entries(model, rng, how_many, count):
    A = np.array(model["A"], float)
    places = rng.choice(np.argwhere((A != 0) & (abs(A) != 1)), how_many, replace=False).tolist()
    return {("entry", (i, j)): (A[i, j] * rng.uniform(0.7, 1.3, count)).round(2) for i, j in places}


def contents(seed, count=5000):
    """The diet, with ten of its coefficients in doubt."""
    model = _diet(rng := np.random.default_rng(seed))
    return Resolves(model, _varied_entries(model, rng, 10, count))


def yields(seed, count=5000):
    """A product mix with set-ups, with five of its coefficients in doubt."""
    model = at_middle(planning_models.setups(seed))
    return Resolves(model, _varied_entries(model, np.random.default_rng(seed), 5, count))


def closures(seed):
    """Facility location. Each point closes one of 25 sites."""
    model = at_middle(planning_models.depots(seed, 25, 50))
    return Resolves(model, shut(model, np.flatnonzero(model["integer"])))


def long_paths(seed):
    return paths(seed, 12, 960)


def large_baskets(seed):
    """Sixty items, three budgets, and costs as doubles."""
    return baskets(seed, 60, 960, 3, np.float64)


MAIN = knockouts, paths, baskets, rolling, one_by_one
OTHERS = freight, diet, contents, yields, closures, long_paths, large_baskets
