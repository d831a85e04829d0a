"""Efficient points and two-part tariffs, against the paper and against every purchase."""

import itertools
import pickle
import random
from fractions import Fraction as F

import pytest
from oracle import dot, optimum, random_case

import gomory
from gomory import InputError, Model, efficient_point, is_efficient, two_part_tariff

FRANK = Model([4, 5, 1], [[3, 2, 0], [1, 4, 0], [3, 3, 1]], [28, 27, 36], maximize=True)


def net(tariff, value, b):
    """The objective less the total price of b, as in (29)."""
    parts = zip(b, tariff.allowance, tariff.below, tariff.above, strict=True)
    return value - sum(low * min(v, a) + high * max(v - a, 0) for v, a, low, high in parts)


def net_at(model, tariff, b):
    return net(tariff, gomory.solve(model.with_rhs(b)).objective, b)


def test_the_papers_tariff_does_not_support_its_point():
    t = two_part_tariff(FRANK, method="frank")
    assert t.allowance == FRANK.b
    assert [1 / (3 * price) for price in t.below] == [3, 2, 4]  # (51)
    assert gomory.Recursion(FRANK).phi(FRANK.b).residue == (3, 2, 4)
    assert t.below == (F(1, 9), F(1, 6), F(1, 12))  # (53)
    assert t.above == (F(6, 10), F(8, 10), F(14, 10))
    assert (t.supports, t.best_response) == (False, (28, 26, 36))
    assert (net_at(FRANK, t, t.best_response), net_at(FRANK, t, FRANK.b)) == (F(374, 9), F(745, 18))
    assert t.advantage == F(1, 6)
    assert "fails" in repr(t)


def test_lp_prices_support_the_papers_efficient_point():
    assert not is_efficient(FRANK)
    assert efficient_point(FRANK) == (28, 26, 36)
    assert is_efficient(FRANK.with_rhs([28, 26, 36]))
    t = two_part_tariff(FRANK)
    assert t.below == t.above == t.lp == (F(1, 5), F(2, 5), 1)
    assert (t.supports, t.best_response) == (True, (28, 26, 36))
    assert pickle.loads(pickle.dumps(t)) == t
    assert "<table>" in t._repr_html_()


def test_the_papers_subsidy_can_divide_by_zero():
    t = two_part_tariff(FRANK.with_rhs([28, 26, 36]), method="frank")  # f_b = 0.
    assert t.below == t.above == t.lp
    assert t.supports


def test_the_papers_subsidy_can_fail_at_an_efficient_point():
    model = Model([11, 12, 11], [[4, 7, 6], [5, 6, 2]], [39, 24], maximize=True)
    assert is_efficient(model)
    t = two_part_tariff(model, method="frank")
    assert (t.below, t.supports) == ((F(1, 6), F(1, 2)), False)
    assert net_at(model, t, (38, 20)) - net_at(model, t, model.b) == F(13, 6) - 1 <= t.advantage
    tightest = two_part_tariff(model)
    assert tightest.supports
    assert min(tightest.below) > 0


def resource_case(generator, maximize):
    """A model with A > 0, and every plan that could matter to a buyer with its use and value."""
    columns, rows = generator.randint(2, 3), generator.randint(1, 3)
    A = [[generator.randint(1, 7) for _ in range(columns)] for _ in range(rows)]
    c = [generator.randint(1, 12) for _ in range(columns)]
    b = [generator.randint(5, 30) for _ in range(rows)]
    model = Model(c, A, b, "<=" if maximize else ">=", maximize=maximize, upper=6)
    plans = itertools.product(range(7), repeat=columns)
    return model, [([dot(row, x) for row in A], dot(c, x)) for x in plans]


