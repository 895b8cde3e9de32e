"""The imputer, by scikit-learn's own checks and in its pipelines."""

import numpy as np
import pandas as pd
import pytest
from sklearn.linear_model import Ridge
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.utils import estimator_checks

import matcomp as mc
from matcomp.sklearn import LowRankImputer

IMPUTERS = [LowRankImputer(), LowRankImputer(add_indicator=True, sample_posterior=True)]
# `check_estimator` leaves these out.
FURTHER_CHECKS = [
    "check_set_output_transform",
    "check_set_output_transform_pandas",
    "check_set_output_transform_polars",
    "check_global_output_transform_pandas",
    "check_global_set_output_transform_polars",
    "check_transformer_get_feature_names_out",
    "check_transformer_get_feature_names_out_pandas",
    "check_get_feature_names_out_error",
    "check_dataframe_column_names_consistency",
]


@estimator_checks.parametrize_with_checks(IMPUTERS)
def test_it_passes_the_checks_of_an_estimator(estimator, check):
    check(estimator)


@pytest.mark.filterwarnings("ignore:X .* feature names")
@pytest.mark.parametrize("imputer", IMPUTERS)
@pytest.mark.parametrize("check", FURTHER_CHECKS)
def test_it_passes_the_checks_of_outputs_and_names(imputer, check):
    getattr(estimator_checks, check)("LowRankImputer", imputer)


@pytest.mark.parametrize("shape", [(150, 4), (20, 60)])
def test_a_row_is_filled_from_itself_alone(shape):
    random = np.random.default_rng(0)
    walk = random.normal(size=shape).cumsum(axis=0)
    table = np.where(random.random(shape) < 0.15, np.nan, walk)
    imputer = LowRankImputer()
    filled = imputer.fit_transform(table)
    assert np.isfinite(filled).all() and np.isnan(table).any()
    np.testing.assert_array_equal(imputer.transform(table[::-3]), filled[::-3])


def test_indicators_and_empty_features_keep_their_names(gappy):
    frame = pd.DataFrame(gappy[:, :3], columns=list("abc")).fillna({"b": 0.5}).assign(d=np.nan)
    with pytest.warns(mc.DataWarning, match="'d'"):
        filled = LowRankImputer(add_indicator=True).set_output(transform="pandas").fit_transform(frame)
    assert list(filled) == [*"abcd", *(f"missingindicator_{name}" for name in "acd")]
    assert (filled["d"] == 0).all() and (filled["missingindicator_a"] == frame["a"].isna()).all()


@pytest.mark.parametrize("solver", [None, "mixture", "covariance", "variational"])
def test_draws_have_the_conditional_distribution_of_a_gaussian(solver):
    covariance = np.array([[1, 0.9, 0.6, 0.5], [0.9, 1, 0.6, 0.5], [0.6, 0.6, 1, 0.4], [0.5, 0.5, 0.4, 1]])
    train = np.random.default_rng(0).multivariate_normal(np.zeros(4), covariance, size=2000)
    imputer = LowRankImputer(sample_posterior=True, solver=solver).fit(train)
    drawn = imputer.transform(np.tile([np.nan, np.nan, 1, 1], (2000, 1)))[:, :2]
    gain = covariance[:2, 2:] @ np.linalg.inv(covariance[2:, 2:])
    np.testing.assert_allclose(drawn.mean(axis=0), gain.sum(axis=1), atol=0.15)
    np.testing.assert_allclose(np.cov(drawn.T), covariance[:2, :2] - gain @ covariance[2:, :2], atol=0.2)


def test_it_works_in_a_parallel_search(gappy, truth):
    pipeline = make_pipeline(LowRankImputer(), Ridge())
    search = GridSearchCV(
        pipeline, {"lowrankimputer__add_indicator": [False, True]}, cv=2, n_jobs=2, error_score="raise"
    )
    assert search.fit(gappy, truth.sum(axis=1)).best_score_ > 0.95
