"""A caller's data as the library takes it, and results in the form that the data came in."""

from __future__ import annotations

import os
import sys
from abc import ABC, abstractmethod
from collections.abc import Hashable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from importlib import import_module
from types import ModuleType
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _cells, _native
from ._call import Call
from ._cells import Column, Role
from ._options import FOR_FILES, count, one_or_many, with_columns_named
from ._words import Origin


class Data(ABC):
    """What every form of data has. Messages call it `name`."""

    origin: Origin
    native: _native.Data

    def __init__(self, name: str) -> None:
        self.name = name

    @abstractmethod
    def name_of(self, column: Any) -> str:
        """What the library calls one of its columns."""

    def call(self, options: Mapping[str, Any]) -> Call:
        """A call that reads this data."""
        for option in sorted(FOR_FILES):
            if self.origin != "file" and options.get(option) is not None:
                raise TypeError(f"{option} is for reading a file, and {self.name} is not one")
        return Call(with_columns_named(options, self.name_of), self.origin)

    def rebuilt(self, replaced: Any, are_fills: bool) -> Any:
        """A copy with the new cells. Only fills take the data's own types."""
        raise NotImplementedError


class File(Data):
    origin = "file"

    def __init__(self, name: str, path: str | os.PathLike[str]) -> None:
        super().__init__(name)
        self.native = _native.Data.path(os.path.expanduser(path))

    def name_of(self, column: Any) -> str:
        return column if isinstance(column, str) else str(count("a column's place", column) + 1)


class Matrix(Data):
    """A dense or a sparse matrix, whose rows and columns are known by their places."""

    origin = "matrix"
    shape: tuple[int, ...]

    def name_of(self, column: Any) -> str:
        if isinstance(column, str) or column not in range(-self.shape[-1], self.shape[-1]):
            raise ValueError(f"{self.name} has no column {column!r}; those of a matrix are numbered from 0")
        return str(column % self.shape[-1] + 1)


class Array(Matrix):
    def __init__(self, name: str, array: Any) -> None:
        super().__init__(name)
        self.given = array if isinstance(array, np.ndarray) else np.asarray(array)
        self.numbers = as_numbers(name, self.given)
        if self.given.ndim not in (1, 2, 3) or not self.given.size:
            raise ValueError(f"{name} has the shape {self.given.shape}, but must have 1, 2 or 3 axes, and some cells")
        # A vector is one column, and a cube is pixels by bands.
        cells = self.numbers.reshape(-1, self.given.shape[-1] if self.given.ndim > 1 else 1)
        self.shape = cells.shape
        self.native = _native.Data.dense(name, cells)

    def rebuilt(self, replaced: NDArray[np.float64], are_fills: bool) -> NDArray[Any]:
        numbers, dtype = replaced.reshape(self.given.shape), self.given.dtype
        if not are_fills:
            return numbers.astype(dtype if dtype == np.float32 else np.float64, copy=False)
        copy = self.given.copy(order="K")
        is_gap = np.isnan(numbers)
        is_fill = (numbers != self.numbers) & ~is_gap
        np.asarray(copy)[is_fill] = _cells.rounded_for(dtype, numbers[is_fill])
        if isinstance(copy, np.ma.MaskedArray):
            return np.ma.MaskedArray(copy.data, mask=is_gap, fill_value=copy.fill_value)
        return copy


def as_numbers(name: str, array: NDArray[Any]) -> NDArray[np.float64]:
    """An array's cells, with NaN for those that are masked."""
    refusal = TypeError(f"{name} has the type {array.dtype}, but must hold real numbers; text needs a data frame")
    if array.dtype.kind not in "biufO":
        raise refusal
    try:
        return np.asarray(np.ma.filled(array.astype(np.float64, copy=False), np.nan))
    except (TypeError, ValueError) as error:
        raise refusal from error


