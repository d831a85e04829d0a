"""Lazy frames whose columns of type `object` hold exact numbers.

Dask works out the type of a result by trying each operation on a sample, which for such a column is
not a number. These subclasses give it one, and supply what it refuses to do with objects. Only the
empty frames that describe a result are of the pandas subclasses: computed ones are plain.
"""

from __future__ import annotations

from fractions import Fraction
from typing import Any, ClassVar

import dask.dataframe as frames
import numpy as np
import pandas
import pyarrow as pa
from dask.dataframe import get_collection_type
from dask.dataframe.dispatch import make_meta_dispatch, meta_nonempty

from gomory.errors import InputError
from gomory.formats.tables.columns import TEXT, number_array, number_type
from gomory.numbers.exact import Number


class SampleSeries(pandas.Series):  # type: ignore[misc]
    """Describes a column."""

    @property
    def _constructor(self) -> type:
        return SampleSeries

    @property
    def _constructor_expanddim(self) -> type:
        return SampleFrame


class SampleFrame(pandas.DataFrame):  # type: ignore[misc]
    """Describes a frame. `denominators` has each column's, where a single one is known."""

    _metadata: ClassVar[list[str]] = ["denominators"]
    denominators: dict[str, int] | None = None

    @property
    def _constructor(self) -> type:
        return SampleFrame

    @property
    def _constructor_sliced(self) -> type:
        return SampleSeries


class ExactSeries(frames.Series):  # type: ignore[misc]
    """A lazy column."""

    def mean(self, *args: Any, **options: Any) -> Any:
        """The mean of exact numbers is exact. Missing values are left out."""
        if self.dtype != object or args or options:
            return super().mean(*args, **options)
        return self.reduction(_total, aggregate=_mean, meta=Fraction(1, 2), split_every=False)


class ExactFrame(frames.DataFrame):  # type: ignore[misc]
    """A lazy frame."""

    def to_parquet(self, path: Any, **options: Any) -> Any:
        """Exact numbers are written as by `gomory sweep`: as decimals, or else as text."""
        known = getattr(self._meta, "denominators", None) or {}
        types = {
            name: number_type(known[name]) if known.get(name, 1) > 1 else TEXT
            for name, kind in self.dtypes.items()
            if kind == np.dtype(object)
        }
        meta = _for_arrow(pandas.DataFrame(self._meta), types)
        return frames.to_parquet(self.map_partitions(_for_arrow, types, meta=meta), path, **options)


def _total(values: Any) -> Any:
    present = values.dropna().tolist()
    return pandas.Series([(sum(present), len(present))], dtype=object)


def _mean(totals: Any) -> Number | float:
    sums, counts = zip(*np.ravel(totals), strict=True)
    return sum(sums) / Fraction(sum(counts)) if sum(counts) else np.nan


def _for_arrow(frame: Any, types: dict[str, Any]) -> Any:
    frame = frame.copy()
    for name, kind in types.items():
        present = frame[name].notna().to_numpy()
        values = np.where(present, frame[name].to_numpy(), 0)
        if not all(isinstance(value, int | Fraction) for value in values):
            column = pa.array(frame[name].map(str), TEXT, mask=~present)
        else:
            tops = np.array([value.numerator for value in values], object)
            bottoms = np.array([value.denominator for value in values], object)
            column = number_array(tops, bottoms, kind, present)
        if column.type != kind:
            raise InputError(f"the column {name!r} no longer holds short decimals; rename it")
        frame[name] = pandas.arrays.ArrowExtensionArray(column)
    return frame


def _sample_series(series: Any) -> Any:
    sample = meta_nonempty(pandas.Series(series))
    if sample.dtype == object:
        sample[:] = [Fraction(1, 2), Fraction(1, 3)]
    return SampleSeries(sample)


def _sample_frame(frame: Any) -> Any:
    sample = meta_nonempty(pandas.DataFrame(frame))
    for position, kind in enumerate(sample.dtypes):
        if kind == np.dtype(object):
            sample.isetitem(position, np.array([Fraction(1, 2), Fraction(1, 3)], object))
    return SampleFrame(sample).__finalize__(frame)


make_meta_dispatch.register(Fraction, lambda value, index=None: value)
meta_nonempty.register(Fraction, lambda value: value)
meta_nonempty.register(SampleSeries, _sample_series)
meta_nonempty.register(SampleFrame, _sample_frame)
get_collection_type.register(SampleSeries, lambda _: ExactSeries)
get_collection_type.register(SampleFrame, lambda _: ExactFrame)
