"""A point with a huge or a long number is answered, and does not slow the others down."""

import numpy as np
import pytest
from oracle import assert_proves

import gomory
from benchmarks import planning_models
from gomory import Model, ValueFunction

WORKLOAD = planning_models.planning_workload("dispatch", 0)
MODEL, POINTS = Model(**WORKLOAD.model), WORKLOAD.points(4000)
ODD = [(-1, -1e15), (0, 1e15), (-2, 0.1 + 0.2 - 0.3), (-2, 1000 / 3), (-1, 1e-11)]


def sweep_of(points, first=None, **options):
    """Also returns the most that any form of the model scales a row by."""
    z = ValueFunction(MODEL, threads=1, tidy=False)
    if first is not None:
        z(first)
    sweep = z.sweep(points, **options)
    return sweep, max(z._solvers.plain.form.row_scales)


def work_of(sweep):
    return sum(counts["work"] for counts in sweep.statistics.values())


@pytest.mark.parametrize(("row", "value"), ODD)
def test_later_points_cost_no_more(row, value):
    odd = POINTS[0].copy()
    odd[row] = value
    (usual, scale), (after, later_scale) = sweep_of(POINTS), sweep_of(POINTS, odd)
    assert (after.x_float[usual.status == 0] == usual.x_float[usual.status == 0]).all()
    assert work_of(after) < 1.3 * work_of(usual)
    assert later_scale == scale


@pytest.mark.parametrize("places", [[0], [777, 778, 3999], range(5, 4000, 400)])
@pytest.mark.parametrize("by_name", [False, True])
@pytest.mark.parametrize(("row", "value"), ODD)
def test_among_others(row, value, by_name, places):
    points = POINTS.copy()
    points[places, row] = value
    named = dict(zip(MODEL.rows, points.T, strict=True))
    named[f"{MODEL.columns[1]}.upper"] = np.arange(4000) + 10**5
    usual = sweep_of(POINTS)[0]
    sweep = ValueFunction(MODEL, threads=1, tidy=False).sweep(named if by_name else points)
    same = np.delete(np.arange(4000), places)
    assert np.array_equal(sweep.objective[same], usual.objective[same], equal_nan=True)
    assert work_of(sweep) < 1.6 * work_of(usual)
    assert (sweep.to_frame(exact=False)[list(MODEL.rows)].to_numpy() == points).all()
    exact = Model(**WORKLOAD.model, tidy=False)
    for place in places:
        model = exact.with_rhs(points[place])
        assert_proves(sweep[place], model, model.b, gomory.solve(model).objective)


def test_the_tree_follows_when_huge_points_become_the_rule():
    z = ValueFunction(MODEL, threads=1)
    z.sweep(POINTS)
    huge = POINTS.copy()
    huge[:, -1] = -1e11
    assert z.sweep(huge).routes["shared tree"] > 3000
