"""`COMMAND ENTRIES MOVIELENS`: times the Python package beside the command, and Parquet beside text."""

import json
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import duckdb
import pandas as pd
import polars as pl

import matcomp as mc

ROUNDS = 3
NAMES = ["user", "item", "rating"]
# A fit that takes next to no time, for when only the reading is of interest.
IDLE = ["--solver", "als", "--rank", "1", "--raw", "--max-iter", "0"]


def seconds_of(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def reported(command: str, part: str, *arguments: str) -> float:
    words = [command, "fit", *arguments, "-o", "model", "--quiet", "--report", "report.json"]
    subprocess.run(words, check=True, capture_output=True)
    return float(json.loads(Path("report.json").read_text())["seconds"][part])


def least(*runs: Callable[[], float]) -> list[float]:
    """They take turns, so that a slow spell of the machine favours none."""
    rounds = [[run() for run in runs] for _ in range(ROUNDS)]
    return [min(times) for times in zip(*rounds, strict=True)]


def main(command: str, entries: str, movielens: str) -> None:
    numbered = pd.read_csv(entries, names=NAMES)
    named = numbered.assign(user="u" + numbered["user"].astype(str), item="i" + numbered["item"].astype(str))
    print("| Ids | The command's fit, s | From pandas, over that | From polars |", end=" ")
    print("Text is read in, s | Parquet by pandas, over that | By polars | By DuckDB |\n" + "|---" * 8 + "|")
    for ids, frame in ("Numbers", numbered), ("Text", named):
        of_polars = pl.from_pandas(frame)
        of_polars.write_csv("entries.csv")
        frame.to_parquet("pandas.parquet")
        of_polars.write_parquet("polars.parquet")
        duckdb.read_parquet("pandas.parquet").write_parquet("duckdb.parquet")

        fit = partial(mc.fit, row="user", column="item", value="rating")
        from_frames = [partial(seconds_of, partial(fit, data)) for data in (frame, of_polars)]
        fits = least(partial(reported, command, "fit", "entries.csv"), *from_frames)
        files = ["entries.csv", "pandas.parquet", "polars.parquet", "duckdb.parquet"]
        readings = least(*(partial(reported, command, "read", file, *IDLE) for file in files))
        cells = [f"{it if at == 0 else it / times[0]:.2f}" for times in (fits, readings) for at, it in enumerate(times)]
        print(f"| {ids} | {' | '.join(cells)} |")

    lists = mc.recommender(movielens)
    calls = [seconds_of(partial(lists.recommend, user)) for user in lists.row_ids.tolist()]
    median, slow = (1000 * statistics.quantiles(calls, n=100)[percent - 1] for percent in (50, 99))
    print(f"\nOne user's list on MovieLens 1M takes {median:.2f} ms at the median, and {slow:.2f} at the 99th centile.")


if __name__ == "__main__":
    main(*sys.argv[1:])
