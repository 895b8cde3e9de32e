"""Columns of pandas, in and out. It is imported only for a caller who has imported pandas."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from . import _cells
from ._cells import Column, Role


def headings(frame: Any) -> list[Hashable]:
    return list(frame.columns)


def series_at(frame: Any, place: int) -> Any:
    return frame.iloc[:, place]


def index_of(frame: Any) -> Any:
    """The index, unless it only counts the rows."""
    return None if frame.index.name is None and frame.index.equals(pd.RangeIndex(len(frame))) else frame.index


def column(heading: object, series: Any, role: Role) -> Column:
    dtype = series.dtype
    if isinstance(dtype, pd.CategoricalDtype):
        codes, categories = np.asarray(series.array.codes), dtype.categories.tolist()
        return (
            _cells.objects(heading, codes, categories, role) if role == "values" else _cells.labels(codes, categories)
        )
    if dtype.kind == "c":
        raise TypeError(f"the column {heading!r} holds complex numbers, which cannot be fitted")
    if dtype.kind in "mM" and role != "ids":
        return Column(None)
    if dtype.kind in "iuf":
        numbers = series.to_numpy(dtype=np.float64, na_value=np.nan)
        if dtype.kind == "f" or role == "values" or _cells.are_exact(numbers):
            return Column(numbers)
    try:
        codes, distinct = pd.factorize(series)
    except (TypeError, NotImplementedError):  # lists or records
        return Column(None)
    return _cells.objects(heading, codes, distinct.tolist(), role)


def filled(series: Any, own: Column, rows: NDArray[np.intp], cells: Any) -> Any:
    """A copy of the series with these fills, of the same type if that can hold them."""
    dtype = series.dtype
    if isinstance(dtype, pd.SparseDtype):
        return filled(series.sparse.to_dense(), own, rows, cells).astype(dtype)
    array = series.array.copy()
    if isinstance(cells, list):
        values: Any = own.own_labels(cells)
    elif dtype.kind in "iuf":
        values = _cells.rounded_for(np.dtype(getattr(dtype, "numpy_dtype", dtype)), cells)
    else:
        values = own.own_numbers(cells)
    if isinstance(dtype, pd.CategoricalDtype):
        array = array.add_categories([label for label in dict.fromkeys(values) if label not in dtype.categories])
    # In new rows, a column that is wholly missing has any type.
    if series.isna().all() and not isinstance(dtype, pd.CategoricalDtype) and dtype != np.dtype(object):
        holds_numbers = dtype.kind in "iuf"
        if holds_numbers == isinstance(cells, list):
            return pd.Series(dict(zip(rows, values, strict=True))).reindex(range(len(series))).set_axis(series.index)
    array[rows] = values
    return pd.Series(array, index=series.index, dtype=object if dtype == np.dtype(object) else array.dtype)


def of_numbers(series: Any, numbers: NDArray[np.float64]) -> Any:
    return pd.Series(numbers, index=series.index)


def with_columns(frame: Any, columns: dict[int, Any]) -> Any:
    copy = frame.copy()
    for place, series in columns.items():
        copy.isetitem(place, series)
    return copy
