"""Section VI of Frank (1966), entry for entry."""

from fractions import Fraction as F

import pytest
from cutting.cases import EXAMPLE

import gomory


def starting_with(first):
    """The criterion that takes the given first cut, and then the paper's second."""
    second = {2: (1, 1, 0), 7: (1, 4, 0), 3: (2, 1, 0)}
    return lambda t: next(cut for cut in t.cuts() if cut.eta == second.get(t.determinant, first))


def test_table_1():
    tableau = gomory.relax(EXAMPLE)
    assert (tableau.objective, tableau.determinant) == (F(262, 5), 10)
    assert tableau.x == (F(29, 5), F(53, 10), F(27, 10))
    assert tableau.prices == tableau.costs == (F(1, 5), F(2, 5), 1)
    assert (tableau.basic, tableau.nonbasic) == (("t1", "t2", "t3"), ("x1", "x2", "x3"))
    assert tableau.rows == ((58, 4, -2, 0), (53, -1, 3, 0), (27, -9, -3, 10))
    assert str(tableau).splitlines() == [
        "          1    -x1    -x2  -x3",
        "z   52 4/10   2/10   4/10    1",
        "t1   5 8/10   4/10  -2/10    0",
        "t2   5 3/10  -1/10   3/10    0",
        "t3   2 7/10  -9/10  -3/10    1",
    ]
    assert "<td>52 4/10</td>" in tableau._repr_html_()


def test_list_39():
    listed = [(7, 1, 7), (4, 2, 4), (1, 3, 1), (8, 4, 8), (5, 5, 5)]
    listed += [(2, 6, 2), (9, 7, 9), (6, 8, 6), (3, 9, 3), (0, 0, 0)]
    listed = [(*cut, 0) for cut in listed]
    tableau = gomory.relax(EXAMPLE)
    made = [tableau.cut([0, 0, multiplier]) for multiplier in range(1, 11)]
    assert [(cut.eta0, *cut.eta) for cut in made] == listed
    assert list(tableau.cuts()) == made[:9]
    assert tableau.choose("frank") == made[0]


def test_tables_2_and_3():
    first = gomory.relax(EXAMPLE)
    cut = first.cut({"t3": 2})
    assert (cut.entering, cut.pivot, str(cut.inequality)) == ("x1", 2, "t1 + 2 t2 <= 16")
    second = first.pivot(cut)
    assert (second.basic, second.nonbasic) == (("t1", "t2", "t3", "x1"), ("s1", "x2", "x3"))
    assert (second.determinant, second.objective, second.costs) == (2, 52, (1, 0, 1))
    assert second.rows == ((10, 4, -2, 0), (11, -1, 1, 0), (9, -9, 3, 2), (4, -10, 4, 0))

    cut = second.cut([0, 1, 0, 0])
    assert (cut.eta0, cut.eta, cut.entering) == (1, (1, 1, 0), "x2")
    third = second.pivot(cut)
    assert (third.basic[3:], third.nonbasic) == (("x1", "x2"), ("s1", "s2", "x3"))
    assert (third.determinant, third.objective, third.costs) == (1, 52, (1, 0, 1))
    # The paper has -3 for t3 under s1. Its own row for z, 4 t1 + 5 t2 + t3, needs -6.
    assert third.rows == ((6, 3, -2, 0), (5, -1, 1, 0), (3, -6, 3, 1), (0, -7, 4, 0), (1, 1, -2, 0))


# eta01, eta02, x1, x2, t1, t2, t3 and z, for b1 = 22 to 31.
TABLE_4 = """2 0 1 0 3 6 9 51; 4 0 2 0 3 6 9 51; 6 0 3 0 3 6 9 51; 8 0 4 0 3 6 9 51;
    0 1 -2 1 6 5 3 52; 2 1 -1 1 6 5 3 52; 4 1 0 1 6 5 3 52; 6 1 1 1 6 5 3 52;
    8 1 2 1 6 5 3 52; 0 0 0 0 7 5 0 53"""
TABLE_5 = """1 1 1 0 3 6 9 51; 2 2 2 0 3 6 9 51; 3 3 3 0 3 6 9 51; 4 4 4 0 3 6 9 51;
    5 5 5 0 3 6 9 51; 6 6 6 0 3 6 9 51; 7 0 0 1 6 5 3 52; 8 1 1 1 6 5 3 52;
    9 2 2 1 6 5 3 52; 0 0 0 0 7 5 0 53"""
