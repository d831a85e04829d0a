"""The recursion, its phi functions and its formulas, against enumeration and each other."""

import pickle
import random
import re
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import numpy as np
import pytest
from cutting.cases import (
    EXAMPLE,
    dot,
    general_model,
    is_feasible,
    nearby_points,
    objective,
    optimum,
    packing_model,
    relaxable,
    slacks,
)

import gomory

CRITERIA = ["frank", "first-fractional", "smallest-pivot", "random", "deepest", "lookahead"]
ARRAYS = ("eta0", "x", "slack", "objective", "valid", "infeasible")
HUGE = gomory.Model(
    [3 * 10**12 + 1, 5 * 10**12, 10**12, 7],
    [[10**12 + 39, 17, 10**12, 5], [23, 10**13 + 37, 10**13, 3]],
    [10**30, 10**31],
    maximize=True,
)


def recursions(make, count):
    for index, model in enumerate(relaxable(make, count)):
        yield model, gomory.Recursion(model, CRITERIA[index % len(CRITERIA)], seed=index)


def test_the_objective_bounds_the_optimum_and_equals_it_where_valid(scale):
    seen = set()
    for seed, (model, recursion) in enumerate(recursions(general_model, scale(120))):
        points = nearby_points(model, seed, 6)
        table = recursion.evaluate(points)
        for k, b in enumerate(points):
            x, best = table.x[k].tolist(), optimum(model, b)
            assert table.objective[k] == objective(model, x)
            assert table.slack[k].tolist() == slacks(model, x, b)
            assert table.valid[k] == is_feasible(model, x, b)
            if table.infeasible[k]:
                assert best is None
            if table.valid[k]:
                assert table.objective[k] == best
            elif best is not None:
                assert (table.objective[k] - best) * (1 if model.maximize else -1) >= 0
            seen.add((bool(table.valid[k]), bool(table.infeasible[k])))
        seen.update("slack" for cut in recursion.cuts if cut.entering.startswith("s"))
    assert seen >= {(True, False), (False, True), (False, False), "slack"}


def test_evaluate_is_what_the_pivots_give_at_the_models_own_b(scale):
    for model, recursion in recursions(general_model, scale(100)):
        table = recursion.evaluate([model.b])
        assert table.eta0[0].tolist() == [cut.eta0 for cut in recursion.cuts]
        assert tuple(table.x[0]) == recursion.final.x
        assert recursion.final.determinant == 1


@pytest.mark.parametrize("size", [30, 2**44, 2**49, 2**62])
def test_vector_lanes_agree_with_single_points(size):
    rng = np.random.default_rng(size)
    for model, recursion in recursions(general_model, 40):
        points = rng.integers(-size, size, (300, len(model.b)))
        together = recursion.evaluate(points)
        parts = [recursion.evaluate(points[start : start + 100]) for start in (0, 100, 200)]
        for name in ARRAYS:
            apart = [value for part in parts for value in getattr(part, name).tolist()]
            assert getattr(together, name).tolist() == apart


def run_formula(recursion, b):
    text = re.sub(r"(?<![\w])(\d+)", r"Fraction(\1)", str(recursion.formula()))
    names = {"Fraction": Fraction, **{f"b{i + 1}": value for i, value in enumerate(b)}}
    exec(text, names)
    return names


def test_the_printed_formulas_equal_evaluate():
    rng = random.Random(0)
    for model, recursion in [
        *recursions(general_model, 80),
        (HUGE, gomory.Recursion(HUGE, "smallest-pivot")),
    ]:
        for _ in range(2):
            b = [value + rng.randint(-50, 50) for value in model.b]
            names, table = run_formula(recursion, b), recursion.evaluate([b])
            assert [names[name] for name in model.columns] == table.x[0].tolist()
            assert [names[name] for name in model.rows] == table.slack[0].tolist()
            assert [names[f"eta0_{k + 1}"] for k in range(len(recursion.cuts))] == [*table.eta0[0]]
            assert names["z"] == table.objective[0]


