"""Each criterion against its definition, and the paper's two open questions."""

import itertools
import math
from fractions import Fraction

import pytest
from cutting.cases import EXAMPLE, packing_model, relaxable

import gomory

NO_RULE_WORKS = gomory.Model([12, 5, 6], [[4, 2, 3]], [9], maximize=True)


def tableaux(count):
    for model in relaxable(packing_model, count):
        for cut in gomory.Recursion(model, "random").cuts:
            if cut.denominator <= 256:
                yield cut.tableau


def row_cuts(tableau):
    cuts = [tableau.cut({name: 1}) for name in tableau.basic if not name.startswith("s")]
    return [cut for cut in cuts if cut.eta0] or [next(cut for cut in cuts if cut.entering)]


def improvement(cut):
    return abs(cut.tableau.pivot(cut).objective - cut.tableau.objective)


def test_rules_that_take_a_row(scale):
    def depth(cut):
        return Fraction(cut.eta0**2, sum(entry**2 for entry in cut.eta))

    for tableau in tableaux(scale(40)):
        cuts, D = row_cuts(tableau), tableau.determinant
        assert tableau.choose("first-fractional") == cuts[0]
        assert tableau.choose("most-fractional") == max(cuts, key=lambda c: min(c.eta0, D - c.eta0))
        assert tableau.choose("deepest") in cuts
        assert depth(tableau.choose("deepest")) == max(map(depth, cuts))


def test_rules_that_compare_every_cut(scale):
    for tableau in tableaux(scale(20)):
        cuts = list(tableau.cuts())
        assert tableau.choose("smallest-pivot") == min(cuts, key=lambda cut: cut.pivot)
        assert improvement(tableau.choose("greatest-improvement")) == max(map(improvement, cuts))


def test_random_cuts_repeat_from_their_seed_and_reach_every_cut():
    tableau = gomory.relax(EXAMPLE)
    drawn = [tableau.choose("random", seed=seed) for seed in range(100)]
    assert set(drawn) == set(tableau.cuts())
    assert drawn == [tableau.choose("random", seed=seed) for seed in range(100)]


def test_franks_rule_never_fails_with_two_non_basic_variables():
    models = [
        gomory.Model([*c, 0], [[*steps, D]], [1], "=", lower=[0, 0, None])
        for D in range(2, 14)
        for steps in itertools.combinations_with_replacement(range(D), 2)
        for c in [(1, 1), (1, 2), (2, 1), (7, 3), (0, 1)]
        if math.gcd(D, *steps) == 1
    ]
    models += [gomory.Family("group", 200, variables=2, determinant=(10, 500))]
    models += [gomory.Family("packing", 200, variables=2, rows=2)]  # Not all of these are cyclic.
    found = gomory.study(models, "frank", max_cuts=600)
    assert all(trial.share == 1 and trial.gap == 0 for trial in found.trials)


def fewest_failures(D, steps, costs):
    """Try every chain on `steps . t = b (mod D)`, in fractions and without the library.

    A state is the group of cuts, the reduced costs, and each t of the start as a function of the
    present non-basic variables. Each cut and each t carries its constant at all D residues.
    """
    n = len(steps)

    def search(cuts, costs, variables):
        cuts = {cut for cut in cuts if any(cut[:n])}
        if not cuts:
            return sum(any(row[n + b] < 0 for row in variables) for b in range(D))
        results = []
        for cut in cuts:
            ratios = {j: costs[j] / cut[j] for j in range(n) if cut[j]}
            for p in (j for j in ratios if ratios[j] == min(ratios.values())):

                def pivot(row, cut=cut, p=p):
                    factor = row[p] / cut[p]
                    return tuple(
                        factor if k == p else entry - factor * cut[k] for k, entry in enumerate(row)
                    )

                # Rows are written as (coefficients of t) . t - constant, like a cut.
                following = {tuple(entry % 1 for entry in pivot(other)) for other in cuts}
                negated = [(*row[:n], *(-v for v in row[n:])) for row in variables]
                moved = [(*row[:n], *(-v for v in row[n:])) for row in map(pivot, negated)]
                results.append(search(following, pivot(costs), moved))
        return min(results)

    cuts = {tuple(Fraction(k * v, D) % 1 for v in (*steps, *range(D))) for k in range(D)}
    start = [tuple(Fraction(int(j == k)) for k in range(n + D)) for j in range(n)]
    return search(cuts, tuple(map(Fraction, costs)), start)


def test_no_sequence_of_cuts_works_at_every_residue_of_the_one_row_model():
    assert gomory.relax(NO_RULE_WORKS).costs == (1, 3, 3)
    assert fewest_failures(4, [2, 3, 1], [1, 3, 3]) == 1
    assert gomory.Recursion(NO_RULE_WORKS, "best").phi_table().nonnegative.sum() == 3


def test_best_equals_an_independent_search(scale):
    for model in gomory.Family("group", scale(30), variables=3, determinant=(4, 8)):
        *steps, D = model.A[0]
        failures = D - gomory.Recursion(model, "best").phi_table().nonnegative.sum()
        assert failures == fewest_failures(D, steps, model.c[:-1])


def test_best_beats_every_rule_and_lookahead_never_loses_to_frank():
    rules = ["best", "lookahead", "frank", "smallest-pivot", "random", "deepest"]
    trials = gomory.study(gomory.Family("group", 60, determinant=(6, 11)), rules).trials
    for start in range(0, len(trials), len(rules)):
        shares = [trial.share for trial in trials[start : start + len(rules)]]
        assert shares[0] == max(shares)
        assert shares[1] >= shares[2]
    with pytest.raises(gomory.InputError, match="determinant of at most 16"):
        gomory.Recursion(gomory.Model([1], [[25]], [26], maximize=True), "best")


def test_lookahead_fails_about_half_as_often_as_frank():
    summary = gomory.study(gomory.Family("group", 100, seed=7), ["frank", "lookahead"]).summary
    assert summary["lookahead"].invalid.mean < 0.55 * summary["frank"].invalid.mean


@pytest.mark.parametrize(
    ("variables", "shares"),
    [
        (2, (1, 0.12, 0.27)),
        (3, (0.39, 0.03, 0.08)),
        (5, (0.17, 0.02, 0.02)),
        (8, (0.09, 0.02, 0.02)),
    ],
)
def test_failure_rates_agree_with_an_independent_sample_of_300(variables, shares):
    rules = ["frank", "first-fractional", "smallest-pivot"]
    found = gomory.study(gomory.Family("group", 300, variables=variables), rules, max_cuts=100)
    for rule, share in zip(rules, shares, strict=True):
        error = math.sqrt(2 * share * (1 - share) / 300)
        assert abs(found.summary[rule].always_valid.mean - share) <= 3 * error


def broken(tableau):
    return 1 / 0


@pytest.mark.parametrize(
    ("criterion", "message"),
    [
        (broken, "'broken' raised ZeroDivisionError: division by zero"),
        (lambda tableau: None, "'<lambda>' returned None, not a cut"),
        (lambda tableau: tableau.cuts(), "returned a generator, not a cut"),
        (lambda tableau: tableau.cut({}), "returned the zero cut"),
        (lambda tableau: gomory.relax(NO_RULE_WORKS).choose(), "a cut of another tableau"),
    ],
)
@pytest.mark.parametrize(
    "use",
    [
        gomory.Recursion,
        gomory.study,
        lambda model, c: gomory.solve(model, method="cuts", criterion=c),
    ],
)
def test_a_faulty_function_is_named(use, criterion, message):
    with pytest.raises(gomory.InputError, match=message):
        use(EXAMPLE, criterion)
