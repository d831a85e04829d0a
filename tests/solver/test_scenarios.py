"""Bounds, costs and parameters as points."""

import pickle
import time
from collections import Counter
from fractions import Fraction
from random import Random

import numpy as np
import pytest
from medium_models import KINDS, random_medium_case
from mixed_oracle import SHAPES, random_mixed_case
from oracle import SIZES, optimum, random_case
from scenarios import LAYOUTS, check_scenarios, random_scenarios, rebuilt
from switches import ACCELERATIONS, using, wide_numbers

import gomory
from benchmarks.planning_models import planning_workload
from gomory import Grid, InputError, Model, Parameter, Solution, Status, ValueFunction

PLAN = Model(
    [4, 5, 1],
    [[3, 2, 0], [1, 4, 0], [3, 3, 1]],
    [28, 27, 36],
    maximize=True,
    upper=[20, None, None],
    rows=["labour", "timber", "space"],
    columns=["tables", "desks", "stools"],
)
PARAMETERS = {
    "growth": Parameter(1, rows={"labour": 28, "timber": 27}, upper={"tables": 10}),
    "wage": Parameter(2, costs={"tables": "-1.5", "desks": -1}),
}
Z = ValueFunction(PLAN, parameters=PARAMETERS)


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("size", SIZES[::2])
def test_any_points_equal_the_rebuilt_model(layout, size):
    for seed in range(40):
        random = Random(seed)
        model = random_case(random, size)[0]
        parameters, table = random_scenarios(random, model, layout, 30)
        z = ValueFunction(model, parameters=parameters, threads=1 + seed % 2)
        check_scenarios(z, table, range(0, 30, 3), solutions=seed % 5 > 0, time_limit=60)


@pytest.mark.parametrize("shape", SHAPES)
def test_planning_models_equal_the_rebuilt_model(shape):
    routes = Counter()
    for seed in range(12):
        random = Random(seed)
        model = random_mixed_case(random, shape).model
        parameters, table = random_scenarios(random, model, LAYOUTS[seed % 4], 400)
        z = ValueFunction(model, parameters=parameters)
        routes += check_scenarios(z, table, range(0, 400, 29))
        # A second sweep meets what the first has left behind.
        table = random_scenarios(random, model, LAYOUTS[seed % 3], 20)[1]
        check_scenarios(z, table, range(0, 20, 5))
    assert routes["reuse"]


@pytest.mark.parametrize("kind", KINDS)
def test_branch_and_cut_serves_them_too(kind):
    for seed in range(4):
        random = Random(seed)
        model = random_medium_case(random, kind)[0]
        parameters, table = random_scenarios(random, model, LAYOUTS[seed], 9)
        with using([*ACCELERATIONS, "all sparse"]):
            z = ValueFunction(model, parameters=parameters)
            sweep = z.sweep(table)
        for index, ours in enumerate(sweep):
            point = {name: values[index] for name, values in table.items()}
            assert ours.objective == gomory.solve(rebuilt(model, parameters, point)).objective


def test_costs_and_tighter_bounds_equal_enumeration():
    def enumerated(model):
        value = optimum(model, model.b)
        return Solution(Status.INFEASIBLE if value is None else Status.OPTIMAL, value)

    for seed in range(30):
        random = Random(seed)
        model = random_case(random)[0]
        table = {
            "x1.upper": [random.choice((0, 1, Fraction(5, 2))) for _ in range(24)],
            "x1.lower": [0] * 24,
            f"{model.columns[-1]}.cost": [Fraction(k - 12, 2) for k in range(24)],
        }
        with wide_numbers() if seed % 3 == 0 else using(ACCELERATIONS):
            check_scenarios(ValueFunction(model), table, range(0, 24, 2), enumerated)


def test_franks_method_takes_them():
    table = {"wage": [1, 2, 2, 3.5], "desks.upper": [9, 2, 3, 4], "growth": [1, 1, 0.5, 1]}
    frank, auto = Z.sweep(table, method="frank"), Z.sweep(table)
    assert [s.objective for s in frank] == [s.objective for s in auto]


def test_a_line_of_prices_takes_a_few_solves():
    model = Model(**planning_workload("dispatch", 0).model)
    z = ValueFunction(model, threads=1)
    table = {"x2.cost": [Fraction(k, 500) for k in Random(0).sample(range(20_000), 20_000)]}
    routes = check_scenarios(z, table, range(0, 20_000, 400))
    assert routes.total() == 20_000
    assert routes["reuse"] > 19_800


@pytest.mark.parametrize("shape", ["plain", "ties", "big M", "binary"])
def test_scattered_points_are_settled_between_knots(shape):
    reused = 0
    for seed in range(3):
        random = Random(seed)
        case = random_mixed_case(random, shape)
        table = dict(
            zip(case.model.rows, zip(*case.points(random, 8000), strict=True), strict=True)
        )
        table["r1"] = [value + Fraction(random.randrange(9000), 1000) for value in table["r1"]]
        table["price"] = [Fraction(random.randrange(-9000, 9000), 1000) for _ in range(8000)]
        parameters = {"price": Parameter(0, costs={"x1": 1, case.model.columns[-1]: "-1/3"})}
        routes = check_scenarios(
            ValueFunction(case.model, parameters=parameters), table, range(0, 8000, 97)
        )
        assert routes.total() == 8000
        reused += routes["reuse"]
    assert reused > 4000


