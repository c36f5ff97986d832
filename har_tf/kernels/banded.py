"""Separable networks as matrix products alone, for training on a CPU, where TensorFlow's depthwise gradients are slow.

Activations are (features, places, batch). A depthwise convolution is then a product with one banded matrix a feature, a
1 x 1 convolution is a plain product, and batch normalisation reduces along rows. The weights are the model's own.
"""

import math
from functools import reduce

import keras
import numpy as np
import tensorflow as tf
from keras import layers
from numpy.typing import NDArray

from har_tf.kernels.form import computed_by
from har_tf.runtime import gpu_count

# The banded matrices are dense, and grow with the square of the places: samples, or an image's pixels.
_MOST_PLACES = 400


def banded_form(model: keras.Model) -> keras.Model:
    """A model that shares `compact`'s weights and computes the same; the model itself where that is faster."""
    if gpu_count() or model.input_shape[1] > _MOST_PLACES:
        return model
    return computed_by(model, _forward)


def banded_tail_form(model: keras.Model) -> keras.Model:
    """The same for a residual network on a transform. Its layers turn banded once their inputs are small enough."""
    return model if gpu_count() else computed_by(model, _forward_tail)


def _forward(model: keras.Model, windows: tf.Tensor, training: bool) -> tf.Tensor:
    _, front_end, *rest = model.layers
    outputs = zip(tf.nest.flatten(front_end.output), tf.nest.flatten(front_end(windows)), strict=True)
    values = {id(symbol): _features_first(value) for symbol, value in outputs}
    for layer in rest:
        inputs = [values[id(symbol)] for symbol in tf.nest.flatten(layer.input)]
        values[id(layer.output)] = _apply(layer, inputs, training)
    return values[id(model.output)]


def _forward_tail(model: keras.Model, windows: tf.Tensor, training: bool) -> tf.Tensor:
    _, scale, base, classes = model.layers
    usual, banded = {id(base.inputs[0]): scale(windows)}, {}
    for layer in base.layers[1:]:
        symbols = tf.nest.flatten(layer.input)
        convolves = isinstance(layer, layers.Conv2D | layers.DepthwiseConv2D)
        if any(id(each) in banded for each in symbols) or (convolves and _places(layer.input) <= _MOST_PLACES):
            for each in (each for each in symbols if id(each) not in banded):
                banded[id(each)] = _features_first(usual[id(each)])
            banded[id(layer.output)] = _apply(layer, [banded[id(each)] for each in symbols], training)
        else:
            inputs = tf.nest.map_structure(lambda each: usual[id(each)], layer.input)
            usual[id(layer.output)] = layer(inputs, training=training)
    return classes((usual | banded)[id(base.outputs[0])])


def _places(x: tf.Tensor) -> int:
    return math.prod(x.shape[1:3])


def _features_first(x: tf.Tensor) -> tf.Tensor:
    return tf.transpose(tf.reshape(x, [-1, _places(x), x.shape[3]]))


def _apply(layer: layers.Layer, inputs: list[tf.Tensor], training: bool) -> tf.Tensor:
    x = inputs[0]
    if isinstance(layer, layers.DepthwiseConv2D):
        return tf.tensordot(tf.transpose(tf.reshape(layer.kernel, [-1, x.shape[0]])), _picks(layer), 1) @ x
    if isinstance(layer, layers.Conv2D):
        picks, (*_, features, filters) = _picks(layer), layer.kernel.shape
        taps, outputs, places = picks.shape
        if taps > 1 or outputs < places:
            x = tf.matmul(picks.reshape(-1, places), x)  # shifted copies; XLA gathers them far more slowly
        weights = tf.reshape(tf.transpose(tf.reshape(layer.kernel, [taps, features, filters])), [filters, -1])
        return tf.reshape(weights @ tf.reshape(x, [features * taps, -1]), [filters, outputs, -1])
    if isinstance(layer, layers.BatchNormalization):
        return _normalise(layer, x, training)
    if isinstance(layer, layers.GlobalAveragePooling2D):
        return tf.transpose(tf.reduce_mean(x, axis=1))
    if isinstance(layer, layers.Add):
        return x + inputs[1]
    return layer(x, training=training)


def _picks(layer: layers.Layer) -> NDArray[np.float32]:
    """[tap, output place, input place] is 1 where a convolution with `same` padding applies that tap."""
    axes = zip(layer.input.shape[1:3], layer.kernel_size, layer.strides, strict=True)
    return reduce(np.kron, (picks_along(*axis) for axis in axes))


def picks_along(length: int, taps: int, stride: int) -> NDArray[np.float32]:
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
