from typing import Any

import numpy as np
from numpy.typing import NDArray

from gomory._kernel.base.budget import Budget
from gomory._kernel.frank.cut_points import Batch
from gomory._kernel.lp.program import Program

class FrankSolver:
    def __init__(self, program: Program, memory: int, budget: Budget) -> None: ...
    def sweep(
        self, batch: Batch, solutions: bool, budget: Budget, point_seconds: float | None
    ) -> tuple[
        NDArray[np.uint8], NDArray[Any], NDArray[Any] | None, dict[str, int], dict[int, int]
    ]: ...
    def price(
        self, batch: Batch, limit: int, budget: Budget
    ) -> tuple[int, int, list[int], int]: ...
