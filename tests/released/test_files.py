"""Run folders, bundles and results that the release wrote open whole, and go on as they would have."""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import har_tf
from har_tf.errors import InputError
from har_tf.reproduce import results
from tests.released.make_fixtures import RUNS, UNFINISHED, answers


def windows():
    return har_tf.Windows.load(Path("windows"))


def slow_but(names, *quick):
    return [name if name in quick else pytest.param(name, marks=pytest.mark.slow) for name in names]


@pytest.mark.parametrize("name", RUNS)
def test_a_run_gives_its_stored_answers_and_counts_as_trained(files, name):
    stored, folder = files["runs"][name], Path("runs", name)
    np.testing.assert_allclose(answers(folder, windows()), stored["probabilities"], atol=1e-4)
    before = (folder / "members/00/member.json").read_bytes()
    run = har_tf.train(stored["model"], windows(), folder, **stored["call"])
    assert (folder / "members/00/member.json").read_bytes() == before
    assert run.settings == har_tf.Run(folder).settings


@pytest.mark.parametrize("name", slow_but(RUNS, "svm"))
def test_a_run_gets_its_stored_score_with_no_cached_answers(files, name):
    for cached in Path("runs", name).glob("members/*/test.npz"):
        cached.unlink()
    assert har_tf.evaluate(Path("runs", name)).accuracy == pytest.approx(files["runs"][name]["accuracy"])


@pytest.mark.parametrize("name", slow_but(UNFINISHED, "compact", "cnn-imu-2"))
def test_an_unfinished_run_ends_where_the_release_would_have_taken_it(files, name):
    stored, folder = files["runs"][name], Path("unfinished", name)
    assert har_tf.Run(folder).unfinished() == [0]
    har_tf.train(stored["model"], windows(), folder, **stored["call"])
    np.testing.assert_allclose(answers(folder, windows()), stored["probabilities"], atol=1e-3)
    har_tf.train(stored["model"], windows(), folder, **stored["call"])  # and the same call still fits it


def test_a_finished_run_has_no_checkpoint_to_grow_from_and_is_left_whole(files):
    stored = files["runs"]["perceptionnet"]
    with pytest.raises(InputError, match="no checkpoint left"):
        har_tf.train("perceptionnet", windows(), "runs/perceptionnet", **stored["call"] | {"epochs": 5})
    np.testing.assert_allclose(answers("runs/perceptionnet", windows()), stored["probabilities"], atol=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name in RUNS if name != "svm"])
def test_a_run_exports(files, name):
    bundle = har_tf.export_bundle(Path("runs", name), "new", accept_loss=True)
    network = har_tf.Run(Path("runs", name)).classifier(0).network
    x = windows().select(bundle.channel_names).x
    assert np.abs(har_tf.Predictor(bundle).predict(x) - network(x).numpy()).mean() < 0.05


@pytest.mark.parametrize("io", ["float", "int8"])
def test_a_bundle_verifies_and_gives_its_stored_answers(files, command, io):
    assert command("verify", f"bundles/{io}")[0] == 0
    np.testing.assert_allclose(
        har_tf.Predictor(f"bundles/{io}").predict(windows().x[:6]), files["bundles"][io], atol=0.01
    )
    status, out, _ = command("predict", "made-up/person1/move0/a.csv", "--model", f"bundles/{io}")
    assert status == 0 and out


@pytest.mark.parametrize("start", slow_but(["bundles/float", "runs/compact-any", "runs/cnn-imu-2"], "bundles/float"))
def test_fine_tuning_starts_from_its_weights(files, command, start):
    model = "cnn-imu-2" if "cnn" in start else "compact"
    arguments = ["--data", "made-up", "--from", start, "--epochs", 1, "--set", "learning_rate=1e-9"]
    assert command("train", model, "--out", "tuned", *arguments)[0] == 0
    original = har_tf.Run(start.replace("bundles/float", "runs/compact")).classifier(0).network
    tuned = har_tf.Run("tuned").classifier(0).network
    np.testing.assert_allclose(tuned.trainable_weights[0], original.trainable_weights[0], atol=1e-5)


def test_a_recipe_finds_its_run_trained_and_gives_its_result_again(files, command):
    stored = results.read(Path("results/recipe/tiny.json"))
    status, _, _ = command("reproduce", "recipe.yaml", "--out", "reproduced", "--results", "again")
    again = json.loads(Path("again/recipe/tiny.json").read_text())
    assert status == 0 and stored.keys() <= again.keys()
    assert all(again[key] == stored[key] for key in ("measured", "published", "cpu_seconds"))


@pytest.mark.slow
def test_keras_alone_opens_every_member_after_one_import(files):
    script = """
import sys, pathlib, keras, har_tf.layers
paths = list(pathlib.Path().rglob("*.keras"))
print(sum(keras.saving.load_model(path).count_params() > 0 for path in paths), len(paths))
"""
    opened, found = map(int, subprocess.check_output([sys.executable, "-c", script]).split())
    assert opened == found >= len(RUNS)
