"""Running one job on several threads, so that an error or Ctrl-C in one stops them all."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from gomory._core import Engine
from gomory._kernel.budget import Budget
from gomory._kernel.job import Job
from gomory.options import Deadline

_REPORT_SECONDS = 0.1


def run_job(engine: Engine, job: Job, threads: int, deadline: Deadline) -> list[list[int]]:
    """Return each thread's counts by route. The calling thread is one of them."""
    if threads == 1:
        return [engine.run(job, Budget(deadline.left()))]
    job.threads = threads
    budgets = [Budget(deadline.left()) for _ in range(threads)]
    started: dict[int, threading.Thread] = {}
    counts: list[list[int]] = []
    errors: list[BaseException] = []

    def stop() -> None:
        for budget in budgets:
            budget.cancel()

    def work(index: int) -> None:
        # Each thread starts the next only while points are left, so a short job starts few.
        if index + 1 < threads and job.claimed < job.count:
            thread = threading.Thread(target=assist, args=(index + 1,), name="gomory", daemon=True)
            with suppress(RuntimeError):  # The system has no more threads to give.
                thread.start()
                started[index + 1] = thread
        counts.append(engine.run(job, budgets[index]))

    def assist(index: int) -> None:
        try:
            work(index)
        except BaseException as error:
            errors.append(error)
            stop()

    def join() -> None:
        for index in range(1, threads):  # A thread lists the next before it ends.
            if index in started:
                started[index].join()

    try:
        work(0)
        join()
    except BaseException:
        stop()
        join()
        raise
    if errors:
        raise errors[0]
    return counts


@contextmanager
def reporting(job: Job, advance: Callable[[int], object] | None) -> Iterator[None]:
    """Pass the number of newly answered points to `advance`, several times a second."""
    if advance is None:
        yield
        return
    finished = threading.Event()
    reported = 0

    def report() -> None:
        nonlocal reported
        while not finished.wait(_REPORT_SECONDS):
            done = job.done
            advance(done - reported)
            reported = done

    thread = threading.Thread(target=report, name="gomory progress", daemon=True)
    thread.start()
    try:
        yield
    finally:
        finished.set()
        thread.join()
    advance(job.count - reported)
