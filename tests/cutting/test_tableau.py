"""Tableaux and their cuts, against enumeration and an LP solver."""

import itertools
import pickle
from fractions import Fraction

import pytest
from cutting.cases import EXAMPLE, dot, general_model, integer_points, objective, relaxable
from scipy.optimize import LinearConstraint, milp

import gomory


def lp_optimum(model):
    sides = list(zip(model.b, model.senses, model.ranges, strict=True))
    far = [float("inf") if w is None else w for _, _, w in sides]
    low = [float(b - w if s == "<=" else b) for (b, s, _), w in zip(sides, far, strict=True)]
    high = [float(b + w if s == ">=" else b) for (b, s, _), w in zip(sides, far, strict=True)]
    sign = -1 if model.maximize else 1
    result = milp(
        [sign * float(cost) for cost in model.c],
        constraints=LinearConstraint([[*map(float, row)] for row in model.A], low, high),
        bounds=(model.lower, model.upper),
    )
    return None if result.status else sign * result.fun + float(model.offset)


def test_relax_is_the_lp_optimum_and_its_prices_are_slopes():
    for model in map(general_model, range(150)):
        expected = lp_optimum(model)
        if expected is None:
            with pytest.raises(gomory.InputError, match=r"no LP optimum.*infeasible"):
                gomory.relax(model)
            continue
        tableau = gomory.relax(model)
        assert float(tableau.objective) == pytest.approx(expected)
        assert tableau.objective == objective(model, tableau.x)
        assert tableau.feasible
        assert min(tableau.slack) >= 0
        for i, price in enumerate(tableau.prices):
            moved = model.with_rhs({model.rows[i]: model.b[i] + 1})
            if (value := lp_optimum(moved)) is not None:  # A price is a supporting slope.
                excess = value - expected - float(price)
                assert (excess if model.maximize else -excess) <= 1e-7


def test_the_group_is_every_combination_of_the_rows(scale):
    for model in relaxable(general_model, scale(100)):
        tableau = gomory.relax(model)
        D = tableau.determinant
        if D > 60:
            continue
        span = {(0,) * (len(model.c) + 1)}
        for row in tableau.rows:
            span = {
                tuple((a + k * b) % D for a, b in zip(cut, row, strict=True))
                for cut in span
                for k in range(D)
            }
        cuts = list(tableau.cuts())
        assert len(cuts) == D - 1
        assert {(cut.eta0, *cut.eta) for cut in cuts} == {cut for cut in span if any(cut)}
        assert all(tableau.cut(cut.multipliers) == cut for cut in cuts)


def test_a_group_that_is_not_cyclic():
    tableau = gomory.relax(gomory.Model([1, 1], [[2, 0], [0, 4]], [3, 7], maximize=True))
    assert (
        sorted(cut.eta for cut in tableau.cuts())
        == sorted(itertools.product((0, 4), (0, 2, 4, 6)))[1:]
    )


def test_franks_cut_is_the_least_in_his_order(scale):
    for model in relaxable(general_model, scale(100)):
        if "=" in model.senses or 0 in model.ranges or set(model.lower) & set(model.upper):
            continue
        for cut in gomory.Recursion(model).cuts:
            tableau = cut.tableau
            names = [*model.columns, *model.rows, *(f"s{k}" for k in range(1, 99))]
            order = sorted(
                range(len(cut.eta)),
                key=lambda k: (
                    tableau.nonbasic[k][0] == "s",
                    tableau.costs[k],
                    names.index(tableau.nonbasic[k]),
                ),
            )
            assert cut == min(tableau.cuts(), key=lambda other: [other.eta[k] for k in order])


def test_no_cut_removes_an_integer_point(scale):
    for model in relaxable(general_model, scale(120)):
        points, tableau = integer_points(model), gomory.relax(model)
        while tableau.determinant > 1:
            for cut in itertools.islice(tableau.cuts(), 6):
                coefficients, bound, _ = cut.inequality
                assert all(dot(coefficients, x) <= bound for x in points)
                assert dot(coefficients, tableau.x) - bound == Fraction(cut.eta0, cut.denominator)
            tableau = tableau.pivot(cut)
            assert tableau.determinant == cut.pivot
            assert dot(coefficients, tableau.x) == bound


def test_cuts_are_lazy():
    tableau = gomory.relax(gomory.Model([1, 1], [[10**30 + 7, 10**31]], [10**40], maximize=True))
    assert next(tableau.cuts()).denominator == 10**30 + 7


def test_bounds_and_units_are_shown():
    model = gomory.Model([-3, -1], [[2, "1.5"]], [10], upper=[4, None], offset="0.5", rows=["x1"])
    tableau = gomory.relax(model)
    assert [line.split() for line in str(tableau).splitlines()] == [
        ["1", "-(4", "-", "x1)", "-x1_"],
        ["z", "-12", "5/6", "-10/6", "-2/6"],
        ["x2", "1", "1/3", "-4/3", "1/3"],
    ]
    assert (tableau.prices, tableau.costs) == ((Fraction(-2, 3),), (Fraction(5, 3), Fraction(1, 3)))


def test_reoptimize_restores_feasibility():
    tableau = gomory.relax(EXAMPLE.with_rhs({"x1": 26}))
    tableau = tableau.pivot(tableau.cut({"t3": 2}))
    tableau = tableau.pivot(tableau.choose())
    assert not tableau.feasible
    assert tableau.reoptimize().feasible
    parity = gomory.relax(gomory.Model([1], [[2]], [3], "="))
    assert parity.pivot(parity.choose()).reoptimize() is None


def test_tableaux_and_cuts_pickle():
    cut = gomory.Recursion(EXAMPLE).cuts[1]
    twin = pickle.loads(pickle.dumps(cut))
    assert (twin, str(twin.tableau), repr(twin)) == (cut, str(cut.tableau), repr(cut))
    assert str(twin.tableau.pivot(twin)) == str(cut.tableau.pivot(cut))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (
            lambda t: gomory.relax(gomory.Model([1], [[1]], [1], integer=False)),
            "'x1' is continuous",
        ),
        (lambda t: gomory.relax(gomory.Model([-1], [[-1]], [1])), "no LP optimum.*unbounded"),
        (lambda t: gomory.relax(gomory.Model([1], [[1]], [1], lower=0.2, upper=0.8)), "no whole"),
        (lambda t: gomory.relax("plan.mps"), "expected a gomory.Model"),
        (lambda t: t.cut([1, 2]), "2 values, but the tableau has 3 basic rows"),
        (lambda t: t.cut([1, 0.5, 0]), "multiplier of 't2' must be whole"),
        (lambda t: t.cut({"t11": 1}), "did you mean 't1'"),
        (lambda t: t.pivot(t.cut([0, 0, 10])), "the zero cut"),
        (lambda t: t.pivot((7, 1, 7, 0)), "a tuple, not a cut"),
        (lambda t: t.pivot(t.choose()).pivot(t.choose()), "another tableau"),
        (lambda t: t.choose("franck"), "must be one of 'frank'"),
        (lambda t: gomory.Recursion(EXAMPLE).final.choose(), "has no cut"),
    ],
)
def test_errors(call, message):
    with pytest.raises(gomory.InputError, match=message):
        call(gomory.relax(EXAMPLE))
