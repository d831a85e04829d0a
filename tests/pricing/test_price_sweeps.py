"""Prices over a sweep, and prices for some rows only."""

import pickle
from fractions import Fraction
from random import Random

import numpy as np
import pytest
from mixed_oracle import SHAPES, random_mixed_case
from oracle import random_case
from scenarios import LAYOUTS, random_scenarios, rebuilt

import gomory
from benchmarks.planning_models import planning_workload
from gomory import InputError, Model, ValueFunction


def check_prices(z, table, rows=None, step=1, **options):
    """Each line is what one call gives for the model with that point's whole columns held."""
    priced = z.price_sweep(table, rows=rows, **options)
    tops, bottoms = priced.exact()
    places = [z.model.rows.index(name) for name in priced.rows]
    for index in range(0, len(priced), step):
        solution = priced.sweep[index]
        if solution.x is None:
            assert np.isnan(priced.prices[index]).all()
            assert not bottoms[index].any()
            continue
        model = rebuilt(z.model, z.parameters, {k: v[index] for k, v in table.items()})
        held = {
            f"{name}.{end}": value
            for name, value, whole in zip(model.columns, solution.x, model.integer, strict=True)
            for end in ("lower", "upper")
            if whole
        }
        expected = gomory.fixed_integer_prices(rebuilt(model, {}, held)).rows
        found = [Fraction(int(a), int(b)) for a, b in zip(tops[index], bottoms[index], strict=True)]
        assert found == [expected[i] for i in places]
        assert priced.prices[index].tolist() == list(map(float, found))
    return priced


@pytest.mark.parametrize("shape", SHAPES)
def test_random_models(shape):
    for seed in range(8):
        random = Random(seed)
        case = random_mixed_case(random, shape)
        model, rows = case.model, random.choice((None, "r[12]"))
        table = dict(zip(model.rows, zip(*case.points(random, 200), strict=True), strict=True))
        check_prices(ValueFunction(model), table, rows, 11)
        parameters, table = random_scenarios(random, model, LAYOUTS[seed % 4], 40)
        check_prices(ValueFunction(model, parameters=parameters), table, rows, 4, time_limit=60)


@pytest.mark.parametrize("name", ["dispatch", "depots", "commitment", "storage"])
def test_planning_models(name):
    workload = planning_workload(name, 0)
    model, points = Model(**workload.model), workload.points(30)
    table = {row: [Fraction(str(v)) for v in points[:, i]] for i, row in enumerate(model.rows)}
    priced = check_prices(ValueFunction(model), table, step=10)
    assert np.nanmax(np.abs(priced.prices)) > 0


def test_the_result():
    mill = Model([50, 3, 9], [[0, 1, 1], [-16, 1, 0]], [9, 0], ["=", "<="], integer=[1, 0, 0])
    priced = ValueFunction(mill).price_sweep({"r1": [-1, 4, 20]}, rows=["r2", "r1"])
    assert repr(pickle.loads(pickle.dumps(priced))).splitlines()[1:] == [
        "point    r1    r2",
        "    0  none  none",
        "    1     9    -6",
        "    2     9    -6",
    ]
    assert ValueFunction(mill).price_sweep({"r1": []}).prices.shape == (0, 2)
    assert np.isnan(ValueFunction(mill).price_sweep({"r1": [4]}, time_limit=0).prices).all()
    pytest.importorskip("pandas")
    assert priced.to_frame()["price r1"].tolist() == [None, 9, 9]
    assert priced.to_frame(exact=False)["price r2"].dtype == float


def test_rows_are_names_or_patterns():
    names = ["d[1]", "d[2]", "d1", "d*", "cap"]
    z = ValueFunction(Model([1], [[1]] * 5, [3] * 5, maximize=True, rows=names))
    for rows, expected in [
        ("d*", ["d*"]),
        ("d[*]", ["d[1]", "d[2]"]),
        ("d[1]", ["d[1]"]),
        ("d[0-9]", ["d1"]),
        (["c*", "d?", "cap"], ["cap", "d1", "d*"]),
    ]:
        assert list(z.marginals(rows=rows).rows) == expected
    with pytest.raises(InputError, match="did you mean 'cap'"):
        gomory.next_steps(z.model, rows=["caps"])


def test_chosen_rows_leave_the_others_as_constraints():
    checked = 0
    for seed in range(120):
        random = Random(seed)
        model = random_case(random, continuous=0)[0]
        optimum = gomory.solve(model).objective
        if optimum is None or len(model.b) < 2 or len(model.c) > 3:
            continue
        i, checked = random.randrange(len(model.b)), checked + 1
        name, everything = model.rows[i], gomory.next_steps(model)
        steps = gomory.next_steps(model, rows=name)
        assert (steps.rows, steps.step, steps.spare) == (
            (name,),
            everything.step[i : i + 1],
            everything.spare[i : i + 1],
        )
        if steps.spare[0] is None:
            continue
        point = gomory.efficient_point(model, rows=name)
        assert point[:i] + point[i + 1 :] == model.b[:i] + model.b[i + 1 :]
        assert gomory.is_efficient(model, rows=name) == (point == model.b)
        tariff = gomory.two_part_tariff(model, rows=name)
        assert (tariff.rows, tariff.allowance, tariff.supports) == ((name,), (point[i],), True)
        sign, z = 1 if model.maximize else -1, ValueFunction(model)
        for change in (Fraction(k, 2) for k in range(-30, 31)):
            if (value := z({name: point[i] + change}).objective) is not None:
                rate = tariff.above[0] if change > 0 else tariff.below[0]
                assert sign * (value - rate * change - optimum) <= 0
    assert checked > 30
