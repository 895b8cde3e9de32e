"""A table comes back as it went in, but for its gaps."""

from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pytest
import scipy.sparse

import matcomp as mc

INDEXES = {
    "plain": pd.RangeIndex(80),
    "repeated": pd.Index(["a", "b"] * 40, name="pen"),
    "falling": pd.Index(range(800, 0, -10)),
    "times": pd.date_range("2020-01-01", periods=80, tz="Europe/Oslo"),
    "levels": pd.MultiIndex.from_product([range(8), list("abcdefghij")]),
}


def assert_animals_are_filled(rows):
    mouse_grams, rat_tail, mouse_litter, rat_length, kind, size, bites = (rows[at][at] for at in range(7))
    assert 10 < mouse_grams < 40 and 18 < rat_tail < 23 and 4 <= mouse_litter <= 8 and 23 < rat_length < 28
    assert (kind, size, bites) == ("mouse", "big", False)


@pytest.mark.parametrize("index", INDEXES)
def test_a_pandas_frame_keeps_its_index_its_types_and_its_values(animals, index):
    animals.index = INDEXES[index]
    before = animals.copy()
    filled = mc.complete(animals)
    pd.testing.assert_frame_equal(animals, before)
    assert filled.dtypes.equals(animals.dtypes) and filled.index.identical(animals.index)
    pd.testing.assert_frame_equal(filled.mask(animals.isna().to_numpy()), animals, check_exact=True)
    assert_animals_are_filled(filled.to_numpy())


def test_columns_of_arrow_and_of_objects_keep_their_types(animals):
    of_arrow = animals.convert_dtypes(dtype_backend="pyarrow")
    of_objects = animals.astype(object)
    of_objects["grams"] = [None if np.isnan(grams) else Decimal(f"{grams:.1f}") for grams in animals["grams"]]
    for frame in of_arrow, of_objects:
        filled = mc.complete(frame)
        assert filled.dtypes.equals(frame.dtypes)
        assert_animals_are_filled(filled.to_numpy())
    assert filled.loc[0, "grams"].as_tuple().exponent == -1 and type(filled.loc[2, "litter"]) is int


def test_a_polars_frame_keeps_its_schema_and_gets_the_same_fills(animals):
    frame = pl.from_pandas(animals).with_columns(tags=pl.lit([1, 2]))
    filled = mc.complete(frame)
    assert filled.schema == frame.schema and frame["grams"].null_count() == 1
    assert filled.drop("tags").equals(pl.from_pandas(mc.complete(animals)))
    others = frame.cast({"size": pl.Enum(["small", "big"]), "grams": pl.Decimal(6, 1), "litter": pl.UInt8})
    assert mc.complete(others).schema == others.schema
    assert_animals_are_filled(mc.complete(others).rows())


def test_headings_need_not_be_text_nor_distinct(gappy):
    for columns in [range(6), list("aabbcc"), pd.MultiIndex.from_product([["x", "y"], [1, 2, 3]])]:
        filled = mc.complete(pd.DataFrame(gappy, columns=columns))
        assert filled.columns.equals(pd.Index(columns))
        np.testing.assert_array_equal(filled.to_numpy(), mc.complete(gappy))


def test_text_in_a_frame_is_never_parsed(animals):
    animals["kind"] = animals["kind"].map({"mouse": "NA", "rat": " 12 "})
    animals.loc[79, "name"], animals.loc[78, "name"] = "Total", "# a comment"
    animals.loc[[78, 79], "grams"] = animals.loc[9, "kind"] = None
    filled = mc.complete(animals[["name", "grams", "tail", "kind"]])
    assert filled["kind"].tolist() == ["NA", " 12 "] * 40
    assert filled.loc[78, "grams"] < 50 and filled.loc[79, "grams"] > 250


def test_a_row_without_values_is_filled_too(gappy):
    gappy[[0, -1]] = np.nan
    with pytest.warns(mc.DataWarning, match="no values"):
        assert mc.complete(pd.DataFrame(gappy)).notna().all(axis=None)


def test_deviations_are_zero_where_a_cell_was_known(animals):
    _, deviations = mc.complete(animals, return_std=True)
    np.testing.assert_array_equal(deviations.iloc[:, :4] > 0, animals.iloc[:, :4].isna())
    assert 0 <= deviations.loc[4, "kind"] < 0.1 and deviations["name"].equals(animals["name"])


def test_a_solver_that_cannot_fill_text_leaves_it(animals):
    with pytest.warns(mc.DataWarning, match='gaps stay.*"kind", "size", "bites"'):
        assert mc.complete(animals, solver="covariance")["kind"].isna().sum() == 1
    with pytest.warns(mc.DataWarning, match='gaps stay.*"name"'):
        mc.complete(animals[["grams", "tail"]].assign(name=animals["name"].shift()))
    with pytest.raises(ValueError, match="fill_text"):
        mc.complete(animals, solver="covariance", fill_text=True)


def test_an_array_may_have_any_layout(gappy, truth):
    expected = mc.complete(gappy)
    assert np.median(np.abs(expected - truth)[np.isnan(gappy)]) < 0.08
    frozen = gappy.copy()
    frozen.flags.writeable = False
    strided = np.repeat(np.repeat(gappy, 2, axis=0), 3, axis=1)[::2, ::3]
    for array in np.asfortranarray(gappy), strided, gappy[::-1].copy()[::-1], frozen, gappy.astype(">f8"):
        filled = mc.complete(array)
        np.testing.assert_array_equal(filled, expected)
        assert filled.dtype == array.dtype and np.isnan(array).any()
    assert mc.complete(np.asfortranarray(gappy)).flags.f_contiguous
    narrow = mc.complete(gappy.astype(np.float32))
    assert narrow.dtype == np.float32 and np.abs(narrow - expected).max() < 0.01


