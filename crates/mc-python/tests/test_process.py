"""Threads, forks and signals."""

import multiprocessing
import os
import signal
import subprocess
import sys
import threading

import numpy as np
import pytest

import matcomp as mc
from matcomp.sklearn import LowRankImputer

needs_unix = pytest.mark.skipif(os.name != "posix", reason="it forks, or sends a signal")
# With no tolerance and no limit on the steps, this would run for hours.
ENDLESS = {"solver": "fancl", "lambda_": 0.1, "tol": 0, "max_iter": 10**9}


def noise():
    return np.random.default_rng(0).normal(size=(300, 300)) * np.where(np.eye(300), np.nan, 1)


@needs_unix
@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_forked_child_fits_and_uses_its_parents_model(gappy):
    imputer = LowRankImputer().fit(gappy)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        for method in imputer.transform, LowRankImputer().fit_transform:
            np.testing.assert_array_equal(pool.apply_async(method, [gappy]).get(120), imputer.transform(gappy))


@needs_unix
def test_another_thread_runs_during_a_fit_and_ctrl_c_ends_it(capsys):
    table = noise()
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            threading.Timer(1, os.kill, [os.getpid(), signal.SIGINT]).start()
            mc.fit(table, **ENDLESS, progress=True)
    finally:
        signal.signal(signal.SIGINT, previous)
    assert "===" in capsys.readouterr().err


def test_a_time_limit_gives_the_fit_so_far_and_a_warning():
    with pytest.warns(mc.DataWarning, match="time"):
        assert np.isfinite(mc.complete(noise(), **ENDLESS, time_limit=0.2)).all()


def test_any_number_of_threads_gives_the_same_bits(gappy):
    np.testing.assert_array_equal(mc.complete(gappy, threads=1), mc.complete(gappy, threads=3))


def test_only_numpy_is_imported_and_not_for_the_command():
    program = """
import sys, matcomp.__main__
assert "numpy" not in sys.modules
matcomp.complete([[1, 2], [2, 4], [3, None]])
assert not {"pandas", "polars", "scipy", "sklearn", "pyarrow", "typing_extensions"} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", program], check=True)
