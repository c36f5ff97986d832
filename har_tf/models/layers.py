"""Pieces that several architectures share."""

from collections.abc import Callable
from typing import Any

import keras
import numpy as np

from har_tf.data.channels import triads
from har_tf.data.windows import Windows


def raw_input(train: Windows) -> keras.KerasTensor:
    return keras.Input(train.x.shape[1:], name="windows")


def standardise(train: Windows, by_sensor: bool = False) -> keras.layers.Layer:
    """(x - mean) / deviation for each channel or sensor, by the training windows. The statistics are no parameters."""
    mean = train.x.mean(axis=(0, 1), dtype=np.float64)
    deviation = train.x.std(axis=(0, 1), dtype=np.float64)
    for axes in map(list, triads(train.channels) if by_sensor else ()):
        deviation[axes] = np.sqrt(np.mean(deviation[axes] ** 2) + np.var(mean[axes]))
        mean[axes] = np.mean(mean[axes])
    deviation[deviation < 1e-6] = 1.0  # a constant channel
    return keras.layers.Normalization(mean=mean.tolist(), variance=(deviation**2).tolist(), name="standardise")


def computed_by(model: keras.Model, forward: Callable[[keras.Model, Any, bool], Any]) -> keras.Model:
    """A model with `model`'s own weights, whose outputs come from `forward(model, windows, training)`."""
    windows = keras.Input(model.input_shape[1:])
    return keras.Model(windows, _Forward(model, forward)(windows))


class _Forward(keras.layers.Layer):
    def __init__(self, model: keras.Model, forward: Callable[[keras.Model, Any, bool], Any]) -> None:
        super().__init__()
        self.model, self.forward = model, forward
        self.built = True

    def compute_output_shape(self, shape: Any) -> Any:
        return self.model.output_shape

    def call(self, windows: Any, training: bool = False) -> Any:
        return self.forward(self.model, windows, training)
