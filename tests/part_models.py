"""Random models that fall into independent parts, some of them equal, with their optima."""

from medium_models import KINDS, optimal_x, random_medium_case
from oracle import random_case

from gomory import Model


def side_by_side(models, order=None, maximize=False):
    """One model of several. Its columns are theirs, taken in this order."""
    width = sum(len(model.c) for model in models)
    order, A, first = order or range(width), [], 0
    for model in models:
        A += [[0] * first + [*row] + [0] * (width - first - len(row)) for row in model.A]
        first += len(model.c)

    def joined(field):
        return [value for model in models for value in getattr(model, field)]

    def ordered(values):
        return [values[j] for j in order]

    costs = [c if model.maximize == maximize else -c for model in models for c in model.c]
    return Model(
        ordered(costs),
        list(map(ordered, A)),
        joined("b"),
        joined("senses"),
        ranges=joined("ranges"),
        maximize=maximize,
        **{field: ordered(joined(field)) for field in ("lower", "upper", "integer")},
    )


def random_parts_case(random, count):
    """A model, some points, and an optimal x or None at each."""
    cases = [random_medium_case(random, random.choice(KINDS), 3, 2) for _ in range(2)]
    cases.append(random_case(random, points=2))
    answered = [(model, [(b, optimal_x(model, b)) for b in points]) for model, points in cases]
    parts = [answered[0], *random.choices(answered, k=random.randint(1, 3))]
    order = list(range(sum(len(model.c) for model, _ in parts)))
    if random.random() < 0.5:
        random.shuffle(order)
    points, xs = [], []
    for _ in range(count):
        drawn = [random.choice(answers) for _, answers in parts]
        points.append([side for b, _ in drawn for side in b])
        x = [value for _, own in drawn for value in own or ()]
        xs.append([x[j] for j in order] if len(x) == len(order) else None)
    return side_by_side([model for model, _ in parts], order, random.random() < 0.5), points, xs
