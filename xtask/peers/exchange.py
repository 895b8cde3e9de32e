"""What every peer shares: entries in, seconds and an error out."""

import time
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


class Entries(NamedTuple):
    rows: NDArray[np.int32]
    columns: NDArray[np.int32]
    values: Floats

    def dense(self, shape: tuple[int, int]) -> Floats:
        """The matrix, with NaN in its gaps."""
        matrix = np.full(shape, np.nan)
        matrix[self.rows, self.columns] = self.values
        return matrix


def load(*paths: str) -> tuple[list[Entries], tuple[int, int]]:
    """Files of little-endian (row, column, value) triples, and a shape that holds them all."""
    tables = [np.fromfile(path, "<f8").reshape(-1, 3).T for path in paths]
    sets = [Entries(t[0].astype(np.int32), t[1].astype(np.int32), t[2].copy()) for t in tables]
    return sets, (max(int(s.rows.max()) for s in sets) + 1, max(int(s.columns.max()) for s in sets) + 1)


def report(fit: Callable[[], object], errors: Callable[[], Floats]) -> None:
    """Prints the seconds that `fit` takes, and the root mean square of the `errors` after it."""
    started = time.perf_counter()
    fit()
    seconds = time.perf_counter() - started
    print(seconds, float(np.sqrt(np.mean(errors() ** 2))))