@pytest.mark.parametrize("maximize", [True, False])
def test_tightest_tariffs_are_supporting_positive_and_least(maximize):
    optimize = pytest.importorskip("scipy.optimize")
    generator, sign, seen = random.Random(5), 1 if maximize else -1, set()
    for _ in range(30):
        model, plans = resource_case(generator, maximize)
        if (best := gomory.solve(model).objective) is None:
            continue
        t = two_part_tariff(model)
        assert t.supports
        assert all(sign * (net(t, v, b) - net(t, best, t.allowance)) <= 0 for b, v in plans)

        changes = [[sign * (u - a) for u, a in zip(b, t.allowance, strict=True)] for b, _ in plans]
        gains = [sign * (v - best) for _, v in plans]
        assert {tuple(d) for d, g in zip(changes, gains, strict=True) if max(d) <= 0 <= g} == {
            (0,) * len(t.lp)
        }
        refunds = t.below if maximize else t.above
        assert all(r > 0 for r, price in zip(refunds, t.lp, strict=True) if price)

        uses = [[min(v, 0) for v in d] + [-max(v, 0) for v in d] for d in changes]
        limits = [float(dot(t.lp, d) - g) for d, g in zip(changes, gains, strict=True)]
        totals = []
        for floor in (0, F(1, sum(t.allowance) or 1)):
            bounds = [(0, float(max(0, p - floor))) for p in t.lp] + [(0, None)] * len(t.lp)
            totals.append(optimize.linprog([1] * len(bounds), uses, limits, bounds=bounds).fun)
        total = float(sign * (sum(t.above) - sum(t.below)))
        least = total == pytest.approx(totals[0])
        assert least or totals[1] is None or total == pytest.approx(totals[1])
        seen.add((least, total > 0))
    assert {(True, True), (True, False)} <= seen


@pytest.mark.parametrize("maximize", [True, False])
def test_franks_best_response_is_the_best_purchase(maximize):
    generator, sign, verdicts = random.Random(6), 1 if maximize else -1, set()
    for _ in range(30):
        model, plans = resource_case(generator, maximize)
        if gomory.solve(model).objective is None:
            continue
        t = two_part_tariff(model, method="frank")
        best = max(sign * net(t, value, b) for b, value in plans)
        assert sign * net_at(model, t, t.best_response) == best
        assert best - sign * net_at(model, t, model.b) == t.advantage
        assert t.supports == (t.advantage == 0)
        verdicts.add(t.supports)
    assert verdicts == {True, False}


@pytest.mark.parametrize("size", [1, 2**63])
def test_tariffs_for_models_of_any_shape(size):
    generator, count = random.Random(7), 0
    for _ in range(60):
        model, points = random_case(generator, size)
        if (best := optimum(model, model.b)) is None:
            continue
        t, sign, z = (
            two_part_tariff(model),
            1 if model.maximize else -1,
            gomory.ValueFunction(model),
        )
        assert t.supports
        assert t.allowance == efficient_point(model)
        assert is_efficient(model) == (t.allowance == model.b)
        assert is_efficient(model.with_rhs(t.allowance))
        assert optimum(model, t.allowance) == best
        for _ in range(20):
            moves = generator.choices([0, 0, 1, -1, 2, -3, F(1, 100), F(-1, 100)], k=len(model.b))
            points.append([a + move for a, move in zip(t.allowance, moves, strict=True)])
        for b in points:
            if (value := z(b).objective) is not None:
                assert sign * (net(t, value, b) - net(t, best, t.allowance)) <= 0
        count += 1
    assert count > 20


def test_a_refund_stays_positive_where_the_least_total_would_zero_it():
    found = 0
    generator = random.Random(8)
    for _ in range(80):
        A = [[generator.randint(0, 9) for _ in range(4)] for _ in range(3)] + [[1] * 4]
        b = [generator.randint(10, 40) for _ in A]
        t = two_part_tariff(Model([generator.randint(1, 20) for _ in A], A, b, maximize=True))
        assert all(low > 0 for low, price in zip(t.below, t.lp, strict=True) if price)
        found += F(1, sum(t.allowance)) in t.below
    assert found


def test_where_there_is_no_tariff():
    for model, message in [
        (Model([1], [[2]], [3], "="), "infeasible, so it has no two-part tariff"),
        (Model([1], [[2]], [3], ">=", maximize=True), "unbounded"),
        (Model([1, 0], [[1, 0], [0, 1]], [3, 3], ">="), "row 'r2' can be tightened without end"),
    ]:
        with pytest.raises(InputError, match=message):
            two_part_tariff(model)
    assert not is_efficient(model)
    with pytest.raises(InputError, match="'x1' is continuous"):
        two_part_tariff(Model([1], [[2]], [3], integer=False), method="frank")
    with pytest.raises(InputError, match="method must be"):
        two_part_tariff(FRANK, method="best")
    with pytest.raises(TimeoutError):
        two_part_tariff(FRANK, time_limit=0)