def test_bounds_run_on_the_shared_tree():
    workload = planning_workload("dispatch", 0)
    model, rng = Model(**workload.model), np.random.default_rng(0)
    table = {
        model.rows[-2]: [Fraction(str(v)) for v in workload.points(3000)[:, -2]],
        "x2.upper": rng.integers(0, 400, 3000).tolist(),
        "x3.lower": rng.integers(0, 2, 3000).tolist(),
    }
    routes = check_scenarios(ValueFunction(model, threads=1), table, range(0, 3000, 100))
    assert routes["shared tree"] > 2900


def test_floats_in_full_and_unrelated_denominators():
    rng, model = np.random.default_rng(0), random_mixed_case(Random(3), "plain").model
    z = ValueFunction(model, parameters={"p": Parameter(0, {"r1": 1}, costs={"x1": 2})}, tidy=False)
    floats = {"p": rng.uniform(-3, 3, 300), "x1.upper": rng.uniform(0, 900, 300)}
    exact = {name: [Fraction(repr(v)) for v in values.tolist()] for name, values in floats.items()}
    check_scenarios(z, exact, range(0, 300, 30))
    assert [s.objective for s in z.sweep(floats)] == [s.objective for s in z.sweep(exact)]
    uneven = {name: [Fraction(k * k % 977, 211 + k) for k in range(240)] for name in floats}
    check_scenarios(z, uneven, range(0, 240, 20))


def test_crossed_bounds_are_an_infeasible_point():
    sweep = Z.sweep({"tables.lower": [0, 3, 21, 3], "tables.upper": [0, 2, 20, 3]})
    assert sweep.status.tolist() == [0, 2, 2, 0]
    crossed = Model([1], [[1]], [9], lower=5, upper=4)
    assert ValueFunction(crossed).sweep({"x1.upper": [4, 5]}).status.tolist() == [2, 0]


def test_costs_decide_whether_a_point_is_unbounded():
    z = ValueFunction(Model([1, 1], [[1, -1]], [3], integer=[True, False]))
    sweep = z.sweep({"x1.cost": range(-20, 20), "x2.cost": 1})
    assert sweep.status.tolist() == [3] * 19 + [0] * 21
    assert sweep.objective[19:].tolist() == [-3] + [0] * 20


def test_every_way_of_naming_points_agrees():
    pandas = pytest.importorskip("pandas")
    grid = Grid({"growth": [1, 1.1], "desks.upper": range(3), "stools.cost": [1, "4/3"]})
    sweep = Z.sweep(grid)
    frame = sweep.to_frame()
    assert list(frame)[:7] == [*grid.rows, *PLAN.rows, "status"]
    assert frame["labour"].tolist() == [28] * 6 + [Fraction(154, 5)] * 6
    expected = [s.objective for s in sweep]
    given = frame[list(grid.rows)]
    assert [s.objective for s in Z.sweep(given.rename(columns=str.upper))] == expected
    assert [s.objective for part in Z.chunks(given, size=5) for s in part] == expected
    assert [Z(line).objective for _, line in given.iterrows()] == expected
    assert [Z(line).objective for line in given.to_dict("records")] == expected
    assert pickle.loads(pickle.dumps(sweep)).to_frame().equals(frame)
    assert [s.objective for s in pickle.loads(pickle.dumps(Z)).sweep(grid)] == expected
    assert sweep.to_frame(exact=False)["objective"].dtype == np.float64
    assert len(Z.sweep(pandas.DataFrame({"wage": [], "desks.upper": []})).to_frame()) == 0
    assert Z().objective == 52


def test_a_row_wins_over_a_bound_of_its_name():
    z = ValueFunction(Model([1], [[2]], [8], maximize=True, rows=["x1.upper"]))
    assert z({"x1.upper": 6}).objective == 3


def test_a_parameter_is_a_value():
    parameter = Parameter(0.5, rows={"a": "2/3"}, costs={"x": 1.5})
    assert parameter == pickle.loads(pickle.dumps(parameter)) != Parameter(0.5)
    assert eval(repr(parameter)) == parameter
    assert len({parameter, Parameter("1/2", {"a": Fraction(2, 3)}, costs={"x": "1.5"})}) == 1
    with pytest.raises(AttributeError, match="immutable"):
        parameter.value = 1
    noisy = {"p": Parameter(0, rows={"labour": 0.1 + 0.2})}
    assert ValueFunction(PLAN, parameters=noisy, tidy=True).parameters["p"].rows == {
        "labour": Fraction(3, 10)
    }


