"""The SIMD loops agree with their plain forms at each vector width that this machine has.

The plain form of a whole search is another engine. `make widths` runs those comparisons.
"""

import platform
import re
import shutil
import subprocess
from pathlib import Path

import pytest

HERE = Path(__file__).parent
KERNEL = HERE.parents[1] / "src" / "gomory" / "_kernel"
NEEDS = {"x86-64": "sse2", "x86-64-v3": "avx2", "x86-64-v4": "avx512vl"}


def widths():
    cpu = Path("/proc/cpuinfo")
    flags = cpu.read_text().split() if cpu.exists() and platform.machine() == "x86_64" else []
    return [f"-march={width}" for width, flag in NEEDS.items() if flag in flags] or ["-O3"]


@pytest.mark.uninstrumented
@pytest.mark.skipif(not shutil.which("cc"), reason="no C compiler")
@pytest.mark.parametrize("width", widths())
def test_each_loop_agrees_with_its_plain_form(width, tmp_path):
    main, program = HERE / "plain_forms.c", tmp_path / "plain_forms"
    loops = [KERNEL / f"{name}.c" for name in re.findall(r'"(.*_simd)\.h"', main.read_text())]
    options = ["-O3", width, "-DEACH_VECTOR_WIDTH=", "-fno-math-errno", "-fno-trapping-math"]
    sources = [main, *filter(Path.exists, loops)]
    subprocess.run(["cc", *options, "-I", KERNEL, *sources, "-lm", "-o", program], check=True)
    report = subprocess.run([program], capture_output=True, text=True, check=True).stdout
    *failures, total = report.splitlines()
    assert not set(failures)
    assert int(total.split()[0]) > 1_000_000
