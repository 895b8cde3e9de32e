"""Hides a fifth of a CSV table, and fills it with another tool.

`hide TRUTH GAPPY NAME cells|runs|steps SEED` writes the table with gaps. `fill TRUTH GAPPY METHOD` prints the seconds,
the RMSE in standard deviations of each column, and the percentage of wrong labels.
"""

import sys
import time
import warnings
import zlib

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from sklearn.ensemble import ExtraTreesClassifier, ExtraTreesRegressor
from sklearn.experimental import enable_iterative_imputer  # noqa: F401
from sklearn.impute import IterativeImputer

from exchange import Floats

SHARE, TREES, ROUNDS, MOST_FEATURES = 0.2, 60, 4, 10


def hide(truth: str, gappy: str, name: str, kind: str, seed: str) -> None:
    table = pd.read_csv(truth, dtype=str)
    rows, columns = table.shape
    random = np.random.default_rng([zlib.crc32(f"{name}/{kind}".encode()), int(seed)])
    hidden = np.zeros((rows, columns), bool)
    if kind == "runs":
        for column in hidden.T:
            while column.mean() < SHARE:
                start = random.integers(rows)
                column[start : start + random.integers(6, 49)] = True
    else:
        hidden |= random.random((rows, 1 if kind == "steps" else columns)) < SHARE
    table.mask(hidden).to_csv(gappy, index=False, na_rep="NA")


def forest(table: Floats, levels: NDArray[np.int64]) -> Floats:
    """missForest with extra trees. A column with `levels` holds the codes of a category."""
    gaps, filled = np.isnan(table), table.copy()
    for column, count in enumerate(levels):
        known = table[~gaps[:, column], column]
        filled[gaps[:, column], column] = np.bincount(known.astype(int)).argmax() if count else known.mean()
    for turn in range(ROUNDS):
        for column in np.argsort(gaps.sum(0), kind="stable"):
            missing = gaps[:, column]
            if not missing.any():
                continue
            others = [other for other in range(len(levels)) if other != column]
            inputs = np.column_stack(
                [np.eye(levels[at])[filled[:, at].astype(int)] if levels[at] else filled[:, at] for at in others]
            )
            trees = ExtraTreesClassifier if levels[column] else ExtraTreesRegressor
            features = min(MOST_FEATURES, (inputs.shape[1] + 1) // 2)
            model = trees(TREES, max_features=features, random_state=turn)
            filled[missing, column] = model.fit(inputs[~missing], filled[~missing, column]).predict(inputs[missing])
    return filled


def filled_by(method: str, table: Floats, levels: NDArray[np.int64]) -> Floats:
    """Only the forest uses categories. A wide table is standardised and turned."""
    if table.shape[1] > len(table):
        centre, scale = np.nanmean(table, 0), np.nanstd(table, 0)
        turned = filled_by(method, ((table - centre) / scale).T, np.zeros(len(table), np.int64))
        return np.asarray(turned.T * scale + centre)
    if method == "forest":
        return forest(table, levels)
    filled, numbers = table.copy(), levels == 0
    if method == "iterative":
        filled[:, numbers] = IterativeImputer(random_state=0).fit_transform(table[:, numbers])
    else:
        filled[:, numbers] = pd.DataFrame(table[:, numbers]).interpolate(limit_direction="both")
    return filled


def fill(truth: str, gappy: str, method: str) -> None:
    table, hidden = pd.read_csv(truth), pd.read_csv(gappy).isna().to_numpy()
    levels = np.zeros(table.shape[1], np.int64)
    for column, name in enumerate(table):
        if not pd.api.types.is_numeric_dtype(table[name]):
            codes, labels = pd.factorize(table[name])
            table[name], levels[column] = np.where(codes < 0, np.nan, codes), len(labels)
    values = table.to_numpy(float)
    warnings.simplefilter("ignore")
    started = time.perf_counter()
    filled = filled_by(method, np.where(hidden, np.nan, values), levels)
    seconds = time.perf_counter() - started
    scored = hidden & ~np.isnan(values)
    errors = ((filled - values) / np.nanstd(values, 0))[scored & (levels == 0)]
    print(seconds, np.sqrt(np.mean(errors**2)), 100 * np.mean((filled != values)[scored & (levels > 0)]))


if __name__ == "__main__":
    if sys.argv[1] == "hide":
        hide(*sys.argv[2:])
    else:
        fill(*sys.argv[2:])
