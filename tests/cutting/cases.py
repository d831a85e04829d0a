"""Seeded models for the cutting-plane tests, and their answers by enumeration."""

import itertools
import math
import random
from fractions import Fraction

import gomory

EXAMPLE = gomory.Model(
    [4, 5, 1],
    [[3, 2, 0], [1, 4, 0], [3, 3, 1]],
    [28, 27, 36],
    maximize=True,
    rows=["x1", "x2", "x3"],
    columns=["t1", "t2", "t3"],
)


def general_model(seed):
    """A small model with every kind of row, bounds on each column, and some fractions."""
    rng = random.Random(seed)
    n, m = rng.randint(1, 4), rng.randint(1, 3)

    def number(low, high):
        value = rng.randint(low, high)
        return Fraction(value, rng.choice([2, 3])) if rng.random() < 0.1 else value

    lower = [rng.choice([0, 0, 0, -2, 1]) for _ in range(n)]
    upper = [low + rng.choice([0, 1, 3, 4, 5, 5]) for low in lower]
    A = [[number(-4, 9) for _ in range(n)] for _ in range(m)]
    senses = [rng.choice(["<=", "<=", ">=", ">=", "="]) for _ in range(m)]
    inside = [Fraction(rng.randint(2 * a, 2 * b), 2) for a, b in zip(lower, upper, strict=True)]
    b = [round(dot(row, inside)) + number(-1, 1) for row in A]
    return gomory.Model(
        [number(-9, 9) for _ in range(n)],
        A,
        b,
        senses,
        maximize=rng.random() < 0.5,
        lower=lower,
        upper=upper,
        ranges=[number(0, 6) if s != "=" and rng.random() < 0.25 else None for s in senses],
        offset=number(-3, 3),
    )


def packing_model(seed):
    """The paper's kind: maximise over `A x <= b` with everything positive."""
    rng = random.Random(seed)
    n, m = rng.randint(2, 3), rng.randint(1, 3)
    A = [[rng.randint(1, 9) for _ in range(n)] for _ in range(m)]
    c, b = [rng.randint(1, 15) for _ in range(n)], [rng.randint(15, 40) for _ in range(m)]
    return gomory.Model(c, A, b, maximize=True)


def relaxable(make, count):
    """The first `count` models that have an LP optimum with D > 1."""
    found = 0
    for model in map(make, itertools.count()):
        try:
            useful = gomory.relax(model).determinant > 1
        except gomory.InputError:
            continue
        if useful:
            yield model
            if (found := found + 1) == count:
                return


def nearby_points(model, seed, count):
    rng = random.Random(seed)
    steps = [*range(-7, 8), Fraction(1, 2), Fraction(-5, 3)]
    return [[value + rng.choice(steps) for value in model.b] for _ in range(count)]


def dot(first, second):
    return sum(a * b for a, b in zip(first, second, strict=True))


def objective(model, x):
    return dot(model.c, x) + model.offset


def slacks(model, x, b):
    rows = zip(model.A, b, model.senses, model.ranges, strict=True)
    return [
        (dot(row, x) - side) * (1 if sense == ">=" and width != 0 else -1)
        for row, side, sense, width in rows
    ]


def is_feasible(model, x, b=None):
    rows = zip(
        slacks(model, x, model.b if b is None else b), model.senses, model.ranges, strict=True
    )
    columns = zip(x, model.lower, model.upper, strict=True)
    return all(
        value == int(value) and (low is None or low <= value) and (high is None or value <= high)
        for value, low, high in columns
    ) and all(
        0 <= slack <= (0 if sense == "=" else math.inf if width is None else width)
        for slack, sense, width in rows
    )


def integer_points(model, b=None):
    """Every feasible point of a `general_model` or a `packing_model`."""
    b = model.b if b is None else b
    ranges = [
        range(
            low,
            1
            + (
                min(s // row[j] for row, s in zip(model.A, b, strict=True))
                if high is None
                else high
            ),
        )
        for j, (low, high) in enumerate(zip(model.lower, model.upper, strict=True))
    ]
    return [x for x in itertools.product(*ranges) if is_feasible(model, x, b)]


def optimum(model, b=None):
    values = [objective(model, x) for x in integer_points(model, b)]
    return (max if model.maximize else min)(values, default=None)
