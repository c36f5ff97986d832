"""Run folders, bundles and results that each release wrote open whole, and go on as they would have."""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import har_tf
from har_tf.errors import InputError
from har_tf.reproduce import results
from tests.released.make_fixtures import RELEASES, answers


def windows():
    return har_tf.Windows.load(Path("windows"))


def each(names, *quick):
    """Parametrise over each release's "runs" or "unfinished" runs, or over these names. All but `quick` are slow."""
    cases = [
        pytest.param(release, name, marks=() if {name, f"{release}/{name}"} & set(quick) else pytest.mark.slow)
        for release, written in RELEASES.items()
        for name in (written[names] if isinstance(names, str) else names)
    ]
    return pytest.mark.parametrize(("release", "name"), cases)


every_release = pytest.mark.parametrize("release", RELEASES)
second_release = pytest.mark.parametrize("release", ["643431e"])


@each("runs", *(f"1e514fd/{name}" for name in RELEASES["1e514fd"]["runs"]), "compact-unknown", "own", "perceptionnet")
def test_a_run_gives_its_stored_answers_and_counts_as_trained(files, name):
    stored, folder = files["runs"][name], Path("runs", name)
    np.testing.assert_allclose(answers(folder, windows()), stored["probabilities"], atol=1e-4)
    before = (folder / "members/00/member.json").read_bytes()
    run = har_tf.train(stored["model"], windows(), folder, **stored["call"])
    assert (folder / "members/00/member.json").read_bytes() == before
    assert run.settings == har_tf.Run(folder).settings


@each("runs", "svm")
def test_a_run_gets_its_stored_score_with_no_cached_answers(files, name):
    for cached in Path("runs", name).glob("members/*/test.npz"):
        cached.unlink()
    stored = json.loads(Path("runs", name, "test.json").read_text())
    evaluation = har_tf.evaluate(Path("runs", name))
    assert evaluation.accuracy == pytest.approx(files["runs"][name]["accuracy"])
    assert stored.keys() <= evaluation.to_json().keys()


@each("unfinished", "compact", "1e514fd/cnn-imu-2")
def test_an_unfinished_run_ends_where_the_release_would_have_taken_it(files, name):
    stored, folder = files["runs"][name], Path("unfinished", name)
    assert har_tf.Run(folder).unfinished() == [0]
    har_tf.train(stored["model"], windows(), folder, **stored["call"])
    np.testing.assert_allclose(answers(folder, windows()), stored["probabilities"], atol=1e-3)
    har_tf.train(stored["model"], windows(), folder, **stored["call"])  # and the same call still fits it


@pytest.mark.parametrize("release", ["1e514fd"])
def test_a_finished_run_has_no_checkpoint_to_grow_from_and_is_left_whole(files):
    stored = files["runs"]["perceptionnet"]
    with pytest.raises(InputError, match="no checkpoint left"):
        har_tf.train("perceptionnet", windows(), "runs/perceptionnet", **stored["call"] | {"epochs": 5})
    np.testing.assert_allclose(answers("runs/perceptionnet", windows()), stored["probabilities"], atol=1e-4)


@pytest.mark.slow
@second_release
def test_a_finished_run_trains_on_as_the_release_would_have(files):
    har_tf.train(
        "perceptionnet", windows(), "runs/perceptionnet", **files["runs"]["perceptionnet"]["call"] | {"epochs": 6}
    )
    np.testing.assert_allclose(answers("runs/perceptionnet", windows()), files["longer"], atol=1e-3)


@second_release
def test_a_cross_validation_counts_as_trained_and_gives_its_stored_mean(files):
    before = Path("folds/compact/fold-1/members/00/member.json").read_bytes()
    comparison = har_tf.cross_validate(["compact"], windows(), "folds", **files["folds"]["call"])
    assert comparison.table()["mean"].item() == pytest.approx(files["folds"]["mean"])
    assert Path("folds/compact/fold-1/members/00/member.json").read_bytes() == before


