"""`solve(method="cuts")` and `sweep(method="frank")`."""

import random
import signal
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest
from corpus import CORPUS, entries, needs_corpus, number
from cutting.cases import EXAMPLE, general_model, is_feasible, nearby_points, objective, optimum

import gomory
from gomory import Status
from gomory._kernel.base import Budget
from gomory._kernel.frank import CuttingPlanes
from gomory.cutting.layout import Layout
from gomory.cutting.rules import RULES


def rounding_up(tableau):
    cuts = (tableau.cut({name: -1}) for name in tableau.basic)
    return next(cut for cut in cuts if cut.entering)


CRITERIA = [None, *RULES, rounding_up]


def assert_answers(model, solution, best, b=None):
    assert solution.status == (Status.INFEASIBLE if best is None else Status.OPTIMAL)
    assert solution.objective == solution.bound == best
    if best is not None:
        assert is_feasible(model, solution.x, b)
        assert objective(model, solution.x) == best


def hard_model():
    """Market split: four equalities in 36 binary columns, far beyond cuts."""
    A = np.random.default_rng(0).integers(0, 100, (4, 36))
    return gomory.Model(range(36), A, A.sum(axis=1) // 2, "=", upper=1)


def unbounded_model(seed):
    """Columns with one bound or none, and an objective that is often flat along a ray."""
    rng = random.Random(seed)
    n, m = rng.randint(2, 4), rng.randint(1, 3)
    A = [[rng.randint(-6, 6) for _ in range(n)] for _ in range(m)]
    senses = [rng.choice(["<=", ">=", "="]) for _ in range(m)]
    c = rng.choice([[0] * n, A[0], [rng.randint(-2, 4) for _ in range(n)]])
    ranges = [rng.choice([None, None, 1, 2]) if sense != "=" else None for sense in senses]
    lower = [rng.choice([0, 0, None]) for _ in range(n)]
    b = [rng.randint(-9, 9) for _ in range(m)]
    return gomory.Model(c, A, b, senses, lower=lower, ranges=ranges)


def test_cuts_equal_enumeration_under_every_criterion(scale):
    for model in map(general_model, range(scale(150))):
        best = optimum(model)
        for criterion in CRITERIA:
            assert_answers(model, gomory.solve(model, method="cuts", criterion=criterion), best)


def test_frank_equals_enumeration(scale):
    routes = Counter()
    for seed in range(scale(100)):
        model = general_model(seed)
        points = nearby_points(model, seed, 8)
        z = gomory.ValueFunction(model, threads=1 + seed % 2, memory=[0, 2**20, 2**30][seed % 3])
        sweep = z.sweep(points, method="frank")
        for b, solution in zip(points, sweep, strict=True):
            assert_answers(model, solution, optimum(model, b), b)
        assert not sweep.numerator[sweep.status != Status.OPTIMAL].any()
        routes.update(sweep.routes)
    assert set(routes) >= {"lp", "recursion", "repair"}


def test_frank_where_repair_gives_way_to_gomorys_algorithm():
    routes = Counter()
    for model in gomory.Family("product-mix", 12, variables=8, rows=4):
        z, points = gomory.ValueFunction(model, threads=1), nearby_points(model, 0, 5)
        sweep = z.sweep(points, method="frank")
        for b, solution, true in zip(points, sweep, z.sweep(points), strict=True):
            assert_answers(model, solution, true.objective, b)
        routes.update(sweep.routes)
    assert routes["cuts"]


def test_both_end_on_unbounded_regions(scale):
    statuses = set()
    for seed in range(scale(300)):
        model = unbounded_model(seed)
        points = [model.b, *nearby_points(model, seed, 3)]
        expected = gomory.ValueFunction(model, threads=1).sweep(points)
        found = [*gomory.ValueFunction(model, threads=1).sweep(points, method="frank")]
        found.append(gomory.solve(model, method="cuts", criterion=CRITERIA[seed % len(CRITERIA)]))
        for b, solution, true in zip(
            [*points, model.b], found, [*expected, expected[0]], strict=True
        ):
            assert (solution.status, solution.objective) == (true.status, true.objective)
            assert solution.x is None or is_feasible(model, solution.x, b)
            statuses.add(solution.status)
    assert statuses == {Status.OPTIMAL, Status.INFEASIBLE, Status.UNBOUNDED}


def test_the_bounded_search_alone_gives_the_same_answers(scale):
    for model in map(unbounded_model, range(scale(600))):
        layout, true = Layout(model), gomory.solve(model)
        solver = CuttingPlanes(layout.program, Budget(), trusting=0)
        status, x = solver.solve_first(layout.point(model.b), None, Budget())
        assert status == true.status
        if status == Status.OPTIMAL:
            assert is_feasible(model, x)
            assert (
                objective(model, x) == true.objective == layout.form.objective(solver.proven_bound)
            )


@pytest.mark.parametrize("criterion", [None, "frank", "most-fractional", "random"])
@pytest.mark.parametrize("c", [[0, 0, 0], [0, 0, 1], [0, 0, -1]])
def test_an_endless_prism_with_no_integer_point(criterion, c):
    # In u = x - z and v = y - z, the rows bound a triangle that holds no integer point.
    model = gomory.Model(c, [[-3, 1, 2], [2, -3, 1], [1, 2, -3]], [-1, 0, 2])
    assert gomory.solve(model, method="cuts", criterion=criterion).status == Status.INFEASIBLE


def test_frank_at_very_large_and_negative_points():
    points = [[10**40 + 28, 10**40 + 27, 10**41], [2**63 - 1] * 3, [-1, 5, 5], ["28.5", 27, 36]]
    z = gomory.ValueFunction(EXAMPLE)
    sweep = z.sweep(points, method="frank")
    assert [s.objective for s in sweep] == [s.objective for s in z.sweep(points)]
    assert all(
        s.x is None or is_feasible(EXAMPLE, s.x, [*map(Fraction, b)])
        for s, b in zip(sweep, points, strict=True)
    )


def test_frank_in_chunks_with_progress_and_no_solutions(capsys):
    grid = gomory.Grid({"x1": range(-2, 60), "x2": range(50)})
    z = gomory.ValueFunction(EXAMPLE, threads=2)
    chunks = list(z.chunks(grid, size=1000, method="frank", solutions=False, progress=True))
    assert all(chunk.x is None for chunk in chunks)
    assert np.array_equal(np.concatenate([c.numerator for c in chunks]), z.sweep(grid).numerator)
    assert "100%" in capsys.readouterr().err
    assert len(z.sweep([], method="frank")) == 0


def test_time_limits_leave_a_proven_bound():
    model = hard_model()
    lp = gomory.relax(model).objective
    solution = gomory.solve(model, method="cuts", time_limit=0.3)
    assert (solution.status, solution.x) == (Status.LIMIT, None)
    assert solution.bound >= lp
    assert gomory.solve(model, method="cuts", time_limit=0).status == Status.LIMIT

    z, points = gomory.ValueFunction(model, threads=1), [model.b, [0] * 4, model.b, [-1] * 4]
    sweep = z.sweep(points, method="frank", point_time_limit=0.3)
    assert sweep.status.tolist() == [1, 0, 1, 2]
    assert sweep[0].bound >= lp
    assert z.sweep(points, method="frank", time_limit=0.1).status.tolist() == [1, 1, 1, 1]
    assert z.sweep(points[1:2], method="frank")[0].objective == 0


@pytest.mark.parametrize(
    "run",
    [
        lambda model: gomory.solve(model, method="cuts", time_limit=20),
        lambda model: gomory.ValueFunction(model, threads=2).sweep(
            [model.b] * 9, method="frank", time_limit=20
        ),
    ],
)
def test_ctrl_c_stops_them(run):
    previous = signal.signal(signal.SIGALRM, signal.default_int_handler)
    signal.setitimer(signal.ITIMER_REAL, 0.2)
    try:
        with pytest.raises(KeyboardInterrupt):
            run(hard_model())
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)


