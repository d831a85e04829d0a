"""Running a compiled loop over a long array a slice at a time, on several threads."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable

from gomory.pool import in_background, wait_for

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

    started = [in_background(work) for _ in range(min(threads, len(waiting)) - 1)]
    helpers = [helper for helper in started if helper is not None]
    try:
        work()
    finally:
        for helper in helpers:
            wait_for(helper)
    for helper in helpers:
        helper.result()
