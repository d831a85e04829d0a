"""Points as plain matrices, with no names."""

from __future__ import annotations

from typing import Any, NoReturn

import numpy as np
from numpy.typing import NDArray

from gomory.errors import InputError
from gomory.model import Model, counted
from gomory.numbers.containers import exact_array, is_sequence

PARTS = ("b", "costs", "lower", "upper")


class Batch:
    """Many points, as two-dimensional arrays with a line for each point.

    `b` has a column for each row of the model. `costs`, `lower` and `upper` have one for each of
    its columns. Whatever is left out stays as in the model, and an infinite bound is none. The
    arrays may hold any numbers, such as floats of any width. They are copied, so the caller may go
    on using them.

    >>> Batch(costs=np.ones((32, 5), np.float32))
    <Batch of 32 points: costs>
    """

    b: NDArray[Any] | None
    costs: NDArray[Any] | None
    lower: NDArray[Any] | None
    upper: NDArray[Any] | None

    def __init__(
        self, b: Any = None, costs: Any = None, lower: Any = None, upper: Any = None
    ) -> None:
        arrays = dict(zip(PARTS, map(_matrix, (b, costs, lower, upper), PARTS), strict=True))
        lengths = {part: len(array) for part, array in arrays.items() if array is not None}
        if not lengths:
            raise InputError("a Batch needs at least one of b, costs, lower and upper")
        if len(set(lengths.values())) > 1:
            sizes = ", ".join(f"{part} has {length:,}" for part, length in lengths.items())
            raise InputError(f"the arrays of a Batch need the same number of lines, but {sizes}")
        vars(self).update(arrays)

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(f"a Batch is immutable: build another to change {name!r}")

    def __reduce__(self) -> tuple[Any, ...]:
        return Batch, (self.b, self.costs, self.lower, self.upper)

    def __len__(self) -> int:
        return len(next(iter(arrays_of(self).values())))

    def __getitem__(self, index: int | slice) -> Batch:
        """Return some of the points, or one, as a Batch."""
        if not isinstance(index, slice):
            if not -len(self) <= index < len(self):
                raise IndexError(
                    f"point {index} is outside a batch of {counted(len(self), 'point')}"
                )
            index = slice(index, index + 1 or None)
        part = object.__new__(Batch)
        vars(part).update({k: v if v is None else v[index] for k, v in vars(self).items()})
        return part

    def __repr__(self) -> str:
        return f"<Batch of {counted(len(self), 'point')}: {', '.join(arrays_of(self))}>"


def arrays_of(batch: Batch) -> dict[str, NDArray[Any]]:
    """Return those that were given."""
    return {part: array for part, array in vars(batch).items() if array is not None}


def check_widths(batch: Batch, model: Model) -> None:
    """Refuse arrays that do not fit the model."""
    for part, array in arrays_of(batch).items():
        count, noun = (len(model.b), "row") if part == "b" else (len(model.c), "column")
        if array.shape[1] != count:
            raise InputError(
                f"{part} of the Batch has shape {array.shape}, but needs one line for each point "
                f"and one column for each of the model's {counted(count, noun)}"
            )


def has_no_number(batch: Batch) -> bool:
    """Whether a float in it is NaN, or an infinity other than a missing bound."""
    for part, array in arrays_of(batch).items():
        if array.dtype.kind == "f" and array.size:
            is_low, is_high = not array.min() > -np.inf, not array.max() < np.inf
            if (is_low and part != "lower") or (is_high and part != "upper"):
                return True
    return False


def _matrix(values: Any, part: str) -> NDArray[Any] | None:
    if values is None:
        return None
    if type(values) is not np.ndarray:
        if not is_sequence(values):
            raise InputError(f"{part} of a Batch must be an array, not {type(values).__name__}")
        if getattr(values, "requires_grad", False):
            raise InputError(
                f"{part} of a Batch is a tensor with a gradient; give .detach().numpy()"
            )
        values = exact_array(values, lambda line: f"line {line} of {part}")
    if values.ndim != 2:
        widths = [len(line) for line in values if is_sequence(line)] if values.ndim == 1 else []
        for line, width in enumerate(widths):
            if width != widths[0]:
                raise InputError(
                    f"line {line} of {part} has {counted(width, 'value')}, "
                    f"but line 0 has {widths[0]:,}"
                )
        raise InputError(
            f"{part} of a Batch has shape {values.shape}, but needs two dimensions: "
            "a line for each point"
        )
    if values.dtype.kind not in "biufOUS":
        raise InputError(f"{part} of a Batch must hold numbers, not {values.dtype}")
    copy: NDArray[Any] = values.astype(values.dtype.newbyteorder("="), "C")
    copy.flags.writeable = False
    return copy
