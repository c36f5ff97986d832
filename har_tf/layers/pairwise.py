"""Images of every pair of moments in a signal: (batch, time, channels) -> (batch, size, size, channels).

An image is computed a row of `size x channels` at a time. Broadcasting over the few channels alone is far slower.
"""

from typing import Any

import keras
import numpy as np
from keras import ops


class _PairwiseImage(keras.layers.Layer):
    """A `size` below the window's length first averages the signal over that many equal spans."""

    def __init__(self, size: int | None = None, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.size = size

    def call(self, x: Any) -> Any:
        _, time, channels = x.shape
        size = min(self.size or time, time)
        if size < time:
            spans = np.diff(np.arange(size + 1) * time // size)
            means = np.repeat(np.diag(1 / spans), spans, axis=0).astype(np.float32)
            x = ops.swapaxes(ops.matmul(ops.swapaxes(x, 1, 2), means), 1, 2)
        return ops.reshape(self.rows(x), (-1, size, size, channels))

    def rows(self, x: Any) -> Any:
        raise NotImplementedError

    def get_config(self) -> dict[str, Any]:
        return {**super().get_config(), "size": self.size}


@keras.saving.register_keras_serializable("har_tf")
class GramianAngularField(_PairwiseImage):
    """cos(a + b), where a and b are the arc cosines of two samples of a signal scaled to [-1, 1].

    Each window is scaled by its own range. With a `limit`, that fixed value becomes 1, so a signal keeps its level.
    """

    float_reason = "it divides by a range, which may be tiny, and takes roots near zero"

    def __init__(self, size: int | None = None, limit: float | None = None, **kwargs: Any) -> None:
        super().__init__(size, **kwargs)
        self.limit = limit

    def rows(self, x: Any) -> Any:
        if self.limit:
            cosine = ops.clip(x / self.limit, -1, 1)
        else:
            low, high = ops.min(x, axis=1, keepdims=True), ops.max(x, axis=1, keepdims=True)
            cosine = 2 * (x - low) / ops.maximum(high - low, 1e-9) - 1
        sine = ops.sqrt(ops.relu(1 - ops.square(cosine)))
        return _down(cosine) * _across(cosine) - _down(sine) * _across(sine)

    def get_config(self) -> dict[str, Any]:
        return {**super().get_config(), "limit": self.limit}


@keras.saving.register_keras_serializable("har_tf")
class RecurrencePlot(_PairwiseImage):
    """The distance between two samples of a signal; with a `threshold`, 1 where they are nearer than that, else 0."""

    float_reason = "it subtracts samples that may differ by less than an int8 step"

    def __init__(self, size: int | None = None, threshold: float | None = None, **kwargs: Any) -> None:
        super().__init__(size, **kwargs)
        self.threshold = threshold

    def rows(self, x: Any) -> Any:
        distances = ops.abs(_down(x) - _across(x))
        return ops.cast(distances < self.threshold, x.dtype) if self.threshold else distances

    def get_config(self) -> dict[str, Any]:
        return {**super().get_config(), "threshold": self.threshold}


def _down(x: Any) -> Any:
    """Each sample repeated along its row, as a product, which is quicker than tiling."""
    _, size, channels = x.shape
    return ops.matmul(x, np.tile(np.eye(channels, dtype=np.float32), size))


def _across(x: Any) -> Any:
    return ops.reshape(x, (-1, 1, x.shape[1] * x.shape[2]))