class Sparse(Matrix):
    """Every stored value is an entry, a zero too."""

    def __init__(self, name: str, matrix: Any) -> None:
        super().__init__(name)
        self.shape = matrix.shape
        if len(self.shape) != 2 or max(self.shape) >= 2**32:
            raise ValueError(f"{name} has the shape {self.shape}, but must have two axes, each shorter than 2**32")
        # To SciPy, a cell that is stored twice has the sum.
        summed = matrix.tocsr(copy=True)
        summed.sum_duplicates()
        entries = summed.tocoo(copy=False)
        rows, columns = entries.row.astype(np.uint32), entries.col.astype(np.uint32)
        self.native = _native.Data.sparse(name, matrix.shape, rows, columns, as_numbers(name, entries.data))

    def rebuilt(self, replaced: NDArray[np.float64], are_fills: bool) -> NDArray[np.float64]:
        return replaced.reshape(self.shape)


class Frame(Data):
    """A frame or a series. `adapter` is `_pandas` or `_polars`, whichever knows its columns."""

    origin = "frame"

    def __init__(self, name: str, given: Any, adapter: ModuleType) -> None:
        super().__init__(name)
        self.adapter = adapter
        self.series = given if hasattr(type(given), "to_frame") else None
        self.frame = given if self.series is None else given.to_frame()
        self.headings: list[Hashable] = adapter.headings(self.frame)
        self.index = adapter.index_of(self.frame)
        self.columns: list[tuple[Hashable, Column]] = []

    def read_table(self, options: Mapping[str, Any], index: Any = None, first: int | None = None) -> Frame:
        """Reads every column. The ids of the rows come first: an `index`, or the column at the place `first`."""
        ignored = one_or_many(options.get("ignore"))
        if index is not None:
            self._read("" if index.name is None else index.name, index, "ids")
        for place in sorted(range(len(self.headings)), key=lambda place: place != first):
            heading = self.headings[place]
            if heading in ignored:
                self.columns.append((heading, Column(None)))
            else:
                self._read(heading, self.adapter.series_at(self.frame, place), "ids" if place == first else "table")
        return self._finish()

    def read_entries(self, fields: Sequence[Hashable], may_lack_values: bool, threads: int | None) -> Frame:
        """Reads the two columns of ids, and that of the values. If that is not named and is needed, it reads all."""
        series = [self._series_named(heading) for heading in fields]
        if len(self.frame) < _MANY_ROWS or threads == 1:
            self.columns += zip(fields, map(self.adapter.column, fields, series, _ROLES), strict=True)
        else:
            # Finding the distinct ids takes most of the time, and does not hold the interpreter's lock.
            with ThreadPoolExecutor(len(fields)) as pool:
                self.columns += zip(fields, pool.map(self.adapter.column, fields, series, _ROLES), strict=True)
        if len(fields) == 2 and not may_lack_values:
            for place, heading in enumerate(self.headings):
                if heading not in fields:
                    self._read(heading, self.adapter.series_at(self.frame, place), "values")
        return self._finish()

    def _series_named(self, heading: Hashable) -> Any:
        if self.headings.count(heading) > 1:
            raise ValueError(f"{self.name} has several columns named {heading!r}")
        if heading in self.headings:
            return self.adapter.series_at(self.frame, self.headings.index(heading))
        if self.index is not None and heading in self.index.names:
            return self.index.get_level_values(heading)
        raise self._no_column(heading)

    def _no_column(self, heading: Hashable) -> ValueError:
        more = ", ..." if len(self.headings) > _MOST_LISTED else ""
        listed = ", ".join(map(repr, self.headings[:_MOST_LISTED]))
        return ValueError(f"{self.name} has no column {heading!r}; it has {listed}{more}")

    def _read(self, heading: Hashable, series: Any, role: Role) -> None:
        self.columns.append((heading, self.adapter.column(heading, series, role)))

    def _finish(self) -> Frame:
        columns = [(_cells.text_of(heading), column.cells) for heading, column in self.columns]
        self.native = _native.Data.frame(self.name, len(self.frame), columns)
        # The library has its own copy.
        for _, column in self.columns:
            column.cells = None
        return self

    def name_of(self, column: Any) -> str:
        if not any(heading == column for heading, _ in self.columns):
            raise self._no_column(column)
        return _cells.text_of(column)

    def distinct_under(self, text: str) -> Sequence[Any]:
        """The distinct objects of the column whose heading is spelled so."""
        return next((it.distinct for heading, it in self.columns if _cells.text_of(heading).strip() == text), ())

    def rebuilt(self, replaced: list[tuple[NDArray[np.intp], Any]], are_fills: bool) -> Any:
        changed = {}
        for place, (rows, cells) in enumerate(replaced):
            if not len(rows):
                continue
            series = self.adapter.series_at(self.frame, place)
            if are_fills:
                changed[place] = self.adapter.filled(series, self.columns[place][1], rows, cells)
            else:
                changed[place] = self.adapter.of_numbers(series, _cells.with_gaps(len(series), rows, cells))
        frame = self.adapter.with_columns(self.frame, changed)
        return frame if self.series is None else self.adapter.series_at(frame, 0).rename(self.series.name)


