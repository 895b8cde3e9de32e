"""One column in the forms that the library takes, whatever library it came from."""

from __future__ import annotations

import datetime
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from numbers import Integral, Real
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

# Numbers, with NaN for a gap; truths, as 0 or 1; the places of labels, and those; or a column that is not looked into.
# A gap among truths or places is -1.
Cells: TypeAlias = NDArray[np.float64] | NDArray[np.int8] | tuple[NDArray[np.int32], list[str]] | None

# What a column is read as: part of a table, the ids of entries, or their values.
Role: TypeAlias = Literal["table", "ids", "values"]

# Every whole number up to this size is exactly a float.
LARGEST_EXACT = 2**53
_TIMES = (datetime.date, datetime.time, datetime.timedelta, np.datetime64)


@dataclass
class Column:
    """Its cells, and if they came from Python objects, the distinct ones."""

    cells: Cells
    distinct: Sequence[Any] = ()

    def own_labels(self, texts: list[Any]) -> list[Any]:
        """The column's own object for each of these fills, or else its text."""
        own = {text_of(label): label for label in self.distinct}
        return [own.get(text, text) if isinstance(text, str) else text for text in texts]

    def own_numbers(self, numbers: NDArray[np.float64]) -> list[Any]:
        """These fills as objects of the column's own type."""
        if len(self.distinct) and all(isinstance(number, Integral) for number in self.distinct):
            return [round(number) for number in numbers.tolist()]
        if len(self.distinct) and all(isinstance(number, Decimal) for number in self.distinct):
            places = max(-number.as_tuple().exponent for number in self.distinct)
            return [Decimal(f"{number:.{max(places, 0)}f}") for number in numbers.tolist()]
        return list(numbers.tolist())


def are_exact(numbers: NDArray[np.float64]) -> bool:
    """Whether whole numbers that became these floats have kept every digit. Gaps play no part."""
    return bool(max(np.fmax.reduce(numbers, initial=0), -np.fmin.reduce(numbers, initial=0)) < LARGEST_EXACT)


def labels(codes: NDArray[Any], distinct: Sequence[Any]) -> Column:
    """Cells that are labels, whatever the objects are."""
    return Column((codes.astype(np.int32, copy=False), [text_of(label) for label in distinct]), distinct)


def objects(heading: object, codes: NDArray[Any], distinct: Sequence[Any], role: Role) -> Column:
    """Cells whose type must be told from the `distinct` objects that their `codes` stand for."""
    kinds = set(map(type, distinct))
    are_truths = [issubclass(kind, bool | np.bool_) for kind in kinds]
    are_numbers = [issubclass(kind, Real | Decimal | np.bool_) for kind in kinds]
    if role == "ids" and not all(are_numbers):
        return labels(codes, distinct)
    if kinds and all(are_truths) and role != "values":
        return Column(np.array([*map(int, distinct), -1], dtype=np.int8)[codes], distinct)
    if all(are_numbers):
        if role != "values" and any(isinstance(it, Integral) and abs(int(it)) > LARGEST_EXACT for it in distinct):
            return labels(codes, distinct)
        return Column(np.array([*map(float, distinct), np.nan])[codes], distinct)
    if any(are_numbers):
        stray = next(it for it in distinct if not isinstance(it, Real | Decimal))
        raise TypeError(
            f"the column {heading!r} has {stray!r} among numbers; convert it to numbers or to text, "
            f"or give ignore={heading!r}"
        )
    return Column(None) if all(issubclass(kind, _TIMES) for kind in kinds) else labels(codes, distinct)


def text_of(label: Any) -> str:
    """How a label or an id is spelled in a model, which is as a file would have it."""
    if isinstance(label, str):
        return label
    if isinstance(label, bool | np.bool_):
        return "TRUE" if label else "FALSE"
    if isinstance(label, np.datetime64):
        label = label.astype("datetime64[us]").item()
    if isinstance(label, datetime.datetime):
        if label.tzinfo is not None:
            label = label.astimezone(datetime.timezone.utc).replace(tzinfo=None)
        return str(label).removesuffix(" 00:00:00")
    if isinstance(label, float | np.floating) and float(label).is_integer():
        return str(int(label))
    return str(label)


def rounded_for(dtype: np.dtype[Any], numbers: NDArray[np.float64]) -> NDArray[Any]:
    """The nearest numbers that this type holds."""
    if dtype.kind == "b":
        return numbers >= 0.5
    if dtype.kind == "f":
        return np.clip(numbers, np.finfo(dtype).min, np.finfo(dtype).max).astype(dtype)
    if dtype.kind not in "iu":
        return numbers
    # The largest 64-bit integers round up as floats, and would then wrap around.
    highest = np.nextafter(float(np.iinfo(dtype).max + 1), 0) // 1
    return np.clip(np.rint(numbers), np.iinfo(dtype).min, highest).astype(dtype)


def with_gaps(rows: int, changed: NDArray[np.intp], numbers: NDArray[np.float64]) -> NDArray[np.float64]:
    """A column that has these numbers in the `changed` rows, and NaN elsewhere."""
    column = np.full(rows, np.nan)
    column[changed] = numbers
    return column
