"""Seeded models, written by PuLP, Pyomo and HiGHS, read back as the same model."""

import random
import re
from fractions import Fraction

import pytest

import gomory

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning", "ignore::DeprecationWarning")
BOUNDS = [(0, None), (0, 1), (None, None), (-3, 8), (None, 5), (2, None), (0, 7), (-9, -2)]


def random_model(seed):
    generator = random.Random(seed)

    def numbers(count):
        return [generator.choice([-1, 1]) * generator.randint(1, 9999) / 100 for _ in range(count)]

    bounds = BOUNDS * 2
    return gomory.Model(
        numbers(16), [numbers(16) for _ in range(3)], numbers(3), ["<=", ">=", "="],
        maximize=seed % 2, lower=[low for low, _ in bounds], upper=[high for _, high in bounds],
        integer=[True] * 8 + [False] * 8, rows=["cap", "need", "flow"],
        columns=[f"v{index:02}" for index in range(16)],
    )  # fmt: skip


def content(model, digits=12):
    """A model whatever its order, to the digits that a writer of floats gets right."""

    def short(value):
        return None if value is None else Fraction(f"{float(value):.{digits}g}")

    rows = {
        re.sub("^c_[lue]_|_$", "", name): (
            sense,
            short(b),
            dict(zip(model.columns, map(short, row), strict=True)),
        )
        for name, sense, b, row in zip(model.rows, model.senses, model.b, model.A, strict=True)
    }
    facts = zip(map(short, model.c), model.lower, model.upper, model.integer, strict=True)
    return model.maximize, model.offset, rows, dict(zip(model.columns, facts, strict=True))


def constraints(model, variables):
    for name, row, sense, b in zip(model.rows, model.A, model.senses, model.b, strict=True):
        left = sum(float(a) * x for a, x in zip(row, variables, strict=True))
        yield name, {"<=": left <= float(b), ">=": left >= float(b), "=": left == float(b)}[sense]


def write_with_pulp(model, path):
    pulp = pytest.importorskip("pulp")
    problem = pulp.LpProblem("test", pulp.LpMaximize if model.maximize else pulp.LpMinimize)
    kinds = ["Integer" if integer else "Continuous" for integer in model.integer]
    variables = list(map(pulp.LpVariable, model.columns, model.lower, model.upper, kinds))
    problem += sum(float(c) * x for c, x in zip(model.c, variables, strict=True))
    for name, constraint in constraints(model, variables):
        problem += constraint, name
    (problem.writeLP if path.endswith(".lp") else problem.writeMPS)(path)


def write_with_pyomo(model, path):
    pyomo = pytest.importorskip("pyomo.environ")
    block, variables = pyomo.ConcreteModel(), []
    for name, *bounds, integer in zip(
        model.columns, model.lower, model.upper, model.integer, strict=True
    ):
        variables.append(
            pyomo.Var(domain=pyomo.Integers if integer else pyomo.Reals, bounds=tuple(bounds))
        )
        block.add_component(name, variables[-1])
    block.profit = pyomo.Objective(
        expr=sum(float(c) * x for c, x in zip(model.c, variables, strict=True)),
        sense=pyomo.maximize if model.maximize else pyomo.minimize,
    )
    for name, constraint in constraints(model, variables):
        block.add_component(name, pyomo.Constraint(expr=constraint))
    block.write(path, io_options={"symbolic_solver_labels": True})


def write_with_highs(model, path):
    highspy = pytest.importorskip("highspy")
    highs, infinity = highspy.Highs(), highspy.kHighsInf
    highs.silent()
    variables = [
        highs.addVariable(
            -infinity if lower is None else lower, infinity if upper is None else upper,
            float(cost), highspy.HighsVarType(int(integer)), name,
        )
        for name, cost, lower, upper, integer in zip(
            model.columns, model.c, model.lower, model.upper, model.integer, strict=True
        )
    ]  # fmt: skip
    for name, constraint in constraints(model, variables):
        highs.addConstr(constraint, name)
    highs.changeObjectiveSense(highspy.ObjSense(-1 if model.maximize else 1))
    highs.writeModel(path)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("suffix", ["lp", "mps"])
@pytest.mark.parametrize("write", [write_with_pulp, write_with_pyomo, write_with_highs])
def test_read_back(tmp_path, write, suffix, seed):
    model, path = random_model(seed), str(tmp_path / f"model.{suffix}")
    write(model, path)
    assert content(gomory.read(path)) == content(model)
