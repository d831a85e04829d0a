"""Convex-hull prices: published figures, and a linear program over the enumerated points."""

import csv
import itertools
import pickle
from fractions import Fraction
from random import Random

import numpy as np
import pytest
from corpus import CORPUS, needs_corpus
from oracle import dot, inequalities, random_case

import gomory
from gomory import InputError, Model, convex_hull_prices

linprog = pytest.importorskip("scipy.optimize").linprog


@needs_corpus
@pytest.mark.parametrize(
    ("name", "demand", "cost", "prices", "uplift", "relaxed"),
    [
        ("scarf_hogan_ring", [61], 388, ["101/16"], "31/8", "384.125"),
        ("hua_baldick_1", [35], 1850, [12], 1430, 420),
        ("hua_baldick_2", [70, 100, 170], 20960, [60, 60, "65.6"], 168, 20560),
        ("gribik_two_plant", [150], 12000, [95], 750, 11250),
    ],
)
def test_published_figures(name, demand, cost, prices, uplift, relaxed):
    model = gomory.read(CORPUS / "pricing" / f"{name}.lp")
    model = model.with_rhs({f"demand{hour}": value for hour, value in enumerate(demand, 1)})
    hull = convex_hull_prices(model, ["demand*"])
    assert (hull.rows, hull.uplift) == (tuple(map(Fraction, prices)), Fraction(uplift))
    assert hull.bound + hull.uplift == cost == gomory.solve(model).objective
    assert sum(each.uplift for each in hull.participants) == hull.uplift
    arguments = {k: getattr(model, k) for k in ("c", "A", "b", "senses", "upper")}
    assert gomory.solve(Model(**arguments, integer=False)).objective == Fraction(relaxed)


@needs_corpus
def test_all_the_demands_of_hogan_and_ring():
    model = gomory.read(CORPUS / "pricing" / "scarf_hogan_ring.lp")
    with (CORPUS / "pricing" / "scarf_hogan_ring.csv").open() as file:
        lines = [{k: Fraction(v) for k, v in line.items() if v} for line in csv.DictReader(file)]
    assert len(lines) == 161
    z = gomory.ValueFunction(model)
    curve = z.curve("demand1", 1, 161)
    for line in lines:
        hull = convex_hull_prices(model.with_rhs({"demand1": line["demand1"]}), "demand1")
        assert (hull.bound, hull.uplift) == (line["hull_value"], line["hull_uplift"])
        assert hull.rows == (line["hull_price_low"],)
        assert curve(line["demand1"]) == line["cost"]
    assert z.price_sweep({"demand1": [1, 10, 61]}, rows="demand1").prices.T.tolist() == [[2, 7, 3]]


def hull_by_enumeration(model, chosen):
    """The optimum over all mixtures of the whole points that meet the other rows."""
    arguments = {k: getattr(model, k) for k in ("lower", "upper")}

    def part(rows):
        picked = {k: [getattr(model, k)[i] for i in rows] for k in ("A", "b", "senses", "ranges")}
        own = Model(model.c, **picked, **arguments)
        return inequalities(own, own.b)

    others = part([i for i in range(len(model.b)) if i not in chosen])
    box = itertools.product(range(-4, 5), repeat=len(model.c))
    points = [x for x in box if all(dot(row, x) <= limit for row, limit in others)]
    sign, linking = -1 if model.maximize else 1, part(chosen)
    result = linprog(
        [float(sign * dot(model.c, x)) for x in points],
        [[float(dot(row, x)) for x in points] for row, _ in linking] or None,
        [float(limit) for _, limit in linking] or None,
        [[1] * len(points)],
        [1],
    )
    return sign * result.fun + model.offset, points


def test_random_models_equal_a_program_over_the_enumerated_points():
    gaps = 0
    for seed in range(260):
        random = Random(seed)
        model = random_case(random, continuous=0)[0]
        free = [i for i, row in enumerate(model.A) if sum(map(bool, row)) > 1]
        optimum = gomory.solve(model)
        if not free or optimum.x is None or len(model.c) > 3:
            continue
        chosen = sorted(random.sample(free, random.randint(1, len(free))))
        hull = convex_hull_prices(model, [model.rows[i] for i in reversed(chosen)])
        bound, points = hull_by_enumeration(model, chosen)
        assert hull.names == tuple(model.rows[i] for i in chosen)
        assert hull.bound == pytest.approx(bound, abs=1e-7)
        assert hull.uplift == abs(optimum.objective - hull.bound)
        reduced = np.array(model.c) - np.array(hull.rows) @ np.array(model.A, object)[chosen]
        best = (max if model.maximize else min)(dot(reduced, x) for x in points)
        regret = abs(best - dot(reduced, optimum.x))
        assert sum(each.uplift for each in hull.participants) == regret <= hull.uplift
        gaps += hull.uplift > 0
    assert gaps > 15


def test_blocks_that_go_on_for_ever():
    plants = Model(
        [53, 30, 3, 2],
        [[-16, 0, 1, 0], [0, -7, 0, 1], [0, 0, 1, 1]],
        [0, 0, 61],
        ["<=", "<=", ">="],
        integer=[True, True, False, False],
        columns=["n1", "n2", "q1", "q2"],
    )
    hull = convex_hull_prices(plants, "r3")
    assert (hull.rows, hull.bound) == ((Fraction(44, 7),), Fraction(61 * 44, 7))
    assert hull.participants == ((("n1", "q1"), Fraction(32, 7)), (("n2", "q2"), 0))
    assert pickle.loads(pickle.dumps(hull)) == hull
    # Here the hull is tighter than the relaxation, whose price is 2.
    lumps = Model([4, 0, 9], [[2, -1, 0], [2, 0, 0], [0, 1, 1]], [0, 3, 5], ["=", "<=", ">="])
    assert convex_hull_prices(lumps, "r3").bound == 4 + 9 * 3


def test_errors():
    model = Model([1], [[2]], [3], "=")
    with pytest.raises(InputError, match="infeasible, so it has no convex-hull prices"):
        convex_hull_prices(model, "r1")
    with pytest.raises(InputError, match="no row named 'demand\\*'"):
        convex_hull_prices(model, "demand*")
    with pytest.raises(InputError, match="for rows alone"):
        convex_hull_prices(model, "x1.upper")
    with pytest.raises(TimeoutError):
        convex_hull_prices(model.with_rhs([4]), "r1", time_limit=0)
