import numpy as np
from numpy.typing import NDArray

def note_varying(
    lines: NDArray[np.int64], first: NDArray[np.int64], varies: NDArray[np.uint8]
) -> None: ...
def read_decimals(
    lines: NDArray[np.float64],
    columns: NDArray[np.int64],
    scales: NDArray[np.float64],
    out: NDArray[np.int64],
) -> bool: ...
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
