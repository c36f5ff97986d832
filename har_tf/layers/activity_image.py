"""Jiang and Yin's images: signals stacked so that every pair is adjacent, and that stack's spectrum or wavelets."""

from collections.abc import Sequence
from itertools import combinations, pairwise
from typing import Any

import keras
import numpy as np
import pywt
from keras import ops
from numpy.typing import NDArray

ROWS, SAMPLES = 36, 68


def signal_order(count: int) -> list[int]:
    """Algorithm 1, counting from 0. Where it is stuck with pairs left, as for even counts, it jumps to one of them."""
    order = [0]
    apart = set(map(frozenset, combinations(range(count), 2)))
    while apart:
        candidates = [(order[-1] + step) % count for step in range(1, count)]
        fresh = [signal for signal in candidates if frozenset((order[-1], signal)) in apart]
        order.append(fresh[0] if fresh else min(map(min, apart)))
        apart -= set(map(frozenset, pairwise(order[-2:])))
    return order


def image_rows(count: int) -> list[int]:
    """A last row that repeats the first is dropped, as published. Few signals repeat, to fill the paper's 36 rows."""
    order = signal_order(count)
    if len(order) > 1 and order[-1] == order[0]:
        order.pop()
    return [order[row % len(order)] for row in range(max(ROWS, len(order)))]


@keras.saving.register_keras_serializable("har_tf")
class WithLinearAcceleration(keras.layers.Layer):
    """Appends the `columns` less their window means, which stand for gravity, each times its gain."""

    float_reason = "it feeds the image, which is computed in float"

    def __init__(self, columns: Sequence[int], gains: Sequence[float], **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.columns, self.gains = list(columns), list(gains)

    def call(self, x: Any) -> Any:
        picks = (np.eye(x.shape[2])[:, self.columns] * self.gains).astype(np.float32)
        return ops.concatenate([x, ops.matmul(x - ops.mean(x, axis=1, keepdims=True), picks)], axis=2)


@keras.saving.register_keras_serializable("har_tf")
class ActivityImage(keras.layers.Layer):
    """(batch, time, channels) -> (batch, rows, 68, 1). Stacking, interpolation and either transform are linear, so
    they fold into one constant matrix on each side of the window."""

    float_reason = "a spectrum's squares span more than int8 can hold"

    def __init__(self, kind: str = "activity", **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.kind = kind

    def build(self, input_shape: tuple[int, ...]) -> None:
        _, time, channels = input_shape
        at = np.linspace(0, time - 1, SAMPLES)
        stretch = np.stack([np.interp(at, np.arange(time), impulse) for impulse in np.eye(time)])
        stack = np.eye(channels)[:, image_rows(channels)]
        self._along_time, self._along_rows = self._transformed(stretch), self._transformed(stack)

    def _transformed(self, matrix: NDArray[Any]) -> NDArray[Any]:
        if self.kind == "activity":
            return np.fft.fftshift(np.fft.fft(matrix), axes=-1)
        if self.kind == "wavelet":
            return np.concatenate(pywt.dwt(matrix, "haar", "periodization"), axis=-1)
        return matrix

    def call(self, x: Any) -> Any:
        def times(a: Any, matrix: NDArray[Any]) -> Any:
            return ops.matmul(a, matrix.astype(np.float32))

        time, rows = self._along_time, self._along_rows
        signals = ops.swapaxes(x, 1, 2)
        real = ops.swapaxes(times(signals, time.real), 1, 2)
        image = times(real, rows.real)
        if self.kind == "activity":
            imaginary = ops.swapaxes(times(signals, time.imag), 1, 2)
            image = ops.sqrt(
                ops.square(image - times(imaginary, rows.imag))
                + ops.square(times(real, rows.imag) + times(imaginary, rows.real))
            )
        return ops.expand_dims(ops.swapaxes(image, 1, 2), -1)

    def get_config(self) -> dict[str, Any]:
        return {**super().get_config(), "kind": self.kind}
