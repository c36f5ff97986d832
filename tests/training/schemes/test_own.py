"""A user's own function in place of a model's name."""

import os
import subprocess
import sys

import keras
import numpy as np
import pytest
import tensorflow as tf
from keras import layers

import har_tf
from har_tf.errors import InputError
from har_tf.training.train import plan
from tests.helpers import toy_windows

WINDOWS = toy_windows(72, 16)
FILE = """
from pathlib import Path
import keras

Path(__file__).with_name("ran").touch()

class Spread(keras.layers.Layer):
    def call(self, x):
        return keras.ops.std(x, axis=1)

def squashed(x):
    return keras.ops.tanh(x)

def build(train):
    x = keras.Input(train.x.shape[1:])
    hidden = keras.layers.Dense(8, squashed)(Spread()(x))
    return keras.Model(x, keras.layers.Dense(len(train.labels), "softmax")(hidden))
"""


def linear(train, activation=None, **compiled):
    model = keras.Sequential([layers.Flatten(), layers.Dense(3, activation, kernel_initializer="zeros")])
    if compiled:
        model.compile(**compiled)
    return model


def own_loss(y, logits):
    return keras.losses.sparse_categorical_crossentropy(y, logits, from_logits=True)


@pytest.mark.parametrize(
    ("activation", "loss"),
    [
        ("softmax", "categorical_crossentropy"),
        (None, keras.losses.SparseCategoricalCrossentropy(from_logits=True)),
        pytest.param("softmax", "sparse_categorical_crossentropy", marks=pytest.mark.slow),
        pytest.param(None, own_loss, marks=pytest.mark.slow),
    ],
)
def test_a_compiled_model_takes_its_own_optimisers_step(tmp_path, activation, loss):
    def build(train):
        return linear(train, activation, optimizer=keras.optimizers.SGD(0.002), loss=loss)

    run = har_tf.train(build, WINDOWS, tmp_path, epochs=1)
    train = run.part("train")
    step = -0.002 * train.x.reshape(len(train), -1).T @ (1 / 3 - np.eye(3)[train.y]) / len(train)
    np.testing.assert_allclose(run.classifier(0).network.get_weights()[0], step, atol=1e-6)
    np.testing.assert_allclose(run.classifier(0).outputs(train.x).probabilities.sum(axis=1), 1, atol=1e-5)


class Subclassed(keras.Model):
    def __init__(self, **kwargs):
        super().__init__(**kwargs)
        self.norm, self.out = layers.BatchNormalization(), layers.Dense(3)

    def call(self, x):
        return self.out(self.norm(keras.ops.std(x, axis=1)))


def test_a_subclassed_model_learns_with_a_seed_for_each_member_and_is_known_again(tmp_path):
    call = {"runs": 2, "epochs": 8, "options": {"learning_rate": 0.1, "batch_size": 16}}
    run = har_tf.train(lambda train: Subclassed(), WINDOWS, tmp_path, **call)
    assert run.record(0)["history"][-1]["accuracy"] > 0.9 and not run.record(0)["fault"]
    assert run.record(0)["history"][0]["loss"] != run.record(1)["history"][0]["loss"]
    assert har_tf.train(lambda train: Subclassed(), WINDOWS, tmp_path, **call).record(0) == run.record(0)
    with pytest.raises(InputError, match="other model"):
        har_tf.train(lambda train: linear(train), WINDOWS, tmp_path, **call)


def test_callbacks_see_keras_names_and_can_stop_and_steer_and_curves_are_logged(tmp_path):
    rates = keras.callbacks.LearningRateScheduler(lambda epoch, rate: 0.01 if epoch == 0 else 0.0)
    stop = keras.callbacks.EarlyStopping("val_loss", patience=2)
    run = har_tf.train(linear, WINDOWS, tmp_path, epochs=9, callbacks=[rates, stop], tensorboard=True)
    losses = run.to_frame()["validation_loss"].tolist()
    assert losses == [losses[0]] * 3
    (log,) = tmp_path.glob("members/00/tensorboard/events*")
    events = [tf.compat.v1.Event.FromString(record.numpy()) for record in tf.data.TFRecordDataset(str(log))]
    logged = [value.simple_value for event in events for value in event.summary.value if value.tag == "val_loss"]
    assert logged == pytest.approx(losses)
    with pytest.raises(InputError, match="stay in this process"):
        har_tf.train(linear, WINDOWS, tmp_path, callbacks=[stop], jobs=2)


@pytest.mark.parametrize(
    ("model", "options", "message"),
    [
        (lambda train: None, {}, "returned a NoneType"),
        (lambda: None, {}, "must take Windows"),
        (lambda train: keras.Sequential([layers.Flatten(), layers.Dense(7)]), {}, r"to \(batch, 3\)"),
        (lambda train: keras.Sequential([layers.Lambda(lambda x: x[:, 0, :3])]), {}, "holds a lambda"),
        (lambda train: linear(train, optimizer="sgd", loss="mse"), {"learning_rate": 0.1}, "set it in compile"),
        (keras.Sequential(), {}, "a function that takes the training windows"),
        ("nowhere.py:build", {}, "Cannot import nowhere.py"),
        ("json:build", {}, "json has no function 'build'"),
    ],
)
def test_what_cannot_work_is_refused_before_anything_is_written(tmp_path, model, options, message):
    with pytest.raises(InputError, match=message):
        plan(model, WINDOWS, tmp_path / "run", options=options)


def har_tf_command(folder, *arguments, **environment):
    return subprocess.run(
        [sys.executable, *arguments], cwd=folder, env=os.environ | environment, capture_output=True, text=True
    )


@pytest.mark.slow
def test_a_files_model_trains_in_workers_and_runs_later_only_with_trust(tmp_path):
    (tmp_path / "mine.py").write_text(FILE)
    train = "-m har_tf train mine.py:build --data basic-motions --out run --runs 2 --jobs 2 --epochs 3"
    assert har_tf_command(tmp_path, *train.split()).returncode == 0
    (tmp_path / "ran").unlink()
    refused = har_tf_command(tmp_path, "-m", "har_tf", "evaluate", "run")
    assert refused.returncode == 2 and "HAR_TF_TRUST" in refused.stderr and not (tmp_path / "ran").exists()
    for words in ("evaluate run", "export run --out bundle --accept-loss"):
        done = har_tf_command(tmp_path, "-m", "har_tf", *words.split(), HAR_TF_TRUST="mine.py")
        assert done.returncode == 0, done.stderr


@pytest.mark.slow
def test_a_plain_script_with_its_own_layer_needs_no_guard(tmp_path):
    lines = """
import har_tf
run = har_tf.train(build, har_tf.load("basic-motions"), "run", runs=2, epochs=2)
print(len(har_tf.evaluate(run).members), har_tf.export_bundle(run, "bundle", accept_loss=True).manifest["members"])
"""
    (tmp_path / "script.py").write_text(FILE + lines)
    done = har_tf_command(tmp_path, "script.py")
    assert done.stdout == "2 2\n", done.stderr
