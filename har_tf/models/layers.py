"""Pieces that several architectures share."""

from collections.abc import Callable
from typing import Any

import keras
import numpy as np
from numpy.typing import NDArray

from har_tf.data.channels import triads
from har_tf.data.windows import Windows
from har_tf.errors import InputError
from har_tf.models.preset import Options, choice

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


@keras.saving.register_keras_serializable("har_tf")
class FloatNormalization(keras.layers.Normalization):
    float_reason = "its inputs differ too much in size to share an int8 scale"

    @classmethod
    def fitted(cls, sample: Any, axis: tuple[int, ...], name: str) -> "FloatNormalization":
        """A mean and deviation for each place along `axis`. Places that hardly vary are not blown up."""
        values = keras.ops.convert_to_numpy(sample).astype(np.float64)
        over = tuple(each for each in range(values.ndim) if each not in axis)
        deviation = values.std(axis=over) + 1e-3 * (values.std() or 1.0)
        return cls(list(axis), values.mean(axis=over).tolist(), (deviation**2).tolist(), name=name)


def learning_rate(options: Options, steps: int) -> Any:
    """The option `learning_rate`, held constant or decayed to zero as `schedule` says."""
    rate = options["learning_rate"]
    if not rate > 0:
        raise InputError(f"Option learning_rate cannot be {rate}; give more than 0.")
    decays = choice(options, "schedule", ("constant", "cosine")) == "cosine"
    return keras.optimizers.schedules.CosineDecay(rate, steps) if decays else rate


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
