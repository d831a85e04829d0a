from typing import Any

import numpy as np
from numpy.typing import NDArray

def plain_decimals(
    offsets: NDArray[np.int64], data: NDArray[np.uint8], mark: int
) -> tuple[NDArray[np.int64], NDArray[np.int16]] | None: ...
def number_text(
    numerators: NDArray[np.int64], denominators: NDArray[np.int64], present: NDArray[np.uint8]
) -> tuple[NDArray[np.int64], NDArray[np.uint8]]: ...
def long_number_text(
    numerators: NDArray[np.object_], denominators: NDArray[np.object_], present: NDArray[np.uint8]
) -> tuple[NDArray[np.int64], NDArray[np.uint8]]: ...
def without_exponents(
    offsets: NDArray[np.int64], data: NDArray[np.uint8]
) -> tuple[NDArray[np.int64], NDArray[np.uint8]]: ...
def csv_lines(columns: list[tuple[Any, ...]], count: int) -> NDArray[np.uint8]: ...
