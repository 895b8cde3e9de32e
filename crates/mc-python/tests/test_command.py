"""Python and the command give the same numbers, and open each other's models."""

import runpy
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from PIL import Image

import matcomp as mc


def read(name):
    return pd.read_csv(name, engine="pyarrow")  # it rounds numbers exactly


def test_a_table_gets_the_same_fills_deviations_and_draws(command, animals):
    animals = animals.drop(columns="seen").astype({"litter": float, "tail": float})
    animals.to_csv("in.csv", index=False)
    command("complete in.csv -o out.csv --stddev-out std.csv --draws 2 --fill-text --seed 4")
    ours = [*mc.complete(animals, return_std=True, seed=4), mc.draw(animals, 2, seed=4)[1]]
    for table, name in zip(ours, ["out.csv", "std.csv", "out-2.csv"], strict=True):
        assert table.iloc[:, :6].to_numpy().tolist() == read(name).iloc[:, :6].to_numpy().tolist()


@pytest.mark.parametrize(
    ("flags", "options"),
    [("", {}), ("--solver fancl-acc --penalty lsp --seed 2", {"solver": "fancl-acc", "penalty": "lsp", "seed": 2})],
)
def test_ratings_give_the_same_file_and_the_same_answers(command, ratings, flags, options):
    ratings.to_csv("in.csv", index=False)
    command(f"fit in.csv -o theirs.model {flags}")
    mc.fit(ratings, row="user", column="film", value="stars", **options).save("ours.model")
    assert Path("ours.model").read_bytes() == Path("theirs.model").read_bytes()
    command("predict ours.model in.csv --stddev -o out.csv")
    answers = mc.load("theirs.model").predict(ratings["user"], ratings["film"], return_std=True)
    np.testing.assert_array_equal(np.transpose(answers), read("out.csv")[["prediction", "stddev"]])


def test_lists_are_the_same(command, ratings):
    ratings[["user", "film"]].to_csv("in.csv", index=False)
    command("recommend in.csv --top 3 -o out.csv")
    lists = mc.recommender(ratings, row="user", column="film").recommend_all(n=3)
    assert [[user, film] for user, films in lists for film, _ in films] == read("out.csv").iloc[:, :2].values.tolist()


def test_robust_pca_and_pictures_are_the_same(command, gappy, samples):
    gappy[3, 3] = 30.5
    np.save("in.npy", gappy)
    command("separate in.npy --low-rank low.npy --sparse sparse.npy")
    np.testing.assert_array_equal(mc.separate(gappy), [np.load("low.npy"), np.load("sparse.npy")])

    picture, mask = (Image.open(samples / name).crop((0, 0, 96, 96)) for name in ("brick.png", "scratches.png"))
    picture.save("in.png"), mask.save("mask.png")
    command("inpaint in.png --mask mask.png -o out.png")
    np.testing.assert_array_equal(mc.inpaint(picture, mask), Image.open("out.png"))


def test_the_command_keeps_its_exit_codes(command):
    assert "nowhere.csv" in command("complete nowhere.csv", code=1)
    assert "Usage: matcomp" in command("complete", code=2)


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_manuals_python_runs(command, samples, page):
    shutil.copytree(samples, "samples")
    blocks = [block.split("```")[0] for block in (samples.parent / page).read_text().split("```python\n")[1:]]
    assert blocks
    Path("manual.py").write_text("\n".join(blocks))
    runpy.run_path("manual.py")
