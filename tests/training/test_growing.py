"""A run can be trained longer, and keeps two sets of weights."""

import json
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from har_tf import Run, evaluate, make_split, train
from har_tf.evaluation.scoring import score_runs
from har_tf.training.opening import obstacle
from har_tf.training.train import plan
from tests.helpers import toy_windows

_PLAIN = toy_windows(72, 32)
# Its validation people contradict the rest, so the best epoch is an early one.
WINDOWS = replace(_PLAIN, y=(_PLAIN.y + np.isin(np.arange(72), make_split(_PLAIN).validation)) % 3)
OPTIONS = {"filters": [4, 4, 4], "kernel": 3, "fusion_kernel": 3, "batch_size": 8, "epsilon": 1e-4}


def trained(folder, epochs, **options):
    return train("perceptionnet", WINDOWS, folder, runs=1, epochs=epochs, options=OPTIONS | options)


def weights(run):
    return np.concatenate([weight.ravel() for weight in run.classifier(0).network.get_weights()])


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    run = trained(tmp_path_factory.mktemp("run"), 8)
    assert run.record(0)["kept_epoch"] < 8
    return run


@pytest.fixture
def copy(unbroken, tmp_path):
    return Path(shutil.copytree(unbroken.folder, tmp_path / "copy"))


def test_a_finished_run_grows_to_the_weights_of_an_unbroken_one(unbroken, tmp_path):
    short = trained(tmp_path, 3)
    stale = score_runs([Run(tmp_path, "last")], "test").probabilities
    (tmp_path / "test.json").write_text("{}")
    assert len(short.record(0)["history"]) == 3
    trained(tmp_path, 8)
    for keep in ("best", "last"):
        np.testing.assert_array_equal(weights(Run(tmp_path, keep)), weights(Run(unbroken.folder, keep)))
    assert not (tmp_path / "test.json").exists()
    assert not np.array_equal(score_runs([Run(tmp_path, "last")], "test").probabilities, stale)


@pytest.mark.parametrize("keep", ["best", "last"])
def test_either_weights_score_as_their_epoch_did(unbroken, keep):
    history = unbroken.record(0)["history"]
    best = max(history, key=lambda entry: (entry["validation_accuracy"], -entry["validation_loss"]))
    entry = best if keep == "best" else history[-1]
    scored = score_runs([Run(unbroken.folder, keep)], "validation")
    loss = -np.log(scored.probabilities[np.arange(len(scored.y)), scored.y].clip(1e-7)).mean()
    assert loss == pytest.approx(entry["validation_loss"], rel=1e-3)


def test_scoring_the_other_weights_leaves_the_runs_own_scores(copy):
    scored = evaluate(copy, keep="last")
    assert "final weights" in scored.summary()
    assert json.loads((copy / "test-last.json").read_text())["accuracy"] == scored.accuracy
    assert not (copy / "test.json").exists()


def test_another_keep_needs_no_training(unbroken, copy):
    switched = trained(copy, 8, keep="last")
    assert switched.record(0)["history"] == unbroken.record(0)["history"]
    np.testing.assert_array_equal(weights(switched), weights(Run(unbroken.folder, "last")))
    np.testing.assert_array_equal(weights(Run(copy, "best")), weights(unbroken))


def test_a_truncated_network_is_named_and_mended(unbroken, copy, command):
    network = copy / "members/00/model.keras"
    network.write_bytes(network.read_bytes()[:2000])
    status, _, error = command("evaluate", copy)
    assert status == 2 and f"{network} is damaged" in error
    np.testing.assert_array_equal(weights(trained(copy, 8)), weights(unbroken))


@pytest.mark.parametrize(
    ("model", "options", "reason"),
    [
        ("compact", {}, "schedule depends on its length"),
        ("cnn-ef", {}, "schedule depends on its length"),
        ("dcnn-plus", {}, "schedule depends on its length"),
        ("cnn", {"schedule": "halves"}, "schedule depends on its length"),
        ("two-stage", {"schedule": "constant"}, "each stage learned"),
        ("dcnn-plus", {"schedule": "constant"}, None),
        ("cnn", {}, None),
    ],
)
def test_what_cannot_grow_says_why(model, options, reason):
    short, long = (plan(model, WINDOWS, "unused", epochs=epochs, options=options).settings for epochs in (2, 3))
    assert reason in obstacle(short, long) if reason else not obstacle(short, long)
