"""Answers by plain enumeration in Fractions, and random small models to try them on."""

import itertools
import math
from fractions import Fraction

from gomory import Model, Status

REACH = 4  # Every column of a random model is held within this, by its bounds or by a row.
SIZES = (1, 2**31, 2**63, 10**30)


def inequalities(model, b):
    """Every row and bound as (coefficients, limit), meaning coefficients . x <= limit."""
    system = []
    for row, sense, side, width in zip(model.A, model.senses, b, model.ranges, strict=True):
        sign = -1 if sense == ">=" else 1
        system.append(([sign * a for a in row], sign * side))
        if sense == "=" or width is not None:
            system.append(([-sign * a for a in row], (width or 0) - sign * side))
    for j, (low, high) in enumerate(zip(model.lower, model.upper, strict=True)):
        unit = [int(k == j) for k in range(len(model.c))]
        if low is not None:
            system.append(([-a for a in unit], -low))
        if high is not None:
            system.append((unit, high))
    return system


def dot(first, second):
    return sum(a * x for a, x in zip(first, second, strict=True))


def is_feasible(model, b, x):
    whole = all(v.denominator == 1 for v, flag in zip(x, model.integer, strict=True) if flag)
    return whole and all(dot(row, x) <= limit for row, limit in inequalities(model, b))


def linear_maximum(costs, system):
    """Maximise over a bounded polyhedron by Fourier-Motzkin elimination; None if it is empty."""
    system = [([*row, 0], limit) for row, limit in system] + [([*(-c for c in costs), 1], 0)]
    for j in range(len(costs)):
        above = [(r, limit) for r, limit in system if r[j] > 0]
        below = [(r, limit) for r, limit in system if r[j] < 0]
        system = [(r, limit) for r, limit in system if r[j] == 0] + [
            ([-s[j] * p + r[j] * q for p, q in zip(r, s, strict=True)], -s[j] * u + r[j] * v)
            for r, u in above
            for s, v in below
        ]
    if any(limit < 0 for row, limit in system if not row[-1]):
        return None
    return min(Fraction(limit) / row[-1] for row, limit in system if row[-1])


def remainders(model, b, reach=REACH):
    """For each value of the integer columns that their own rows allow: it, and what is left.

    That is a system in the continuous columns. `reach` stands in for a missing bound.
    """
    whole = [j for j, flag in enumerate(model.integer) if flag]
    rest = [j for j, flag in enumerate(model.integer) if not flag]
    system = [
        ([row[j] for j in whole], [row[j] for j in rest], limit)
        for row, limit in inequalities(model, b)
    ]
    ranges = [
        range(
            -reach if model.lower[j] is None else math.ceil(model.lower[j]),
            (reach if model.upper[j] is None else math.floor(model.upper[j])) + 1,
        )
        for j in whole
    ]
    for x in itertools.product(*ranges):
        if all(dot(head, x) <= limit for head, tail, limit in system if not any(tail)):
            yield x, [(tail, limit - dot(head, x)) for head, tail, limit in system if any(tail)]


def gains(model, integer):
    """The costs of the integer columns, or of the others, for maximising."""
    costs = [cost for cost, flag in zip(model.c, model.integer, strict=True) if flag == integer]
    return [cost if model.maximize else -cost for cost in costs]


def objective_at(model, x):
    return None if x is None else dot(model.c, x) + model.offset


def optimum(model, b, reach=REACH):
    """The optimum over integer columns within `reach`, or None if no point is feasible."""
    sign, costs = 1 if model.maximize else -1, gains(model, False)
    values = []
    for x, left in remainders(model, b, reach):
        more = linear_maximum(costs, left) if costs else 0
        if more is not None:
            values.append(more + dot(gains(model, True), x))
    return sign * max(values) + model.offset if values else None


def wagner_whitin(demands, set_up):
    """The least cost of lots that meet some demands, where stock costs 1 a period."""
    least = [0]
    for end in range(1, len(demands) + 1):
        stock = (sum(k * d for k, d in enumerate(demands[start:end])) for start in range(end))
        least.append(min(before + set_up + held for before, held in zip(least, stock, strict=True)))
    return least[-1]


def assert_proves(solution, model, b, value):
    """The solution is the optimum `value`, attained by a feasible x, or None for infeasible."""
    assert solution.status == (Status.INFEASIBLE if value is None else Status.OPTIMAL)
    assert solution.objective == solution.bound == value
    if value is not None:
        assert is_feasible(model, b, solution.x)
        assert dot(model.c, solution.x) + model.offset == value
        assert all(type(v) is int or v.denominator > 1 for v in (value, *solution.x)[1:])


def random_case(random, size=1, points=6, continuous=None):
    """A model of any shape with coefficients near `size`, and some right-hand sides for it."""
    fractional = random.random() < 0.3

    def number(limit, scale=1):
        value = random.randint(-limit, limit)
        if scale > 1 and value and random.random() < 0.7:
            value = random.choice((-1, 1)) * scale * random.choice((1, 1, 2, 3)) + value
        return Fraction(value, random.choice((1, 2, 3, 10))) if fractional else value

    columns, rows = random.randint(1, 4), random.randint(0, 3)
    continuous = random.choice((0, 0, 0, 1, 2)) if continuous is None else continuous
    integer = [j >= continuous for j in range(columns)]
    random.shuffle(integer)
    A = [[number(9, size) * (random.random() < 0.8) for _ in integer] for _ in range(rows)]
    senses = random.choices(("<=", ">=", "="), (5, 3, 1.5), k=rows)
    ranges = [abs(number(9, size)) if s != "=" and random.random() < 0.2 else None for s in senses]
    lower, upper, fences = [], [], []
    for j in range(columns):
        low = random.choice((0, 0, None, max(-REACH, min(0, number(3))), 1))
        high = random.choice((None, None, 1, REACH, min(REACH, 1 + abs(number(3)))))
        lower.append(low)
        upper.append(high)
        if low is None or high is None:
            A.append([int(k == j) for k in range(columns)])
            senses.append(">=" if high is not None else "<=")
            ranges.append(2 * REACH if low is None and high is None else None)
            fences.append(-REACH if high is not None else REACH)

    def point():
        x = [random.randint(0, 2) for _ in integer]
        leeway = [(s == "<=") - (s == ">=") for s in senses]
        near = [
            dot(A[i], x) + leeway[i] * abs(number(12, size)) + number(5) * (random.random() < 0.3)
            for i in range(rows)
        ]
        return near + fences

    costs = [number(9, random.choice((1, size))) * (random.random() < 0.85) for _ in integer]
    model = Model(
        costs,
        A,
        point(),
        senses,
        maximize=random.random() < 0.5,
        lower=lower,
        upper=upper,
        integer=integer,
        ranges=ranges,
        offset=random.choice((0, 0, number(9))),
    )
    sides = [point() for _ in range(points)]
    return model, [*sides, sides[0], [v + (i == 0 < rows) for i, v in enumerate(sides[0])]]
