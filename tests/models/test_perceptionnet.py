import keras
import numpy as np
import pytest
import tensorflow as tf
from scipy.signal import correlate

from har_tf import models
from har_tf.data.channels import Channel, triaxial
from har_tf.errors import InputError
from har_tf.kernels.fused_pooling import pool_and_drop
from har_tf.kernels.spectral import fourier_matrices, spectral_form
from har_tf.runtime import trains_in_bfloat16
from tests.helpers import toy_windows

SMALL = {"filters": [4, 6, 5], "dense_units": 7}


def literal_network(model, train, padding):
    """The network as the paper draws it, signals as rows and (1, 15) kernels, in bare TensorFlow ops."""
    mean, deviation = train.x.mean(axis=(0, 1)), train.x.std(axis=(0, 1))

    def forward(windows):
        x = tf.transpose((windows - mean) / deviation, [0, 2, 1])[..., None]
        for number in (1, 2, 3):
            layer = model.get_layer(f"conv{number}")
            kernel = tf.transpose(layer.kernel, [1, 0, 2, 3])
            x = tf.nn.relu(tf.nn.conv2d(x, kernel, [3 if number == 3 else 1, 1], padding) + layer.bias)
            x = tf.nn.max_pool2d(x, [1, 2], [1, 2], "VALID") if number < 3 else tf.reduce_mean(x, [1, 2])
        return tf.nn.softmax(x @ model.get_layer("classes").kernel + model.get_layer("classes").bias)

    return forward


def outputs_and_gradients(forward, model, windows):
    with tf.GradientTape() as tape:
        probabilities = forward(tf.constant(windows.x))
        loss = tf.reduce_sum(keras.losses.sparse_categorical_crossentropy(windows.y, probabilities))
    return [probabilities.numpy(), *(gradient.numpy() for gradient in tape.gradient(loss, model.trainable_variables))]


def assert_same_mathematics(one, other, model, windows):
    rng = np.random.default_rng(0)
    for weight in model.trainable_variables:  # biases start at zero, where a slip in them would not show
        weight.assign_add(rng.normal(0, 0.05, weight.shape))
    for got, expected in zip(*(outputs_and_gradients(f, model, windows) for f in (one, other)), strict=True):
        assert np.abs(expected).max() > 0
        np.testing.assert_allclose(got, expected, atol=2e-4 * np.abs(expected).max())


@pytest.mark.parametrize(("window", "sensors", "last_length"), [(128, 2, 7), (102, 1, 1), (100, 6, 25)])
def test_has_the_papers_parameters_and_pads_only_when_it_must(window, sensors, last_length):
    channels = sum((triaxial("acc", position=f"p{i}") for i in range(sensors)), ())
    model = models.build("perceptionnet", toy_windows(12, window, classes=6, channels=channels))
    assert model.count_params() == 485_382
    assert model.get_layer("conv3").output.shape == (None, last_length, sensors, 96)


def test_initial_weights_fill_the_papers_limit():
    kernel = models.build("perceptionnet", toy_windows(12)).get_layer("conv2").kernel.numpy()
    assert np.abs(kernel).max() == pytest.approx(np.sqrt(2 / (15 * 48)), rel=1e-3)


@pytest.mark.parametrize(("window", "padding", "options"), [(128, "VALID", {}), (100, "SAME", SMALL)])
def test_spectral_form_has_the_literal_networks_outputs_and_gradients(window, padding, options, monkeypatch):
    monkeypatch.setenv("HAR_TF_BFLOAT16", "0")
    windows = toy_windows(3, window)
    model = models.build("perceptionnet", windows, dropout=0, **options)
    fast = spectral_form(model)
    assert_same_mathematics(lambda x: fast(x, training=True), literal_network(model, windows, padding), model, windows)


@pytest.mark.parametrize(
    "options", [{"fusion_layer": 1, "head": "dense"}, {"fusion_layer": 2, "head": "max", "kernel": 6}]
)
def test_spectral_form_follows_the_options(options):
    windows = toy_windows(3, 51)
    model = models.build("perceptionnet", windows, **SMALL, **options)
    assert_same_mathematics(spectral_form(model), model, model, windows)


