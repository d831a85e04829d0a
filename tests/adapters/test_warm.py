"""A tool's solver that is called again on a model that has changed only in its numbers."""

import copy
import pickle
from random import Random

import pytest
from calls import random_table
from oracle import is_feasible, random_case
from scenarios import rebuilt

import gomory
from gomory.model import replaced
from gomory.options import Deadline
from gomory.parametric import solver
from gomory.parametric.session import Session


@pytest.fixture
def built(monkeypatch):
    """The solvers that are built from now on."""
    solvers, start = [], solver.Solver.__init__
    monkeypatch.setattr(solver.Solver, "__init__", lambda *given: solvers.append(start(*given)))
    return solvers


def test_a_session_answers_as_fresh_solves_do():
    session = Session()
    for seed in range(60):
        random = Random(seed)
        first = random_case(random, 1)[0]
        for _ in range(3):
            table = random_table(random, first, 3)
            for line in zip(*table.values(), strict=True):
                model = rebuilt(first, {}, dict(zip(table, line, strict=True)))
                model = replaced(model, offset=random.randint(0, 1))
                ours, fresh = session.solve(model, Deadline(None)), gomory.solve(model)
                assert (ours.status, ours.objective) == (fresh.status, fresh.objective)
                assert ours.bound == fresh.bound
                assert ours.x is None or is_feasible(model, model.b, ours.x)
    assert pickle.loads(pickle.dumps(session))._family is copy.deepcopy(session)._family is None


def best(hours, price):
    return max(4 * x + price * min(6, (hours - 3 * x) / 2) for x in range(int(hours // 3) + 1))


DAYS = [(10 + day, 1.25 + day % 5 / 2) for day in range(20)]


def test_pulp(built):
    pulp = pytest.importorskip("pulp")
    from gomory.adapters.pulp import Gomory

    solver = Gomory()
    for hours, price in DAYS:
        problem = pulp.LpProblem(sense=pulp.LpMaximize)
        variable = getattr(problem, "add_variable", pulp.LpVariable)
        x, y = variable("x", 0, None, "Integer"), variable("y", 0, 6)
        problem += 4 * x + price * y
        problem += 3 * x + 2 * y <= hours
        problem.solve(solver)
        assert solver.solution.objective == best(hours, price)
    assert len(built) <= 3


def test_pyomo(built):
    pyo = pytest.importorskip("pyomo.environ")
    import gomory.adapters.pyomo  # noqa: F401

    m, solver = pyo.ConcreteModel(), pyo.SolverFactory("gomory")
    m.hours, m.price = (pyo.Param(initialize=1, mutable=True) for _ in range(2))
    m.x, m.y = pyo.Var(domain=pyo.NonNegativeIntegers), pyo.Var(bounds=(0, 6))
    m.labour = pyo.Constraint(expr=3 * m.x + 2 * m.y <= m.hours)
    m.profit = pyo.Objective(expr=4 * m.x + m.price * m.y, sense=pyo.maximize)
    for m.hours, m.price in DAYS:
        solver.solve(m)
        assert pyo.value(m.profit) == best(m.hours.value, m.price.value)
    assert len(built) <= 3


@pytest.mark.parametrize("warm_start", [True, False])
def test_cvxpy(built, warm_start):
    cp = pytest.importorskip("cvxpy")
    from gomory.adapters.cvxpy import Gomory

    x, y, hours, price = cp.Variable(integer=True), cp.Variable(), cp.Parameter(), cp.Parameter()
    limits = [3 * x + 2 * y <= hours, x >= 0, y >= 0, y <= 6]
    problem, solver = cp.Problem(cp.Maximize(4 * x + price * y), limits), Gomory()
    for hours.value, price.value in DAYS:
        assert problem.solve(solver=solver, warm_start=warm_start) == best(hours.value, price.value)
    assert len(built) <= 3 if warm_start else len(built) >= len(DAYS)
