"""`TRAIN TEST cg|cholesky RANK ITERATIONS LAMBDA`, or `TRAIN TEST ratings LAMBDA`."""

import importlib
import sys
from typing import Any
from unittest.mock import MagicMock

import numpy as np
from scipy.sparse import coo_matrix

from exchange import Floats, load, report


def model(**settings: Any) -> Any:
    # cmfrec spends milliseconds of each iteration asking threadpoolctl for its one thread, so it gets a stand-in.
    sys.modules["threadpoolctl"] = MagicMock(threadpool_info=lambda: [{"user_api": "blas", "num_threads": 1}])
    cmfrec = importlib.import_module("cmfrec")
    return cmfrec.CMF(nthreads=1, verbose=False, precompute_for_predictions=False, **settings)


def main(train_path: str, test_path: str, mode: str, *numbers: str) -> None:
    (train, test), shape = load(train_path, test_path)
    if mode == "ratings":
        scale, bounds, weight = 1.0, (train.values.min(), train.values.max()), float(numbers[0])
        weights = np.array([5.0, 5.0, weight, weight, weight, weight])
        peer = model(k=40, niter=10, lambda_=weights, add_implicit_features=True, w_implicit=0.5)
    else:
        scale, bounds = 1000.0 / float(np.sqrt(np.mean(train.values**2))), (-np.inf, np.inf)
        peer = model(
            k=int(numbers[0]),
            niter=int(numbers[1]),
            lambda_=max(1e-11, scale * float(numbers[2])),
            use_cg=mode == "cg",
            max_cg_steps=2,
            finalize_chol=False,
            use_float=False,
            center=False,
            user_bias=False,
            item_bias=False,
        )
    matrix = coo_matrix((train.values * scale, (train.rows, train.columns)), shape=shape)

    def errors() -> Floats:
        predicted: Floats = peer.predict(test.rows, test.columns)
        return np.clip(predicted / scale, *bounds) - test.values

    report(lambda: peer.fit(matrix), errors)


if __name__ == "__main__":
    main(*sys.argv[1:])
