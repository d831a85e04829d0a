import numpy as np
from numpy.typing import NDArray

def varying_columns(table: NDArray[np.int64]) -> NDArray[np.bool_]: ...
def short_decimals(values: NDArray[np.float64]) -> tuple[NDArray[np.int64], int] | None: ...
def nearest_floats(
    tops: NDArray[np.int64],
    bottoms: NDArray[np.int64],
    scales: NDArray[np.int64],
    present: NDArray[np.uint8],
    out: NDArray[np.float64],
) -> None: ...
def nearest_long_floats(
    lines: NDArray[np.int64],
    words: NDArray[np.uint64],
    scales: NDArray[np.int64],
    out: NDArray[np.float64],
) -> None: ...
def integers(words: NDArray[np.uint64]) -> NDArray[np.object_]: ...
