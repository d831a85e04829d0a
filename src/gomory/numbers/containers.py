"""The values in any container, each in its own type: the one way in for lists, arrays and frames.

Left to themselves, NumPy and the libraries of frames round a large integer that stands beside a
float, widen a float32 to other digits, and fill in what is missing. None of them is imported here.
"""

from __future__ import annotations

import array
from collections.abc import Callable, Mapping, Sequence, Set
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gomory.errors import InputError

_EXACT_IN_FLOATS = 2**53
_PLAIN = {int, float, bool, np.float64}


def is_sequence(value: Any) -> bool:
    """Whether a value holds others. Text and arrays with no dimensions do not."""
    return (
        (hasattr(value, "__iter__") or bool(library_of(value) and hasattr(value, "__len__")))
        and not isinstance(value, str | bytes)
        and getattr(value, "ndim", 1) > 0
    )


def as_list(values: Any, what: str) -> list[Any]:
    """Return the items of a sequence, or the lines of a table."""
    if type(values) in (list, tuple):
        return list(values)
    if isinstance(values, Mapping | Set) or not is_sequence(values):
        raise InputError(f"{what} must be a sequence of values, not {type(values).__name__}")
    if not _is_array(values):
        return list(values)
    has_nulls = hasattr(values, "is_null") and np.asarray(values.is_null()).any()
    if has_nulls and np.asarray(values).dtype == object:
        return list(np.asarray(values))  # A null is then None, which can stand for no bound.
    items = exact_array(values, lambda index: f"entry {index} of {what}")
    plain = items.dtype.kind in "biu" or items.dtype == np.float64
    return list(items.tolist() if plain else items)


def exact_array(values: Any, describe: Callable[[int], str]) -> NDArray[Any]:
    """Return any container as an array with the same values. `describe(i)` names line i."""
    if (columns := frame_columns(values)) is not None and not isinstance(values, np.ndarray):
        return _stacked([exact_array(column, describe) for _, column in columns], values)
    if hasattr(values, "toarray"):
        return np.asarray(values.toarray())
    if not _is_array(values):
        return _from_items(values if isinstance(values, list | tuple) else list(values), describe)
    _check_present(values, describe)
    if library_of(values) == "polars" and str(values.dtype).endswith("Int128"):
        return np.array(values.to_list(), dtype=object)
    result = np.asarray(values)
    if result.dtype.kind in "mM" and result.size:
        raise InputError(f"{describe(0)} must be a number, not a date or a time")
    return result


def frame_columns(table: Any) -> list[tuple[Any, Any]] | None:
    """Return the headings and columns of a table, or None if it is something else."""
    if isinstance(table, np.ndarray):
        return [(name, table[name]) for name in table.dtype.names] if table.dtype.names else None
    library = library_of(table)
    if library == "polars":
        table = table.collect() if hasattr(table, "collect") else table
        if hasattr(table, "get_columns"):
            return [(column.name, column) for column in table.get_columns()]
    elif library == "pyarrow":
        table = table.read_all() if hasattr(table, "read_all") else table
        if hasattr(table, "column_names"):
            return list(zip(table.column_names, table.columns, strict=True))
    elif library == "pandas" and getattr(table, "ndim", 0) == 2:
        return list(table.items())
    return None


def library_of(value: object) -> str:
    """Name the library of frames that an object is from. Its class may be defined elsewhere."""
    if type(value) in (list, tuple, np.ndarray):
        return ""
    packages = {kind.__module__.partition(".")[0] for kind in type(value).__mro__}
    return next(iter(packages & {"pandas", "polars", "pyarrow", "dask"}), "")


def part_of(values: Any, start: int, stop: int) -> Any:
    """Return some of the lines of a list, an array or a column."""
    return getattr(values, "iloc", values)[start:stop]


def _is_array(values: Any) -> bool:
    return hasattr(values, "__array__") or isinstance(values, array.array | memoryview)


def _check_present(values: Any, describe: Callable[[int], str]) -> None:
    library = library_of(values)
    if isinstance(values, np.ma.MaskedArray):
        missing, word = np.ma.getmaskarray(values), "masked"
    elif library == "pandas" and not isinstance(values.dtype, np.dtype):
        missing, word = values.isna(), "missing"
    elif library in ("polars", "pyarrow") and hasattr(values, "is_null"):
        missing, word = values.is_null(), "missing"
    else:
        return
    if (places := np.argwhere(np.atleast_1d(missing))).size:
        raise InputError(f"{describe(int(places[0, 0]))} is {word}")


def _stacked(columns: Sequence[NDArray[Any]], table: Any) -> NDArray[Any]:
    if not columns:
        return np.empty((len(table), 0))
    if len({column.dtype for column in columns}) > 1:
        columns = [np.fromiter(column, object, len(column)) for column in columns]
    return np.stack(columns, axis=1)


def _from_items(items: Sequence[Any], describe: Callable[[int], str]) -> NDArray[Any]:
    """Read numbers, or lines of them. Lines of uneven length stay as they are, in a flat array."""
    kinds = set(map(type, items))
    if kinds <= _PLAIN or not any(map(is_sequence, {type(item): item for item in items}.values())):
        return _flat(items, kinds)
    lines = items
    if kinds == {np.ndarray} and len({(line.dtype, line.shape) for line in items}) == 1:
        return exact_array(np.array(items), describe)
    if not kinds <= {list, tuple}:
        if any(isinstance(line, Mapping | Set) or not is_sequence(line) for line in items):
            return np.fromiter(items, object, len(items))
        lines = [as_list(line, describe(index)) for index, line in enumerate(items)]
    if len(widths := set(map(len, lines))) > 1:
        return np.fromiter(lines, object, len(lines))
    cells = list(chain.from_iterable(lines))
    return _flat(cells, set(map(type, cells))).reshape(len(lines), widths.pop())


def _flat(items: Sequence[Any], kinds: set[type]) -> NDArray[Any]:
    if kinds <= _PLAIN or (len(kinds) == 1 and issubclass(next(iter(kinds)), np.number)):
        result = np.array(items)
        is_rounded = int in kinds and result.dtype.kind == "f"
        if not is_rounded or (np.abs(result) < _EXACT_IN_FLOATS).all():
            return result
    return np.fromiter(items, object, len(items))
