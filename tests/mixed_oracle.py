"""Random planning models, and their optima at many points by enumeration in Python's integers.

Every value of the whole columns is tried with every dual feasible vertex of the rest.
"""

import itertools
import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from float_modes import float_mode
from oracle import assert_proves, inequalities, objective_at
from switches import knowing

from gomory import Model

SHAPES = ("plain", "ties", "big M", "long", "long points", "linear", "binary")


@dataclass(frozen=True)
class Case:
    """`spans` has, for each row that is worth varying, the range of its right-hand side."""

    model: Model
    spans: dict
    step: Fraction

    def points(self, random, count, rows=None, stretch=1):
        """Points that vary these rows, by default some of them. They are often on a border."""
        rows = rows or random.sample(list(self.spans), random.randint(1, len(self.spans)))
        points = [list(self.model.b) for _ in range(count)]
        for point, i in itertools.product(points, rows):
            low, high = (stretch * end for end in self.spans[i])
            unit = random.choice((self.step, max(1, (high - low) // 40)))
            point[i] = low + unit * random.randint(0, int((high - low) / unit))
        return points


def random_mixed_case(random, shape):
    """Units that are switched on, with limits on their amounts, and rows that they share."""
    size = random.choice((2**31, 2**63, 10**25)) if shape == "long" else 1
    divisor = random.choice((1, 1, 4, 100))

    def number(low, high):
        if shape == "ties":
            return random.choice((low, low, high, 1))
        return Fraction(random.randint(low * size * divisor, high * size * divisor), size * divisor)

    amounts = 0 if shape == "binary" else random.randint(1, 3)
    switches = {"linear": 0, "binary": 6}.get(shape, random.randint(max(amounts - 1, 1), 4))
    width, rows, spans = amounts + switches, [], {}
    upper = [random.choice((None, None, 12, Fraction(19, 2))) for _ in range(amounts)]
    upper += [1 if shape == "binary" else random.choice((1, 1, 1, 3)) for _ in range(switches)]
    for j in range(min(amounts, switches)):
        most = random.choice((10**6, 10**9, 10**13)) if shape == "big M" else number(4, 9)
        rows.append(({j: 1, amounts + j: -most}, "<=", 0, None))
        if random.random() < 0.5:
            rows.append(({j: 1, amounts + j: -number(1, 3)}, ">=", 0, None))
    for _ in range(random.randint(1, 3)):
        signs = random.choices((1, -1, 0), (7, 1, 1), k=width)
        terms = {j: sign * number(1, 4) for j, sign in enumerate(signs)}
        sense = random.choices(("<=", ">=", "="), (3, 3, 1))[0]
        spans[len(rows)] = (-2, 50) if sense == "<=" else (-2, 12)
        span = number(0, 30) if sense != "=" and random.random() < 0.15 else None
        rows.append((terms, sense, 20 if sense == "<=" else 4, span))
    maximize = random.random() < 0.5
    costs = [number(-2, 6) * (random.random() < 0.9) for _ in range(width)]
    for j in range(amounts):  # Nothing may gain for ever.
        if upper[j] is None and j >= switches:
            costs[j] = abs(costs[j])
    model = Model(
        [-cost if maximize else cost for cost in costs],
        [[terms.get(j, 0) for j in range(width)] for terms, *_ in rows],
        [row[2] for row in rows],
        [row[1] for row in rows],
        ranges=[row[3] for row in rows],
        maximize=maximize,
        lower=[random.choice((0, 0, 0, -1)) for _ in range(amounts)] + [0] * switches,
        upper=upper,
        integer=[False] * amounts + [True] * switches,
        offset=random.choice((0, 0, number(0, 9))),
    )
    step = Fraction(1, 10**21 if shape == "long points" else random.choice((1, 1, 2, 100)))
    return Case(model, spans, step)


def determinant(matrix):
    if not len(matrix):
        return 1
    minors = (np.delete(matrix[1:], j, axis=1) for j in range(len(matrix)))
    return sum((-1) ** j * matrix[0, j] * determinant(minor) for j, minor in enumerate(minors))


def adjugate(matrix):
    result = np.empty(matrix.shape, object)
    for i, j in np.ndindex(matrix.shape):
        result[j, i] = (-1) ** (i + j) * determinant(np.delete(np.delete(matrix, i, 0), j, 1))
    return result


def whole(values):
    """The values over their common denominator, and that."""
    values = np.array(values, object)
    common = math.lcm(*(value.denominator for value in values.flat))
    return np.frompyfunc(lambda value: int(value * common), 1, 1)(values), common


def optima(model, points):
    """The optimum at each point, or None where it is infeasible."""
    return [objective_at(model, x) for x in optimal_points(model, points)]


def optimal_points(model, points):
    """The same for an optimal x."""
    rest = model.integer.count(False)
    systems = [inequalities(model, b) for b in points]
    limits = zip(*([limit for _, limit in system] for system in systems), strict=True)
    lines = ([*row, *line] for (row, _), line in zip(systems[0], limits, strict=True))
    table = np.array([whole(line)[0] for line in lines])
    A, sides = table[:, : len(model.c)], table[:, len(model.c) :]
    sign = 1 if model.maximize else -1
    costs, _ = whole([sign * cost for cost in model.c])
    vertices = []
    for tight in map(list, itertools.combinations(np.flatnonzero(A[:, :rest].any(axis=1)), rest)):
        if size := determinant(A[tight, :rest]):
            inverse = adjugate(A[tight, :rest]) * (1 if size > 0 else -1)
            if (costs[:rest] @ inverse >= 0).all():
                vertices.append((tight, inverse, abs(size)))
    best = [None] * len(points)
    for held in itertools.product(*(range(top + 1) for top in model.upper[rest:])):
        held = np.array(held, object)
        room = sides - np.reshape(A[:, rest:] @ held, (-1, 1))
        for tight, inverse, size in vertices:
            x = inverse @ room[tight]
            values = costs[:rest] @ x + size * (costs[rest:] @ held)
            fitting = np.arange(len(points))
            for row, left in zip(A[:, :rest], room, strict=True):
                if len(fitting):
                    fitting = fitting[row @ x[:, fitting] <= size * left[fitting]]
            for k in fitting:
                if best[k] is None or values[k] * best[k][1] > best[k][0] * size:
                    best[k] = values[k], size, x[:, k], held
    return [found and [*(Fraction(top, found[1]) for top in found[2]), *found[3]] for found in best]


def nearest(values):
    """The nearest floats, whatever mode the test is in."""
    with float_mode("nearest"):
        return [
            float(v) if abs(v) < 2**1024 - 2**970 else math.inf * (-1) ** (v < 0) for v in values
        ]


def check_sweep(z, points, values=None):
    """Sweep, check every answer and its floats, and return the routes taken."""
    sweep = z.sweep(points)
    values = optima(z.model, points) if values is None else values
    for solution, b, value, floats in zip(sweep, points, values, sweep.x_float, strict=True):
        assert_proves(solution, z.model, b, value)
        assert np.isnan(floats).all() if value is None else [*floats] == nearest(solution.x)
    return sweep.routes


def check_steps(z, points, xs=None):
    """The same, with each step of the solver checked against these optimal x."""
    xs = optimal_points(z.model, points) if xs is None else xs
    known = dict(zip(map(tuple, points), xs, strict=True))
    with knowing(lambda _, b: known[tuple(b)]):
        return check_sweep(z, points, [objective_at(z.model, x) for x in xs])
