"""Parquet from pandas, polars and DuckDB, and back to them."""

import datetime
import uuid
from decimal import Decimal
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import matcomp as mc

WRITERS = {
    "pandas": lambda frame, name: frame.to_parquet(name, index=False, row_group_size=33),
    "polars": lambda frame, name: pl.from_pandas(frame).write_parquet(name),
    "duckdb": lambda frame, name: duckdb.from_arrow(pa.Table.from_pandas(frame)).write_parquet(name),
    "gzip": lambda frame, name: frame.to_parquet(name, compression="gzip", use_deprecated_int96_timestamps=True),
    "lz4": lambda frame, name: frame.to_parquet(name, compression="lz4", data_page_version="2.0", use_dictionary=False),
}


def by_every_reader(name):
    tables = [pd.read_parquet(name), pl.read_parquet(name).to_pandas(), duckdb.read_parquet(name).df()]
    rows = [table.astype(object).where(table.notna(), None).to_numpy().tolist() for table in tables]
    assert rows[0] == rows[1] == rows[2]
    return tables[0]


@pytest.mark.parametrize("writer", WRITERS)
def test_a_table_reads_as_its_csv_does_and_keeps_its_schema(command, animals, writer):
    WRITERS[writer](animals, "in.parquet")
    animals.to_csv("in.csv", index=False)
    command("complete in.parquet -o out.parquet --fill-text --stddev-out std.parquet --save parquet.model")
    command("complete in.parquet -o converted.csv --fill-text")
    command("complete in.csv -o out.csv --fill-text")
    assert pd.read_csv("converted.csv").equals(pd.read_csv("out.csv"))
    assert pq.read_schema("out.parquet").equals(pq.read_schema("in.parquet"), check_metadata=True)
    filled = by_every_reader("out.parquet")
    assert filled.to_numpy().tolist() == mc.complete(animals).to_numpy().tolist()
    assert 0 < by_every_reader("std.parquet").loc[2, "litter"] % 1


@pytest.mark.parametrize("writer", WRITERS)
@pytest.mark.parametrize("id_of", [str, int, lambda at: 2**63 - 1 - at])
def test_entries_give_the_model_that_their_csv_does(command, ratings, writer, id_of):
    ratings["user"] = [id_of(at) for at in pd.factorize(ratings["user"])[0].tolist()]
    ratings.loc[7, "stars"] = None
    WRITERS[writer](ratings, "in.parquet")
    ratings.to_csv("in.csv", index=False)
    for name in "in.parquet", "in.csv":
        command(f"fit {name} -o {name}.model")
    assert Path("in.parquet.model").read_bytes() == Path("in.csv.model").read_bytes()


