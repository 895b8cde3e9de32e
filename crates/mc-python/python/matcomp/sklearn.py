"""An imputer for scikit-learn's pipelines. It needs the extra `sklearn`."""

from __future__ import annotations

import warnings
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import NDArray

try:
    from sklearn.base import BaseEstimator, OneToOneFeatureMixin, TransformerMixin
    from sklearn.impute import MissingIndicator
    from sklearn.utils import check_random_state
    from sklearn.utils.validation import check_is_fitted, validate_data
except ImportError as error:
    raise ImportError("matcomp.sklearn needs scikit-learn 1.6 or later") from error

from ._call import DataWarning
from ._fitting import fitted
from ._model import Model

__all__ = ["LowRankImputer"]


class LowRankImputer(OneToOneFeatureMixin, TransformerMixin, BaseEstimator):  # type: ignore[misc]
    """Fill each row's gaps from its own values, by a model of the training rows.

    No row is filled from its neighbours or from the other rows of its batch, so nothing leaks between folds, and
    `fit_transform` equals `fit` followed by `transform`.

    Parameters
    ----------
    missing_values : number, default=np.nan
        A value that marks gaps, as NaN always does.
    add_indicator : bool, default=False
        Add a column for each feature that had gaps in `fit`, which is 1 where it has one.
    sample_posterior : bool, default=False
        Draw a row's gaps together, for multiple imputation. Each `random_state` gives other draws.
    solver, penalty, rank, max_rank, time_limit : default=None
        As in `matcomp.Options`. They are chosen from the data if they are None.
    min_value, max_value : float, default=None
        The lowest and the highest value to fill in.
    threads : int, default=None
        How many to use, by default one for each core.
    random_state : int, RandomState or None, default=0
        Seeds the fit and the draws.

    Attributes
    ----------
    model_ : matcomp.Model or None
        The model of the features that had values. One that had none is kept, and its gaps are filled with 0.
    indicator_ : sklearn.impute.MissingIndicator or None
        What adds the indicators.
    n_features_in_, feature_names_in_
        As for any estimator.

    Examples
    --------
    >>> import numpy as np
    >>> from matcomp.sklearn import LowRankImputer
    >>> train = np.outer(np.arange(1.0, 31), [1, 2, 3])
    >>> LowRankImputer().fit(train).transform([[10, np.nan, 30]]).round().tolist()
    [[10.0, 20.0, 30.0]]
    """

    model_: Model | None
    indicator_: Any

    def __init__(
        self,
        *,
        missing_values: float = np.nan,
        add_indicator: bool = False,
        sample_posterior: bool = False,
        solver: str | None = None,
        penalty: str | None = None,
        rank: int | None = None,
        max_rank: int | None = None,
        time_limit: float | None = None,
        min_value: float | None = None,
        max_value: float | None = None,
        threads: int | None = None,
        random_state: int | np.random.RandomState | None = 0,
    ) -> None:
        self.missing_values = missing_values
        self.add_indicator = add_indicator
        self.sample_posterior = sample_posterior
        self.solver = solver
        self.penalty = penalty
        self.rank = rank
        self.max_rank = max_rank
        self.time_limit = time_limit
        self.min_value = min_value
        self.max_value = max_value
        self.threads = threads
        self.random_state = random_state

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = True
        tags.transformer_tags.preserves_dtype = ["float64", "float32"]
        return tags

    def fit(self, X: Any, y: Any = None) -> LowRankImputer:
        """Learn from these rows. `y` plays no part."""
        table = self._table(X, reset=True)
        self._is_empty = np.asarray(np.isnan(table).all(axis=0))
        if self._is_empty.any():
            names = super().get_feature_names_out()[self._is_empty].tolist()
            warnings.warn(f"features with no values, which are filled with 0: {names}", DataWarning, stacklevel=2)
        options = {
            "solver": self.solver,
            "penalty": self.penalty,
            "rank": self.rank,
            "max_rank": self.max_rank,
            "time_limit": self.time_limit,
            "min": self.min_value,
            "max": self.max_value,
            "threads": self.threads,
            "seed": self._seed(),
            "purpose": "values",
            "row_by_row": True,
            # They name options that an imputer lacks, and would come again in every fold. The summary has them.
            "keeps_warnings": True,
        }
        self.model_ = None
        if not self._is_empty.all():
            self.model_ = fitted(table[:, ~self._is_empty], None, (None, None), options)
        self.indicator_ = None
        if self.add_indicator:
            self.indicator_ = MissingIndicator(error_on_new=False).set_output(transform="default").fit(table)
        return self

    def transform(self, X: Any) -> NDArray[Any]:
        """Fill these rows, which are left as they are."""
        check_is_fitted(self)
        table = self._table(X, reset=False)
        indicators = [] if self.indicator_ is None else [self.indicator_.transform(table)]
        table[np.isnan(table) & self._is_empty] = 0
        if self.model_ is not None and np.isnan(table).any():
            seed = self._seed() if self.sample_posterior else None
            options = {"threads": self.threads, "keeps_warnings": True}
            table[:, ~self._is_empty] = self.model_._fill(table[:, ~self._is_empty], options, False, seed)
        return np.hstack([table, *indicators]) if indicators else table

    def get_feature_names_out(self, input_features: Any = None) -> NDArray[Any]:
        """The features' names, and then those of any indicators."""
        check_is_fitted(self)
        names: NDArray[Any] = super().get_feature_names_out(input_features)
        if self.indicator_ is None:
            return names
        return np.concatenate([names, self.indicator_.get_feature_names_out(names)])

    def _table(self, X: Any, reset: bool) -> NDArray[Any]:
        """A copy of the rows, with NaN in every gap."""
        if isinstance(X, np.ma.MaskedArray):
            X = np.ma.filled(X.astype(np.result_type(X.dtype, np.float32)), np.nan)
        floats = [np.float64, np.float32]
        table: NDArray[Any] = validate_data(
            self, X, reset=reset, dtype=floats, ensure_all_finite="allow-nan", copy=True
        )
        if isinstance(self.missing_values, int | float | np.number):
            table[table == self.missing_values] = np.nan
        return table

    def _seed(self) -> int:
        if isinstance(self.random_state, Integral):
            return int(self.random_state)
        return int(check_random_state(self.random_state).randint(2**31))
