"""The form of networks on raw signals: time-major, with tiled convolutions and LSTMs of few operations.

It knows the order of layers that the CNN-IMU family, `cnn-ef`, `deepconvlstm` and `deep-2d-cnn` have: straight after a
convolution, pooling is along time only, and reshaping leaves time first.
"""

from dataclasses import replace

import keras
import tensorflow as tf
from keras import layers

from har_tf.kernels.convolution import convolve, tiles_pay
from har_tf.kernels.form import computed_by
from har_tf.kernels.lstm import lstm
from har_tf.kernels.signals import Signals
from har_tf.runtime import gpu_count


def tiled_form(model: keras.Model) -> keras.Model:
    """A model that shares the weights and computes the same; the model itself where that is faster."""
    gains = any(tiles_pay(layer) or isinstance(layer, layers.LSTM) for layer in model.layers)
    return computed_by(model, _forward) if gains and not gpu_count() else model


def _forward(model: keras.Model, windows: tf.Tensor, training: bool) -> tf.Tensor:
    values = {id(model.inputs[0]): windows}
    for layer in model.layers[1:]:
        inputs = [values[id(symbol)] for symbol in tf.nest.flatten(layer.input)]
        values[id(layer.output)] = _apply(layer, inputs if len(inputs) > 1 else inputs[0], training)
    return values[id(model.outputs[0])]


def _apply(layer: layers.Layer, x: Signals | tf.Tensor, training: bool) -> Signals | tf.Tensor:
    if tiles_pay(layer):
        return convolve(layer, _signals(x))
    if isinstance(layer, layers.LSTM):
        states = lstm(_signals(x).by_time(layer.input.shape[2]), layer.cell)
        return tf.transpose(states, [1, 0, 2]) if layer.return_sequences else states[-1]
    if not isinstance(x, Signals):
        return layer(x, training=training)
    if isinstance(layer, layers.MaxPooling2D):
        return x.pooled(layer.pool_size[0], layer.strides[0], layer.output.shape[1])
    if isinstance(layer, layers.Dropout):
        return replace(x, rate=layer.rate, seed=layer.seed_generator.next()) if training and layer.rate else x
    if isinstance(layer, layers.Flatten | layers.Reshape):
        return x
    return layer(x.tensor(layer.input.shape[1:]), training=training)


def _signals(x: Signals | tf.Tensor) -> Signals:
    return x if isinstance(x, Signals) else Signals.of(x)
