"""Gomory-Baumol prices."""

import pickle

import pytest
from cutting.cases import EXAMPLE, dot, general_model, optimum, packing_model, relaxable

import gomory


def assert_identity(model, prices):
    for j, cost in enumerate(model.c):
        assert cost == dot(prices.rows, [row[j] for row in model.A]) - prices.columns[j]


def test_the_identity_and_the_signs_hold_on_every_kind_of_model(scale):
    imputed = 0
    for model in map(general_model, range(scale(400))):
        if optimum(model) is None:
            with pytest.raises(gomory.InputError, match="infeasible"):
                gomory.baumol_prices(model)
            continue
        prices = gomory.baumol_prices(model)
        assert_identity(model, prices)
        for price, sense, width in zip(prices.rows, model.senses, model.ranges, strict=True):
            if sense != "=" and width is None:
                assert price * (1 if model.maximize == (sense == "<=") else -1) >= 0
        imputed += prices.rows != gomory.relax(model).prices
    assert imputed


def test_they_are_the_lp_prices_where_the_recursion_is_valid():
    kinds = set()
    for model in relaxable(packing_model, 150):
        prices = gomory.baumol_prices(model)
        assert_identity(model, prices)
        assert min(*prices.rows, *prices.columns) >= 0
        same = prices.rows == gomory.relax(model).prices
        kinds.add((gomory.Recursion(model).final.feasible, same))
    assert kinds == {(True, True), (False, True), (False, False)}


def test_the_identity_holds_after_many_cuts():
    counts = []
    for model in gomory.Family("product-mix", 30, variables=8, rows=4):
        prices = gomory.baumol_prices(model)
        assert_identity(model, prices)
        assert min(*prices.rows, *prices.columns) >= 0
        counts.append(prices.cuts)
    assert max(counts) > 100


def test_the_papers_example():
    prices = gomory.baumol_prices(EXAMPLE)
    assert (prices.rows, prices.columns) == (gomory.relax(EXAMPLE).prices, (0, 0, 0))
    assert pickle.loads(pickle.dumps(prices)) == prices
    assert "row     x2      0.4" in repr(prices)


def test_errors_and_limits():
    with pytest.raises(gomory.InputError, match="unbounded"):
        gomory.baumol_prices(gomory.Model([-1], [[-2]], [1]))
    with pytest.raises(gomory.InputError, match="continuous"):
        gomory.baumol_prices(gomory.Model([1], [[2]], [1], integer=False))
    with pytest.raises(gomory.InputError, match="max_cuts = 0"):
        gomory.baumol_prices(EXAMPLE, max_cuts=0)
    with pytest.raises(TimeoutError):
        gomory.baumol_prices(EXAMPLE, time_limit=0)
