"""The layer that adds each signal's spectrum as a further channel."""

from typing import Any

import keras
import numpy as np
from keras import layers, ops


@keras.saving.register_keras_serializable("har_tf")
class WithSpectrum(layers.Layer):
    """(batch, time, channels) -> (batch, time, 2 x channels): the signals, then their log-magnitude spectra.

    A spectrum has as many points as the window, from zero to just under half the rate, and leaves out the mean.
    """

    float_reason = "the squares inside a magnitude span more than eight bits"

    def call(self, x: Any) -> Any:
        length = x.shape[1]
        turns = np.pi * np.outer(np.arange(length), np.arange(length)) / length
        waves = np.concatenate([np.cos(turns), np.sin(turns)], axis=1)
        parts = ops.matmul(ops.transpose(x, (0, 2, 1)), (waves - waves.mean(axis=0)).astype(np.float32))
        powers = parts * parts
        magnitudes = ops.sqrt(powers[:, :, :length] + powers[:, :, length:])
        return ops.concatenate([x, ops.transpose(ops.log(magnitudes + 1.0), (0, 2, 1))], axis=2)
