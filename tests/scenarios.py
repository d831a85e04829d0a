"""Random points that name any kind of number, and the model rebuilt at each of them."""

from collections import Counter
from fractions import Fraction

from oracle import dot, is_feasible

import gomory

LAYOUTS = ("scattered", "line", "grid", "few")
_FIELDS = {"rows": "b", "lower": "lower", "upper": "upper", "costs": "c"}


def rebuilt(model, parameters, point):
    """The model at a point, from the public constructor."""
    data = {field: list(getattr(model, field)) for field in _FIELDS.values()}
    data["A"] = list(map(list, model.A))
    for name, value in point.items():
        if name in model.rows:
            data["b"][model.rows.index(name)] = value
        elif ".in." in name:
            column, _, row = name.partition(".in.")
            data["A"][model.rows.index(row)][model.columns.index(column)] = value
        elif name not in parameters:
            column, _, kind = name.rpartition(".")
            data[kind.replace("cost", "c")][model.columns.index(column)] = value
    for name, parameter in parameters.items():
        for part, field in _FIELDS.items():
            names = model.rows if part == "rows" else model.columns
            for entry, weight in getattr(parameter, part).items():
                move = point.get(name, parameter.value) - parameter.value
                data[field][names.index(entry)] += weight * move
    kept = ("senses", "maximize", "integer", "ranges", "offset", "rows", "columns")
    return gomory.Model(**data, **{name: getattr(model, name) for name in kept})


def random_scenarios(random, model, layout, count):
    """Parameters, and a table of points that has some of them and some other names."""
    step = Fraction(1, random.choice((1, 1, 2, 3, 100, 10**20)))

    def some(names):
        return {
            name: random.choice((1, -1, 2, Fraction(1, 2), Fraction(-3, 10)))
            for name in names
            if random.random() < 0.4
        }

    def limited(bounds):
        return [name for name, b in zip(model.columns, bounds, strict=True) if b is not None]

    parameters = {
        "growth": gomory.Parameter(
            1, some(model.rows), some(limited(model.lower)), some(limited(model.upper))
        ),
        "price": gomory.Parameter("1/2", costs=some(model.columns)),
        "both": gomory.Parameter(0, rows=some(model.rows), costs=some(model.columns)),
    }
    centres = dict(zip(model.rows, model.b, strict=True)) | dict.fromkeys(parameters, 0)
    for name, cost in zip(model.columns, model.c, strict=True):
        centres |= {f"{name}.lower": -1, f"{name}.upper": 3, f"{name}.cost": cost}
    for _ in range(3 if model.b else 0):
        i, j = random.randrange(len(model.b)), random.randrange(len(model.c))
        centres[f"{model.columns[j]}.in.{model.rows[i]}"] = model.A[i][j]
    names = random.sample(list(centres), random.randint(1, min(4, len(centres))))
    price = random.choice(("price", f"{random.choice(model.columns)}.cost"))

    def values(name, length, reach=3):
        offsets = (random.randint(-int(reach / step), int(reach / step)) for _ in range(length))
        return [centres[name] + step * offset for offset in offsets]

    if layout == "scattered":
        return parameters, {name: values(name, count) for name in names}
    kinds = {"line": 1, "grid": 3, "few": count}[layout]
    table = {name: (values(name, kinds) * count)[:count] for name in names}
    prices = values(price, 2 if layout == "few" else count, 12)
    return parameters, table | {price: random.choices(prices, k=count)}


def check_answer(z, point, ours, solve):
    """Compare it with that of the rebuilt model."""
    model = rebuilt(z.model, z.parameters, point)
    assert z.model_at(point) == model
    expected = solve(model)
    assert (ours.status, ours.objective) == (expected.status, expected.objective), point
    if ours.x is not None:
        assert is_feasible(model, model.b, ours.x)
        assert dot(model.c, ours.x) + model.offset == ours.objective


def check_scenarios(z, table, checked=None, solve=gomory.solve, **options):
    """Sweep, compare some or all answers with the rebuilt models', and return the routes."""
    sweep = z.sweep(table, **options)
    for index in range(len(sweep)) if checked is None else checked:
        point = {name: values[index] for name, values in table.items()}
        check_answer(z, point, ours := sweep[index], solve)
        if ours.x is not None:
            assert list(sweep.x[index]) == list(ours.x)
            assert list(sweep.x_float[index]) == list(map(float, ours.x))
    return Counter(sweep.routes)
