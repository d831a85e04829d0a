"""The bench: its measurements, summaries and output."""

import csv
import heapq
import math
import pickle
import signal
import threading
from fractions import Fraction

import numpy as np
import pytest
from cutting.cases import EXAMPLE, general_model, relaxable
from scipy import stats

import gomory
from gomory.criteria.families import KINDS
from gomory.criteria.profiles import profile
from gomory.criteria.trials import mean_of, proportion_of


def exact_phi_total(tableau):
    """The sum of the least costs of all the residues that can be reached, by Dijkstra's method."""
    D = tableau.determinant
    steps = [
        ([row[k + 1] for row in tableau.rows], cost)
        for k, cost in enumerate(tableau.costs)
        if tableau._movable[k]
    ]
    least, waiting = {}, [(0, (0,) * len(tableau.rows))]
    while waiting:
        cost, residue = heapq.heappop(waiting)
        if residue not in least:
            least[residue] = cost
            for step, price in steps:
                following = tuple((a + b) % D for a, b in zip(residue, step, strict=True))
                heapq.heappush(waiting, (cost + price, following))
    return sum(least.values()), len(least)


def test_trials_say_what_the_recursion_does(scale):
    models = [*relaxable(general_model, scale(60)), *gomory.Family("packing", scale(15))]
    found = gomory.study(models, ["frank", "first-fractional"], residues=10**4, max_cuts=100)
    for index, trial in enumerate(found.trials):
        recursion = gomory.Recursion(models[index // 2], trial.criterion)
        table = recursion.phi_table()
        total, reached = exact_phi_total(recursion.tableau)
        assert (trial.determinant, trial.cuts, trial.sampled) == (
            len(table),
            len(recursion.cuts),
            False,
        )
        assert trial.slack_pivots == sum(cut.entering[0] == "s" for cut in recursion.cuts)
        assert trial.residues == (~table.infeasible).sum() == reached
        assert trial.nonnegative == table.nonnegative.sum()
        assert trial.gap == Fraction(
            total - sum(map(abs, table.z[~table.infeasible].tolist())), reached
        )
        assert trial.bits >= trial.determinant.bit_length()


def test_cuts_to_solve_are_the_cuts_that_a_solve_asks_for():
    calls = []

    def counting(tableau):
        calls.append(threading.current_thread())
        return tableau.choose("smallest-pivot")

    found = gomory.study(gomory.Family("group", 30), {"mine": counting, "theirs": "smallest-pivot"})
    mine, theirs = found.trials[::2], found.trials[1::2]
    assert [(t.cuts, t.gap, t.solve_cuts) for t in mine] == [
        (t.cuts, t.gap, t.solve_cuts) for t in theirs
    ]
    assert len(calls) == sum(trial.cuts + trial.solve_cuts for trial in mine)
    assert set(calls) == {threading.current_thread()}


@pytest.mark.parametrize("kind", KINDS)
def test_a_study_repeats_from_its_seed_on_any_threads(kind):
    family, options = gomory.Family(kind, 25, seed=3), {"residues": 20, "max_cuts": 200}
    first = gomory.study(family, threads=1, **options)
    assert first == gomory.study(family, threads=3, **options) == pickle.loads(pickle.dumps(first))
    assert first != gomory.study(family, seed=1, **options)
    assert family[:2] == [family[0], family[-24]] != gomory.Family(kind, 2, seed=4)[:]
    assert len(first.trials) == 7 * 25


def test_a_sample_says_so_and_estimates_the_share():
    model = gomory.Family("group", 1, determinant=(5000, 5000))[0]
    whole = gomory.study(model, "frank", residues=5000)
    sample = gomory.study(model, "frank", residues=800)
    assert "all residues" in repr(whole)
    assert "residues sampled in 1 of them" in repr(sample)
    assert (sample.trials[0].sampled, sample.trials[0].residues) == (True, 800)
    assert sample.trials[0].share == pytest.approx(whole.trials[0].share, abs=0.06)
    huge = gomory.Family("group", 1, determinant=(2**61, 2**61))
    trial = gomory.study(huge, "smallest-pivot", residues=10, max_cuts=60).trials[0]
    assert (trial.residues, trial.gap) == (10, None)


def test_limits_are_counted_and_the_run_goes_on():
    family = [
        *gomory.Family("group", 25, determinant=(25, 60)),
        *gomory.Family("group", 5, determinant=(3, 3)),
    ]
    found = gomory.study(family, ["frank", "best"], max_cuts=3, threads=1)
    assert 0 < found.summary["frank"].limits < 30
    assert found.summary["frank"].limits == sum(t.status == "limit" for t in found.trials[::2])
    assert [trial.cuts is None for trial in found.trials[1::2]] == [True] * 25 + [False] * 5
    timed = gomory.study(family, "frank", time_limit=0)
    assert timed.summary["frank"].limits == 30
    assert math.isnan(timed.summary["frank"].invalid.mean)
    assert len(timed.plot().axes) == 3


def test_ctrl_c_stops_a_study():
    previous = signal.signal(signal.SIGALRM, signal.default_int_handler)
    signal.setitimer(signal.ITIMER_REAL, 0.2)
    try:
        with pytest.raises(KeyboardInterrupt):
            gomory.study(
                gomory.Family("product-mix", 50, variables=30, rows=10), "lookahead", threads=2
            )
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)


def test_intervals_agree_with_scipy():
    values = np.random.default_rng(0).uniform(5, 9, 50).tolist()
    interval = stats.norm.interval(0.95, np.mean(values), stats.sem(values))
    assert mean_of([*values, None])[1:] == pytest.approx((*interval, 50))
    for hits in (0, 7, 40):
        interval = stats.binomtest(hits, 40).proportion_ci(method="wilson")
        assert proportion_of([k < hits for k in range(40)])[1:3] == pytest.approx(interval)


def test_output(tmp_path, capsys):
    found = gomory.study({"paper": EXAMPLE}, ["frank", "frank", "deepest"], progress=True)
    assert found.criteria == ("frank", "frank 2", "deepest")
    assert "100%" in capsys.readouterr().err
    found.to_csv(tmp_path / "study.csv")
    with open(tmp_path / "study.csv", newline="") as file:
        lines = list(csv.DictReader(file))
    expected = {"instance": "paper", "status": "done", "cuts": "2", "share": "1.0", "gap": "0"}
    assert expected.items() <= lines[0].items()
    assert list(found.to_frame().columns) == list(lines[0])
    assert "<td>frank 2</td>" in found._repr_html_()
    counts = [trial.cuts for trial in found.trials]
    assert profile(found.trials, len(counts), "cuts").tolist() == [
        [count / min(counts) for count in counts]
    ]
    found.plot(tmp_path / "study.png")
    assert (tmp_path / "study.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: gomory.study([]), "at least one model"),
        (lambda: gomory.study(EXAMPLE, []), "at least one criterion"),
        (lambda: gomory.study(EXAMPLE, ["franck"]), "not 'franck'"),
        (lambda: gomory.study([EXAMPLE, 3]), "model 1: expected a gomory.Model"),
        (lambda: gomory.study({"a": gomory.Model([1], [[2]], [1], integer=False)}), "a: column"),
        (lambda: gomory.study(gomory.Model([-1], [[-2]], [1])), "model 0: .* no LP optimum"),
        (lambda: gomory.study(EXAMPLE, residues=0), "residues must be"),
        (lambda: gomory.study(EXAMPLE, "frank").plot("figure.doc"), "must end in .png"),
        (lambda: gomory.Family("groups"), "kind must be one of"),
        (lambda: gomory.Family("group", determinant=(9, 3)), "least and greatest"),
        (lambda: gomory.Family("group", variables=0), "variables must be"),
    ],
)
def test_errors(call, message):
    with pytest.raises(gomory.InputError, match=message):
        call()
