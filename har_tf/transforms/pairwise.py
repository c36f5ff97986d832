"""Images of every pair of moments in a signal: (batch, time, channels) -> (batch, size, size, channels)."""

from typing import Any

import keras
import numpy as np
from keras import ops


class _PairwiseImage(keras.layers.Layer):
    """A `size` below the window's length first averages the signal over that many equal spans."""

    def __init__(self, size: int | None = None, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.size = size

    def shrunk(self, x: Any) -> Any:
        time = x.shape[1]
        if self.size is None or self.size >= time:
            return x
        edges = np.arange(self.size + 1) * time // self.size
        means = np.repeat(np.diag(1 / np.diff(edges)), np.diff(edges), axis=0).astype(np.float32)
        return ops.swapaxes(ops.matmul(ops.swapaxes(x, 1, 2), means), 1, 2)

    def get_config(self) -> dict[str, Any]:
        return {**super().get_config(), "size": self.size}


@keras.saving.register_keras_serializable("har_tf")
class GramianAngularField(_PairwiseImage):
    """cos(a + b), where a and b are the arc cosines of two samples of a signal scaled to [-1, 1]."""

    float_reason = "each window is divided by its own range, which may be tiny"

    def call(self, x: Any) -> Any:
        x = self.shrunk(x)
        low, high = ops.min(x, axis=1, keepdims=True), ops.max(x, axis=1, keepdims=True)
        cosine = 2 * (x - low) / ops.maximum(high - low, 1e-9) - 1
        sine = ops.sqrt(ops.relu(1 - ops.square(cosine)))
        return _down(cosine) * _across(cosine) - _down(sine) * _across(sine)


@keras.saving.register_keras_serializable("har_tf")
class RecurrencePlot(_PairwiseImage):
    """The distance between two samples of a signal, without a threshold."""

    def call(self, x: Any) -> Any:
        x = self.shrunk(x)
        return ops.abs(_down(x) - _across(x))


def _down(x: Any) -> Any:
    return ops.expand_dims(x, 2)


def _across(x: Any) -> Any:
    return ops.expand_dims(x, 1)
