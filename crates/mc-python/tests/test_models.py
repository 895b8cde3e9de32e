"""Ratings, lists and features, by the caller's own ids."""

import copy
import pickle
import uuid

import numpy as np
import pandas as pd
import polars as pl
import pytest
import scipy.sparse

import matcomp as mc

FIELDS = {"row": "user", "column": "film", "value": "stars"}


def test_factors_and_biases_give_the_predictions(ratings, gappy):
    for model in mc.fit(ratings, **FIELDS), mc.fit(gappy * [1, 10, 100, 1, 1, 1], solver="variational"):
        predictions = model.predict(model.row_ids[:, np.newaxis], model.column_ids)
        scores = model.row_factors @ model.column_factors.T + model.row_biases[:, np.newaxis] + model.column_biases
        is_unclipped = (predictions > predictions.min(axis=0)) & (predictions < predictions.max(axis=0))
        assert is_unclipped.mean() > 0.5
        np.testing.assert_allclose(scores[is_unclipped], predictions[is_unclipped], atol=1e-9)


def test_every_form_of_the_same_entries_gives_the_same_model(ratings, samples):
    expected = mc.fit(ratings, **FIELDS).predict(ratings["user"], ratings["film"])
    forms = [
        samples / "viewings.csv",
        pl.from_pandas(ratings),
        ratings.sample(frac=1, random_state=0)[["stars", "film", "user"]].assign(notes=[[]] * len(ratings)),
        ratings.astype({"user": "category", "film": object, "stars": "Int8"}),
        ratings.set_index(["user", "film"]),
    ]
    for data in forms:
        np.testing.assert_array_equal(mc.fit(data, **FIELDS).predict(ratings["user"], ratings["film"]), expected)
    np.testing.assert_array_equal(mc.fit(ratings).predict(ratings["user"], ratings["film"]), expected)


@pytest.mark.parametrize(
    "id_of",
    [
        int,
        str,
        lambda at: -at,
        lambda at: 2**62 + at,
        lambda at: uuid.UUID(int=at),
        lambda at: pd.Timestamp(2000 + at, 1, 1),
    ],
)
def test_ids_come_back_as_they_were_given(ratings, id_of):
    ratings["film"] = [id_of(at) for at in pd.factorize(ratings["film"])[0].tolist()]
    model = pickle.loads(pickle.dumps(mc.recommender(ratings, **FIELDS)))
    assert set(model.column_ids.tolist()) == set(ratings["film"])
    listed = [film for film, _ in model.recommend("user1", n=1000)]
    assert set(listed) == set(ratings["film"]) - set(ratings.loc[ratings["user"] == "user1", "film"])
    assert model.recommend("user1", among=listed[2:4]) == model.recommend("user1")[2:4]


def test_a_matrix_is_indexed_from_zero_even_after_it_is_saved(gappy, tmp_path):
    mc.fit(gappy).save(tmp_path / "table.model")
    model = mc.load(tmp_path / "table.model")
    assert model.row_ids.tolist() == list(range(120)) and model.column_ids.tolist() == list(range(6))
    np.testing.assert_array_equal(model.predict(*np.nonzero(np.isnan(gappy))), mc.complete(gappy)[np.isnan(gappy)])


@pytest.mark.parametrize("index", [range(500, 260, -2), np.arange(120) / 8, [f"plot {at}" for at in range(120)]])
def test_a_table_is_known_by_its_index_and_its_headings(gappy, index):
    frame = pd.DataFrame(gappy, index=index, columns=list("abcdef"))
    row, column = np.argwhere(np.isnan(gappy))[0]
    assert mc.fit(frame).predict(frame.index[row], frame.columns[column]) == mc.complete(gappy)[row, column]


def test_unseen_ids_get_an_answer_and_a_warning_at_the_callers_line(ratings):
    model = mc.fit(ratings, **FIELDS)
    with pytest.warns(mc.DataWarning, match="not seen: 1") as caught:
        means, deviations = model.predict(["user1", "nobody"], "comedy3", return_std=True)
    assert caught[0].filename == __file__ and np.isfinite(means).all() and deviations[1] > deviations[0] > 0
    with pytest.raises(ValueError, match="position 1 is missing"):
        model.predict(["user1", None], "comedy3")
    with pytest.raises(ValueError, match="2 rows and 3 columns"):
        model.predict(["user1"] * 2, ["comedy3"] * 3)
    assert model.predict([], []).shape == (0,)


