"""Pieces that several architectures share."""

import keras
import numpy as np

from har_tf.data.windows import Windows


def raw_input(train: Windows) -> keras.KerasTensor:
    return keras.Input(train.x.shape[1:], name="windows")


def standardise(train: Windows) -> keras.layers.Layer:
    """(x - mean) / deviation for each channel, by the training windows. The statistics are no parameters."""
    mean = train.x.mean(axis=(0, 1), dtype=np.float64)
    deviation = train.x.std(axis=(0, 1), dtype=np.float64)
    deviation[deviation < 1e-6] = 1.0  # a constant channel
    return keras.layers.Normalization(mean=mean.tolist(), variance=(deviation**2).tolist(), name="standardise")
