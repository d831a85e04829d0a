"""Running independent pieces of kernel work on several threads, in order."""

from __future__ import annotations

import itertools
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import TypeVar

from gomory._kernel.base.budget import Budget
from gomory.options import Deadline

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")
_AHEAD = 16  # Pieces handed out for each thread before the oldest has to be done.


def run_in_order(
    function: Callable[[_Item, Budget], _Result],
    items: Iterable[_Item],
    threads: int,
    deadline: Deadline,
) -> Generator[_Result, None, None]:
    """Yield `function(item, budget)` for each item. An error, Ctrl-C or `close` stops them all."""
    if threads == 1:
        for item in items:
            yield function(item, Budget(deadline.left()))
        return
    running: deque[tuple[Future[_Result], Budget]] = deque()
    waiting = iter(items)
    with ThreadPoolExecutor(threads, thread_name_prefix="gomory") as pool:
        try:
            while True:
                for item in itertools.islice(waiting, _AHEAD * threads - len(running)):
                    budget = Budget(deadline.left())
                    running.append((pool.submit(function, item, budget), budget))
                if not running:
                    return
                # Wake now and then: the system may hand Ctrl-C to one of the other threads.
                if wait([running[0][0]], timeout=0.1).done:
                    yield running.popleft()[0].result()
        finally:
            for future, budget in running:
                future.cancel()
                budget.cancel()
