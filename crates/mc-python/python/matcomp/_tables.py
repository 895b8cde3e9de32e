"""Tables that are given back: filled, drawn or separated."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Literal, TypeVar, overload

import numpy as np

from . import _data, _native
from ._options import MARKING, SOLVING, checked, count

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._options import Options

Table = TypeVar("Table")


@overload
def complete(
    table: Table,
    *,
    return_std: Literal[False] = False,
    round: bool = False,
    fill_text: bool | None = None,
    **options: Unpack[Options],
) -> Table: ...
@overload
def complete(
    table: Table,
    *,
    return_std: Literal[True],
    round: bool = False,
    fill_text: bool | None = None,
    **options: Unpack[Options],
) -> tuple[Table, Table]: ...
def complete(
    table: Any,
    *,
    return_std: bool = False,
    round: bool = False,
    fill_text: bool | None = None,
    **options: Unpack[Options],
) -> Any:
    """Fill the gaps of a table, and give it back otherwise as it was.

    Parameters
    ----------
    table
        A frame of pandas or polars, or an array. A gap is NaN, null, None or masked. In a sparse matrix it is a cell
        that is not stored, and the result is a dense array.
    return_std
        Also give a table of each fill's standard deviation, or a filled label's chance of being wrong. Known cells
        have 0.
    round
        Round each fill to its column's own levels or decimals.
    fill_text
        Whether to fill the columns of text, categories and truths whose labels repeat. By default they are filled,
        unless a solver or a rank is given that cannot do so.
    **options
        See `Options`.

    Returns
    -------
    A copy of the same type, with the same index and dtypes. An integer column gets whole numbers.

    Examples
    --------
    >>> import pandas as pd
    >>> import matcomp as mc
    >>> pets = pd.DataFrame({"kind": ["mouse", "rat"] * 20, "grams": [20 + i % 3 + 280 * (i % 2) for i in range(40)]})
    >>> pets.loc[0, "grams"] = pets.loc[1, "kind"] = None
    >>> filled = mc.complete(pets)
    >>> bool(filled.loc[0, "grams"] < 50), filled.loc[1, "kind"]
    (True, 'rat')
    """
    given = {**checked("complete", options, SOLVING | MARKING), "round": round, "fill_text": fill_text}
    data = _data.table(table, given)
    with data.call(given) as call:
        tables = _native.complete(call, data.native, bool(return_std), None)
    return fills_and_deviations(data, tables)


def fills_and_deviations(data: _data.Data, tables: list[Any]) -> Any:
    filled = data.rebuilt(tables[0], are_fills=True)
    return filled if len(tables) == 1 else (filled, data.rebuilt(tables[1], are_fills=False))


def draw(
    table: Table, n: int, *, round: bool = False, fill_text: bool | None = None, **options: Unpack[Options]
) -> list[Table]:
    """Give `n` plausible versions of a table, for multiple imputation.

    Analyse each, and pool the results by Rubin's rules. The other arguments are those of `complete`.

    Examples
    --------
    >>> import numpy as np
    >>> import matcomp as mc
    >>> table = np.random.default_rng(0).normal(size=(50, 3))
    >>> table[0, 0] = np.nan
    >>> first, second = mc.draw(table, 2, seed=0)
    >>> np.argwhere(first != second).tolist()
    [[0, 0]]
    """
    given = {**checked("draw", options, SOLVING | MARKING), "round": round, "fill_text": fill_text}
    draws, data = count("n", n, 1), _data.table(table, given)
    with data.call(given) as call:
        tables = _native.complete(call, data.native, False, draws)
    return [data.rebuilt(drawn, are_fills=True) for drawn in tables]


def separate(
    table: Table,
    *,
    sparse_penalty: Literal["hard", "l1", "capped-l1", "lsp"] | None = None,
    sparse_lambda: float | None = None,
    sparse_theta: float | None = None,
    **options: Unpack[Options],
) -> tuple[Table, Table]:
    """Part a table into a pattern and outliers, or a video into background and foreground (robust PCA).

    Parameters
    ----------
    table
        A table as for `complete`, which may have gaps. An array of three or four axes is a video: frames, rows,
        columns and perhaps channels.
    sparse_penalty, sparse_lambda, sparse_theta
        The penalty on the sparse part, its weight and its shape.
    **options
        See `Options`.

    Returns
    -------
    The low-rank part and the sparse part, in floats. What they leave of the table is noise.

    Examples
    --------
    >>> import numpy as np
    >>> import matcomp as mc
    >>> random = np.random.default_rng(0)
    >>> table = np.outer(random.normal(size=60), random.normal(size=40))
    >>> table[3, 4] += 10.5
    >>> low_rank, sparse = mc.separate(table)
    >>> np.argwhere(abs(sparse) > 0.1).tolist()
    [[3, 4]]
    """
    given = checked("separate", options, SOLVING - {"unordered"} | MARKING)
    given |= {"sparse_penalty": sparse_penalty, "sparse_lambda": sparse_lambda, "sparse_theta": sparse_theta}
    if isinstance(table, np.ndarray) and table.ndim in (3, 4):
        return _separate_video(table, given)
    data = _data.table(table, given)
    with data.call(given) as call:
        low_rank, sparse = _native.separate(call, data.native, False)
    return data.rebuilt(low_rank, are_fills=False), data.rebuilt(sparse, are_fills=False)


def _separate_video(video: Any, options: dict[str, Any]) -> tuple[Any, Any]:
    # A frame's row has one whole channel after another, as the command's has.
    planes = np.moveaxis(video, -1, 1) if video.ndim == 4 else video
    data = _data.Array("video", planes.reshape(len(planes), np.prod(planes.shape[1:])))
    with data.call(options) as call:
        tables = _native.separate(call, data.native, True)
    parts = [data.rebuilt(part, are_fills=False).reshape(planes.shape) for part in tables]
    low_rank, sparse = (np.moveaxis(part, 1, -1) if video.ndim == 4 else part for part in parts)
    return low_rank, sparse
