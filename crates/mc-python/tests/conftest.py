import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest


@pytest.fixture
def samples():
    return Path(__file__).parents[3] / "samples"


@pytest.fixture
def command(tmp_path, monkeypatch):
    """Runs `matcomp` in an empty folder, which is also the test's own, and gives what it wrote to standard error."""
    monkeypatch.chdir(tmp_path)

    def run(arguments, code=0):
        words = [sys.executable, "-m", "matcomp", *arguments.split()]
        done = subprocess.run(words, capture_output=True, text=True, check=False)
        assert done.returncode == code, done.stderr
        assert "panicked" not in done.stderr
        return done.stderr

    return run


@pytest.fixture
def truth():
    """A table of rank 2, with a little noise."""
    random = np.random.default_rng(0)
    return random.normal(size=(120, 2)) @ random.normal(size=(2, 6)) + 0.05 * random.normal(size=(120, 6))


@pytest.fixture
def gappy(truth):
    return np.where(np.random.default_rng(1).random(truth.shape) < 0.1, np.nan, truth)


@pytest.fixture
def animals():
    """Mice and rats, whose every column follows from the kind. The n-th column lacks its value in the n-th row."""
    rows = np.arange(80)
    is_rat, wobble = rows % 2 == 1, rows * rows % 7
    frame = pd.DataFrame(
        {
            "grams": np.where(is_rat, 300.5, 20.5) + wobble,
            "tail": (np.where(is_rat, 20, 8) + wobble / 8).astype(np.float32),
            "litter": pd.array(np.where(is_rat, 12, 5) + rows % 3, dtype="Int16"),
            "length": pd.array(np.where(is_rat, 25, 9) + rows % 5 / 4, dtype="Float64"),
            "kind": pd.array(np.where(is_rat, "rat", "mouse"), dtype="string"),
            "size": pd.Categorical(np.where(is_rat, "big", "small"), ["small", "medium", "big"], ordered=True),
            "bites": pd.array(is_rat, dtype="boolean"),
            "seen": pd.date_range("2024-01-01", periods=80),
            "name": [f"animal {row}" for row in rows],
        }
    )
    for place in range(7):
        frame.iloc[place, place] = None
    return frame


@pytest.fixture
def ratings(samples):
    return pd.read_csv(samples / "viewings.csv")
