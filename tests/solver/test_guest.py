"""Being a good guest in someone else's process."""

import pickle
import subprocess
import sys
import textwrap

import gmpy2
import pytest

import gomory

MODEL = gomory.Model([4, 5, 1], [[3, 2, 0], [1, 4, 0], [3, 3, 1]], [28, 27, 36], maximize=True)
PRELUDE = """
import os, resource, sys
import gomory, numpy as np
model = gomory.Model([4, 5, 1], [[3, 2, 0], [1, 4, 0], [3, 3, 1]], [28, 27, 36], maximize=True)
def megabytes(field):
    return int(dict(line.split(":") for line in open("/proc/self/status"))[field].split()[0]) / 1024
"""
linux = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")


def output_of(code):
    script = PRELUDE + textwrap.dedent(code)
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, timeout=600
    )
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout.strip()


def test_a_value_function_pickles_without_its_caches():
    z = gomory.ValueFunction(MODEL, threads=1)
    cold = pickle.dumps(z)
    z.sweep({"r1": range(5000)})
    assert pickle.dumps(z) == cold
    assert pickle.loads(cold)().objective == 52


def test_gmpy2_is_left_as_it_was_and_nothing_is_printed(capfd):
    before = repr(gmpy2.get_context())
    assert gomory.solve(MODEL.with_rhs([10**40] * 3)).status == gomory.Status.OPTIMAL
    assert repr(gmpy2.get_context()) == before
    assert capfd.readouterr() == ("", "")


def test_progress_goes_to_standard_error(capfd):
    gomory.ValueFunction(MODEL).sweep({"r1": range(5000)}, progress=True)
    printed = capfd.readouterr()
    assert printed.out == ""
    assert "100%" in printed.err


def test_importing_loads_no_library_but_numpy():
    heavy = "{'gmpy2', 'click', 'tqdm', 'pandas', 'pyarrow', 'matplotlib', 'scipy', 'dask'}"
    assert output_of(f"gomory.solve(model); print({heavy} & set(sys.modules))") == "set()"


def test_a_warm_value_function_works_after_a_fork():
    code = """
    import warnings
    warnings.simplefilter("ignore", DeprecationWarning)
    z = gomory.ValueFunction(model, threads=2)
    total = z.sweep({"r1": range(9999)}).numerator.sum()
    if not os.fork():
        os._exit(int(z.sweep({"r1": range(9999)}).numerator.sum() != total))
    print(os.wait()[1])
    """
    assert output_of(code) == "0"


@linux
@pytest.mark.uninstrumented
def test_running_out_of_memory_raises_and_leaves_the_library_working():
    code = """
    from gomory.model import SparseRows
    rows = SparseRows([{0: 1, j: 1} for j in range(5000)])
    large = gomory.Model([10**400] + [1] * 4999, rows, [1] * 5000, ">=")  # It needs dense tableaux.
    for room in (50, 300, 500):
        resource.setrlimit(resource.RLIMIT_AS, (int(megabytes("VmSize") + room) << 20, -1))
        try:
            gomory.solve(large)
        except MemoryError:
            print(gomory.solve(model).objective)
    """
    assert output_of(code).split() == ["52"] * 3


@linux
@pytest.mark.uninstrumented
def test_memory_stays_flat_over_100_000_models():
    code = """
    def churn(count):
        for k in range(count):
            scale = 10**30 if k % 20 == 0 else 1
            A = [[3 * scale + k % 7, 2], [1, 4 + k % 5]]
            gomory.solve(gomory.Model([4, 5], A, [28 * scale + k, 27], maximize=True))
        return megabytes("VmRSS")
    print(-churn(3000) + churn(100_000))
    """
    assert float(output_of(code)) < 2


@linux
@pytest.mark.uninstrumented
def test_threads_are_reused_so_that_long_numbers_do_not_leak():
    code = """
    points = [[10**30 + k, 10**30, 10**30] for k in range(12)]
    def churn(count):
        for k in range(count):
            gomory.ValueFunction(model, threads=2).sweep(points, method=["auto", "frank"][k % 2])
        return np.array([megabytes("VmRSS"), len(os.listdir("/proc/self/task"))])
    print(*(-churn(100) + churn(600)))
    """
    growth, threads = map(float, output_of(code).split())
    assert growth < 1.5
    assert threads == 0


@linux
@pytest.mark.uninstrumented
def test_a_huge_grid_streams_in_bounded_memory():
    code = """
    from itertools import islice
    grid = gomory.Grid({name: range(1000) for name in model.rows})
    for chunk in islice(gomory.ValueFunction(model, threads=2).chunks(grid), 100):
        assert not chunk.status.any()
    print(megabytes("VmHWM"))
    """
    assert float(output_of(code)) < 300
