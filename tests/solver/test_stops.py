"""A limit, Ctrl-C or a lack of memory at any moment leaves the object giving right answers.

`make sanitize-short` runs these under the sanitizers, and `make stops` runs very many more.
"""

from random import Random

import pytest
from jobs import JOBS, random_job
from oracle import wagner_whitin
from stops import STOPS, stop_everywhere

from gomory import Model, Status, ValueFunction
from gomory._kernel.base import take_used

pytestmark = pytest.mark.sanitized


@pytest.mark.parametrize("name", JOBS)
def test_each_job_can_be_stopped_in_each_way(name):
    job = random_job(name, 1)
    stopped = {kind: stop_everywhere(job, kind, 15) for kind in STOPS}
    assert all(count or kind == "point limit" for kind, count in stopped.items()), stopped


def test_cuts_that_outlive_a_point_are_whole_at_each_of_its_checks():
    take_used()
    assert stop_everywhere(random_job("lot sizing", 2), "point limit", 400) > 100
    assert "path cuts" in take_used()


def lot_sizing(periods, most):
    """The columns are what is made, the stock and the set-ups. A set-up costs 30 and stock 1."""
    A = [[0] * (3 * periods) for _ in range(2 * periods)]
    for t in range(periods):
        A[t][t], A[t][periods + t], A[t][periods + t - 1] = 1, -1, int(t > 0)
        A[periods + t][t], A[periods + t][2 * periods + t] = 1, -most
    A[0][periods - 1] = 0
    return Model(
        [0] * periods + [1] * periods + [30] * periods,
        A,
        [0] * (2 * periods),
        ["="] * periods + ["<="] * periods,
        upper=[None] * (2 * periods) + [1] * periods,
        integer=[False] * (2 * periods) + [True] * periods,
    )


def test_short_limits_on_lot_sizing_leave_true_bounds_and_a_sound_heap():
    random, z = Random(0), ValueFunction(lot_sizing(30, 10**4), threads=1)
    for limit in [*(random.uniform(0.0002, 0.002) for _ in range(40)), None]:
        demands = [[random.randint(1, 40) for _ in range(30)] for _ in range(12 if limit else 2)]
        sweep = z.sweep([line + [0] * 30 for line in demands], point_time_limit=limit)
        values = [wagner_whitin(line, 30) for line in demands]
        for solution, value in zip(sweep, values, strict=True):
            assert solution.status == Status.OPTIMAL or (limit and solution.status == Status.LIMIT)
            assert solution.bound is None or solution.bound <= value
            assert solution.objective is None or solution.objective >= value
