from typing import Any

import numpy as np
from numpy.typing import NDArray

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
