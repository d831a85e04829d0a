import numpy as np
from numpy.typing import NDArray

from gomory._kernel.base.budget import Budget
from gomory._kernel.frank.cut_system import CutSystem

FEATURES: tuple[str, ...]

def row_cuts(
    system: CutSystem, scale: tuple[int, int], budget: Budget
) -> tuple[list[tuple[list[int], tuple[int, ...], int]], NDArray[np.float64]]: ...