def test_a_masked_array_of_integers_gets_whole_numbers():
    table = np.outer(np.arange(1, 10), np.arange(1, 10)).astype(np.uint8)
    masked = np.ma.masked_array(table * (1 - np.eye(9, dtype=np.uint8)), mask=np.eye(9))
    filled = mc.complete(masked)
    assert filled.dtype == np.uint8 and not filled.mask.any() and masked.mask.sum() == 9
    np.testing.assert_array_equal(filled.data, table)


@pytest.mark.parametrize("form", [scipy.sparse.coo_matrix, scipy.sparse.csr_array, scipy.sparse.csc_matrix])
def test_a_stored_zero_is_an_entry(gappy, form):
    gappy[0, 0] = 0
    rows, columns = np.nonzero(~np.isnan(gappy))
    matrix = form((gappy[rows, columns], (rows, columns)))
    assert mc.fit(matrix).summary.observed == len(rows)
    np.testing.assert_array_equal(mc.complete(matrix), mc.complete(gappy))


def test_marks_and_ignored_columns_are_named_as_the_data_names_them(gappy):
    marked = np.nan_to_num(gappy, nan=-999)
    np.testing.assert_array_equal(mc.complete(marked, missing=-999), mc.complete(gappy))
    filled = mc.complete(gappy, ignore=0)
    assert np.isnan(filled).any(axis=0).tolist() == [True] + [False] * 5
    np.testing.assert_array_equal(mc.complete(pd.DataFrame(gappy), ignore=[0]), filled)
    gappy[:5, 2] = 999
    with pytest.warns(mc.DataWarning) as caught:
        mc.complete(gappy)
    assert "missing_in={2: 999}" in str(caught[0].message)
    assert mc.complete(gappy, missing_in={2: 999}).max() < 20


def test_a_model_fills_new_rows_by_their_headings(animals):
    model = mc.fit(animals)
    new = pd.DataFrame({"kind": ["rat", None], "grams": [np.nan, 22.0], "size": np.nan}, index=["x", "y"])
    filled = model.complete(new)
    assert filled.loc["x", "grams"] > 250 and filled.loc["y", "kind"] == "mouse"
    assert filled["size"].tolist() == ["big", "small"] and filled.index.equals(new.index)
    of_polars = model.complete(pl.DataFrame({"kind": ["rat", "mouse"], "grams": [None, None], "size": [None, None]}))
    assert of_polars["size"].to_list() == ["big", "small"] and of_polars["grams"][0] > 250


def test_draws_differ_only_in_the_gaps_and_keep_the_types(animals):
    first, second = mc.draw(animals, 2, seed=3)
    assert first.dtypes.equals(animals.dtypes) and first.loc[0, "grams"] != second.loc[0, "grams"]
    assert first.iloc[7:].equals(animals.iloc[7:])
    assert mc.draw(animals, 1, seed=3)[0].equals(first)


def test_a_video_is_parted_into_its_background_and_what_moves():
    background = np.random.default_rng(0).integers(0, 150, size=(12, 16, 3))
    video = np.repeat(background[np.newaxis], 14, axis=0).astype(np.uint8)
    for frame in range(14):
        video[frame, 4:7, frame : frame + 2] = 255
    low_rank, sparse = mc.separate(video)
    assert np.abs(low_rank - background).max() < 2
    np.testing.assert_array_equal(sparse > 50, video == 255)


@pytest.mark.parametrize(
    ("table", "options", "error", "words"),
    [
        (pd.DataFrame({"a": [1.0, 2], "b": [1.5, "heavy"]}), {}, TypeError, "'b' has 'heavy' among numbers"),
        (pd.DataFrame({"a": [1.0, 2], "b": [1j, 2]}), {}, TypeError, "'b' holds complex"),
        (pd.DataFrame({"a": [1.0, 2], "b": [1, np.inf]}), {}, ValueError, 'row 1, column "b".*finite'),
        (pd.DataFrame({"a": [1.0, None]}), {"ignore": "c"}, ValueError, "no column 'c'"),
        (pd.DataFrame({"a": []}), {}, ValueError, "no numbers"),
        (pd.DataFrame(), {}, ValueError, "no columns"),
        (np.array([[1, 2], [np.inf, 3]]), {}, ValueError, "row 1, column 0"),
        (np.array([["a"]]), {}, TypeError, "real numbers"),
        (np.full((3, 3), np.nan), {}, ValueError, "no numbers"),
        (np.ones((0, 3)), {}, ValueError, "shape"),
        ({"a": [1]}, {}, TypeError, "not dict"),
        ("table.csv", {}, TypeError, "in memory"),
        ([[1, None]], {"solver": "best"}, ValueError, "solver.*fancl-acc"),
        ([[1, None]], {"rank": -1}, ValueError, "rank"),
        ([[1, None]], {"rank": "two"}, TypeError, "rank"),
        ([[1, None]], {"lambda_": -1}, ValueError, "lambda_"),
        ([[1, None]], {"threads": 0}, ValueError, "threads"),
        ([[1, None]], {"random_state": 1}, TypeError, "did you mean 'seed'"),
    ],
)
def test_bad_input_gets_an_error_that_names_the_cause(table, options, error, words):
    with pytest.raises(error, match=words):
        mc.complete(table, **options)
