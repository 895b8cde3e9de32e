"""Ids as a caller has them. A model knows them as text."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence, Sized
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _cells, _native
from ._call import Call
from ._cells import Cells
from ._data import adapter_of


def is_one(ids: object) -> bool:
    return isinstance(ids, str | bytes) or not isinstance(ids, Iterable) or getattr(ids, "ndim", 1) == 0


def as_sequence(ids: Any) -> Any:
    """One id or several, as something with a length."""
    if is_one(ids):
        return [ids[()] if isinstance(ids, np.ndarray) else ids]
    return ids if isinstance(ids, Sized) else list(ids)


def paired(rows: Any, columns: Any) -> tuple[Any, Any, tuple[int, ...]]:
    """Ids of rows and of columns, as many of each, and the shape of their answers. Arrays are broadcast."""
    if isinstance(rows, np.ndarray) and isinstance(columns, np.ndarray) and max(rows.ndim, columns.ndim) > 1:
        rows, columns = np.broadcast_arrays(rows, columns)
        return rows.ravel(), columns.ravel(), rows.shape
    one_row, one_column = is_one(rows), is_one(columns)
    rows, columns = as_sequence(rows), as_sequence(columns)
    if max(getattr(rows, "ndim", 1), getattr(columns, "ndim", 1)) > 1:
        raise TypeError("rows and columns must be sequences of ids, or both be NumPy arrays")
    rows = rows * len(columns) if one_row else rows
    columns = columns * len(rows) if one_column else columns
    if len(rows) != len(columns):
        raise ValueError(f"there are {len(rows)} rows and {len(columns)} columns, but each pair needs one of each")
    return rows, columns, () if one_row and one_column else (len(rows),)


def of_series(series: Any) -> Any:
    """One person's entries in a series of pandas: numbers under an index of ids, or else the ids themselves."""
    if series.dtype.kind not in "iuf":
        return series
    if series.index.name is not None or series.index.dtype.kind not in "iu":
        return series.dropna().to_dict()
    raise TypeError("a series of numbers may hold ids or their values; give series.tolist() or series.to_dict()")


def values_of(entries: Mapping[Any, Any]) -> NDArray[np.float64]:
    for column, value in entries.items():
        if not isinstance(value, Real | Decimal | np.bool_):
            raise TypeError(f"the value for {column!r} is {value!r}, but must be a number")
    return np.array(list(entries.values()), dtype=np.float64)


def as_cells(name: str, ids: Any) -> Cells:
    """A sequence of ids."""
    if adapter := adapter_of(ids):
        if hasattr(ids, "columns"):
            raise TypeError(f"{name} must be a sequence of ids, not a frame; give one of its columns")
        cells: Cells = adapter.column(name, ids, "ids").cells
        if cells is None:
            raise TypeError(f"{name} has the type {ids.dtype}, which cannot be that of ids")
        return cells
    if isinstance(ids, np.ndarray):
        if ids.dtype.kind in "iuf":
            numbers = ids.astype(np.float64).ravel()
            if _cells.are_exact(numbers):
                return numbers
        ids = ids.ravel() if ids.dtype.kind == "M" else ids.ravel().tolist()
    places: dict[Any, int] = {}
    codes = [-1 if _is_missing(it) else places.setdefault(it, len(places)) for it in ids]
    return _cells.labels(np.array(codes, dtype=np.int32), list(places)).cells


def _is_missing(value: object) -> bool:
    if isinstance(value, float | np.floating):
        return math.isnan(value)
    return value is None or type(value).__name__ in ("NAType", "NaTType")


def from_text(texts: list[str]) -> NDArray[Any]:
    """Integers, if every id is one in its shortest spelling, and otherwise the text."""
    try:
        numbers = [int(text) for text in texts]
        if list(map(str, numbers)) == texts:
            return np.array(numbers, dtype=np.int64 if max(numbers, default=0) < 2**63 else object)
    except (ValueError, OverflowError):
        pass
    return np.array(texts, dtype=object)


def like(texts: list[str], distinct: Sequence[Any]) -> list[Any]:
    """These ids, as the caller's own objects if they are all among the `distinct` ones."""
    objects = {_cells.text_of(it): it for it in distinct}
    return [objects[text] for text in texts] if objects.keys() >= set(texts) else list(from_text(texts).tolist())


def own(model: _native.Model, axis: int, distinct: Sequence[Any]) -> NDArray[Any]:
    """The model's ids along an axis, as the caller's own objects where those are among the `distinct` ones."""
    texts = model.ids(axis)
    if all(isinstance(it, int) and not isinstance(it, bool) for it in distinct):
        return from_text(texts)
    with Call({"threads": 1}) as call:
        places = model.locate(call, axis, _cells.labels(np.arange(len(distinct)), distinct).cells)
    ids = np.array(texts, dtype=object)
    for place, it in zip(places.tolist(), distinct, strict=True):
        if place >= 0:
            ids[place] = it
    return ids
