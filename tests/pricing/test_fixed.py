"""Fixed-integer prices: Scarf's plants, and duality on random models."""

import random

from oracle import dot, is_feasible, optimum, random_case

from gomory import Model, ValueFunction, fixed_integer_prices

SCARF = Model(
    [53, 30, 3, 2],
    [[-16, 0, 1, 0], [0, -7, 0, 1], [0, 0, 1, 1]],
    [0, 0, 61],
    ["<=", "<=", ">="],
    integer=[True, True, False, False],
    rows=["large", "small", "demand"],
    columns=["n1", "n2", "q1", "q2"],
)


def test_scarfs_cost_table():
    costs = [347, 352, 362, 365, 375, 378, 388, 391, 396, 404, 409, 419, 422, 432, 435, 440]
    assert [s.objective for s in ValueFunction(SCARF).sweep({"demand": range(55, 71)})] == costs


def test_scarfs_prices():
    prices = fixed_integer_prices(SCARF)
    assert prices.x == (3, 2, 47, 14)
    assert prices.rows == (0, -1, 3)
    assert prices.columns == (53, 23, 0, 0)
    assert repr(prices).splitlines()[-3].split() == ["column", "n2", "2", "23"]


def test_prices_prove_the_optimum_of_the_fixed_program():
    generator, count = random.Random(1), 0
    for _ in range(80):
        model, _ = random_case(generator, continuous=generator.randint(0, 3))
        if (best := optimum(model, model.b)) is None:
            continue
        prices, sign = fixed_integer_prices(model), 1 if model.maximize else -1
        x = prices.x
        assert is_feasible(model, model.b, x)
        assert dot(model.c, x) + model.offset == best
        for j, price in enumerate(prices.columns):
            assert model.c[j] == dot(prices.rows, [row[j] for row in model.A]) + price
            if price and not model.integer[j]:
                assert x[j] == (model.upper if sign * price > 0 else model.lower)[j]
        for i, price in enumerate(prices.rows):
            slack = abs(dot(model.A[i], x) - model.b[i])
            if price and model.senses[i] != "=":
                near = (sign * price > 0) == (model.senses[i] == "<=")
                assert slack == (0 if near else model.ranges[i])
        count += 1
    assert count > 30
