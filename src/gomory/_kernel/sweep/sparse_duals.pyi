from typing import Any

import numpy as np
from numpy.typing import NDArray

from gomory._kernel.base.budget import Budget
from gomory._kernel.lp.program import Program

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
