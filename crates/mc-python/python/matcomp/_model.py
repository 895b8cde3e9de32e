"""A fitted model, and what it is asked."""

from __future__ import annotations

import json
import os
from collections.abc import Hashable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import islice
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, overload

import numpy as np
from numpy.typing import NDArray

from . import _data, _ids, _native
from ._call import Call
from ._cells import Cells
from ._options import MARKING, READING, checked, count
from ._summary import Summary
from ._tables import fills_and_deviations
from ._words import in_our_terms

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._options import Options

Numbers: TypeAlias = NDArray[np.float64]
# Ids with their scores, best first.
Ranking: TypeAlias = list[tuple[Any, float]]

# Starting more threads would take longer than answering this many pairs, or making this many lists.
_FEW_PAIRS = 10_000
_FEW_LISTS = 8
# `recommend_all` makes about this many lines of lists at a time.
_BATCH_LINES = 1 << 16


class Model:
    """What `fit`, `recommender` and `load` give. It can be saved, pickled, and asked from several threads at once.

    Examples
    --------
    >>> import pandas as pd
    >>> import matcomp as mc
    >>> baskets = {"ann": ["tea", "milk"], "bob": ["tea", "milk"], "di": ["saw", "nails"], "ed": ["saw", "nails"]}
    >>> clicks = pd.DataFrame([(user, item) for user in baskets for item in baskets[user]], columns=["user", "item"])
    >>> shop = mc.recommender(clicks, row="user", column="item")
    >>> shop.column_ids.tolist()
    ['milk', 'nails', 'saw', 'tea']
    >>> shop.recommend_new(["nails"], n=1)
    [('saw', ...)]
    >>> shop.similar("tea", n=1)
    [('milk', ...)]
    """

    def __init__(
        self,
        native: _native.Model,
        summary: Summary | None = None,
        distinct_ids: tuple[Sequence[Any], Sequence[Any]] = ((), ()),
    ) -> None:
        self._native = native
        self._summary = summary
        self._distinct_ids = distinct_ids

    def __repr__(self) -> str:
        rows, columns = self.shape
        return f"<matcomp.Model for {'lists' if self.is_for_lists else 'values'}, {rows} rows x {columns} columns>"

    def __getstate__(self) -> dict[str, Any]:
        with Call() as call:
            return {"file": self._native.to_bytes(call), "summary": self._summary, "ids": self._distinct_ids}

    def __setstate__(self, state: dict[str, Any]) -> None:
        with Call() as call:
            self._native = _native.Model.from_bytes(call, state["file"])
        self._summary, self._distinct_ids = state["summary"], state["ids"]

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the file that `load` and the command read. An earlier file there stays whole if that fails."""
        with Call() as call:
            self._native.save(call, os.path.expanduser(path))

    @property
    def summary(self) -> Summary:
        """What was chosen, and how well it did. That of a loaded model lacks the seed and the times."""
        if self._summary is None:
            with Call() as call:
                sentences, text = self._native.describe(call)
            report = {name: value for name, value in json.loads(text).items() if name not in ("seed", "seconds")}
            self._summary = Summary([in_our_terms(sentence, "file") for sentence in sentences], report)
        return self._summary

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and of columns."""
        return self._native.shape

    @property
    def is_for_lists(self) -> bool:
        """Whether it is a recommender, whose predictions are scores that only order a row's columns."""
        return self._native.is_for_lists

    @cached_property
    def row_ids(self) -> NDArray[Any]:
        """The id of each row, in the order of `row_factors`."""
        return _read_only(_ids.own(self._native, 0, self._distinct_ids[0]))

    @cached_property
    def column_ids(self) -> NDArray[Any]:
        """The id of each column, in the order of `column_factors`."""
        return _read_only(_ids.own(self._native, 1, self._distinct_ids[1]))

    @cached_property
    def _embedding(self) -> list[tuple[Numbers, Numbers]]:
        with Call() as call:
            sides = self._native.embedding(call)
        if sides is None:
            raise AttributeError('this model is a blend of mixtures, and has no factors; solver="variational" has')
        return [(_read_only(factors), _read_only(biases)) for factors, biases in sides]

    @property
    def row_factors(self) -> Numbers:
        """A row of factors for each of the `row_ids`.

        Before it is clipped, a predicted value is the product of its row's and its column's factors, plus their two
        biases. A recommender's score has other parts too.
        """
        return self._embedding[0][0]

    @property
    def column_factors(self) -> Numbers:
        """A row of factors for each of the `column_ids`."""
        return self._embedding[1][0]

    @property
    def row_biases(self) -> Numbers:
        """What each row adds to its predictions."""
        return self._embedding[0][1]

    @property
    def column_biases(self) -> Numbers:
        """What each column adds to its predictions, the overall mean included."""
        return self._embedding[1][1]

    @overload
    def predict(
        self, rows: Any, columns: Any, *, return_std: Literal[False] = ..., threads: int | None = ...
    ) -> Any: ...
    @overload
    def predict(
        self, rows: Any, columns: Any, *, return_std: Literal[True], threads: int | None = ...
    ) -> tuple[Any, Any]: ...
    def predict(self, rows: Any, columns: Any, *, return_std: bool = False, threads: int | None = None) -> Any:
        """Predict the cell of each pair of ids, and with `return_std` also its standard deviation.

        `rows` and `columns` are sequences of one length, or single ids. Two single ids give a float, and anything else
        an array. An id that the model has not seen gets the mean plus whichever bias is known, and a warning.
        """
        rows, columns, shape = _ids.paired(rows, columns)
        cells = _ids.as_cells("rows", rows), _ids.as_cells("columns", columns)
        with _call(threads, len(rows) < _FEW_PAIRS) as call:
            means, deviations = self._native.predict(call, *cells, bool(return_std))
        results = [it.reshape(shape) if shape else float(it[0]) for it in (means, deviations) if it is not None]
        return tuple(results) if return_std else results[0]

    def complete(
        self,
        table: Any,
        *,
        return_std: bool = False,
        round: bool = False,
        fill_text: bool | None = None,
        **options: Unpack[Options],
    ) -> Any:
        """Fill new rows of the table that was fitted, with no refit. The arguments are those of `matcomp.complete`.

        A frame's columns are matched with the model's by name, and an array's by place.
        """
        given = {**checked("complete", options, MARKING), "round": round, "fill_text": fill_text}
        return self._fill(table, given, return_std, None)

    def _fill(self, table: Any, options: dict[str, Any], return_std: bool, seed: int | None) -> Any:
        if self.is_for_lists:
            raise ValueError(
                "this model was fitted for lists, so it cannot fill new rows; recommend_new lists for them"
            )
        data = _data.table(table, options)
        with data.call(options) as call:
            tables = self._native.complete(call, data.native, bool(return_std), seed)
        return fills_and_deviations(data, tables)

    def recommend(self, rows: Any, n: int = 10, *, among: Any = None, threads: int | None = None) -> Any:
        """List the `n` best columns that a row has no entry in, as pairs of an id and a score, best first.

        One id gives one list, and a sequence of ids a list of lists. `among` keeps them to some columns. A row that
        the model has not seen gets the most popular, and a warning.
        """
        return self._lists(self._native.recommend, "rows", rows, n, among, threads)

    def recommend_all(
        self, n: int = 10, *, among: Any = None, threads: int | None = None
    ) -> Iterator[tuple[Any, Ranking]]:
        """Yield each row's id and list in turn, in memory that does not grow with the number of rows."""
        batch = max(_BATCH_LINES // max(self._top(n), 1), 1)
        among = among if among is None or _ids.is_one(among) else list(among)
        for first in range(0, self.shape[0], batch):
            rows = self.row_ids[first : first + batch]
            yield from zip(rows.tolist(), self.recommend(rows, n, among=among, threads=threads), strict=True)

    def recommend_new(
        self,
        entries: Any,
        n: int = 10,
        *,
        among: Any = None,
        row: Hashable = None,
        column: Hashable = None,
        value: Hashable = None,
        **options: Unpack[Options],
    ) -> Any:
        """List for people whom the model has not seen, with no refit.

        For one person, `entries` maps columns to values, or is a sequence of the columns that they chose. The result
        is one list, as from `recommend`. For several it is a frame, a sparse matrix or a file, which is read as by
        `recommender`. The result then maps each one's id to their list.
        """
        given = {**checked("recommend_new", options, READING), "fields": _data.fields_of(row, column, value)}
        top, offered = self._top(n), _offered(among)
        if isinstance(entries, str | os.PathLike) or len(getattr(entries, "shape", ())) == 2:
            data = _data.entries("entries", entries, given, may_lack_values=True)
            with data.call(given) as call:
                people, lists = self._native.recommend_for_people(call, data.native, top, offered)
            distinct = data.columns[0][1].distinct if isinstance(data, _data.Frame) else ()
            return dict(zip(_ids.like(people, distinct), self._rankings(lists), strict=True))

        if hasattr(entries, "to_dict"):
            entries = _ids.of_series(entries)
        values = _ids.values_of(entries) if isinstance(entries, Mapping) else None
        with _call(options.get("threads"), True) as call:
            lists = self._native.recommend_for_somebody(call, _ids.as_cells("entries", entries), values, top, offered)
        return self._rankings(lists)[0]

    def similar(self, columns: Any, n: int = 10, *, among: Any = None, threads: int | None = None) -> Any:
        """List the `n` columns that are most like a column, or like each of several, as `recommend` lists."""
        return self._lists(self._native.similar, "columns", columns, n, among, threads)

    def _lists(self, make: Any, name: str, ids: Any, n: int, among: Any, threads: int | None) -> Any:
        owners = _ids.as_sequence(ids)
        cells, top, offered = _ids.as_cells(name, owners), self._top(n), _offered(among)
        with _call(threads, len(owners) < _FEW_LISTS) as call:
            lists = make(call, cells, top, offered)
        rankings = self._rankings(lists)
        return rankings[0] if _ids.is_one(ids) else rankings

    def _top(self, n: int) -> int:
        return min(count("n", n), self.shape[1])

    def _rankings(self, lists: tuple[NDArray[np.intp], Numbers, list[int]]) -> list[Ranking]:
        columns, scores, lengths = lists
        pairs = zip(self.column_ids[columns].tolist(), scores.tolist(), strict=True)
        return [list(islice(pairs, length)) for length in lengths]


def _call(threads: int | None, is_small: bool) -> Call:
    return Call({"threads": 1 if is_small and threads is None else threads}, "matrix")


def _offered(among: Any) -> Cells:
    return None if among is None else _ids.as_cells("among", _ids.as_sequence(among))


def _read_only(array: NDArray[Any]) -> NDArray[Any]:
    array.flags.writeable = False
    return array