def test_errors():
    mixed = gomory.Model([1, 1], [[2, 1]], [3], integer=[True, False])
    with pytest.raises(gomory.InputError, match="'x2' is continuous"):
        gomory.solve(mixed, method="cuts")
    with pytest.raises(gomory.InputError, match="'x2' is continuous"):
        gomory.ValueFunction(mixed).sweep([1], method="frank")
    with pytest.raises(gomory.InputError, match="needs method='cuts'"):
        gomory.solve(EXAMPLE, criterion="frank")
    with pytest.raises(gomory.InputError, match="or a function from a tableau to a cut, not 3"):
        gomory.solve(EXAMPLE, method="cuts", criterion=3)


@needs_corpus
@pytest.mark.parametrize(
    ("name", "best"), [("stein09", 5), ("stein15", 9), ("bm23", 34), ("p0033", 3089)]
)
def test_cuts_alone_solve_public_models(name, best):
    model = gomory.read(CORPUS / "miplib" / f"{name}.mps")
    assert_answers(model, gomory.solve(model, method="cuts"), best)


@needs_corpus
def test_small_corpus_models():
    for name, entry in entries("models.json").items():
        model = gomory.Model(**entry["model"])
        if all(model.integer) and not name.startswith(("cuww", "prob", "mknap", "wei", "pb", "hp")):
            z = gomory.ValueFunction(model)
            for found in gomory.solve(model, method="cuts"), z.sweep([model.b], method="frank")[0]:
                assert found.status.name.lower() == entry["status"], name
                assert found.objective == number(entry["objective"]), name


@needs_corpus
@pytest.mark.parametrize("name", ["frank", "scarf", "mix3x8"])
def test_frank_on_the_workloads(name):
    workload = entries("sweeps.json")[name]
    sweep = gomory.ValueFunction(gomory.Model(**workload["model"])).sweep(
        workload["points"], method="frank"
    )
    assert [solution.objective for solution in sweep] == [*map(number, workload["optima"])]
