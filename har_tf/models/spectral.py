"""PerceptionNet's convolutions with under a third of the multiplications, for training on a CPU.

Activations stay time-major, (time, signals, features). A convolution along time is then three matrix products: into the
frequency domain, a mix of features at each frequency, and back. The weights are those of the ordinary Conv2D layers.
"""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import keras
import numpy as np
import tensorflow as tf
from numpy.typing import NDArray

from har_tf.runtime import compiled, gpu_count

# The transforms are dense matrices, whose cost grows with the square of the window.
_LONGEST_WINDOW = 400


def spectral_form(model: keras.Model) -> keras.Model:
    """A model that shares PerceptionNet's weights and computes the same; the model itself where that is faster."""
    if gpu_count() or model.input_shape[1] > _LONGEST_WINDOW:
        return model
    convolutions = [layer for layer in model.layers if isinstance(layer, keras.layers.Conv2D)]
    trunk = SpectralTrunk(convolutions, model.get_layer("dropout1").rate)
    x = trunk(model.get_layer("standardise").output)
    for layer in model.layers[model.layers.index(convolutions[-1]) + 1 :]:
        # Wrapped, since a layer that is called twice in a graph no longer has one `input`.
        x = _Borrowed(layer)(x)
    return keras.Model(model.input, x)


class _Borrowed(keras.layers.Layer):
    def __init__(self, layer: keras.layers.Layer) -> None:
        super().__init__()
        self.layer = layer
        self.built = True

    def compute_output_shape(self, shape: Any) -> Any:
        return self.layer.compute_output_shape(shape)

    def call(self, x: tf.Tensor, training: bool = False) -> tf.Tensor:
        return self.layer(x, training=training)


