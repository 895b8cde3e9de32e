"""The keyword arguments that many functions share."""

from __future__ import annotations

import difflib
import operator
from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import Any, Literal, TypedDict


class Options(TypedDict, total=False):
    """What can be set by hand. Each has the name and the meaning of the command's option.

    Whatever is left out, or is None, is chosen from the data.

    solver, penalty
        The algorithm, such as "fancl-acc", and the penalty on singular values, such as "lsp".
    lambda_, theta
        The penalty's weight and shape.
    rank, max_rank
        The rank of the fit, and the highest to consider.
    raw
        No centring, scaling, biases or clipping.
    tol, max_iter, time_limit
        When a run stops. After `time_limit` seconds the best fit so far is kept.
    seed
        Seeds all that is random. It is 0 by default.
    min, max
        The lowest and the highest value to fill in.
    unordered
        Make no use of the order of a table's rows or columns.
    missing, missing_in
        Values that mark gaps: in every column, and by column, as in ``{"insulin": 0}``.
    ignore
        Columns to leave as they are, and out of the fit.
    duplicates
        What to do with a pair of ids that is given twice.
    layout
        Whether the rows are a table's, or entries.
    header, header_rows, skip_lines, separator, decimal, encoding, sheet
        How to read a file, where the guess is wrong.
    threads
        How many to use, by default one for each core. The result is the same for any number.
    progress
        Show a bar on standard error.
    """

    solver: str | None
    penalty: str | None
    lambda_: float | None
    theta: float | None
    rank: int | None
    max_rank: int | None
    raw: bool
    tol: float | None
    max_iter: int | None
    time_limit: float | None
    seed: int | None
    min: float | None
    max: float | None
    unordered: bool
    missing: object
    missing_in: Mapping[Any, object] | None
    ignore: Hashable | Iterable[Hashable]
    duplicates: Literal["error", "last", "mean"] | None
    layout: Literal["table", "triplets"] | None
    header: bool | None
    header_rows: int | None
    skip_lines: int | None
    separator: str | None
    decimal: Literal["point", "comma"] | None
    encoding: str | None
    sheet: str | None
    threads: int | None
    progress: bool


RUNNING = frozenset({"threads", "progress"})
MARKING = frozenset({"missing", "missing_in", "ignore", "duplicates"})
FOR_FILES = frozenset({"header", "header_rows", "skip_lines", "separator", "decimal", "encoding", "sheet"})
READING = MARKING | FOR_FILES | {"layout"}
SOLVING = frozenset(Options.__annotations__) - READING - RUNNING


def checked(function: str, options: Mapping[str, Any], allowed: frozenset[str]) -> dict[str, Any]:
    """The options, if `function` has a use for each. One that would do nothing must not seem to have worked."""
    allowed |= RUNNING
    for name in sorted(options.keys() - allowed):
        near = difflib.get_close_matches({"random_state": "seed", "n_jobs": "threads"}.get(name, name), allowed, 1)
        hint = f"; did you mean {near[0]!r}?" if near else ""
        raise TypeError(f"{function}() got an unexpected keyword argument {name!r}{hint}")
    return dict(options)


def count(name: str, value: Any, least: int = 0) -> int:
    """An argument that must be a whole number."""
    try:
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be a whole number, not {value!r}") from None
    if number < least:
        raise ValueError(f"{name} is {number}, but must be at least {least}")
    return number


def one_or_many(value: Any) -> list[Any]:
    if value is None:
        return []
    return [value] if isinstance(value, str | tuple) or not isinstance(value, Iterable) else list(value)


def with_columns_named(options: Mapping[str, Any], name_of: Callable[[Any], str]) -> dict[str, Any]:
    """The options as the library takes them, which is with columns and marks as text."""
    by_column = options.get("missing_in") or {}
    if not isinstance(by_column, Mapping):
        raise TypeError("missing_in must map columns to the values that mark their gaps")

    def marks(given: Any) -> list[str]:
        return [str(mark) for mark in one_or_many(list(given) if isinstance(given, tuple) else given)]

    return {
        **options,
        "missing": marks(options.get("missing")),
        "missing_in": [(name_of(column), mark) for column, given in by_column.items() for mark in marks(given)],
        "ignore": [name_of(column) for column in one_or_many(options.get("ignore"))],
        "fields": [name_of(column) for column in options.get("fields", [])],
    }
