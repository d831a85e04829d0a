"""pandas, Polars and Arrow tables as exact columns, without importing any of those libraries."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gomory.errors import InputError


def frame_columns(table: Any) -> list[tuple[Any, Any]] | None:
    """Return the headings and columns of a table, or None if it is something else."""
    if isinstance(table, np.ndarray):
        return [(name, table[name]) for name in table.dtype.names] if table.dtype.names else None
    library = _library(table)
    if library == "polars":
        table = table.collect() if hasattr(table, "collect") else table
        if hasattr(table, "get_columns"):
            return [(column.name, column) for column in table.get_columns()]
    elif library == "pyarrow":
        table = table.read_all() if hasattr(table, "read_all") else table
        if hasattr(table, "column_names"):
            return list(zip(table.column_names, table.columns, strict=True))
    elif library == "pandas" and table.ndim == 2:
        levels = [name for name in table.index.names if name is not None and name not in table]
        return [*((name, table.index.get_level_values(name)) for name in levels), *table.items()]
    elif library == "dask" and hasattr(table, "columns"):
        raise InputError("a Dask data frame goes to gomory.adapters.dask.sweep")
    return None


def exact_array(values: Any, describe: Callable[[int], str]) -> NDArray[Any]:
    """Return a column as a NumPy array with the same values. `describe(i)` names entry i.

    Left to themselves the libraries turn integers into floats to hold a missing value.
    """
    library = _library(values)
    if library == "pandas" and not isinstance(values.dtype, np.dtype):
        missing = values.isna()
    elif library in ("polars", "pyarrow") and hasattr(values, "is_null"):
        missing = values.is_null()
    else:
        missing = False
    if (positions := np.flatnonzero(np.asarray(missing))).size:
        raise InputError(f"{describe(int(positions[0]))} is missing")
    if library == "polars" and str(values.dtype).endswith("Int128"):
        return np.array(values.to_list(), dtype=object)
    array = np.asarray(values)
    if array.dtype.kind in "mM" and array.size:
        raise InputError(f"{describe(0)} must be a number, not a date or a time")
    return array


def holds_numbers(values: Any) -> bool:
    """Whether a column starts with a number, rather than with a label."""
    head = values.iloc[:1] if hasattr(values, "iloc") else values[:1]
    try:
        return np.asarray(head).dtype.kind in "iuf"
    except (TypeError, ValueError):
        return False


def _library(value: object) -> str:
    """Name the library of an object, which may be of a subclass defined elsewhere."""
    packages = {kind.__module__.partition(".")[0] for kind in type(value).__mro__}
    return next(iter(packages & {"pandas", "polars", "pyarrow", "dask"}), "")