def test_lists_follow_a_newcomers_taste_in_any_form(ratings, samples):
    model = mc.recommender(ratings, **FIELDS)
    visitors = pd.read_csv(samples / "visitors.csv")
    chosen = visitors.loc[visitors["user"] == "zoe", "film"]
    listed = model.recommend_new(chosen.tolist(), n=3)
    assert all(film.startswith("western") for film, _ in listed)
    assert model.recommend_new(chosen, n=3) == model.recommend_new(set(chosen), n=3) == listed
    assert model.recommend_new(visitors, n=3, row="user", column="film")["zoe"] == listed
    assert model.recommend_new(samples / "visitors.csv", n=3)["zoe"] == listed
    assert model.recommend_new({"western1": 5, "comedy3": 1}) == model.recommend_new(
        pd.Series({"western1": 5, "comedy3": 1})
    )
    assert all(film.startswith("comedy") for film, _ in model.similar("comedy3", n=3))
    assert dict(model.recommend_all(n=2))["user2"] == model.recommend(["user1", "user2"], n=2)[1]
    with pytest.warns(mc.DataWarning, match="skipped: 1"):
        assert model.recommend_new([*chosen, "opera"], n=3) == listed
    with pytest.raises(ValueError, match='not seen the column "opera"'):
        model.similar("opera")


def test_a_sparse_matrix_of_clicks_is_listed_by_index():
    rows, columns = np.indices((40, 10))
    clicks = scipy.sparse.csr_array((rows % 2 == columns % 2) & (rows % 10 != columns))
    model = mc.recommender(clicks)
    assert model.recommend(13, n=1)[0][0] == 3
    with pytest.warns(mc.DataWarning, match="no entry"):
        lists = model.recommend_new(scipy.sparse.csr_array([[0, 0, 1, 0, 1, 0, 1, 0, 1, 0], [0] * 10]), n=1)
    assert lists[0][0][0] == 0


def test_features_predict_a_film_without_ratings():
    films = pd.DataFrame({"film": range(100, 142), "genre": ["comedy", "western"] * 21})
    cells = [(user, film) for user in range(60) for film in range(100, 140) if (user * 7 + film * 3) % 5]
    ratings = pd.DataFrame(cells, columns=["user", "film"])
    wobble = np.random.default_rng(0).integers(2, size=len(cells))
    ratings["stars"] = np.where(ratings["user"] % 2 == ratings["film"] % 2, 4, 1) + wobble
    for features in films, films.set_index("film"), films.sample(frac=1, random_state=0), pl.from_pandas(films):
        model = mc.fit(ratings, **FIELDS, column_features=features)
        np.testing.assert_allclose(model.predict([0, 0, 1, 1], [140, 141] * 2), [4.5, 1.5, 1.5, 4.5], atol=0.5)
    matrix = scipy.sparse.coo_array((ratings["stars"], (ratings["user"], ratings["film"] - 100)))
    model = mc.fit(matrix, column_features=np.arange(42)[:, np.newaxis] % 2)
    np.testing.assert_allclose(model.predict(0, [40, 41]), [4.5, 1.5], atol=0.5)


def test_a_summary_reads_well_and_survives_copying(ratings, tmp_path):
    model = mc.fit(ratings.iloc[50:], **FIELDS, test=ratings.iloc[:50:10].assign(user="user30"))
    assert "Fitted a model of rank" in str(model.summary) and "--" not in str(model.summary)
    assert model.summary._repr_html_().startswith("<pre") and model.summary.test_rmse > 0
    assert dict(copy.deepcopy(model).summary) == dict(model.summary)
    model.save(tmp_path / "films.model")
    assert mc.load(tmp_path / "films.model").summary.validation == model.summary.validation


def test_faults_in_entries_name_the_row_and_the_argument(ratings):
    with pytest.raises(ValueError, match=r'row 2: the pair .* on row 0.*duplicates="last"'):
        mc.fit(ratings.iloc[[0, 1, 0]], **FIELDS)
    with pytest.raises(ValueError, match='row 3, column "user": the id is empty'):
        mc.fit(ratings.assign(user=ratings["user"].mask(ratings.index == 3)), **FIELDS)
    with pytest.raises(ValueError, match='column "stars".*type is not a number'):
        mc.fit(ratings.astype({"stars": str}), **FIELDS)
    with pytest.raises(ValueError, match="no column 'item'; it has 'user', 'film', 'stars'"):
        mc.fit(ratings, row="user", column="item")
    with pytest.raises(ValueError, match="solver.*no use"):
        mc.recommender(ratings, solver="als")
    with pytest.raises(FileNotFoundError, match="nowhere.csv"):
        mc.fit("nowhere.csv")
