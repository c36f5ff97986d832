import keras
import numpy as np
import pytest
import tensorflow as tf

from har_tf import models
from har_tf.data.channels import Channel, triaxial
from har_tf.errors import InputError
from har_tf.kernels import tiled_form
from har_tf.layers import WithSpectrum
from har_tf.models.cnn_imu import branch_columns
from tests.helpers import toy_windows

TINY = {"filters": 2, "dense_units": [4, 4]}


@pytest.mark.parametrize(
    ("name", "window", "length"),
    [("cnn", 100, 84), ("cnn-2", 100, 19), ("cnn-3", 100, 6), ("cnn", 24, 8), ("cnn-2", 24, 6), ("cnn-3", 24, 3)],
)
def test_time_lengths_are_the_authors_where_their_network_fits(name, window, length):
    model = models.build(name, toy_windows(6, window), **TINY)
    assert model.get_layer("branch1_flatten").input.shape[1:] == (length, 6, 2)


def test_branches_follow_positions_then_sensors_or_given_sizes():
    worn = (Channel("heart_rate"), *triaxial("acc", position="hand"), *triaxial("acc", position="ankle"))
    assert branch_columns(worn, []) == [[0], [1, 2, 3], [4, 5, 6]]
    assert branch_columns(triaxial("acc", "gyro"), []) == [[0, 1, 2], [3, 4, 5]]
    assert branch_columns(worn, [2, 5]) == [[0, 1], [2, 3, 4, 5, 6]]


@pytest.mark.parametrize(
    ("schedule", "powers"), [("constant", [3] * 6), ("halves", [3, 3, 3, 4, 4, 4]), ("thirds", [3, 3, 4, 4, 5, 5])]
)
def test_schedules(schedule, powers):
    preset = models.get("cnn")
    optimizer = preset.optimizer(preset.resolve(changes={"schedule": schedule}), 6)
    for step, power in enumerate(powers):
        optimizer.iterations.assign(step)
        assert float(optimizer.learning_rate) == pytest.approx(10.0**-power)


@pytest.mark.parametrize(
    ("kind", "first", "second"),
    [
        # Gradients of 1e-4, then 3e-4: mean squares of 1e-4² x 0.25, then 1e-4² x (0.1875 + 2.25).
        ("caffe", 0.1 * 1e-4 / (5e-5 + 1e-8), 0.1 * 3e-4 / (1.561249e-4 + 1e-8)),
        ("keras", 0.1 * 1e-4 / 3.201562e-4, 0.1 * 3e-4 / 3.526684e-4),
    ],
)
def test_rmsprop_takes_hand_worked_steps(kind, first, second):
    preset, weight = models.get("cnn"), keras.Variable([0.0, 0.0])
    optimizer = preset.optimizer(preset.resolve(changes={"rmsprop": kind, "learning_rate": 0.1, "rho": 0.75}), 10)
    for gradient, moved in ((1e-4, first), (3e-4, first + second)):
        optimizer.apply([tf.constant([gradient, 0.0])], [weight])
        assert weight.numpy() == pytest.approx([-moved, 0], rel=1e-5)


def test_response_normalisation_is_nearly_an_identity():
    windows = toy_windows(6, 24)
    plain, normalised = (
        models.build("cnn-imu", windows, response_norm=on, scaling="range", **TINY) for on in (False, True)
    )
    assert len(normalised.layers) == len(plain.layers) + 4
    assert normalised(windows.x).numpy() == pytest.approx(plain(windows.x).numpy(), abs=1e-3)


def test_the_spectrum_is_numpys():
    x = toy_windows(2, 25).x
    spectrum = np.abs(np.fft.rfft(x - x.mean(axis=1, keepdims=True), 50, axis=1))[:, :25]
    assert WithSpectrum()(x).numpy() == pytest.approx(np.concatenate([x, np.log1p(spectrum)], axis=2), abs=1e-3)


def test_the_fused_lstm_has_the_unrolled_ones_outputs_and_gradients():
    windows = toy_windows(6, 24)
    model = models.build("deepconvlstm", windows, filters=4, units=5)
    results = []
    for form in (model, tiled_form(model)):
        with tf.GradientTape() as tape:
            losses = keras.losses.sparse_categorical_crossentropy(windows.y, form(windows.x))
        results.append([losses, *tape.gradient(losses, model.trainable_variables)])
    for literal, fused in zip(*results, strict=True):
        np.testing.assert_allclose(tf.convert_to_tensor(fused), literal, atol=1e-4)


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("cnn-imu", {"branches": "3,4"}, "add up to 6"),
        ("cnn", {"dense_units": "8"}, "give 2 numbers"),
        ("cnn-ef", {"dropout": 1.0}, "from 0 to under 1"),
        ("deepconvlstm", {"units": 0}, "above 0"),
    ],
)
def test_bad_options_are_refused(name, options, message):
    with pytest.raises(InputError, match=message):
        models.build(name, toy_windows(6), **options)
