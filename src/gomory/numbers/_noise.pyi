import numpy as np
from numpy.typing import NDArray

def meaning(
    value: float, digits: int, places: int, chance: float = ...
) -> tuple[int, int, int] | None: ...
def tidy_decimals(
    values: NDArray[np.float64],
    digits: NDArray[np.int64],
    places: NDArray[np.int16],
    bottoms: NDArray[np.int64],
) -> int: ...
