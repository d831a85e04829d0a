"""Running a compiled loop over a long array a slice at a time, on several threads."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

_SLICE_CELLS = 2**17  # A megabyte, which the processor's caches hold. Ctrl-C acts between slices.


def in_slices(function: Callable[[slice], None], count: int, width: int, threads: int) -> None:
    """Call `function` on slices that cover `count` lines of `width` cells."""
    size = max(_SLICE_CELLS // max(width, 1), 1)
    waiting = deque(slice(start, start + size) for start in range(0, count, size))

    def work() -> None:
        try:
            while True:
                try:
                    part = waiting.popleft()
                except IndexError:
                    return
                function(part)
        finally:
            waiting.clear()

    if (helpers := min(threads, len(waiting)) - 1) < 1:
        return work()
    with ThreadPoolExecutor(helpers, "gomory") as pool:
        started = []
        with suppress(RuntimeError):  # The system has no more threads to give.
            for _ in range(helpers):
                started.append(pool.submit(work))
        work()
        for helper in started:
            helper.result()
