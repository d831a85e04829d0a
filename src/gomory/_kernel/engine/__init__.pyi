from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gomory._kernel.lp import Program

class PointTable:
    @property
    def count(self) -> int: ...
    def point(self, index: int) -> list[int | float]: ...
    def borrow(self, count: int, columns: dict[int, tuple[NDArray[Any], int]]) -> bool: ...
    def units(self) -> list[int]: ...

class Job:
    threads: int
    cutoff: int | Fraction | None
    gap: int | Fraction
    offset: int | Fraction
    optima: list[list[Fraction] | None] | None
    @property
    def count(self) -> int: ...
    @property
    def claimed(self) -> int: ...
    @property
    def done(self) -> int: ...
    @property
    def long_answers(self) -> list[tuple[NDArray[np.int64], NDArray[np.uint64]]]: ...
    @property
    def limits(self) -> dict[int, tuple[bool, tuple[int, int] | None]]: ...
    def __init__(
        self,
        program: Program,
        b: PointTable | NDArray[Any] | list[tuple[NDArray[Any], int]],
        pinched: NDArray[np.bool_] | None,
        status: NDArray[np.uint8],
        objective: NDArray[np.int64],
        denominator: NDArray[np.int64] | None,
        x: NDArray[np.int64] | None,
        seconds: float | None,
    ) -> None: ...
