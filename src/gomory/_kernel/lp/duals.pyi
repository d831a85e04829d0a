from typing import Any

import numpy as np
from numpy.typing import NDArray

from gomory._kernel.base.budget import Budget
from gomory._kernel.lp.program import Program

class Duals:
    @property
    def prices(self) -> list[list[int]]: ...
    def __init__(self, program: Program, memory: int, budget: Budget) -> None: ...
    def locate(self, b: NDArray[Any], found: NDArray[np.int64], budget: Budget) -> None: ...
