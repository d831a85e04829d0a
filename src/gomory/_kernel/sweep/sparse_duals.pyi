from typing import Any

import numpy as np
from numpy.typing import NDArray

from gomory._kernel.base.budget import Budget
from gomory._kernel.lp.program import Program

class SparseDuals:
    @property
    def prices(self) -> list[list[int]]: ...
    def locate(self, b: NDArray[Any], found: NDArray[np.int64], budget: Budget) -> None: ...

def sparse_duals(program: Program, count: int, mechanisms: int) -> SparseDuals | None: ...
