"""`compact` as matrix products alone, for training on a CPU, where TensorFlow's depthwise gradients are slow.

Activations are (features, time, batch). A depthwise convolution is then a product with one banded matrix a feature, a
1 x 1 convolution is a plain product, and batch normalisation reduces along rows. The weights are the model's own.
"""

import keras
import numpy as np
import tensorflow as tf
from keras import layers
from numpy.typing import NDArray

from har_tf.models.layers import computed_by
from har_tf.runtime import gpu_count

# The banded matrices are dense, and grow with the square of the window.
_LONGEST_WINDOW = 400


def banded_form(model: keras.Model) -> keras.Model:
    """A model that shares `compact`'s weights and computes the same; the model itself where that is faster."""
    if gpu_count() or model.input_shape[1] > _LONGEST_WINDOW:
        return model
    return computed_by(model, _forward)


def _forward(model: keras.Model, windows: tf.Tensor, training: bool) -> tf.Tensor:
    _, front_end, *rest = model.layers
    outputs = zip(tf.nest.flatten(front_end.output), tf.nest.flatten(front_end(windows)), strict=True)
    values = {id(symbol): tf.transpose(value[:, :, 0]) for symbol, value in outputs}
    for layer in rest:
        inputs = [values[id(symbol)] for symbol in tf.nest.flatten(layer.input)]
        values[id(layer.output)] = _apply(layer, inputs, training)
    return values[id(model.output)]


def _apply(layer: layers.Layer, inputs: list[tf.Tensor], training: bool) -> tf.Tensor:
    x = inputs[0]
    if isinstance(layer, layers.DepthwiseConv2D):
        picks = _picks(x.shape[1], layer.kernel_size[0], layer.strides[0])
        return tf.tensordot(tf.transpose(layer.kernel[:, 0, :, 0]), picks, 1) @ x
    if isinstance(layer, layers.Conv2D):
        taps, _, features, filters = layer.kernel.shape
        if taps > 1:
            picks = _picks(x.shape[1], taps, layer.strides[0])
            x = tf.matmul(picks.reshape(-1, x.shape[1]), x)  # shifted copies; XLA gathers them far more slowly
        weights = tf.reshape(tf.transpose(layer.kernel[:, 0]), [filters, features * taps])
        return tf.reshape(weights @ tf.reshape(x, [features * taps, -1]), [filters, layer.output.shape[1], -1])
    if isinstance(layer, layers.BatchNormalization):
        return _normalise(layer, x, training)
    if isinstance(layer, layers.GlobalAveragePooling2D):
        return tf.transpose(tf.reduce_mean(x, axis=1))
    if isinstance(layer, layers.Add):
        return x + inputs[1]
    return layer(x, training=training)


def _picks(length: int, taps: int, stride: int) -> NDArray[np.float32]:
    """[tap, output time, input time] is 1 where a convolution with `same` padding applies that tap."""
    outputs = -(-length // stride)
    before = max((outputs - 1) * stride + taps - length, 0) // 2
    sources = np.add.outer(np.arange(taps), np.arange(outputs) * stride - before)
    return (sources[:, :, None] == np.arange(length)).astype(np.float32)


def _normalise(layer: layers.BatchNormalization, x: tf.Tensor, training: bool) -> tf.Tensor:
    rows = tf.reshape(x, [x.shape[0], -1])
    mean, variance = layer.moving_mean.value, layer.moving_variance.value
    if training and layer.trainable:
        mean = tf.reduce_mean(rows, axis=1)
        variance = tf.maximum(tf.reduce_mean(rows * rows, axis=1) - mean * mean, 0.0)
        for moving, latest in ((layer.moving_mean, mean), (layer.moving_variance, variance)):
            moving.assign(moving * layer.momentum + latest * (1 - layer.momentum))
    gain = layer.gamma * tf.math.rsqrt(variance + layer.epsilon)
    return x * gain[:, None, None] + (layer.beta - mean * gain)[:, None, None]
