"""Morlet scattering to second order. Every filter is a constant circulant matrix."""

from typing import Any

import keras
import numpy as np
from keras import ops
from numpy.typing import NDArray
from scipy.linalg import circulant

OCTAVES, STRIDE = 4, 4


def filter_bank(time: int) -> tuple[NDArray[np.float64], list[NDArray[np.float64]]]:
    """Frequency responses of the Gaussian low-pass and of one Morlet wavelet an octave, highest first."""

    def bell(centre: float, width: float) -> NDArray[np.float64]:
        return np.sum([np.exp(-(((np.fft.fftfreq(time) + turn - centre) / width) ** 2) / 2) for turn in (-1, 0, 1)], 0)

    def morlet(centre: float) -> NDArray[np.float64]:
        wave, envelope = bell(centre, 0.4 * centre), bell(0, 0.4 * centre)
        return wave - envelope * float(wave[0] / envelope[0])

    return bell(0, 0.1 / STRIDE), [morlet(0.35 / 2**octave) for octave in range(OCTAVES)]


@keras.saving.register_keras_serializable("har_tf")
class Scattering(keras.layers.Layer):
    """(batch, time, channels) -> (batch, time / 4, 11 x channels): one path of order 0, four of 1 and six of 2."""

    float_reason = "a modulus's squares span more than int8 can hold"

    def build(self, input_shape: tuple[int, ...]) -> None:
        low_pass, wavelets = filter_bank(input_shape[1])
        self._average = circulant(np.fft.ifft(low_pass).real).T[:, ::STRIDE].astype(np.float32)
        self._wavelets = [circulant(np.fft.ifft(wavelet)).T.astype(np.complex64) for wavelet in wavelets]

    def call(self, x: Any) -> Any:
        def modulus(signals: Any, wavelet: NDArray[np.complex64]) -> Any:
            real, imaginary = (ops.matmul(signals, part.copy()) for part in (wavelet.real, wavelet.imag))
            return ops.sqrt(ops.square(real) + ops.square(imaginary))

        signals = ops.swapaxes(x, 1, 2)
        first = [modulus(signals, wavelet) for wavelet in self._wavelets]
        second = [modulus(path, slower) for octave, path in enumerate(first) for slower in self._wavelets[octave + 1 :]]
        return ops.swapaxes(ops.matmul(ops.concatenate([signals, *first, *second], axis=1), self._average), 1, 2)
