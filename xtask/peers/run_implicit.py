"""`TRAIN TEST RANK ALPHA RIDGE INPUT LISTS`: one fit of `implicit`'s ALS, and every user's top 20.

INPUT is `all` for a click on each entry, `liked` for ratings of 4 or more, or `log` for log(1 + count) over its mean.
LISTS gets 20 little-endian 32-bit columns for each row. It prints the seconds of the fit and of the lists.
"""

import sys
import time

import numpy as np
from implicit.cpu.als import AlternatingLeastSquares
from scipy.sparse import csr_matrix

from exchange import Floats, load

TOP = 20
ITERATIONS = 15


def confidences(values: Floats, kind: str) -> Floats:
    if kind == "log":
        logarithms: Floats = np.log1p(values)
        return logarithms / float(logarithms.mean())
    return np.where(values >= 4, 1.0, 0.0) if kind == "liked" else np.ones(len(values))


def main(train_path: str, test_path: str, rank: str, alpha: str, ridge: str, kind: str, lists_path: str) -> None:
    (train, _), shape = load(train_path, test_path)
    cells = (train.rows, train.columns)
    seen = csr_matrix((np.ones(len(train.values), np.float32), cells), shape=shape)
    fitted = csr_matrix((confidences(train.values, kind).astype(np.float32), cells), shape=shape)
    fitted.eliminate_zeros()
    model = AlternatingLeastSquares(
        factors=int(rank),
        alpha=float(alpha),
        regularization=float(ridge),
        iterations=ITERATIONS,
        num_threads=1,
        random_state=0,
    )

    started = time.perf_counter()
    model.fit(fitted, show_progress=False)
    after_fit = time.perf_counter()
    lists, _ = model.recommend(np.arange(shape[0]), seen, N=TOP)
    print(after_fit - started, time.perf_counter() - after_fit)
    lists.astype("<u4").tofile(lists_path)


if __name__ == "__main__":
    main(*sys.argv[1:])