@pytest.mark.parametrize("threads", [1, 2])
def test_a_long_file_reads_as_its_csv_does_on_any_number_of_threads(command, threads):
    cells = pd.Series(np.random.default_rng(0).permutation(200_000)[:150_000])
    users, items = "u" + (cells // 400).astype(str), "i" + (cells % 400).astype(str)
    entries = pd.DataFrame({"user": users, "item": items, "rating": cells % 5 + 1})
    entries.to_parquet("in.parquet", row_group_size=100_000)
    entries.to_csv("in.csv", index=False)
    for name in "in.parquet", "in.csv":
        command(f"fit {name} -o {name}.model --solver als --rank 2 --raw --max-iter 2 --threads {threads}")
    assert Path("in.parquet.model").read_bytes() == Path("in.csv.model").read_bytes()


def test_answers_and_tables_from_text_are_written_with_types(command, ratings, animals):
    ratings.assign(user=ratings["user"].str[4:].astype(int)).to_parquet("in.parquet")
    command("fit in.parquet -o films.model")
    command("predict films.model in.parquet -o out.parquet")
    command("predict films.model in.parquet -o out.csv")
    assert by_every_reader("out.parquet").equals(pd.read_csv("out.csv", engine="pyarrow"))

    Path("in.csv").write_text("Animals\n\n" + animals.to_csv(index=False, na_rep="NA") + "\nSource: made up\n")
    command("complete in.csv -o out.parquet")
    filled = by_every_reader("out.parquet")
    assert filled.shape == animals.shape and filled["grams"].dtype == float and filled["kind"].isna().sum() == 1


def test_an_index_is_neither_fitted_nor_lost(command, gappy):
    frame = pd.DataFrame(gappy, columns=list("abcdef"), index=np.random.default_rng(0).permutation(120))
    frame.to_parquet("in.parquet")
    command("complete in.parquet -o out.parquet")
    assert pd.read_parquet("out.parquet").equals(mc.complete(frame))


def test_every_type_is_filled_in_its_own_or_is_carried(command):
    rows = range(60)
    columns = {
        "byte": pa.array([200 + row % 9 for row in rows], pa.uint8()),
        "unsigned": pa.array([4_000_000_000 + row % 9 for row in rows], pa.uint32()),
        "decimal": pa.array([Decimal(row % 9 - 6) / 4 for row in rows], pa.decimal128(20, 2)),
        "half": pa.array(np.array([row % 9 / 2 for row in rows], np.float16)),
        "huge": pa.array([2**64 - 1 - row % 9 // 5 for row in rows], pa.uint64()),
        "uuid": pa.array([uuid.UUID(int=2**127 + row % 9 // 5).bytes for row in rows], pa.uuid()),
        "day": pa.array([datetime.date(2024, 1, 1 + row % 9) for row in rows]),
        "tags": pa.array([["a"] * (row % 3) for row in rows]),
        "place": pa.array([{"x": row, "y": None} for row in rows]),
        "blob": pa.array([bytes([200 + row % 3]) for row in rows]),
    }
    gappy = {
        name: cells.take([None if row == 10 + at and at < 6 else row for row in rows])
        for at, (name, cells) in enumerate(columns.items())
    }
    pq.write_table(pa.table(gappy), "in.parquet", row_group_size=12)
    command("complete in.parquet -o out.parquet --fill-text --round")
    assert pq.read_table("out.parquet").equals(pa.table(columns))
    assert '"tags" holds lists' in command("complete in.parquet -o out.csv", code=1)


def test_a_folder_of_parts_is_one_table_with_its_partitions(command, animals):
    animals = animals.assign(pen=[f"pen {row // 40}/a" for row in range(80)], year=2024)
    animals.to_parquet("parts", partition_cols=["year", "pen"], index=False)
    Path("parts/_SUCCESS").touch()
    assert "2 Parquet files" in command("complete parts -o out.parquet --fill-text")
    filled = by_every_reader("out.parquet")
    assert filled["pen"].equals(animals["pen"]) and filled["year"].equals(animals["year"])
    assert filled.notna().all(axis=None)

    part = next(Path("parts").rglob("*.parquet"))
    part = part.rename("parts/only.parquet")
    assert "overwrite" in command(f"complete parts -o {part}", code=2)
    assert "must have the same columns" in command("complete parts", code=1)


def damage(name, column):
    chunk = pq.read_metadata(name).row_group(0).column(column)
    start, contents = chunk.dictionary_page_offset or chunk.data_page_offset, bytearray(Path(name).read_bytes())
    contents[start : start + chunk.total_compressed_size] = b"\xff" * chunk.total_compressed_size
    Path(name).write_bytes(contents)


def test_the_other_columns_of_entries_are_not_read(command, ratings):
    ratings.assign(review="good", tags=[["a"]] * len(ratings)).to_parquet("in.parquet")
    damage("in.parquet", 3)
    assert "warning" not in command("fit in.parquet -o films.model --fields user,film,stars")
    assert '"review" is damaged' in command("fit in.parquet -o films.model")
    assert '"tags" has a type' in command("fit in.parquet -o films.model --fields user,film,tags", code=1)
    damage("in.parquet", 2)
    assert '"stars" is damaged' in command("fit in.parquet -o films.model", code=1)


def test_a_file_that_cannot_be_read_says_why(command, ratings):
    ratings.to_parquet("in.parquet", compression="brotli")
    assert "Brotli" in command("fit in.parquet -o films.model --fields user,film,stars", code=1)
    Path("in.parquet").write_bytes(Path("in.parquet").read_bytes()[:-20])
    assert "truncated" in command("fit in.parquet -o films.model", code=1)
