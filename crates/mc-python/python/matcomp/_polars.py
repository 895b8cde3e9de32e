"""Columns of polars, in and out. It is imported only for a caller who has imported polars."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from . import _cells
from ._cells import Column, Role


def headings(frame: pl.DataFrame) -> list[Hashable]:
    return list(frame.columns)


def series_at(frame: pl.DataFrame, place: int) -> pl.Series:
    return frame.to_series(place)


def index_of(frame: pl.DataFrame) -> None:
    """polars has no index."""


def column(heading: object, series: pl.Series, role: Role) -> Column:
    dtype = series.dtype
    if dtype.is_numeric() or dtype == pl.Null:
        numbers = series.cast(pl.Float64).to_numpy()
        if not dtype.is_integer() or role == "values" or _cells.are_exact(numbers):
            return Column(numbers)
    if dtype in (pl.String, pl.Categorical, pl.Enum):
        texts = series.cast(pl.String)
        distinct = texts.drop_nulls().unique()
        codes = texts.cast(pl.Enum(distinct)).to_physical()
    elif dtype.is_integer() or dtype == pl.Boolean or (dtype.is_temporal() and role == "ids"):
        distinct = series.drop_nulls().unique().sort()
        codes = series.rank("dense").cast(pl.Int32) - 1
    else:
        return Column(None)
    return _cells.objects(heading, codes.cast(pl.Int32).fill_null(-1).to_numpy(), distinct.to_list(), role)


def filled(series: pl.Series, own: Column, rows: NDArray[np.intp], cells: Any) -> pl.Series:
    """A copy of the series with these fills, of the same type if that can hold them."""
    dtype = series.dtype
    if isinstance(cells, list):
        fills = pl.Series(own.own_labels(cells))
    elif dtype.is_integer():
        fills = pl.Series(_cells.rounded_for(series.clear().to_numpy().dtype, cells))
    else:
        fills = pl.Series(cells).round(dtype.scale) if isinstance(dtype, pl.Decimal) else pl.Series(cells)
    # In new rows, a column that is wholly missing has any type, and an enum may lack one of the model's labels.
    is_untyped = series.null_count() == len(series) and (
        dtype == pl.Null or dtype.is_numeric() != fills.dtype.is_numeric()
    )
    if is_untyped or fills.cast(dtype, strict=False).has_nulls():
        series = series.cast(fills.dtype, strict=False)
    places = np.arange(len(series))
    places[rows] = len(series) + np.arange(len(rows))
    return pl.concat([series, fills.cast(series.dtype)]).gather(places)


def of_numbers(series: pl.Series, numbers: NDArray[np.float64]) -> pl.Series:
    return pl.Series(series.name, numbers, nan_to_null=True)


def with_columns(frame: pl.DataFrame, columns: dict[int, pl.Series]) -> pl.DataFrame:
    return frame.with_columns(columns.values())