@pytest.mark.skipif(not trains_in_bfloat16(), reason="needs a processor with bfloat16")
@pytest.mark.parametrize(("window", "padding"), [(128, "VALID"), (100, "SAME")])
def test_bfloat16_rounds_the_training_step_only(window, padding):
    keras.utils.set_random_seed(0)
    windows = toy_windows(8, window)
    model = models.build("perceptionnet", windows, dropout=0, filters=[16, 24, 24])
    fast, literal = spectral_form(model), literal_network(model, windows, padding)
    for bias in (layer.bias for layer in model.layers if hasattr(layer, "bias")):
        bias.assign(keras.random.normal(bias.shape, stddev=0.05))
    np.testing.assert_allclose(fast(windows.x), literal(windows.x), atol=1e-5)
    rounded, exact = (outputs_and_gradients(f, model, windows) for f in (lambda x: fast(x, training=True), literal))
    errors = [np.linalg.norm(one - other) / np.linalg.norm(other) for one, other in zip(rounded, exact, strict=True)]
    # Rounding changes the winner of a few close pairs, which moves a gradient further than the outputs.
    assert 1e-5 < errors[0] < 0.01
    assert max(errors) < 0.15


def test_fourier_matrices_correlate_like_scipy():
    rng = np.random.default_rng(1)
    for _ in range(60):
        taps = int(rng.integers(1, 18))
        same = rng.random() < 0.5
        x, w = rng.normal(size=rng.integers(1 if same else taps, 70)), rng.normal(size=taps)
        pad = (taps - 1) // 2 if same else 0
        expected = correlate(np.pad(x, (pad, taps - 1 - pad)) if same else x, w, "valid")
        times = tuple(rng.permutation(rng.integers(1, len(expected) + 1)).tolist())
        of_signal, of_kernel, back = fourier_matrices(len(x), taps, times, pad)
        np.testing.assert_allclose(back @ ((of_signal @ x) * (of_kernel @ w)), expected[list(times)], atol=1e-4)


@pytest.mark.parametrize(("dtype", "rounding"), [(tf.float32, 1e-6), (tf.bfloat16, 1e-2)])
def test_hashed_dropout_drops_its_share_independently_and_passes_no_gradient_there(dtype, rounding):
    pairs = tf.stack([tf.ones([50, 4800], dtype), tf.zeros([50, 4800], dtype)])
    with tf.GradientTape() as tape:
        tape.watch(pairs)
        pooled = pool_and_drop(pairs, None, 0.4, tf.constant([1, 2]))
    kept = pooled.numpy() > 0
    kept_next = pool_and_drop(pairs, None, 0.4, tf.constant([1, 3])).numpy() > 0
    np.testing.assert_allclose(tf.cast(pooled, tf.float32), kept / 0.6, rtol=rounding)
    np.testing.assert_allclose(tf.cast(tape.gradient(pooled, pairs), tf.float32), [kept / 0.6, 0 * kept], rtol=rounding)
    assert kept.mean() == pytest.approx(0.6, abs=0.005)
    for other in (kept_next, *(np.roll(kept, 1, axis) for axis in range(2))):
        assert (kept & other).mean() == pytest.approx(0.36, abs=0.005)


@pytest.mark.parametrize(
    ("windows", "options", "message"),
    [
        (toy_windows(6, 100), {"padding": "valid"}, "needs windows of 102 samples"),
        (toy_windows(6, channels=(Channel("heart_rate"),)), {}, "three at a time"),
        (toy_windows(6), {"head": "flat"}, "give one of average, max, dense"),
        (toy_windows(6), {"dropout": "much"}, "like its default, 0.4"),
        (toy_windows(6), {"droput": 0.1}, "no option 'droput'"),
    ],
)
def test_refusals_name_the_mend(windows, options, message):
    with pytest.raises(InputError, match=message):
        models.build("perceptionnet", windows, **options)


def test_a_sensors_axes_can_share_their_statistics():
    windows = toy_windows(12)
    scaled = models.build("perceptionnet", windows, statistics="sensor").get_layer("standardise")(windows.x)
    acc = windows.x[..., :3]
    np.testing.assert_allclose(scaled[..., :3], (acc - acc.mean()) / acc.std(), atol=1e-4)


def test_unnamed_columns_are_taken_three_at_a_time():
    choose, columns = models.get("perceptionnet").channels, [Channel(f"column_{number}") for number in range(6)]
    assert choose(columns, {}) == [column.name for column in columns]
    with pytest.raises(InputError, match="or name the channels"):
        choose(columns[:4], {})