def test_the_matrix_e_gives_the_entering_variables():
    for _, recursion in recursions(packing_model, 60):
        cuts, values = recursion.cuts[::-1], []
        for row, cut in zip(recursion.formula().E, cuts, strict=True):
            assert row[len(values) :] == (1,) + (0,) * (len(cuts) - len(values) - 1)
            values.append(Fraction(cut.eta0, cut.pivot) - dot(row[: len(values)], values))
        found = {cut.entering: value for cut, value in zip(cuts, values, strict=True)}
        assert recursion.phi().nonbasic == tuple(
            found.get(n, 0) for n in recursion.tableau.nonbasic
        )


def basis_columns(model, tableau):
    columns = dict(zip(model.columns, zip(*model.A, strict=True), strict=True))
    columns.update({name: [int(name == row) for row in model.rows] for name in model.rows})
    return [np.array(columns[name]) for name in tableau.basic]


def test_properties_1_to_5(scale):
    rng = np.random.default_rng(0)
    for model, recursion in recursions(packing_model, scale(40)):
        D, basis = recursion.tableau.determinant, basis_columns(model, recursion.tableau)
        whole = sum(column * rng.integers(-9, 9) for column in basis)
        phi = recursion.phi(whole)
        assert not any([phi.z, *phi.x, *phi.slack, *phi.nonbasic, *phi.residue])

        b = rng.integers(0, 99, len(model.b))
        phi = recursion.phi(b)
        for same in (b + D * rng.integers(-9, 9, len(b)), b + 3 * basis[0], b + whole, phi.residue):
            assert recursion.phi(same) == phi
            table = recursion.evaluate([same])  # Which has no cache.
            assert dot(recursion.tableau.prices, map(int, same)) - table.objective[0] == phi.z
        assert 0 <= phi.z <= phi.bound == dot(recursion.tableau.prices, phi.residue)
        assert (
            phi.bound <= recursion.phi_bound == dot(recursion.tableau.prices, sum(basis).tolist())
        )
        assert len({recursion.phi(b) for b in rng.integers(0, 999, (3 * D, len(b)))}) <= D


def test_phi_is_the_lp_less_the_recursion(scale):
    compared = 0
    for seed, (model, recursion) in enumerate(recursions(general_model, scale(100))):
        for b in [model.b, *nearby_points(model, seed, 4)]:
            phi, table = recursion.phi(b), recursion.evaluate([b])
            assert recursion.phi(phi.residue) == phi
            if phi.bound is not None and not table.infeasible[0]:
                assert abs(phi.z) <= phi.bound <= (recursion.phi_bound or phi.bound)
            lp = [value + change for value, change in zip(table.x[0].tolist(), phi.x, strict=True)]
            change = [after - before for after, before in zip(b, model.b, strict=True)]
            value = recursion.tableau.objective + dot(recursion.tableau.prices, change)
            assert objective(model, lp) == value == table.objective[0] + phi.z
            assert slacks(model, lp, b) == [*(table.slack[0] + np.array(phi.slack))]
            compared += b is model.b and tuple(lp) == recursion.tableau.x
    assert compared == scale(100)


def test_the_table_has_each_residue_once(scale):
    for _, recursion in recursions(general_model, scale(60)):
        table, D = recursion.phi_table(), recursion.tableau.determinant
        assert len({tuple(row) for row in table.residue.tolist()}) == len(table) == D
        for k in range(min(D, 12)):
            phi = recursion.phi(table.residue[k])
            for name in ("residue", "x", "slack", "nonbasic"):
                assert tuple(getattr(table, name)[k]) == getattr(phi, name)
            assert table.z[k] == phi.z
            assert table.nonnegative[k] == (min(phi.nonbasic) >= 0 and not table.infeasible[k])


