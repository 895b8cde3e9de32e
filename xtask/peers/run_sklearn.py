"""`table NAME` prints one of scikit-learn's tables. `TRAIN TEST iterative|knn` fills a standardised table."""

import sys
import warnings

import numpy as np
from sklearn import datasets
from sklearn.experimental import enable_iterative_imputer  # noqa: F401
from sklearn.impute import IterativeImputer, KNNImputer

from exchange import load, report


def main(first: str, second: str, method: str = "") -> None:
    if first == "table":
        np.savetxt(sys.stdout, getattr(datasets, f"load_{second}")().data, delimiter=",", fmt="%.17g")
        return
    (train, test), shape = load(first, second)
    table = train.dense(shape)
    imputer = KNNImputer(weights="distance") if method == "knn" else IterativeImputer(random_state=0)
    warnings.simplefilter("ignore")
    report(
        lambda: np.copyto(table, imputer.fit_transform(table)),
        lambda: table[test.rows, test.columns] - test.values,
    )


if __name__ == "__main__":
    main(*sys.argv[1:])
