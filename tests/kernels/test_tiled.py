import keras
import numpy as np
import pytest
import tensorflow as tf
from scipy.signal import correlate

from har_tf import models
from har_tf.kernels import tiled, tiled_form
from har_tf.kernels.convolution import convolve, tile_matrices
from har_tf.kernels.signals import Signals
from har_tf.training.train import carry_out, plan
from tests.helpers import toy_windows

CNN = {"filters": 16, "dense_units": [7, 5], "dropout": 0}
EF = {"filters": [16, 20, 16], "dense_units": 7, "dropout": 0}
LSTM = {"filters": 16, "units": 5, "dropout": 0}
DEEP = {"filters": [16, 16, 4, 16], "dense_units": [7, 5], "dropout": [0] * 6}


def assert_close(arrays, expected_arrays, tolerance):
    for got, expected in zip(arrays, expected_arrays, strict=True):
        assert np.linalg.norm(got - expected) <= tolerance * np.linalg.norm(expected) + 1e-6


def slow(*case):
    return pytest.param(*case, marks=pytest.mark.slow)


@pytest.mark.parametrize(
    ("name", "window", "options"),
    [
        ("cnn-2", 45, CNN | {"response_norm": True}),  # pools an odd length
        slow("cnn-ef", 20, EF | {"kernel": 4}),
        slow("cnn", 128, CNN | {"filters": 64}),
        slow("cnn-imu-2", 24, CNN | {"branches": [1, 5]}),  # pools overlap
        slow("cnn-3", 5, CNN | {"kernel": 14}),  # padded, and shorter than the kernel
        slow("cnn", 9, CNN | {"kernel": 1}),
        slow("cnn-ef", 128, {"dropout": 0}),
        slow("cnn-ef-fft", 7, EF | {"pool": 5}),
        slow("deepconvlstm", 1, LSTM | {"filters": 3}),  # only the LSTMs gain
        slow("deepconvlstm", 24, LSTM),
        slow("deep-2d-cnn", 21, DEEP | {"kernels": [7, 4, 3, 3]}),
    ],
)
def test_has_the_models_outputs_gradients_and_statistics(name, window, options):
    windows = toy_windows(6, window)
    model = models.build(name, windows, **options)
    rng = np.random.default_rng(0)
    # Biases start at zero, where a slip in them would not show.
    start = [weight + rng.normal(0, 0.05 if weight.ndim == 1 else 0, weight.shape) for weight in model.get_weights()]

    def one_step(form):
        @tf.function(input_signature=[tf.TensorSpec(model.input_shape)], autograph=False)
        def step(x):
            with tf.GradientTape() as tape:
                losses = keras.losses.sparse_categorical_crossentropy(windows.y, form(x, training=True))
                loss = tf.reduce_mean(losses) + sum(form.losses)
            return [losses, loss, form(x)], [*map(tf.convert_to_tensor, tape.gradient(loss, model.trainable_variables))]

        model.set_weights(start)
        outputs, gradients = step(windows.x)
        return [*outputs, *model.get_weights()], gradients

    fast = tiled_form(model)
    assert fast is not model
    # Rounding tips the odd ReLU or close pair the other way, which moves a gradient further than the outputs.
    for got, expected, tolerance in zip(one_step(fast), one_step(model), (1e-4, 0.03), strict=True):
        assert_close(got, expected, tolerance)


@pytest.mark.parametrize(
    ("shape", "kernel", "padding"),
    [((44, 2, 16), (5, 1), "valid"), slow((42, 1, 96), (9, 1), "same"), slow((13, 3, 2), (4, 4), "same")],
)
def test_a_convolution_away_from_the_relus_kink_has_keras_gradients(shape, kernel, padding):
    keras.utils.set_random_seed(0)
    bias = keras.initializers.Constant(9)
    layer = keras.layers.Conv2D(16, kernel, padding=padding, activation="relu", bias_initializer=bias)
    output_shape = layer(keras.Input(shape)).shape[1:]
    x, upstream = keras.random.normal((3, *shape)), keras.random.normal((3, *output_shape))

    def outputs_and_gradients(forward):
        with tf.GradientTape() as tape:
            tape.watch(x)
            y = forward(x)
        return [y - 9, *tape.gradient(y, [x, *layer.weights], upstream)]

    by_tiles = outputs_and_gradients(lambda x: convolve(layer, Signals.of(x)).tensor(output_shape))
    assert_close(by_tiles, outputs_and_gradients(layer), 1e-4)


