from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from gomory._kernel.base import Budget
from gomory._kernel.engine import Job, PointTable
from gomory._kernel.lp import Program
from gomory._kernel.search import Board

_T = TypeVar("_T")

class Sweeper:
    @property
    def cache_size(self) -> int: ...
    def __init__(self, program: Program, memory: int, mechanisms: int, budget: Budget) -> None: ...
    def limit_memory(self, memory: int) -> None: ...
    def rest(self) -> None: ...
    def refresh(self) -> None: ...
    def expect(self, job: Job) -> None: ...
    def run(
        self, job: Job, budget: Budget, board: Board | None = None
    ) -> tuple[tuple[str, ...], bytes, int]: ...
    def assist(self, board: Board, budget: Budget) -> bool: ...
    def answer(
        self, table: PointTable, report: Callable[[int, Any], _T], budget: Budget | None = None
    ) -> _T: ...

def locate_prices(
    program: Program,
    b: NDArray[Any],
    found: NDArray[np.int64],
    prices: list[list[int]],
    memory: int,
    mechanisms: int,
    budget: Budget,
) -> None: ...
def locate_prices_at_costs(
    program: Program,
    multiples: dict[int, list[int]],
    b: NDArray[Any],
    found: NDArray[np.int64],
    prices: list[list[int]],
    mechanisms: int,
    budget: Budget,
) -> None: ...

class TightRows:
    @property
    def words(self) -> int: ...
    def __init__(
        self, tests: list[tuple[list[tuple[int, int]], NDArray[Any], int]], points: int
    ) -> None: ...
    def mark(
        self,
        x: NDArray[np.int64],
        denominators: NDArray[np.int64],
        first: int,
        bits: NDArray[np.int64],
    ) -> None: ...
    def mark_long(
        self, points: NDArray[np.int64], lines: NDArray[Any], bits: NDArray[np.int64]
    ) -> None: ...
