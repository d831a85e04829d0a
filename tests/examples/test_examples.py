"""Each example runs, and its numbers are the published or enumerated ones."""

import itertools
import runpy
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"


def run(name):
    return runpy.run_path(str(EXAMPLES / f"{name}.py"), run_name="__main__")


def test_capacity_planning():
    example = run("capacity_planning")
    assert example["labour"].numerator.tolist() == [51] * 6 + [52] * 3 + [53]
    plans = []
    for x in itertools.product(range(15), range(11), range(52)):
        extra = np.maximum(np.dot(example["model"].A, x) - [28, 27, 36], 0)
        if extra.max() <= 15:
            plans.append(
                (100 * (np.dot([4, 5, 1], x) - 52) - extra @ example["rents"], list(extra))
            )
    assert (100 * example["gain"], list(example["extra"].values())) == max(plans)
    assert example["gain"] > 0


def test_cutting_stock():
    optimize = pytest.importorskip("scipy.optimize")
    example = run("cutting_stock")
    assert example["expected"].objective == 453
    model = example["model"]
    for demands, rolls in zip(example["scenarios"][:20], example["needed"], strict=False):
        rows, options = (model.A, demands, np.inf), {"mip_rel_gap": 0}
        assert (
            round(optimize.milp(model.c, integrality=1, constraints=rows, options=options).fun)
            == rolls
        )


def test_hourly_dispatch():
    """For each set of stations, the cheapest fuel is loaded first."""
    example = run("hourly_dispatch")
    least, most, standing, fuel = (example[name] for name in ("least", "most", "standing", "fuel"))
    demand, best = example["demand"], np.inf
    for on in map(np.array, itertools.product((0, 1), repeat=len(fuel))):
        rest, cost = demand - on @ least, on @ (standing + fuel * least)
        fits = (rest > -1e-9) & (on @ most - demand > example["reserve"] - 1e-9)
        for k in np.argsort(fuel):
            more = np.minimum(rest, on[k] * (most[k] - least[k]))
            rest, cost = rest - more, cost + fuel[k] * more
        best = np.minimum(best, np.where(fits, cost, np.inf))
    assert len(best) == 8760
    assert np.nan_to_num(example["year"].objective, nan=np.inf) == pytest.approx(best, rel=1e-12)


def test_market_prices(tmp_path):
    example = run("market_prices")
    mixes = list(itertools.product(range(7), range(6)))
    costs = [
        min(53 * a + 30 * b + 3 * d - min(d, 7 * b) for a, b in mixes if 16 * a + 7 * b >= d)
        for d in example["demands"]
    ]
    assert example["marginal"].objective.tolist() == costs
    assert (example["prices"].rows[2], *example["prices"].columns[:2]) == (3, 53, 23)
    assert (example["hull"].rows, example["hull"].uplift) == ((Fraction(101, 16),), Fraction(31, 8))
    assert all(tariff.supports for tariff in example["tariffs"])
    pytest.importorskip("matplotlib")
    example["draw"](tmp_path / "market.png")
    assert (tmp_path / "market.png").stat().st_size


def test_two_stage(capsys):
    assert run("two_stage")["results"] == {
        "binary": (Fraction(-27040, 441), (0, 4)),
        "integer": (Fraction(-30710, 441), (0, 3)),
    }
    assert "-27040/441 (about -61.32)" in capsys.readouterr().out


def test_learned_rule():
    found = run("learned_rule")["found"]
    assert found.difference("fitted", "most-fractional").low > 0
    assert abs(found.difference("fitted", "greatest-bound").mean) < 0.03


def test_regret():
    example = run("regret")
    times, starts, ends = example["times"][:200], example["starts"], example["ends"]
    quickest = np.full((len(times), ends.max() + 1), np.inf)
    quickest[:, 0] = 0
    for street in np.argsort(starts, kind="stable"):
        by_it = quickest[:, starts[street]] + times[:, street]
        quickest[:, ends[street]] = np.minimum(quickest[:, ends[street]], by_it)
    assert (example["routes"](times) * times).sum(axis=1) == pytest.approx(quickest[:, -1])
    assert example["regrets"][1] < 0.8 * example["regrets"][0]
