"""Pieces that several architectures share."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from har_tf.data.channels import triads
from har_tf.data.windows import Windows
from har_tf.models.deferred import keras
from har_tf.models.options import Options

_SAMPLE_WINDOWS = 1024


def raw_input(train: Windows) -> keras.KerasTensor:
    return keras.Input(train.x.shape[1:], name="windows")


def standardise(train: Windows, by_sensor: bool = False, centre: bool = True) -> keras.layers.Layer:
    """(x - mean) / deviation for each channel or sensor, by the training windows. The statistics are no parameters."""
    mean = train.x.mean(axis=(0, 1), dtype=np.float64)
    deviation = train.x.std(axis=(0, 1), dtype=np.float64)
    for axes in map(list, triads(train.channels) if by_sensor else ()):
        deviation[axes] = np.sqrt(np.mean(deviation[axes] ** 2) + np.var(mean[axes]))
        mean[axes] = np.mean(mean[axes])
    deviation[deviation < 1e-6] = 1.0  # a constant channel
    mean *= centre
    return keras.layers.Normalization(mean=mean.tolist(), variance=(deviation**2).tolist(), name="standardise")


def sample_of(train: Windows) -> NDArray[np.float32]:
    """Windows spread over the training part, enough for the statistics of a transform."""
    return train.x[np.linspace(0, len(train) - 1, min(len(train), _SAMPLE_WINDOWS)).astype(int)]


def learning_rate(options: Options, steps: int) -> Any:
    """The option `learning_rate`, held constant or decayed to zero as `schedule` says."""
    rate = options["learning_rate"]
    return keras.optimizers.schedules.CosineDecay(rate, steps) if options["schedule"] == "cosine" else rate


def warm_cosine(peak: float, steps: int) -> Any:
    """A learning rate that rises to `peak` over the first twentieth of the steps, and then decays to zero."""
    warm_up = steps // 20
    return keras.optimizers.schedules.CosineDecay(
        peak / 20, steps - warm_up, warmup_target=peak, warmup_steps=max(warm_up, 1)
    )