TABLE_6 = """3 0 1 0 3 6 9 51; 6 0 2 0 3 6 9 51; 9 0 3 0 3 6 9 51; 2 2 0 2 5 5 6 51;
    5 2 1 2 5 5 6 51; 8 2 2 2 5 5 6 51; 1 1 0 1 6 5 3 52; 4 1 1 1 6 5 3 52;
    7 1 2 1 6 5 3 52; 0 0 0 0 7 5 0 53"""


@pytest.mark.parametrize(
    ("criterion", "printed", "entering", "invalid", "step"),
    [
        (starting_with((2, 4, 0)), TABLE_4, ["x1", "x2"], [26, 27], 25),
        (starting_with((1, 7, 0)), TABLE_5, ["x2", "x1"], [], 27),
        ("frank", TABLE_5, ["x2", "x1"], [], 27),
        (starting_with((3, 1, 0)), TABLE_6, ["x1", "x2"], [], 27),
    ],
    ids=["4", "5", "frank", "6"],
)
def test_tables_4_to_6(criterion, printed, entering, invalid, step, scale):
    recursion = gomory.Recursion(EXAMPLE, criterion)
    table = recursion.evaluate({"x1": range(22, 33)})
    assert [cut.entering for cut in recursion.cuts] == entering
    lines = [
        [*table.eta0[k], *table.slack[k, :2], *table.x[k], table.objective[k]] for k in range(10)
    ]
    assert lines == [[*map(int, line.split())] for line in printed.split(";")]
    assert [22 + k for k in range(10) if not table.valid[k]] == invalid
    # Table 4 takes its MRP column from its invalid rows, and so has the step two units early.
    marginal = (table.objective[1:] - table.objective[:-1]).tolist()
    assert marginal == [int(b1 in (step, 30)) for b1 in range(22, 32)]


def test_equations_41_to_43():
    formula = gomory.Recursion(EXAMPLE, starting_with((2, 4, 0))).formula()
    assert formula.E == ((1, 0), (2, 1))
    assert str(formula).splitlines()[3:] == [
        "eta0_1 = (2*b1 + 4*b2) % 10",
        "eta0_2 = ((2*b1 + 14*b2 - eta0_1)/10) % 2",
        "t1 = (2*b1 - b2)/5 - eta0_1/5 + eta0_2",
        "t2 = (-b1 + 3*b2)/10 + eta0_1/20 - eta0_2/2",
        "t3 = (-9*b1 - 3*b2 + 10*b3)/10 + 9*eta0_1/20 - 3*eta0_2/2",
        "x1 = eta0_1/2 - 2*eta0_2",
        "x2 = eta0_2",
        "x3 = 0",
        "z = (b1 + 2*b2 + 5*b3)/5 - eta0_1/10",
    ]
    assert r"\eta_{0,1} &= \left\{2 b_{1} + 4 b_{2}\right\}_{10}" in formula.latex()


def test_residue_51_and_bounds_20_and_21():
    recursion = gomory.Recursion(EXAMPLE)
    phi = recursion.phi()
    assert (phi.z, phi.residue, phi.nonbasic) == (F(2, 5), (3, 2, 4), (0, 1, 0))
    assert phi.bound == F(1, 5) * 3 + F(2, 5) * 2 + 4
    assert recursion.phi_bound == 4 + 5 + 1


def test_cut_48_brings_back_its_own_slack_and_the_recursion_goes_on():
    def criterion(tableau):
        if tableau.determinant == 10:
            return tableau.cut([0, 0, 4])
        return next((cut for cut in tableau.cuts() if cut.entering == "s1"), tableau.choose())

    recursion = gomory.Recursion(EXAMPLE, criterion)
    assert recursion.cuts[0].eta == (4, 8, 0)
    assert recursion.cuts[1].entering == "s1"
    assert "s1" in recursion.cuts[1].tableau.pivot(recursion.cuts[1]).basic
    table = recursion.evaluate({"x1": range(22, 32)})
    true = [51] * 6 + [52] * 3 + [53]
    assert (table.objective >= true).all()
    assert table.valid.any()
    assert (table.objective == true)[table.valid].all()
