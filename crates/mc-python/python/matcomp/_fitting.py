"""The ways to get a model."""

from __future__ import annotations

import json
import os
from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from . import _data, _native
from ._call import Call
from ._model import Model
from ._options import READING, SOLVING, checked
from ._summary import Summary

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._options import Options


def fit(
    data: Any,
    *,
    row: Hashable = None,
    column: Hashable = None,
    value: Hashable = None,
    test: Any = None,
    row_features: Any = None,
    column_features: Any = None,
    purpose: Literal["values", "lists"] | None = None,
    fill_text: bool | None = None,
    **options: Unpack[Options],
) -> Model:
    """Fit a model that predicts ratings, or the cells of any matrix or table.

    Parameters
    ----------
    data
        A frame of pandas or polars, an array, a SciPy sparse matrix, or the path of any file that the command reads.
        Every stored value of a sparse matrix is an entry, a zero too. A matrix's ids are its indices.
    row, column, value
        The columns that hold each entry's two ids and its value. Without them, the data's look tells whether it is
        entries or a table.
    test
        Other data of the same form, which plays no part in the fit. The summary has the model's score on it.
    row_features, column_features
        A frame or a file with a line for each id, which predicts the ids that have no entries. The id is a frame's
        index if that has a name or is not numbers, and otherwise the first column. An array has a row for each index.
    purpose
        What the model is for. By default that is values, unless the data can be nothing but clicks.
    fill_text
        Whether a table's model must be able to fill its text. By default it must if that has gaps.
    **options
        See `Options`.

    Examples
    --------
    >>> import pandas as pd
    >>> import matcomp as mc
    >>> ratings = pd.DataFrame(
    ...     [(user, film, 5 if user % 2 == film % 2 else 1) for user in range(20) for film in range(12) if user != film],
    ...     columns=["user", "film", "stars"],
    ... )
    >>> model = mc.fit(ratings, row="user", column="film", value="stars")
    >>> round(model.predict(3, 3))
    5
    """
    given = {**checked("fit", options, SOLVING | READING), "purpose": purpose, "fill_text": fill_text}
    return fitted(data, test, (row_features, column_features), {**given, "fields": _data.fields_of(row, column, value)})


def recommender(
    data: Any,
    *,
    row: Hashable = None,
    column: Hashable = None,
    value: Hashable = None,
    feedback: Literal["clicks", "counts", "ratings"] | None = None,
    test: Any = None,
    row_features: Any = None,
    column_features: Any = None,
    **options: Unpack[Options],
) -> Model:
    """Fit a model that lists what each row would choose next, from clicks, counts or ratings.

    The arguments are those of `fit`. With `row` and `column` but no `value`, each line is a click. `feedback` says
    what the values are, where the guess is wrong.

    Examples
    --------
    >>> import pandas as pd
    >>> import matcomp as mc
    >>> baskets = {"ann": ["tea", "milk"], "bob": ["tea", "milk"], "cy": ["tea"], "di": ["saw", "nails"]}
    >>> clicks = pd.DataFrame([(user, item) for user in baskets for item in baskets[user]], columns=["user", "item"])
    >>> shop = mc.recommender(clicks, row="user", column="item")
    >>> shop.recommend("cy", n=1)
    [('milk', ...)]
    """
    given = {**checked("recommender", options, SOLVING | READING), "purpose": "lists", "feedback": feedback}
    return fitted(data, test, (row_features, column_features), {**given, "fields": _data.fields_of(row, column, value)})


def load(path: str | os.PathLike[str]) -> Model:
    """Open a model that `Model.save` or the command has written.

    A file holds ids as text. If all of the rows' or the columns' are whole numbers, they come back as integers.
    """
    with Call() as call:
        return Model(_native.Model.open(call, os.path.expanduser(path)))


def fitted(data: Any, test: Any, features: tuple[Any, Any], options: dict[str, Any]) -> Model:
    are_clicks = options.get("purpose") == "lists"
    given = _data.entries("data", data, options, are_clicks)
    tested = None if test is None else _data.entries("test", test, options, are_clicks).native
    of_rows = _features("row_features", features[0])
    of_columns = _features("column_features", features[1])
    with given.call(options) as call:
        native, report = _native.fit(call, given.native, tested, of_rows, of_columns)
    sentences = call.sentences + [f"Warning: {warning}." for warning in call.warnings]
    summary = Summary(sentences, {**json.loads(report), "warnings": call.warnings})
    return Model(native, summary, _distinct_ids(given, native.headings))


def _distinct_ids(data: _data.Data, headings: list[str] | None) -> tuple[Sequence[Any], Sequence[Any]]:
    """The caller's own objects for the rows, and for the columns."""
    if not isinstance(data, _data.Frame):
        return (), ()
    if headings:
        return data.distinct_under(headings[0]), data.distinct_under(headings[1])
    return data.distinct_under(""), data.headings


def _features(name: str, features: Any) -> _native.Data | None:
    if features is None:
        return None
    given = _data.of(name, features.toarray() if _data.is_sparse(features) else features)
    if isinstance(given, _data.Array):
        numbers = given.numbers.reshape(given.shape)
        columns = [np.arange(len(numbers), dtype=np.float64), *numbers.T]
        return _native.Data.frame(name, len(numbers), [(str(at), column) for at, column in enumerate(columns, -1)])
    if isinstance(given, _data.Frame):
        # A frame that has been filtered or sorted has an index of numbers too, which are no ids.
        has_ids = given.index is not None and (given.index.name is not None or given.index.dtype.kind not in "iu")
        return (given.read_table({}, index=given.index) if has_ids else given.read_table({}, first=0)).native
    return given.native
