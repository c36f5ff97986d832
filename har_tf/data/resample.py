"""Changing the sample rate with one finite kernel, whole or a few samples at a time.

The kernel is a sinc cut off at the lower rate's Nyquist frequency, under a Hann window. Its weights are scaled to sum
to one, and past either end the nearest sample stands in, so gravity passes unchanged up to the edges. export/web and
export/android hold the same arithmetic; trained models depend on its numbers.
"""

import math
from dataclasses import replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from har_tf.data.recording import Recording, Segment
from har_tf.errors import InputError

LOBES = 8  # on each side of the kernel's centre
PHASES = 1024  # positions that are told apart within one period of the lower rate
LOWEST_RATE_HZ = 10.0  # below this, steps and their first harmonic are lost
_CLOCK_SLACK = 0.95  # a sensor set to 10 Hz may deliver 9.8
_BLOCK = 1 << 14  # output samples a step, so that the gathered rows stay small


class Resampler:
    """Output sample k lies at k / to_hz after the first input sample, however the input is cut into chunks."""

    def __init__(self, channels: int, from_hz: float, to_hz: float) -> None:
        if not (0 < from_hz < math.inf and 0 < to_hz < math.inf):
            raise InputError(f"Cannot resample from {from_hz:g} Hz to {to_hz:g} Hz; give rates above zero.")
        self._step = from_hz / to_hz
        stretch = max(1.0, self._step)
        self._reach = math.ceil(LOBES * stretch)
        self._phases = math.ceil(PHASES / stretch)
        offsets = np.arange(1 - self._reach, self._reach + 1) - np.arange(self._phases)[:, None] / self._phases
        lobes = offsets / stretch
        weights = np.where(np.abs(lobes) < LOBES, np.sinc(lobes) * np.cos(np.pi * lobes / (2 * LOBES)) ** 2, 0)
        self._weights = weights / weights.sum(axis=1, keepdims=True)
        self._held = np.empty((0, channels))
        self._first = -self._reach  # the input index of _held[0]
        self._received = self._emitted = 0

    def push(self, values: NDArray[np.float32]) -> NDArray[np.float32]:
        """The output samples that these input samples complete."""
        if self._step == 1 or not len(values):
            return values
        lead_in = np.repeat(values[:1], 0 if self._received else self._reach, axis=0)
        self._held = np.concatenate([self._held, lead_in, values])
        self._received += len(values)
        return self._emit(output_length(self._received - self._reach, self._step))

    def finish(self) -> NDArray[np.float32]:
        """The output samples that were waiting for input that will not come."""
        self._held = np.concatenate([self._held, np.repeat(self._held[-1:], self._reach, axis=0)])
        return self._emit(output_length(self._received, self._step))

    def _emit(self, until: int) -> NDArray[np.float32]:
        ticks = np.floor(np.arange(self._emitted, until) * self._step * self._phases + 0.5).astype(np.int64)
        if not len(ticks):
            return np.empty((0, self._held.shape[1]), np.float32)
        starts = ticks // self._phases + 1 - self._reach - self._first
        rows = sliding_window_view(self._held, 2 * self._reach, axis=0).transpose(0, 2, 1)[starts]
        values: NDArray[np.float32] = (self._weights[ticks % self._phases, None] @ rows)[:, 0].astype(np.float32)
        self._held, self._first, self._emitted = self._held[starts[-1] :], self._first + int(starts[-1]), until
        return values


def output_length(samples: int, step: float) -> int:
    """How many output samples, `step` input samples apart, lie within the span of the input."""
    return math.floor((samples - 1) / step + 1e-6) + 1 if samples > 0 else 0


def resample(values: NDArray[np.float32], from_hz: float, to_hz: float) -> NDArray[np.float32]:
    """Resample (samples, channels) with anti-aliasing. The first sample keeps its time; equal rates change nothing."""
    values = np.asarray(values, np.float32)
    resampler = Resampler(values.shape[1], from_hz, to_hz)
    if from_hz == to_hz:
        return values
    result = np.empty((output_length(len(values), from_hz / to_hz), values.shape[1]), np.float32)
    block, done = max(1, int(_BLOCK * min(1, from_hz / to_hz))), 0
    for start in range(0, len(values), block):
        part = resampler.push(values[start : start + block])
        result[done : done + len(part)] = part
        done += len(part)
    result[done:] = resampler.finish()
    return result


def check_rate(name: str, from_hz: float, to_hz: float) -> list[str]:
    """Refuse a rate too low to stand in for `to_hz`. Returns what the user should know of one that is merely lower."""
    lowest = min(LOWEST_RATE_HZ, to_hz / 2)
    if from_hz < lowest * _CLOCK_SLACK:
        raise InputError(
            f"{name} has a rate of {from_hz:.3g} Hz, too low for a model that takes {to_hz:g} Hz; "
            f"record again at {to_hz:g} Hz or more (the least that is accepted is {lowest:g} Hz)."
        )
    if from_hz >= to_hz * _CLOCK_SLACK:
        return []
    return [
        f"Raised the rate from {from_hz:.3g} Hz to {to_hz:g} Hz; movement faster than {from_hz / 2:.3g} Hz "
        "was not recorded, which can cost accuracy."
    ]


def resample_recording(recording: Recording, rate_hz: float) -> Recording:
    """The recording at another rate. Labels follow the nearest sample; a raised rate is told in `notes`."""
    if recording.rate_hz == rate_hz:
        return recording
    notes = check_rate(recording.name, recording.rate_hz, rate_hz)

    def converted(segment: Segment) -> Segment:
        values = resample(segment.values, recording.rate_hz, rate_hz)
        if segment.label_ids is None:
            return replace(segment, values=values)
        nearest = np.floor(np.arange(len(values)) * (recording.rate_hz / rate_hz) + 0.5).astype(np.int64)
        return replace(segment, values=values, label_ids=segment.label_ids.take(nearest, mode="clip"))

    segments = tuple(converted(segment) for segment in recording.segments)
    return replace(recording, rate_hz=rate_hz, segments=segments, notes=(*recording.notes, *notes))
