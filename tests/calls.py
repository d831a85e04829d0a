"""Random calls on one value function, in which any kind of number varies, against fresh solves."""

import math
from collections import Counter
from fractions import Fraction

import numpy as np
from scenarios import check_answer, rebuilt

import gomory


def random_table(random, model, count):
    """Few distinct values, so that points tie and repeat. Bounds may cross, or be missing."""
    step = Fraction(1, random.choice((1, 1, 1, 2, 10, 3, 10**19)))
    centres = {}
    for kind in random.sample(("row", "bound", "cost", "entry"), random.randint(1, 4)):
        for _ in range(random.choice((1, 2, 6)) if model.b or kind in ("bound", "cost") else 0):
            i, j = random.randrange(len(model.b) or 1), random.randrange(len(model.c))
            column, side = model.columns[j], random.choice(("lower", "upper"))
            if kind == "row":
                centres[model.rows[i]] = model.b[i]
            elif kind == "bound":
                centres[f"{column}.{side}"] = getattr(model, side)[j] or 3 * (side == "upper")
            elif kind == "cost":
                centres[f"{column}.cost"] = model.c[j]
            else:
                centres[f"{column}.in.{model.rows[i]}"] = model.A[i][j]
    table = {}
    for name, centre in (centres or {f"{model.columns[0]}.cost": 0}).items():
        values = [centre, 0, *(centre + random.randint(-4, 4) + step for _ in range(3))]
        if name.endswith((".lower", ".upper")) and random.random() < 0.3:
            values.append(math.inf if name.endswith("upper") else -math.inf)
        table[name] = random.choices(random.sample(values, random.randint(1, 5)), k=count)
    return table


def as_batch(model, points):
    models = [rebuilt(model, {}, point) for point in points]
    arrays = (
        np.array([getattr(each, name) for each in models], object).reshape(len(points), -1)
        for name in ("b", "c", "lower", "upper")
    )
    b, costs, lower, upper = arrays
    lower[np.equal(lower, None)], upper[np.equal(upper, None)] = -math.inf, math.inf
    return gomory.Batch(b, costs, lower, upper)


def check_calls(random, z, calls=4, count=6, solve=gomory.solve):
    """Give each table in one of the ways that there are, and count the statuses."""
    statuses = Counter()
    for _ in range(calls):
        table = random_table(random, z.model, count)
        points = [dict(zip(table, line, strict=True)) for line in zip(*table.values(), strict=True)]
        way = random.choice(("calls", "table", "chunks", "batch"))
        if way == "calls":
            answers = list(map(z, points))
        elif way == "chunks":
            answers = [answer for part in z.chunks(table, size=4) for answer in part]
        else:
            is_batch = way == "batch" and not any(".in." in name for name in table)
            answers = z.sweep(as_batch(z.model, points) if is_batch else table)
            floats = [math.nan if a.x is None else float(a.objective) for a in answers]
            np.testing.assert_array_equal(answers.objective, floats)
        for index, (point, ours) in enumerate(zip(points, answers, strict=True)):
            check_answer(z, point, ours, solve)
            if ours.x is not None and isinstance(answers, gomory.Sweep):
                assert answers.x_float[index].tolist() == list(map(float, ours.x))
            statuses[ours.status] += 1
    return statuses