@second_release
def test_a_gesture_bundle_finds_its_stored_events(files, command):
    assert command("verify", "bundles/gestures")[0] == 0
    times, labels, _ = zip(*har_tf.predict_events("boxing.csv", "bundles/gestures").events, strict=True)
    assert list(labels) == [label for _, label, _ in files["events"]] == ["jab", "hook", "hook", "jab"]
    np.testing.assert_allclose(times, [time_s for time_s, _, _ in files["events"]], atol=0.15)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("release", "name"),
    [
        *(("1e514fd", name) for name in RELEASES["1e514fd"]["runs"] if name != "svm"),
        *(("643431e", name) for name in ("perceptionnet", "compact-unknown", "cnn-imu-2", "own")),
    ],
)
def test_a_run_exports(files, name):
    bundle = har_tf.export_bundle(Path("runs", name), "new", accept_loss=True)
    network = har_tf.Run(Path("runs", name)).classifier(0).network
    x = windows().select(bundle.channel_names).x
    assert np.abs(har_tf.Predictor(bundle).predict(x) - network(x).numpy()).mean() < 0.05


@every_release
@pytest.mark.parametrize("io", ["float", "int8"])
def test_a_bundle_verifies_and_gives_its_stored_answers(files, command, io):
    assert command("verify", f"bundles/{io}")[0] == 0
    np.testing.assert_allclose(
        har_tf.Predictor(f"bundles/{io}").predict(windows().x[:6]), files["bundles"][io], atol=0.01
    )
    status, out, _ = command("predict", "made-up/person1/move0/a.csv", "--model", f"bundles/{io}")
    assert status == 0 and out


@each(["bundles/float", "runs/compact-any", "runs/cnn-imu-2"], "1e514fd/bundles/float")
def test_fine_tuning_starts_from_its_weights(files, command, name):
    model = "cnn-imu-2" if "cnn" in name else "compact"
    arguments = ["--data", "made-up", "--from", name, "--epochs", 1, "--set", "learning_rate=1e-9"]
    assert command("train", model, "--out", "tuned", *arguments)[0] == 0
    original = har_tf.Run(name.replace("bundles/float", "runs/compact")).classifier(0).network
    tuned = har_tf.Run("tuned").classifier(0).network
    np.testing.assert_allclose(tuned.trainable_weights[0], original.trainable_weights[0], atol=1e-5)


@every_release
def test_a_recipe_finds_its_run_trained_and_gives_its_result_again(files, command):
    stored = results.read(Path("results/recipe/tiny.json"))
    status, _, _ = command("reproduce", "recipe.yaml", "--out", "reproduced", "--results", "again")
    again = json.loads(Path("again/recipe/tiny.json").read_text())
    assert status == 0 and stored.keys() <= again.keys()
    assert all(again[key] == stored[key] for key in ("measured", "published", "cpu_seconds"))


@pytest.mark.slow
@every_release
def test_keras_alone_opens_every_member_after_one_import(files, release):
    script = """
import sys, pathlib, keras, har_tf.layers
paths = list(pathlib.Path().rglob("*.keras"))
print(sum(keras.saving.load_model(path).count_params() > 0 for path in paths), len(paths))
"""
    opened, found = map(int, subprocess.check_output([sys.executable, "-c", script]).split())
    assert opened == found >= len(RELEASES[release]["runs"])


@pytest.mark.slow
@second_release
def test_fine_tuning_that_began_from_the_former_pretrained_weights_resumes(files, command):
    arguments = ["train", "compact", "--data", "made-up", "--out", "tuned", "--epochs", 1, "--from"]
    assert command(*arguments, "anywhere")[0] == 0
    manifest = json.loads(Path("tuned/run.json").read_text())
    manifest["settings"]["start_digest"] = "5a17821762f8e633"  # as commit 643431e wrote it
    Path("tuned/run.json").write_text(json.dumps(manifest))
    Path("tuned/members/00/member.json").unlink()

    status, _, error = command(*arguments, "anywhere-cc-by")
    assert status != 0 and "other start" in error
    assert command(*arguments, "anywhere")[0] == 0
    run = har_tf.Run("tuned")
    assert not run.unfinished() and run.settings.start_digest == "5a17821762f8e633"