class SpectralTrunk(keras.layers.Layer):
    """Convolution and ReLU, with max-pooling by two and dropout after all but the last.

    (batch, time, signals) -> (batch, time, signals / 3, features)
    """

    def __init__(self, convolutions: Sequence[keras.layers.Conv2D], dropout: float) -> None:
        super().__init__()
        self.convolutions, self.dropout = list(convolutions), dropout
        self.seeds = keras.random.SeedGenerator()
        self.built = True

    def compute_output_shape(self, shape: Any) -> Any:
        return self.convolutions[-1].output.shape

    def call(self, signals: tf.Tensor, training: bool = False) -> tf.Tensor:
        x = tf.transpose(signals, [1, 0, 2])
        length = signals.shape[1]
        for convolution in self.convolutions:
            taps, axes, features, filters = convolution.kernel.shape
            # Neighbouring signals are neighbours in memory, so fusing a sensor's three axes is a free reshape.
            x = tf.reshape(x, [length, -1, axes * features])
            kernel = tf.reshape(convolution.kernel, [taps, axes * features, filters])
            pad, length = ((taps - 1) // 2, length) if convolution.padding == "same" else (0, length - taps + 1)
            convolve = _by_patches if features == 1 else _by_spectrum
            if convolution is self.convolutions[-1]:
                x = tf.nn.relu(convolve(x, kernel, tuple(range(length)), pad) + convolution.bias)
            else:
                length //= 2
                evens_then_odds = (*range(0, 2 * length, 2), *range(1, 2 * length, 2))
                pairs = tf.reshape(convolve(x, kernel, evens_then_odds, pad), [2, length, -1, filters])
                seed = self.seeds.next() if training and self.dropout else None
                x = _pool_and_drop(pairs, tf.convert_to_tensor(convolution.bias), self.dropout, seed)
        return tf.transpose(tf.reshape(x, [length, -1, signals.shape[2] // 3, filters]), [1, 0, 2, 3])


def _by_patches(x: tf.Tensor, kernel: tf.Tensor, times: tuple[int, ...], pad: int) -> tf.Tensor:
    """The outputs at `times`, as one product with shifted copies of the input: cheapest for the first, thin layer."""
    taps, features, filters = kernel.shape
    padded = tf.pad(tf.transpose(x, [2, 0, 1]), [[0, 0], [pad, taps], [0, 0]])
    shifted = tf.gather(padded, np.add.outer(np.arange(taps), times), axis=1)
    weights = tf.reshape(tf.transpose(kernel, [1, 0, 2]), [features * taps, filters])
    product = tf.matmul(tf.reshape(shifted, [features * taps, -1]), weights, transpose_a=True)
    return tf.reshape(product, [len(times), -1, filters])


def _by_spectrum(x: tf.Tensor, kernel: tf.Tensor, times: tuple[int, ...], pad: int) -> tf.Tensor:
    """The outputs at `times`, by the convolution theorem."""
    of_signal, of_kernel, back = fourier_matrices(x.shape[0], kernel.shape[0], times, pad)
    spectrum = tf.reshape(tf.matmul(of_signal, tf.reshape(x, [x.shape[0], -1])), [len(of_signal), -1, x.shape[2]])
    response = tf.reshape(tf.matmul(of_kernel, tf.reshape(kernel, [kernel.shape[0], -1])), [-1, *kernel.shape[1:]])
    product = tf.reshape(tf.matmul(spectrum, response), [len(of_signal), -1])
    return tf.reshape(tf.matmul(back, product), [len(times), -1, kernel.shape[2]])


@cache
def fourier_matrices(length: int, taps: int, times: tuple[int, ...], pad: int) -> tuple[NDArray[np.float32], ...]:
    """Real matrices S, K, B such that B @ ((S @ x) * (K @ w)) correlates x, zero-padded, with w at `times`."""
    used = min(length, max(times) + taps - pad)
    period = max(used + pad, max(times) + taps - pad)  # the two ends share one stretch of zeros
    signal_rows, kernel_rows, back_columns = [], [], []
    for frequency in range(period // 2 + 1):
        turn = 2j * np.pi * frequency / period
        signal = np.exp(-turn * (np.arange(length) + pad)) * (np.arange(length) < used)
        kernel = np.exp(turn * np.arange(taps))
        back = np.exp(turn * np.array(times)) / period
        if 2 * frequency % period == 0:  # a real frequency, with no mirror image
            signal_rows.append(signal.real)
            kernel_rows.append(kernel.real)
            back_columns.append(back.real)
        else:  # a complex product by Gauss's three real ones
            signal_rows += [signal.real + signal.imag, signal.real, signal.imag]
            kernel_rows += [kernel.real, kernel.imag - kernel.real, kernel.real + kernel.imag]
            back_columns += [2 * (back.real - back.imag), -2 * back.imag, -2 * back.real]
    return tuple(np.array(m, np.float32) for m in (signal_rows, kernel_rows, np.transpose(back_columns)))


def _pool_and_drop(pairs: tf.Tensor, bias: tf.Tensor, rate: float, seed: tf.Tensor | None) -> tf.Tensor:
    """(2, time, signals, features) -> (time, signals, features), in one pass over memory each way.

    Pooling comes before the bias and ReLU, with which it commutes. With no seed, nothing is dropped.
    """
    scale = 1.0 if seed is None else 1 / (1 - rate)

    @tf.custom_gradient
    def fused(pairs: tf.Tensor, bias: tf.Tensor) -> tuple[tf.Tensor, Callable[..., Any]]:
        if seed is None:
            pooled = _pool(pairs, bias)
        else:
            shape, length = tf.shape(pairs), pairs.shape[1]
            keys = tf.random.stateless_uniform(
                [length + shape[2] * shape[3]], tf.cast(seed, tf.int64), None, None, tf.uint32, alg="philox"
            )
            time_keys, place_keys = tf.reshape(keys[:length], [-1, 1, 1]), tf.reshape(keys[length:], shape[2:])
            pooled = _pool_dropping(pairs, bias, time_keys, place_keys, rate)

        def gradient(upstream: tf.Tensor) -> tuple[tf.Tensor, tf.Tensor]:
            of_pairs = _unpool(upstream, pairs, pooled, scale)
            flat = tf.reshape(of_pairs, [2 * pairs.shape[1], -1])
            over_time = tf.matmul(tf.ones([1, flat.shape[0]]), flat)
            return of_pairs, tf.reduce_sum(tf.reshape(over_time, [-1, pairs.shape[3]]), axis=0)

        return pooled, gradient

    return fused(pairs, bias)


@compiled
def _pool(pairs: tf.Tensor, bias: tf.Tensor) -> tf.Tensor:
    return tf.nn.relu(tf.maximum(pairs[0], pairs[1]) + bias)


@compiled
def _pool_dropping(
    pairs: tf.Tensor, bias: tf.Tensor, time_keys: tf.Tensor, place_keys: tf.Tensor, rate: float
) -> tf.Tensor:
    # Drawing a random number for each activation took a quarter of the step. Hashing two random keys is nearly free.
    bits = time_keys + place_keys
    for shift, multiplier in ((16, 0x85EBCA6B), (13, 0xC2B2AE35)):  # MurmurHash3's finaliser
        bits = tf.bitwise.bitwise_xor(bits, tf.bitwise.right_shift(bits, shift)) * tf.constant(multiplier, tf.uint32)
    return tf.where(bits >= tf.constant(int(rate * 2**32), tf.uint32), _pool(pairs, bias) * (1 / (1 - rate)), 0.0)


@compiled
def _unpool(upstream: tf.Tensor, pairs: tf.Tensor, pooled: tf.Tensor, scale: float) -> tf.Tensor:
    passed = tf.where(pooled > 0, upstream * scale, 0.0)
    first_won = pairs[0] >= pairs[1]
    return tf.where(tf.equal(first_won, tf.constant([True, False], shape=[2, 1, 1, 1])), passed, 0.0)
