"""Small sweeps with known answers, each of which reaches one part of the solver."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from random import Random

import numpy as np
from box_oracle import random_box_case, satisfied
from extreme_models import random_extreme_case
from medium_models import KINDS, optimal_x, random_medium_case
from mixed_oracle import SHAPES, optimal_points, random_mixed_case
from oracle import is_feasible, objective_at, random_case
from part_models import random_parts_case
from scenarios import rebuilt
from switches import ACCELERATIONS, ENGINES
from unit_models import random_unit_case

import gomory
from gomory import Status


@dataclass(frozen=True)
class Job:
    """Points of a model, the model at each of them, its optimum there, and how to sweep."""

    model: gomory.Model
    points: object
    models: list
    values: list
    mechanisms: tuple = tuple(ACCELERATIONS)
    threads: int = 1
    method: str = "auto"

    def start(self):
        return gomory.ValueFunction(self.model, threads=self.threads)

    def run(self, z, **limits):
        return z.sweep(self.points, method=self.method, **limits)

    def check(self, sweep, is_stopped):
        """What a stopped sweep says must be true too. Returns whether it left any point open."""
        sign = 1 if self.model.maximize else -1
        for solution, model, value in zip(sweep, self.models, self.values, strict=True):
            if not (is_stopped and solution.status == Status.LIMIT):
                assert solution.status == (Status.INFEASIBLE if value is None else Status.OPTIMAL)
                assert solution.objective == value
            elif solution.bound is not None and value is not None:
                assert sign * solution.bound >= sign * value
            assert solution.objective == objective_at(model, solution.x)
            if solution.status == Status.LIMIT and solution.x is not None:
                assert is_feasible(model, model.b, solution.x)
        return bool((sweep.status == Status.LIMIT).any())


def rows_job(model, points, xs, mechanisms, **options):
    models, values = [model.with_rhs(b) for b in points], [objective_at(model, x) for x in xs]
    return Job(model, points, models, values, tuple(mechanisms), **options)


def medium_job(random, mechanisms, kind=None, size=4, count=6):
    model, points = random_medium_case(random, kind or random.choice(KINDS), size, count)
    return rows_job(model, points, [optimal_x(model, b) for b in points], mechanisms)


def box_job(random, mechanisms, count, **options):
    model, points, box = random_box_case(np.random.default_rng(random.getrandbits(32)), count)
    box = box[np.argsort(box @ np.array(model.c) * (-1 if model.maximize else 1))]
    fitting = (box[satisfied(model, box @ np.array(model.A).T, b)] for b in points)
    xs = [fits[0].tolist() if len(fits) else None for fits in fitting]
    return rows_job(model, points.tolist(), xs, mechanisms, **options)


def planning_job(random, mechanisms, **options):
    case = random_mixed_case(random, random.choice(SHAPES))
    points = case.points(random, 10)
    return rows_job(case.model, points, optimal_points(case.model, points), mechanisms, **options)


def small_job(random, mechanisms, size, **options):
    model, points = random_case(random, size, 3, 0)
    return rows_job(model, points, [optimal_x(model, b) for b in points], mechanisms, **options)


def huge_job(random, mechanisms):
    """Stock of two kinds for a huge demand. Only the last few units are in doubt."""
    sizes = random.sample(range(3, 20), 2)
    model = gomory.Model([size + 1 for size in sizes], [sizes], [0], ">=")
    points, xs = [[10**25 + random.randrange(100)] for _ in range(4)], []
    for (demand,) in points:
        few, many = sorted(sizes)
        counts = [(k, -((k * few - demand) // many)) for k in range(many)]
        best = min(counts, key=lambda pair: pair[0] * (few + 1) + pair[1] * (many + 1))
        xs.append(best if sizes[0] == few else best[::-1])
    return rows_job(model, points, xs, mechanisms)


def knapsack_job(random, mechanisms, **options):
    """One point that is hard enough for threads to share."""
    generator = np.random.default_rng(random.getrandbits(32))
    A = generator.integers(1, 1000, (4, 18))
    c, b = A.sum(axis=0) + generator.integers(0, 99, 18), A.sum(axis=1) // 2
    sums = np.zeros((1, 5), np.int32)
    for column in np.vstack([A, c]).T.astype(np.int32):
        sums = np.vstack([sums, sums + column])
        sums = sums[(sums[:, :4] <= b).all(axis=1)]
    model = gomory.Model(c, A, b, maximize=True, upper=1)
    return Job(model, [model.b], [model], [sums[:, 4].max()], tuple(mechanisms), **options)


def scenario_job(random, mechanisms):
    """A cost and a bound vary."""
    model, _ = random_medium_case(random, "knapsacks", 2, 0)
    name = f"{model.columns[0]}.cost"
    table = {
        name: [model.c[0] + Fraction(random.randint(-40, 40), 4) for _ in range(5)],
        f"{model.columns[1]}.upper": [random.randint(0, 1) for _ in range(5)],
    }
    return named_job(model, table, mechanisms)


def named_job(model, table, mechanisms):
    lines = zip(*table.values(), strict=True)
    models = [rebuilt(model, {}, dict(zip(table, line, strict=True))) for line in lines]
    values = [objective_at(each, optimal_x(each, each.b)) for each in models]
    return Job(model, table, models, values, tuple(mechanisms))


def changed_job(random, mechanisms, kinds, is_linear=False):
    """Some kinds of number vary in a small 0-1 model, or in its relaxation."""
    A = [[random.randint(0, 9) for _ in range(9)] for _ in range(2)]
    c, b = [random.randint(1, 20) for _ in range(9)], [sum(row) // 2 for row in A]
    model = gomory.Model(c, A, b, maximize=True, upper=1, integer=not is_linear)
    draws = {
        "cost": lambda j: Fraction(random.randint(-50, 900), 50),
        "upper": lambda j: int(j != shut),
        "in.r1": lambda j: random.randint(0, 9),
    }
    table, columns = {}, range(9 if kinds == ["upper"] else 3)
    for _ in range(8):
        shut = random.randrange(9)
        for kind in kinds:
            for j in columns:
                table.setdefault(f"x{j + 1}.{kind}", []).append(draws[kind](j))
    return named_job(model, table, mechanisms)


_TREE, _SPARSE, _DENSE = (ENGINES[n] for n in ("shared tree", "branch and cut", "dense search"))
JOBS = {
    "lot sizing": lambda random: medium_job(random, _SPARSE, "lot sizing"),
    "cuts in the tree": lambda random: medium_job(random, ENGINES["cuts in the tree"]),
    "warm start": lambda random: medium_job(random, ENGINES["warm start"], size=3, count=12),
    "shared tree": lambda random: planning_job(random, _TREE),
    "sparse tree": lambda random: planning_job(random, ENGINES["sparse tree"]),
    "fixed charges": lambda random: rows_job(
        *random_unit_case(random, 4), ENGINES["fixed charges"]
    ),
    "light search": lambda random: planning_job(random, ENGINES["light search"]),
    "two threads": lambda random: planning_job(random, _TREE, threads=2),
    "tables and lists": lambda random: box_job(random, ENGINES["tables and lists"], 12),
    "dense search": lambda random: box_job(random, _DENSE, 3),
    "shared search": lambda random: knapsack_job(random, _DENSE, threads=2),
    "wide numbers": lambda random: small_job(random, _TREE, 10**30),
    "shift": lambda random: huge_job(random, _TREE),
    "extreme numbers": lambda random: rows_job(
        *random_extreme_case(random, "planning", 4), random.choice((_SPARSE, _TREE))
    ),
    "costs and bounds": lambda random: scenario_job(random, random.choice((_SPARSE, _TREE))),
    "costs alone": lambda random: changed_job(random, _TREE, ["cost"]),
    "knock-outs": lambda random: changed_job(random, random.choice((_SPARSE, _TREE)), ["upper"]),
    "coefficients": lambda random: changed_job(
        random, random.choice((_SPARSE, _TREE, _DENSE)), ["in.r1", "cost"]
    ),
    "linear": lambda random: changed_job(
        random, _SPARSE, [random.choice(("cost", "upper", "in.r1"))], is_linear=True
    ),
    "parts": lambda random: rows_job(*random_parts_case(random, 4), ENGINES["parts"]),
    "frank": lambda random: small_job(random, ACCELERATIONS, 1, method="frank"),
}


@cache
def random_job(name, seed):
    return JOBS[name](Random(f"{name} {seed}"))