@pytest.mark.parametrize("name", ["cnn-imu-2", slow("cnn-ef"), slow("deep-2d-cnn")])
def test_keeps_the_models_variables_in_their_order_as_checkpoints_need(name):
    model = models.build(name, toy_windows(6, 24), dense_units=4 if name == "cnn-ef" else [4, 4])
    assert any("seed" in variable.path for variable in model.variables)
    assert list(map(id, tiled_form(model).variables)) == list(map(id, model.variables))


def test_leaves_the_model_alone_where_it_is_thin_or_on_a_gpu(monkeypatch):
    windows = toy_windows(6, 24)
    for options in ({"filters": 4}, {"kernel": 15}):
        model = models.build("cnn", windows, **CNN | options)
        assert tiled_form(model) is model
    monkeypatch.setattr(tiled, "gpu_count", lambda: 1)
    model = models.build("cnn", windows, **CNN)
    assert tiled_form(model) is model


def test_every_tile_correlates_like_scipy():
    rng = np.random.default_rng(0)
    for taps in range(1, 15):
        for size in range(1, 17 - taps):
            x, w = (rng.normal(size=count).astype(np.float32) for count in (size + taps - 1, taps))
            of_signal, of_kernel, back = tile_matrices(size, taps)
            np.testing.assert_allclose(back @ ((of_signal @ x) * (of_kernel @ w)), correlate(x, w, "valid"), atol=1e-3)


def test_a_tie_in_pooling_passes_its_gradient_once():
    table = tf.constant([[1.0, 2.0], [1.0, 3.0], [1.0, 0.0]])
    with tf.GradientTape() as tape:
        tape.watch(table)
        pooled = Signals(table, np.arange(3)).pooled(size=2, stride=2, length=2).table
    np.testing.assert_allclose(pooled, [[1, 3], [1, 0]], atol=1e-6)
    np.testing.assert_array_equal(tape.gradient(pooled, table), [[1, 0], [0, 1], [1, 1]])


def test_dropout_drops_its_share_by_its_seed_and_passes_no_gradient_there():
    table = tf.ones([50, 4800])

    def read(*seed):
        return Signals(table, np.arange(50), tf.zeros(16), 0.4, tf.constant(seed)).at(np.arange(50))

    with tf.GradientTape() as tape:
        tape.watch(table)
        values = read(1, 2)
    kept = values.numpy() > 0
    np.testing.assert_allclose([values, tape.gradient(values, table), read(1, 2)], [kept / 0.6] * 3, rtol=1e-6)
    assert kept.mean() == pytest.approx(0.6, abs=0.005)
    assert (kept & (read(1, 3).numpy() > 0)).mean() == pytest.approx(0.36, abs=0.005)


@pytest.mark.slow
def test_a_fine_tuned_run_with_dropout_resumes_to_the_weights_of_an_unbroken_one(tmp_path):
    options = {"filters": 16, "dense_units": [8, 8], "batch_size": 12, "keep": "last"}
    start = models.build("cnn-2", toy_windows(72, 24, classes=4), **options)
    start.save(tmp_path / "start.keras")

    def weights(folder, epochs):
        given = {"epochs": epochs, "options": options, "start": tmp_path / "start.keras"}
        (run,) = carry_out([plan("cnn-2", toy_windows(72, 24), tmp_path / folder, **given)])
        return run.classifier(0).network.get_weights()

    halfway = weights("resumed", 1)
    for early, resumed, unbroken in zip(halfway, weights("resumed", 2), weights("unbroken", 2), strict=True):
        np.testing.assert_array_equal(resumed, unbroken)
        assert not np.array_equal(early, resumed)
