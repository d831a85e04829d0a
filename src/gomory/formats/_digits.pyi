import numpy as np
from numpy.typing import NDArray

def number_text(
    numerators: NDArray[np.int64], denominators: NDArray[np.int64], present: NDArray[np.uint8]
) -> tuple[NDArray[np.int64], NDArray[np.uint8]]: ...
def join_lines(columns: list[tuple[NDArray[np.int64], NDArray[np.uint8]]], count: int) -> bytes: ...
