"""Running independent pieces of kernel work on several threads, in order."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Future
from queue import SimpleQueue
from typing import TypeVar

from gomory._kernel.base import Budget
from gomory.options import Deadline
from gomory.pool import in_background, wait_for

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
    queue: SimpleQueue[tuple[_Item, Budget, Future[_Result]] | None] = SimpleQueue()

    def serve() -> None:
        for item, budget, future in iter(queue.get, None):
            if future.set_running_or_notify_cancel():
                try:
                    future.set_result(function(item, budget))
                except BaseException as error:
                    future.set_exception(error)

    helpers: list[Future[None]] = []
    running: deque[tuple[Future[_Result], Budget]] = deque()
    try:
        for item in items:
            if len(helpers) < threads > 1 and (helper := in_background(serve)) is not None:
                helpers.append(helper)
            budget = Budget(deadline.left())
            if not helpers:
                yield function(item, budget)
                continue
            running.append((Future(), budget))
            queue.put((item, budget, running[-1][0]))
            if len(running) >= _AHEAD * threads:
                yield _oldest(running)
        while running:
            yield _oldest(running)
    finally:
        for future, budget in running:
            future.cancel()
            budget.cancel()
        for _ in range(len(helpers) + 1):  # Ctrl-C may have come before the last was listed.
            queue.put(None)
        for helper in helpers:
            wait_for(helper)


def _oldest(running: deque[tuple[Future[_Result], Budget]]) -> _Result:
    wait_for(running[0][0])
    return running.popleft()[0].result()
