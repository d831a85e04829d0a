"""A tableau's candidates, and the rules that look ahead, against arithmetic in fractions."""

import itertools
import math
import pickle
from fractions import Fraction
from random import Random

import numpy as np
import pytest
from oracle import dot, is_feasible, random_case
from switches import wide_numbers

import gomory
from gomory import Family, InputError, Model
from gomory._kernel.base import Budget
from gomory._kernel.criteria import GreatestBound

NAMES = ("violation", "efficacy", "parallelism", "support", "fractionality", "bound_gain", "rhs")


def tableaux(seeds, steps=4):
    """The LP optima of models with rows and bounds of every kind, before and after some cuts."""
    for seed in seeds:
        rng = Random(seed)
        model = random_case(rng, continuous=0)[0]
        try:
            tableau = gomory.relax(model)
        except InputError:
            continue
        for _ in range(steps):
            if tableau is None or not (cuts := row_cuts(tableau)):
                break
            yield model, tableau
            tableau = tableau.pivot(rng.choice(cuts)).reoptimize()


def row_cuts(tableau):
    pairs = zip(tableau.basic, tableau.rows, strict=True)
    return [tableau.cut({name: 1}) for name, row in pairs if row[0] % tableau.determinant]


def expected_features(model, tableau, cut):
    a, b = cut.inequality.coefficients, cut.inequality.bound
    violation, squares = dot(a, tableau.x) - b, Fraction(dot(a, a))
    return [
        violation,
        math.sqrt(violation**2 / squares),
        math.sqrt(dot(a, model.c) ** 2 / (squares * (dot(model.c, model.c) or 1))),
        sum(map(bool, a)) / len(a),
        min(violation, 1 - violation),
        abs(tableau.pivot(cut).objective - tableau.objective),
        b,
        *a,
    ]


def check_candidates(model, tableau):
    candidates = tableau.candidates()
    assert list(candidates.cuts) == row_cuts(tableau)
    assert candidates.feature_names == (*NAMES, *(f"coefficient:{x}" for x in model.columns))
    assert candidates.features.dtype == np.float64
    for cut, own, line in zip(candidates.cuts, row_cuts(tableau), candidates.features, strict=True):
        assert (cut.multipliers, cut.entering) == (own.multipliers, own.entering)
        expected = [float(value) for value in expected_features(model, tableau, own)]
        assert line.tolist() == pytest.approx(expected, rel=1e-12, abs=1e-14)


def test_features_equal_their_definitions():
    cases = list(tableaux(range(400)))
    assert len(cases) > 200
    for model, tableau in cases:
        check_candidates(model, tableau)
    with wide_numbers():
        for model, tableau in tableaux(range(40)):
            check_candidates(model, tableau)


def test_a_cut_in_the_users_columns_keeps_every_whole_point():
    checked = 0
    for model, tableau in tableaux(range(200), steps=6):
        box = itertools.product(*(range(math.floor(x) - 1, math.floor(x) + 3) for x in tableau.x))
        points = [x for x in itertools.islice(box, 300) if is_feasible(model, model.b, x)]
        if points and None not in model.lower:
            features = tableau.candidates().features
            assert (np.array(points) @ features[:, 7:].T <= features[:, 6]).all()
            checked += 1
    assert checked > 30


def test_a_cut_in_the_users_columns_is_its_slack_at_later_tableaux():
    """Each later point is another test of the identity, with earlier cuts' slacks non-basic."""
    tableau = gomory.relax(Family("packing", 1, variables=12, rows=12)[0])
    made, checked = {}, 0
    for _ in range(30):
        cut = tableau.choose("deepest")
        made[cut.name] = cut.inequality
        tableau = tableau.pivot(cut).reoptimize()
        values = dict(zip(tableau.basic, (row[0] for row in tableau.rows), strict=True))
        for name in set(made) & {*tableau.basic, *tableau.nonbasic}:
            slack = made[name].bound - dot(made[name].coefficients, tableau.x)
            assert slack == Fraction(values.get(name, 0), tableau.determinant)
            checked += 1
    assert checked > 100


def test_numbers_beyond_floats_still_give_features():
    big = 10**400
    model = Model([3 * big, 2 * big], [[2 * big + 1, big + 3], [1, 3]], [9 * big, 7], maximize=True)
    features = gomory.relax(model).candidates().features
    assert len(features)
    assert np.isfinite(features[:, :5]).all()
    assert not np.isnan(features).any()


def test_a_whole_point_has_no_candidates_and_they_can_be_pickled():
    none = gomory.relax(Model([1, 1], [[2, 3]], [4], maximize=True)).candidates()
    assert (none.cuts, none.features.shape, len(none)) == ((), (0, 9), 0)
    model = Family("packing", 1, variables=8, rows=8)[0]
    tableau = gomory.relax(model)
    for _ in range(5):
        tableau = tableau.pivot(tableau.choose("deepest")).reoptimize()
    again = pickle.loads(pickle.dumps(tableau.candidates()))
    assert again.cuts == tableau.candidates().cuts
    assert np.array_equal(again.cuts[0].tableau.candidates().features, again.features)
    assert repr(again) == f"<Candidates: {len(again)} cuts, 15 features>"


def first_of_the_best(model, tableau, cuts):
    def bound(cut):
        after = tableau.pivot(cut).reoptimize()
        return -math.inf if after is None else after.objective * (1 if model.maximize else -1)

    return min(cuts, key=bound)


@pytest.mark.parametrize("wide", [False, True])
def test_the_greatest_bound_is_that_of_trying_every_cut(wide):
    families = [Family(kind, 4, variables=6, rows=4) for kind in ("packing", "max-cut")]
    roots = [(model, gomory.relax(model)) for model in itertools.chain(*families)]
    cases = [*tableaux(range(60 if wide else 300)), *(case for case in roots if row_cuts(case[1]))]
    better = 0
    for model, tableau in cases:
        rows = row_cuts(tableau)
        group = [cut for cut in itertools.islice(tableau.cuts(), 400) if cut.eta0]
        expected = [first_of_the_best(model, tableau, cuts) for cuts in (rows, rows + group)]
        with wide_numbers(wide):
            assert tableau.choose("greatest-bound") == expected[0]
            rule = GreatestBound(tableau._layout.program, 0, 400)
            assert tuple(rule.pick(tableau._system, Budget())[0]) == expected[1]._entries
            if tableau.determinant <= 400:
                assert tableau.choose("greatest-group-bound") == expected[1]
        better += expected[0] != expected[1]
    assert better > len(cases) / 20
