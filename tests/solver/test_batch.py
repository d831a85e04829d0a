"""Points as plain arrays, and the short way in that they share with single calls."""

import pickle
import warnings
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import gomory
from gomory import Batch, InputError, Model, Parameter, ValueFunction
from gomory.points import direct

PLAN = Model(
    [4, 5],
    [[3, 2], [1, 4]],
    [28, 27],
    maximize=True,
    upper=[None, 6],
    integer=[True, False],
    rows=["labour", "wood"],
    columns=["chairs", "tables"],
)
INF = np.inf


def objectives(sweep):
    return [answer.objective for answer in sweep]


def test_a_batch_sets_what_it_is_given():
    batch = Batch(
        b=[[28, 27], [30, 40], [28, 27]],
        costs=np.float32([[4, 5], [0.1, 7], [4, 5]]),
        lower=[[0, 0], [0, -INF], [3, 0]],
        upper=[[INF, 6], [2, INF], [2, 6]],
    )
    z = ValueFunction(PLAN)
    sweep = z.sweep(batch)
    assert objectives(sweep) == [49, 70, None]
    assert [gomory.solve(z.model_at(batch[k])).objective for k in range(3)] == [49, 70, None]
    assert z.model_at(batch[1]).c == (Fraction(1, 10), 7)
    assert (z.model_at(batch[1]).upper, z(batch[-2]).objective) == ((2, None), 70)
    for each in (sweep, pickle.loads(pickle.dumps(sweep)), next(z.chunks(batch))):
        for exact in (True, False):
            frame = each.to_frame(exact=exact)
            assert frame["tables.upper"].tolist() == [6, INF, 6]
            assert frame["wood"].tolist() == [27, 40, 27]
    assert "inf" in repr(sweep)
    assert objectives(z.sweep(pickle.loads(pickle.dumps(batch)))) == [49, 70, None]


def test_a_batch_is_a_copy():
    costs = np.array([[4.0, 5.0]])
    sweep = ValueFunction(PLAN).sweep(batch := Batch(costs=costs))
    costs[0, 0] = 9
    assert sweep.to_frame()["chairs.cost"].tolist() == [4]
    with pytest.raises(AttributeError, match="immutable"):
        batch.costs = costs


@pytest.mark.parametrize("repeats", [False, True])
def test_a_long_batch_is_answered_in_parts(monkeypatch, repeats):
    monkeypatch.setattr(direct, "MOST_CELLS", 3000)
    rng = np.random.default_rng(0)
    A = rng.integers(1, 9, (2, 12))
    model = Model([1] * 12, A, [30, 30], maximize=True, upper=2, integer=[True, False] * 6)
    costs = rng.integers(0, 999, (2 if repeats else 600, 12))[
        np.arange(600) % (2 if repeats else 600)
    ]
    upper = np.round(rng.uniform(0, 2, (600, 12)), 1) + (np.arange(600) > 400)[:, None] / 8
    z, batch = ValueFunction(model, tidy=True), Batch(costs=costs / 100, upper=upper)
    sweep = z.sweep(batch, progress=repeats)
    for k in range(0, 600, 37):
        assert sweep[k].objective == gomory.solve(z.model_at(batch[k])).objective
        assert sweep.x_float[k].tolist() == list(map(float, sweep[k].x))
    assert sweep.to_frame(exact=False)["x3.cost"].tolist() == (costs[:, 2] / 100).tolist()


@pytest.mark.parametrize(
    ("arrays", "message"),
    [
        ({}, "needs at least one of"),
        ({"costs": [1, 2]}, r"costs of a Batch has shape \(2,\), but needs two dimensions"),
        ({"costs": 3}, "costs of a Batch must be an array, not int"),
        ({"costs": [[1, 2], [1]]}, "line 1 of costs has 1 value, but line 0 has 2"),
        ({"costs": np.ones((2, 3))}, r"shape \(2, 3\), but needs .* the model's 2 columns"),
        ({"b": np.ones((2, 1)), "costs": np.ones((2, 2))}, "the model's 2 rows"),
        ({"b": np.ones((3, 2)), "upper": np.ones((2, 2))}, "b has 3, upper has 2"),
        ({"costs": np.ones((1, 2), complex)}, "must hold numbers, not complex128"),
        ({"costs": [[1, 2], [3, np.nan]]}, "line 1 of costs, column 'tables' is NaN"),
        ({"costs": np.float16([[INF, 1]])}, "line 0 of costs, column 'chairs' is infinite"),
        ({"lower": [[0, 0], [INF, 0]]}, "line 1 of lower, column 'chairs' is infinite"),
        ({"upper": np.float32([[1, np.nan]])}, "line 0 of upper, column 'tables' is NaN"),
        ({"b": [[1, np.nan]]}, "point 0, row 'wood' is NaN"),
        ({"costs": [[1, "x"]]}, "line 0 of costs, column 'tables' must be a number"),
    ],
)
def test_a_bad_batch_names_the_cause(arrays, message):
    with pytest.raises(InputError, match=message):
        ValueFunction(PLAN).sweep(Batch(**arrays))


def test_a_late_nan_is_found_before_any_work(monkeypatch):
    monkeypatch.setattr(direct, "MOST_CELLS", 4000)
    costs = np.random.default_rng(0).uniform(size=(900, 10)).astype(np.float32)
    costs[888, 3] = np.nan
    z = ValueFunction(Model([1] * 10, [[1] * 10], [3]))
    with pytest.raises(InputError, match="line 888 of costs, column 'x4' is NaN"):
        z.sweep(Batch(costs=costs))
    assert not z._solvers._kept


def test_one_point_is_one_line():
    with pytest.raises(InputError, match="must be one point, but the Batch has 2"):
        ValueFunction(PLAN).model_at(Batch(costs=np.ones((2, 2))))


def test_a_missing_bound_is_refused_where_it_cannot_serve():
    batch = Batch(upper=[[INF, INF], [INF, 3]])
    with pytest.raises(InputError, match="an infinite bound at a point"):
        ValueFunction(PLAN).price_sweep(batch)
    assert ValueFunction(PLAN).price_sweep(Batch(upper=[[INF, 3]])).prices.shape == (1, 2)


VALUES = [
    *(7, True, 10**30, 2.5, 1e22, 1e-20, 0.1 + 0.2, 1 / 3, 123456.789e-9, Fraction(2, 3), "2/3"),
    *(Decimal("0.25"), np.int8(3), np.uint64(2**63 + 1), np.float16(0.1), np.float32(0.1)),
    *(np.float32(3e9), np.float32(1e-30), np.float64(0.7), np.longdouble(0.1), np.array(0.3)),
]


@pytest.mark.parametrize("tidy", [False, True, None])
@pytest.mark.parametrize("name", ["labour", "tables.cost", "tables.upper", "tables.in.wood", "p"])
def test_the_short_way_reads_each_number_as_the_long_way_does(tidy, name):
    def outcome(call):
        moves = Parameter(0.5, {"wood": 2}, upper={"tables": -1}, costs={"chairs": 0.1})
        with warnings.catch_warnings(record=True) as seen:
            warnings.simplefilter("always")
            return call(ValueFunction(PLAN, tidy=tidy, parameters={"p": moves})), len(seen)

    for value in VALUES:
        expected = outcome(lambda z, v=value: gomory.solve(z.model_at({name: v})).objective)
        assert outcome(lambda z, v=value: z({name: v}).objective) == expected, value
        for values in ([value], np.array([value]), np.array([value] * 4)[::-2]):
            assert outcome(lambda z, v=values: z.sweep({name: v})[0].objective) == expected, value
