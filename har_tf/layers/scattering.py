"""Morlet scattering to second order, with the filters of kymatio's J=3, Q=1. Every filter is a constant matrix."""

from typing import Any

import keras
import numpy as np
from keras import ops
from numpy.typing import NDArray
from scipy.ndimage import convolve1d

OCTAVES = 3
STRIDE = 2**OCTAVES
_HIGHEST = 0.35  # cycles a sample
_RELATIVE_WIDTH = 1 / (3 * np.sqrt(np.log(2)))  # neighbouring octaves cross at half power
_LOW_PASS_WIDTH = 0.1 / STRIDE
_TAPS = 255


def _filters() -> tuple[NDArray[Any], list[NDArray[Any]]]:
    """The Gaussian low-pass, and one Morlet wavelet an octave, highest first. Each one's magnitudes sum to 1."""
    time = np.arange(_TAPS) - _TAPS // 2

    def bell(width: float) -> NDArray[Any]:
        return np.exp(-2 * (np.pi * width * time) ** 2)

    def morlet(centre: float) -> NDArray[Any]:
        envelope, wave = bell(_RELATIVE_WIDTH * centre), np.exp(2j * np.pi * centre * time)
        return envelope * (wave - np.average(wave, weights=envelope))

    low_pass, *wavelets = (
        taps / np.abs(taps).sum()
        for taps in (bell(_LOW_PASS_WIDTH), *(morlet(_HIGHEST / 2**octave) for octave in range(OCTAVES + 1)))
    )
    return low_pass, wavelets


@keras.saving.register_keras_serializable("har_tf")
class Scattering(keras.layers.Layer):
    """(batch, time, channels) -> (batch, time / 8, 8 x channels). The window is mirrored at its ends.

    The paths are the signal's average, the moduli of four wavelets, and the first three of those under the slowest.
    """

    float_reason = "a modulus's squares span more than int8 can hold"

    def build(self, input_shape: tuple[int, ...]) -> None:
        def matrix(taps: NDArray[Any]) -> NDArray[np.float32]:
            return convolve1d(np.eye(input_shape[1]), taps, mode="mirror").astype(np.float32)

        low_pass, wavelets = _filters()
        self._average = matrix(low_pass)[:, ::STRIDE]
        self._wavelets = [(matrix(wavelet.real), matrix(wavelet.imag)) for wavelet in wavelets]

    def call(self, x: Any) -> Any:
        def modulus(signals: Any, wavelet: tuple[Any, Any]) -> Any:
            real, imaginary = (ops.matmul(signals, part) for part in wavelet)
            return ops.sqrt(ops.square(real) + ops.square(imaginary))

        signals = ops.swapaxes(x, 1, 2)
        first = [modulus(signals, wavelet) for wavelet in self._wavelets]
        second = modulus(ops.concatenate(first[:-1], axis=1), self._wavelets[-1])
        return ops.swapaxes(ops.matmul(ops.concatenate([signals, *first, second], axis=1), self._average), 1, 2)
