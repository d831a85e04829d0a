"""Running one job on several threads, so that an error or Ctrl-C in one stops them all."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial

from gomory._kernel.base import Budget
from gomory._kernel.engine import Job
from gomory._kernel.search import Board
from gomory._kernel.sweep import Sweeper
from gomory.options import Deadline
from gomory.parametric.statistics import Tally
from gomory.pool import in_background, wait_for

_REPORT_SECONDS = 0.1


@dataclass(frozen=True)
class Settings:
    """How one call is to run."""

    solutions: bool
    threads: int
    deadline: Deadline
    point_time_limit: float | None
    advance: Callable[[int], object] | None

    def alone(self) -> Settings:
        """Return the same for one thread."""
        return Settings(self.solutions, 1, self.deadline, self.point_time_limit, self.advance)


def run_job(
    sweeper: Sweeper, job: Job, settings: Settings, budget: Budget | None = None
) -> list[Tally]:
    """The calling thread is one of those that work."""
    if settings.advance is not None:
        with reporting(job, settings.advance):
            return run_job(sweeper, job, replace(settings, advance=None), budget)
    sweeper.expect(job)
    if settings.threads == 1:
        return [sweeper.run(job, budget or Budget(settings.deadline.left()))]
    job.threads = settings.threads
    return _Team(sweeper, job, [Budget(settings.deadline.left()) for _ in range(job.threads)]).run()


class _Team:
    """Each thread starts the next only while there is work, so a short job starts few."""

    def __init__(self, sweeper: Sweeper, job: Job, budgets: list[Budget]) -> None:
        self._sweeper = sweeper
        self._job = job
        self._budgets = budgets
        self._board = Board()
        self._threads: dict[int, Future[None]] = {}
        self._counts: list[Tally] = []
        self._errors: list[BaseException] = []

    def run(self) -> list[Tally]:
        try:
            self._work(0)
            self._join()
        except BaseException:
            self._stop()
            self._join()
            raise
        if self._errors:
            raise self._errors.pop()
        return self._counts

    def _work(self, index: int) -> None:
        try:
            if self._job.claimed < self._job.count:
                self._start(index + 1)
            self._counts.append(self._sweeper.run(self._job, self._budgets[index], self._board))
        finally:
            self._board.leave()
        while self._sweeper.assist(self._board, self._budgets[index]):
            self._start(index + 1)

    def _start(self, index: int) -> None:
        if index < len(self._budgets) and index not in self._threads:
            self._board.enter()
            if (thread := in_background(partial(self._guarded, index))) is None:
                self._board.leave()
            else:
                self._threads[index] = thread

    def _guarded(self, index: int) -> None:
        try:
            self._work(index)
        except BaseException as error:
            self._errors.append(error)
            self._stop()

    def _stop(self) -> None:
        for budget in self._budgets:
            budget.cancel()

    def _join(self) -> None:
        for index in range(1, len(self._budgets)):  # A thread lists the next before it ends.
            if index in self._threads:
                wait_for(self._threads[index])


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

    thread = in_background(report)
    try:
        yield
    finally:
        finished.set()
        if thread is not None:
            wait_for(thread)
    advance(job.count - reported)
