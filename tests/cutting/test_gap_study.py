"""`gap_study`, against stepping a tableau by hand."""

import csv
import itertools
import math
import pickle
import threading
import time
from fractions import Fraction
from random import Random

import numpy as np
import pytest
from interrupts import stopped_by_ctrl_c
from oracle import optimum, random_case
from switches import wide_numbers

import gomory
from gomory import Family, InputError, Model
from gomory.criteria.trials import student_mean
from gomory.cutting.rules import ROW_RULES, RULES

FAMILIES = {
    "packing": Family("packing", 3, variables=8, rows=6),
    "binary-packing": Family("binary-packing", 3, variables=8, rows=5),
    "production-planning": Family("production-planning", 3, variables=4),
    "max-cut": Family("max-cut", 3, variables=6, edges=11),
}
NO_GAP = Model([1], [[2]], [4], maximize=True)
INFEASIBLE = Model([1, 1], [[2, 2]], [3], "=")
UNBOUNDED = Model([1, 1], [[2, -2]], [3], maximize=True)


def hard_model():
    """A market split, which nothing here proves in minutes."""
    A = np.random.default_rng(0).integers(0, 100, (7, 60))
    return Model(np.ones(60, int), A, A.sum(axis=1) // 2, "=", upper=1)


def most_efficacious(tableau):
    candidates = tableau.candidates()
    return candidates.cuts[candidates.features[:, 1].argmax()]


def by_hand(model, best, criterion, cuts, seed=0):
    tableau = first = gomory.relax(model)
    shares, bits = [0], []
    for k in range(cuts):
        if all(value.denominator == 1 for value in tableau.x):
            break
        if callable(criterion):
            cut = criterion(tableau)
        else:
            cut = tableau.choose(criterion, seed=seed + k * (criterion == "random"))
        tableau = tableau.pivot(cut).reoptimize()
        shares.append(Fraction(first.objective - tableau.objective) / (first.objective - best))
        bits.append(tableau.determinant.bit_length())
    return tuple(shares), bits, all(value.denominator == 1 for value in tableau.x)


def check(found, models, optima, criteria, seed=0):
    assert found.trials
    for trial in found.trials:
        k = int(trial.instance.split()[-1])
        criterion = criteria[found.criteria.index(trial.criterion)]
        shares, bits, whole = by_hand(models[k], optima[k], criterion, found.cuts, seed)
        assert (trial.closed, trial.optimum) == (shares, optima[k])
        assert trial.cuts_to_finish == (len(shares) - 1 if whole else None)
        assert all(most >= least for most, least in zip(trial.bits[1:], bits, strict=True))
        assert all(a <= b for a, b in itertools.pairwise([*shares, 1]))
        assert shares[-1] == 1 or not whole
        line = found.closed[trial.criterion][found.instances.index(trial.instance)]
        assert line.tolist() == [float(shares[min(j, len(shares) - 1)]) for j in range(len(line))]


@pytest.mark.parametrize("kind", FAMILIES)
def test_the_shares_are_those_of_stepping_by_hand(kind):
    optimize = pytest.importorskip("scipy.optimize")
    models, criteria = list(FAMILIES[kind]), [*sorted(set(RULES) - {"best"}), most_efficacious]
    optima = []
    for model in models:
        sign, lower = (
            -1 if model.maximize else 1,
            np.where(np.array(model.senses) == "=", 1, np.nan),
        )
        rows = (model.A, np.nan_to_num(lower * model.b, nan=-np.inf), model.b)
        answer = optimize.milp(
            sign * np.array(model.c),
            integrality=1,
            bounds=(model.lower, [np.inf if top is None else top for top in model.upper]),
            constraints=rows,
            options={"mip_rel_gap": 0},
        )
        optima.append(sign * round(answer.fun))
    found = gomory.gap_study(FAMILIES[kind], criteria, cuts=8, seed=5)
    assert found.closed["frank"].shape == (3 - len(found.set_aside), 9)
    check(found, models, optima, criteria, seed=5)


@pytest.mark.parametrize("wide", [False, True])
def test_rows_bounds_and_objectives_of_every_kind(wide):
    models = [random_case(Random(seed), continuous=0)[0] for seed in range(40 if wide else 300)]
    optima, criteria = [optimum(model, model.b) for model in models], [*ROW_RULES, "frank"]
    with wide_numbers(wide):
        found = gomory.gap_study(models, criteria, cuts=12)
    check(found, models, optima, criteria)
    for name, reason in found.set_aside:
        k = int(name.split()[-1])
        if reason == "no gap":
            assert gomory.relax(models[k]).objective == optima[k]
        else:
            assert reason == gomory.solve(models[k]).status.name.lower()


def test_it_repeats_from_its_seed_on_any_threads():
    family, criteria = Family("packing", 30, variables=10, rows=10), ["random", "smallest-pivot"]
    first = gomory.gap_study(family, criteria, cuts=10, threads=1)
    assert first == gomory.gap_study(family, criteria, cuts=10, threads=3)
    assert first == pickle.loads(pickle.dumps(first))
    assert first != gomory.gap_study(family, criteria, cuts=10, seed=1)


def test_functions_are_called_from_the_calling_thread():
    calls = []

    def noted(tableau):
        calls.append(threading.current_thread())
        return most_efficacious(tableau)

    found = gomory.gap_study(Family("packing", 12), ["deepest", noted], threads=3)
    assert len(calls) == sum(len(trial.closed) - 1 for trial in found.trials[1::2]) > 0
    assert set(calls) == {threading.current_thread()}


def test_models_without_a_proven_gap_are_counted_and_set_aside(tmp_path):
    models = {"flat": NO_GAP, "none": INFEASIBLE, "open": UNBOUNDED, "hard": hard_model()}
    found = gomory.gap_study({**models, "fine": FAMILIES["packing"][0]}, time_limit=0.3)
    reasons = ["no gap", "infeasible", "unbounded", "not proven"]
    assert found.set_aside == tuple(zip(models, reasons, strict=True))
    assert (found.instances, found.closed["deepest"].shape) == (("fine",), (1, 51))
    assert "1 model (set aside: 1 no gap, 1 infeasible, 1 unbounded, 1 not proven)" in repr(found)
    nothing = gomory.gap_study(NO_GAP)
    assert nothing.closed["deepest"].shape == (0, 51)
    assert math.isnan(nothing.summary["deepest"].closed.mean)
    assert "0 models" in repr(nothing) + nothing._repr_html_()
    pytest.importorskip("matplotlib")
    nothing.plot(tmp_path / "empty.png")


def test_a_stopped_trial_keeps_what_it_had_closed():
    def slow(tableau):
        time.sleep(0.1)
        return most_efficacious(tableau)

    model = Family("packing", 1, variables=12, rows=12)[0]
    found = gomory.gap_study(model, [slow, most_efficacious, "best"], time_limit=0.35)
    stopped, whole, exhaustive = found.trials
    assert (stopped.status, whole.status, exhaustive.status) == ("limit", "finished", "limit")
    assert 1 < len(stopped.closed) < 6
    assert stopped.closed == whole.closed[: len(stopped.closed)]
    assert found.closed["slow"][0, -1] == float(stopped.closed[-1])
    assert [summary.limits for summary in found.summary.values()] == [1, 0, 1]


@pytest.mark.parametrize("threads", [1, 2])
def test_ctrl_c_stops_the_search_for_an_optimum(threads):
    with stopped_by_ctrl_c():
        gomory.gap_study([hard_model()] * 3, threads=threads)


def test_the_intervals_are_paired_and_students():
    stats = pytest.importorskip("scipy.stats")
    found = gomory.gap_study(Family("packing", 15, variables=10, rows=10), cuts=10)
    first, last = found.closed["first-fractional"], found.closed["greatest-bound"]
    summary = found.summary["greatest-bound"]
    interval = stats.ttest_rel(last[:, -1], first[:, -1]).confidence_interval()
    assert summary.difference[1:3] == pytest.approx(tuple(interval))
    assert summary.difference == found.difference("greatest-bound", "first-fractional")
    early = found.difference("first-fractional", "greatest-bound", cuts=3)
    assert early.mean == pytest.approx((first - last)[:, 3].mean())
    assert summary.closed.mean == pytest.approx(last[:, -1].mean())
    assert summary.area.mean == pytest.approx(last[:, 1:].mean())
    for count in (2, 3, 4, 5, 30, 1001, 1002, 5000):
        values = np.random.default_rng(count).normal(size=count)
        interval = stats.ttest_1samp(values, 0).confidence_interval()
        assert student_mean(values.tolist())[1:3] == pytest.approx(tuple(interval), abs=1e-6)


def test_the_file_the_frame_and_the_plot(tmp_path):
    models = {"=a": FAMILIES["packing"][0], "b": Model([1], [[2]], [5], maximize=True), "c": NO_GAP}
    found = gomory.gap_study(models, ["deepest", "frank"], cuts=3)
    found.to_csv(tmp_path / "gap.csv")
    lines = list(csv.DictReader((tmp_path / "gap.csv").read_text().splitlines()))
    assert len(lines) == 2 * 2 * 4 + 1
    assert tuple(Fraction(line["closed_exact"]) for line in lines[:4]) == found.trials[0].closed
    assert [float(line["closed"]) for line in lines[4:8]] == found.closed["frank"][0].tolist()
    assert lines[0]["instance"] == "'=a"
    assert [line["bits"] for line in lines[8:12]] == ["3", "3", "", ""]
    assert (lines[11]["status"], lines[11]["cuts_to_finish"]) == ("finished", "1")
    assert (lines[-1]["instance"], lines[-1]["status"], lines[-1]["closed"]) == ("c", "no gap", "")
    pytest.importorskip("pandas")
    means = found.to_frame().groupby(["criterion", "cuts"]).closed.mean()
    assert means["frank"].tolist() == pytest.approx(found.closed["frank"].mean(axis=0))
    pytest.importorskip("matplotlib")
    drawn = found.plot(tmp_path / "gap.svg").axes[0].lines[1].get_ydata()
    assert drawn == pytest.approx(100 * means["frank"].to_numpy())
    assert (tmp_path / "gap.svg").stat().st_size


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: gomory.gap_study([]), "at least one model"),
        (lambda: gomory.gap_study(NO_GAP, "steepest"), "greatest-bound"),
        (lambda: gomory.gap_study(NO_GAP, cuts=-1), "cuts must be a whole number"),
        (lambda: gomory.gap_study(NO_GAP, cuts=10**9), "at most 100,000"),
        (lambda: gomory.gap_study(Model([1], [[2]], [5], integer=False)), "model 0: column 'x1'"),
        (lambda: gomory.gap_study(FAMILIES["packing"], lambda _: 3), "packing 0: .* not a cut"),
        (lambda: gomory.gap_study(NO_GAP).difference("deepest", "frank"), "criterion"),
        (lambda: gomory.gap_study(NO_GAP).difference("deepest", "deepest", cuts=51), "50 cuts"),
        (lambda: Family("max-cut", variables=4, edges=7), "at most 6 edges"),
        (lambda: Family("max-cut", variables=1), "at most 0 edges"),
        (lambda: Family("production-planning", variables=10**6), "more than the limit"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_max_cut_and_planning_are_those_problems():
    for model in Family("max-cut", 5, variables=7, edges=15):
        edges = [[int(end) - 1 for end in name[3:].split("_")] for name in model.columns[7:]]
        assert len({tuple(edge) for edge in edges}) == 15
        cuts = (
            sum(w * (side[u] != side[v]) for w, (u, v) in zip(model.c[7:], edges, strict=True))
            for side in itertools.product((0, 1), repeat=7)
        )
        assert gomory.solve(model).objective == max(cuts)
    for model in Family("production-planning", 5, variables=3):
        unit, setup, hold = np.reshape(model.c, (3, 3))
        due, costs = np.cumsum(model.b[:3]), []
        for made in itertools.product(range(51), repeat=2):
            lots = np.array([*made, due[-1] + 20 - sum(made)])
            if lots[-1] >= 0 and (stock := lots.cumsum() - due).min() >= 0:
                costs.append(unit @ lots + setup @ (lots > 0) + hold @ stock)
        assert gomory.solve(model).objective == min(costs)
