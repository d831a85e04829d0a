"""A curve equals the value function at each breakpoint, beside it, and at random points."""

import pickle
from fractions import Fraction
from itertools import pairwise
from random import Random

import pytest
from medium_models import KINDS, random_medium_case
from mixed_oracle import SHAPES, random_mixed_case
from oracle import random_case
from scenarios import random_scenarios, rebuilt
from switches import ACCELERATIONS, using

import gomory
from benchmarks.planning_models import planning_workload
from gomory import InputError, Model, Status, ValueFunction

TINY = Fraction(1, 10**30)


def check_curve(z, name, low, high, random):
    curve = z.curve(name, low, high)
    pieces = curve.pieces
    assert (pieces[0].low, pieces[-1].high) == (low, high)
    assert pieces[0].includes_low
    assert pieces[-1].includes_high
    for left, right in pairwise(pieces):
        assert left.high == right.low
        assert left.includes_high != right.includes_low
        assert (left.at_high, left.slope, left.whole) != (
            right.at_low,
            right.slope,
            right.whole,
        ) or (left.status != right.status)
    places = [p.high + move for p in pieces[:60] for move in (-TINY, 0, TINY)] + [low]
    places += [low + (high - low) * Fraction(random.randrange(997), 997) for _ in range(20)]
    for place in (place for place in places if low <= place <= high):
        assert curve(place) == z({name: place}).objective
    for piece in random.sample(pieces, min(len(pieces), 4)):
        middle = piece.low + (piece.high - piece.low) * Fraction(random.randint(1, 99), 100)
        assert z({name: middle}).status == piece.status
        if piece.whole is not None:
            held = {f"{k}.{end}": v for k, v in piece.whole.items() for end in ("lower", "upper")}
            model = rebuilt(z.model, z.parameters, {name: middle})
            assert ValueFunction(model)(held).objective == curve(middle)
    return curve


def random_curve(random, model, reach):
    growth = random_scenarios(random, model, "few", 1)[0]["growth"]
    z, column = ValueFunction(model, parameters={"growth": growth}), random.choice(model.columns)
    name = random.choice([*model.rows[:3] * 2, "growth", f"{column}.upper", f"{column}.lower"])
    centre = dict(zip(model.rows, model.b, strict=True)).get(name, 0)
    ends = (centre + sign * Fraction(random.randint(0, 3 * reach), 3) for sign in (-1, 1))
    return check_curve(z, name, *ends, random)


@pytest.mark.parametrize("continuous", [0, 1, 2, 4])
@pytest.mark.parametrize("size", [1, 2**63])
def test_models_of_any_shape(continuous, size):
    counts = []
    for seed in range(40):
        random = Random(seed)
        model = random_case(random, size, continuous=continuous)[0]
        counts.append(len(random_curve(random, model, 12).pieces))
    assert max(counts) > 2


@pytest.mark.parametrize("shape", SHAPES)
def test_planning_models(shape):
    for seed in range(10):
        random = Random(seed)
        case = random_mixed_case(random, shape)
        row, span = random.choice(list(case.spans.items()))
        check_curve(ValueFunction(case.model), case.model.rows[row], *span, random)
        random_curve(random, case.model, 9)


@pytest.mark.parametrize("kind", KINDS)
def test_by_branch_and_cut(kind):
    with using([*ACCELERATIONS, "all sparse"]):
        random_curve(Random(1), random_medium_case(Random(1), kind)[0], 5)


def test_the_demand_curve_of_dispatch(tmp_path):
    model = Model(**planning_workload("dispatch", 0).model)
    curve = check_curve(ValueFunction(model), model.rows[-2], 0, 3000, Random(0))
    assert curve.pieces[-1].status == Status.INFEASIBLE
    assert any(a.at_high != b.at_low for a, b in pairwise(curve.pieces[:-1]))
    assert pickle.loads(pickle.dumps(curve)).pieces == curve.pieces
    pytest.importorskip("pandas")
    exact, rough = curve.to_frame(), curve.to_frame(exact=False)
    assert exact["slope"].tolist() == [piece.slope for piece in curve.pieces]
    assert (rough["slope"].dtype, rough["x1"].isna().iloc[-1]) == (float, True)
    pytest.importorskip("matplotlib")
    assert curve.plot(tmp_path / "curve.png").axes[1].get_xlabel() == model.rows[-2]


def test_the_work_follows_the_pieces_and_not_the_range():
    model = Model([7, 3, 0], [[5 * 10**12, 3 * 10**12, 1]], [0], maximize=True, upper=[2, 2, None])
    curve = ValueFunction(model).curve("r1", -1, 10**30)
    assert [piece.at_low for piece in curve.pieces] == [None, 0, 3, 7, 10, 14, 17, 20]
    assert curve.pieces[2].low == 3 * 10**12


def test_gaps_and_unbounded_stretches():
    curve = ValueFunction(Model([1], [[2]], [0], "=")).curve("r1", 1, 4)
    assert [(p.low, p.high, p.at_low) for p in curve.pieces] == [
        (1, 2, None),
        (2, 2, 1),
        (2, 4, None),
        (4, 4, 2),
    ]
    endless = Model([0, -1], [[2, 0]], [0], "<=")
    pieces = ValueFunction(endless).curve("r1", -3, 9).pieces
    assert [(p.high, p.status) for p in pieces] == [(0, Status.INFEASIBLE), (9, Status.UNBOUNDED)]


def test_refusals():
    z = ValueFunction(Model([5], [[2]], [7], maximize=True))
    for arguments, message in [
        (("r1", 0, 10**9), "more than 50 pieces"),
        (("r1", 3, 2), "is above its high"),
        (("x1.cost", 0, 1), "moves a cost"),
        (("x1.uper", 0, 1), "did you mean 'x1.upper'"),
        (("r1", 0, float("inf")), "high is infinite"),
    ]:
        with pytest.raises(InputError, match=message):
            z.curve(*arguments, max_pieces=50)
    with pytest.raises(InputError, match="does not reach 9"):
        z.curve("r1", 0, 8)(9)
    with pytest.raises(TimeoutError):
        z.curve("r1", 0, 8, time_limit=0)
    assert gomory.solve(z.model).objective == z.curve("r1", 7, 7, time_limit=60)(7)