@pytest.mark.parametrize(
    ("name", "hint"),
    [
        ("tables.uper", "'tables.upper'"),
        ("table.cost", "'tables.cost'"),
        ("desks.max", "'desks.upper'"),
        ("desks_lower", "'desks.lower'"),
        ("desks", "'desks.upper', 'desks.lower' or 'desks.cost'"),
        ("growht", "'growth'"),
        ("labor", "'labour'"),
    ],
)
def test_an_unknown_name_gets_the_nearest(name, hint):
    for call in (Z, Z.sweep, Z.marginal, lambda point: Z.sweep(Grid({name: [1]}))):
        with pytest.raises(InputError, match=f"did you mean {hint}"):
            call({name: 1})


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ([Parameter(1)], "must map names"),
        ({"p": 3}, "must be a gomory.Parameter"),
        ({"labour": Parameter(1)}, "name of a row"),
        ({"desks.cost": Parameter(1)}, "name of a column's cost"),
        ({"p": Parameter(1, rows={"labor": 1})}, "no row of that name; did you mean 'labour'"),
        ({"p": Parameter(1, costs={"desk": 1})}, "no column of that name; did you mean 'desks'"),
        ({"p": Parameter(1, upper={"desks": 1})}, "upper bound of 'desks', which has none"),
    ],
)
def test_bad_parameters(parameters, message):
    with pytest.raises(InputError, match=message):
        ValueFunction(PLAN, parameters=parameters)


def test_marginal_values_of_any_name():
    names = ["labour", "tables.upper", "desks.cost", "growth", "wage"]
    point = {"tables.upper": 3, "growth": Fraction(9, 10), "wage": Fraction(7, 3)}
    found, start = Z.marginals(point, rows=names), {"labour": 28, "desks.cost": 5} | point

    def value(name, move, **changes):
        model = rebuilt(PLAN, PARAMETERS, start | {name: start[name] + move})
        arguments = {k: getattr(model, k) for k in ("c", "A", "b", "upper", "maximize")}
        return gomory.solve(Model(**arguments, **changes)).objective

    tiny = Fraction(1, 10**6)
    for place, name in enumerate(names):
        below = value(name, -1)
        assert found.up[place] == value(name, 1) - found.objective == Z.marginal({name: 1}, point)
        assert found.down[place] == (None if below is None else found.objective - below)
        rise = value(name, tiny, integer=False) - value(name, 0, integer=False)
        assert found.lp[place] == rise / tiny
    many = Z.marginal_sweep(
        {"wage": [1, Fraction(7, 3)], "tables.upper": 3, "growth": 0.9}, rows=names
    )
    assert many[1] == found
    assert Z.marginals(point).rows == PLAN.rows
    with pytest.raises(InputError, match=r"no 'desks\.upper' to start from"):
        Z.marginals(rows="desks.upper")


@pytest.mark.parametrize("names", [["wage"], ["desks.upper"], ["tables.lower"], ["growth", "wage"]])
def test_plots(names, tmp_path):
    pytest.importorskip("matplotlib")
    sweep = Z.sweep(Grid({name: range(9) for name in names}))
    panels = gomory.plot_sweep(sweep, tmp_path / "z.png").axes
    assert panels[len(names) == 1].get_xlabel() == names[0]
    if len(names) == 1:
        integer, relaxed = (line.get_ydata() for line in panels[0].lines)
        assert integer.tolist() == sweep.objective.tolist()
        assert (relaxed >= integer).all()
        assert (relaxed - integer < 15).all()


def test_variants_share_the_memory():
    workload = planning_workload("setups", 0)
    z = ValueFunction(Model(**workload.model), memory=300_000, threads=1)
    points = dict(zip(z.model.rows[-4:], workload.points(2000)[:, -4:].T, strict=True))
    for price in range(20, 30):
        z.sweep(points | {"x1.cost": price})
        sizes = [solver.sweeper.cache_size for solver in z._solvers._kept.values()]
        assert 0 < sum(sizes) <= 300_000


@pytest.mark.uninstrumented
@pytest.mark.parametrize("decimals", [0, 6])
def test_a_time_limit_stops_it_and_keeps_what_is_proven(decimals):
    workload, rng = planning_workload("lot_sizing", 0), np.random.default_rng(0)
    model = Model(**workload.model)
    table = dict(zip(model.rows[:8:2], workload.points(200_000).T[:8:2], strict=True))
    table["x2.cost"] = rng.uniform(0, 900, 200_000).round(decimals)
    for limit in 0.1 * 1.4 ** np.arange(12):  # The first may all go on reading the points.
        began = time.monotonic()
        sweep = ValueFunction(model).sweep(table, time_limit=limit)
        assert time.monotonic() - began < limit + 3
        if len(proven := np.flatnonzero(sweep.status == Status.OPTIMAL)):
            break
    assert 0 < len(proven) < len(sweep)
    for index in proven[:: len(proven) // 3 + 1]:
        point = {name: Fraction(str(values[index])) for name, values in table.items()}
        assert sweep[index].objective == gomory.solve(rebuilt(model, {}, point)).objective