def test_the_cache_counts_and_keeps_within_its_memory(scale):
    recursion = gomory.Recursion(EXAMPLE)
    for b1 in range(100):
        recursion.phi({"x1": b1})
    assert recursion.cache_info()[:3] == (90, 10, 10)
    model = gomory.Model([1009, 5, 3], [[1009, 7, 11]], [10**5], maximize=True)
    roomy = gomory.Recursion(model)
    for memory in (0, 3000):
        tight = gomory.Recursion(model, memory=memory)
        for b in [*range(150), *range(150)]:
            assert tight.phi([b]) == roomy.phi([b])
            assert tight.cache_info().bytes <= memory
        assert tight.cache_info().misses > 150 == roomy.cache_info().misses


def test_a_determinant_beyond_64_bits():
    recursion = gomory.Recursion(HUGE, "smallest-pivot")
    assert recursion.tableau.determinant > 2**80
    basis = basis_columns(HUGE, recursion.tableau)
    b = [10**20 * int(p) + 10**21 * int(q) for p, q in zip(*basis, strict=True)]
    table = recursion.evaluate([b, HUGE.b])
    assert table.valid[0]
    assert table.x[0].tolist() == [10**20, 10**21, 0, 0]
    assert tuple(table.x[1]) == recursion.final.x
    assert recursion.phi().z == recursion.tableau.objective - table.objective[1]
    with pytest.raises(gomory.InputError, match="table of all"):
        recursion.phi_table()


def test_free_columns_and_whole_optima():
    line = gomory.Model([0, 0], [[6, 10]], [14], "=", lower=None)
    table = gomory.Recursion(line).evaluate(range(-20, 20))
    assert table.valid.tolist() == [b % 2 == 0 for b in range(-20, 20)] == [*~table.infeasible]
    whole = gomory.Recursion(gomory.Model([1], [[1]], [5], maximize=True))
    assert (whole.cuts, whole.phi().z, len(whole.phi_table()), whole.formula().E) == ((), 0, 1, ())
    assert whole.evaluate([3, -1]).valid.tolist() == [True, False]
    assert len(whole.evaluate([])) == 0


def test_a_long_chain_is_an_error():
    with pytest.raises(gomory.InputError, match="'frank' needs more than max_cuts = 1 cuts"):
        gomory.Recursion(EXAMPLE, max_cuts=1)
    with pytest.raises(gomory.InputError, match="max_cuts must be a whole number"):
        gomory.Recursion(EXAMPLE, max_cuts="many")


def test_results_pickle_print_and_serve_threads():
    recursion = gomory.Recursion(EXAMPLE, lambda tableau: tableau.choose("random", seed=3))
    twin = pickle.loads(pickle.dumps(recursion))
    assert (twin.cuts, repr(twin)) == (recursion.cuts, repr(recursion))
    table = recursion.evaluate(gomory.Grid({"x1": range(500)}))
    for result in (table, recursion.phi(), recursion.phi_table(), recursion.formula()):
        assert repr(pickle.loads(pickle.dumps(result))) == repr(result)
    assert "<th>eta0_1</th>" in table._repr_html_()
    with ThreadPoolExecutor(4) as pool:
        phis = list(pool.map(lambda b1: twin.phi({"x1": b1}).z, range(500)))
    assert phis == [
        Fraction(b1, 5) + Fraction(234, 5) - int(z) for b1, z in enumerate(table.objective)
    ]


def test_franks_criterion_does_not_list_the_cuts():
    rng = random.Random(1)
    A = [[rng.randint(10**9, 10**10) for _ in range(6)] for _ in range(3)]
    model = gomory.Model([*map(sum, zip(*A, strict=True))], A, [*map(sum, A)], maximize=True)
    recursion = gomory.Recursion(model)
    assert recursion.tableau.determinant > 2**90
    assert tuple(recursion.evaluate([model.b]).x[0]) == recursion.final.x
