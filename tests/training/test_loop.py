from dataclasses import replace

import keras
import numpy as np
import pytest

from har_tf.errors import InputError
from har_tf.models.common_options import LEARNING_RATE
from har_tf.models.preset import Budget, Preset
from har_tf.training import loop
from har_tf.training.schemes import Job
from tests.helpers import toy_windows

WINDOWS = toy_windows(24, 4)
PRESET = Preset(
    citation="",
    budgets={"standard": Budget(1)},
    build=lambda train, _: keras.Sequential(
        [
            keras.Input(train.x.shape[1:]),
            keras.layers.Flatten(),
            keras.layers.Dense(3, "softmax", kernel_initializer="zeros"),
        ]
    ),
    optimizer=lambda options, _: keras.optimizers.SGD(options["learning_rate"]),
    options={"learning_rate": LEARNING_RATE},
)


def fit(folder, train=WINDOWS, validation=WINDOWS, epochs=6, **options):
    model = PRESET.build(train, {})
    job = Job(PRESET, PRESET.resolve(changes=options), train, validation, epochs, 0, folder, lambda *_: None)
    return model, loop.fit(model, job).record


def test_one_step_is_gradient_descent_on_class_weighted_cross_entropy(tmp_path):
    train = WINDOWS.take(np.array([0, 3, 6, 9, 1, 2]))  # classes 0, 0, 0, 0, 1, 2
    model, _ = fit(tmp_path, train, epochs=1, class_weights=True)
    errors = (1 / 3 - np.eye(3)[train.y]) * np.array([0.5, 2, 2])[train.y, None]
    np.testing.assert_allclose(model.get_weights()[0], -0.001 * train.x.reshape(6, -1).T @ errors / 6, atol=1e-7)


def test_the_weights_kept_are_those_of_the_best_validation_epoch(tmp_path):
    contrary = replace(WINDOWS, y=(WINDOWS.y + 1) % 3)
    model, record = fit(tmp_path, validation=contrary)
    losses = [entry["validation_loss"] for entry in record["history"]]
    kept_loss = keras.losses.sparse_categorical_crossentropy(contrary.y, model(contrary.x)).numpy().mean()
    assert record["kept_epoch"] < len(losses)
    assert kept_loss == pytest.approx(losses[record["kept_epoch"] - 1], rel=1e-5)


def test_training_stops_when_training_accuracy_has_not_improved_for_its_patience(tmp_path):
    _, record = fit(tmp_path, epochs=50, learning_rate=0, monitor="accuracy", patience=3)
    assert len(record["history"]) == 4


def test_a_loss_that_turns_nan_stops_the_run(tmp_path):
    with pytest.raises(InputError, match=r"NaN or infinite in epoch 2 .* lower --set learning_rate"):
        fit(tmp_path, learning_rate=1e38)


def test_a_damaged_checkpoint_is_named(tmp_path):
    (tmp_path / "checkpoint.npz").write_bytes(b"PK\x03\x04 half")
    with pytest.raises(InputError, match="delete it to train that member afresh"):
        fit(tmp_path)