_ROLES: tuple[Role, ...] = ("ids", "ids", "values")
_MOST_LISTED = 12
_MANY_ROWS = 500_000


def adapter_of(data: object) -> ModuleType | None:
    """Our module for the library of a frame or a series. None is imported that the caller has not."""
    for name in ("pandas", "polars"):
        library = sys.modules.get(name)
        if library and isinstance(data, library.DataFrame | library.Series | getattr(library, "Index", library.Series)):
            return import_module(f"._{name}", __package__)
    return None


def is_sparse(data: object) -> bool:
    sparse = sys.modules.get("scipy.sparse")
    return bool(sparse and sparse.issparse(data))


def of(name: str, data: Any) -> Data:
    """Any data. A frame has yet to be told which of its columns to read."""
    if isinstance(data, str | os.PathLike):
        return File(name, data)
    if adapter := adapter_of(data):
        return Frame(name, data, adapter)
    if is_sparse(data):
        return Sparse(name, data)
    is_another_frame = hasattr(data, "__arrow_c_stream__") or hasattr(data, "collect")
    if is_another_frame or not (isinstance(data, list | tuple) or hasattr(data, "__array__")):
        raise TypeError(
            f"{name} must be an array, a sparse matrix, or a DataFrame of pandas or polars, not {type(data).__name__}"
        )
    return Array(name, data)


def table(data: Any, options: Mapping[str, Any]) -> Data:
    """A table that is to be given back."""
    given = of("table", data)
    if isinstance(given, File):
        raise TypeError("table must be in memory; read the file into a frame, or run `matcomp complete` on it")
    return given.read_table(options) if isinstance(given, Frame) else given


def entries(name: str, data: Any, options: Mapping[str, Any], may_lack_values: bool) -> Data:
    """Data that is only read: entries in the `fields` of the options, or else whatever it looks like."""
    given, fields = of(name, data), options.get("fields")
    if isinstance(given, Matrix) and fields:
        raise TypeError(f"row, column and value name the columns of a frame or a file, and {name} is a matrix")
    if not isinstance(given, Frame):
        return given
    if fields:
        return given.read_entries(fields, may_lack_values, options.get("threads"))
    if given.index is None or not given.index.is_unique:
        return given.read_table(options)
    # Whole numbers under no heading are ids, as in the file that pandas would write. Others must be made labels.
    index = given.index.to_flat_index().rename(None)
    return given.read_table(options, index=index.astype("category") if index.dtype.kind == "f" else index)


def fields_of(row: Hashable, column: Hashable, value: Hashable) -> list[Hashable]:
    if (row is None) != (column is None) or (row is None and value is not None):
        raise TypeError("row and column must be given together, and value only with them")
    return [field for field in (row, column, value) if field is not None]
