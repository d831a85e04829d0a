"""Random models of on/off units that share a few rows."""

from fractions import Fraction

from extreme_models import with_extremes
from medium_models import Draft, optimal_x


def random_units(random, count, points):
    """Some units are equal, some have a least amount or a huge M, and some columns no bound."""
    draft, rows = Draft(random), [{} for _ in range(random.randint(1, min(count - 1, 4)))]
    is_free_to_run, kind = random.random() < 0.15, None
    for _ in range(count):
        if kind is None or random.random() < 0.7:
            least = random.choice((None, None, draft.number(-2, 4)))
            most = random.choice((*(draft.number(4, 15) for _ in range(9)), 10**9))
            costs = draft.number(0 if most > 15 else -3, 6), draft.number(-2, 25)
            bounds = random.choice((None, None, 9)), random.choice((0, 0, 0, 0, 1))
            uses = [(draft.number(-1, 5), draft.number(-2, 3) * random.randint(0, 1)) for _ in rows]
            kind = least, most, costs, bounds, uses
        least, most, costs, (upper, lower), uses = kind
        lower = None if least is not None and least < 0 else lower
        amount = draft.column(0 if is_free_to_run else costs[0], upper, lower=lower)
        switch, scale = draft.column(costs[1], 1, True), random.choice((1, 1, -1, Fraction(1, 2)))
        draft.row({amount: scale, switch: -scale * most}, "<=" if scale > 0 else ">=", 0)
        if least is not None:
            draft.row({amount: 1, switch: -least}, ">=", 0)
        for terms, (each, fixed) in zip(rows, uses, strict=True):
            terms |= {amount: each, switch: fixed}
    for terms in rows:
        if random.random() < 0.3 and not is_free_to_run:
            terms[draft.column(draft.number(5, 60))] = random.choice((1, -1))
        if random.random() < 0.2:
            terms[draft.column(draft.number(-9, 9), 1, True)] = draft.number(-5, 9)
        draft.row(terms, random.choice(("<=", ">=", ">=", "=")), 0, 9 * count)
    return draft.finish(points)


def random_unit_case(random, count, is_extreme=False):
    """A small model, some points, and an optimal x or None at each."""
    model, points = random_units(random, random.randint(2, 4), count)
    if is_extreme:
        model, points = with_extremes(random, model, points)
    return model, points, [optimal_x(model, b) for b in points]
