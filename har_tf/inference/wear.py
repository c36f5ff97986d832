"""Finding where a device lay unworn: nobody keeps that still for that long."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from har_tf.data.channels import STANDARD_GRAVITY
from har_tf.data.recording import Recording

EPOCH_S = 10.0
QUIET = 0.015 * STANDARD_GRAVITY  # a standard deviation; a resting accelerometer's noise stays below it
_LONGEST_GAP_S = 60.0  # a few lost samples do not end a stretch


class _Epoch(NamedTuple):
    start_s: float
    end_s: float
    quiet: bool
    session: int  # how many long gaps lie before it


def unworn_stretches(recording: Recording, sources: Sequence[str], least_s: float) -> list[tuple[float, float]]:
    """Starts and ends of the stretches of `least_s` or more in which no accelerometer among `sources` stirs."""
    columns = [
        column
        for column, channel in enumerate(recording.channels)
        if channel.sensor in ("acc", "linear_acc") and channel.name in sources
    ]
    if not columns:
        return []
    stretches = []
    for (quiet, _), group in groupby(_epochs(recording, columns), key=lambda epoch: (epoch.quiet, epoch.session)):
        epochs = list(group)
        # The stirring epochs on either side hide some of the quiet, and exactly an hour must still count.
        if quiet and sum(epoch.end_s - epoch.start_s for epoch in epochs) >= least_s - 1.5 * EPOCH_S:
            stretches.append((epochs[0].start_s, epochs[-1].end_s))
    return stretches


def _epochs(recording: Recording, columns: list[int]) -> Iterator[_Epoch]:
    rate, session, end_s = recording.rate_hz, 0, 0.0
    size = max(2, round(EPOCH_S * rate))
    for segment in recording.segments:
        if segment.start_s - end_s > _LONGEST_GAP_S:
            session += 1
        for first in range(0, len(segment.values), size):
            axes = np.ascontiguousarray(segment.values[first : first + size].T[columns])
            start_s = segment.start_s + first / rate
            end_s = start_s + axes.shape[1] / rate
            yield _Epoch(start_s, end_s, bool(axes.std(axis=1).max() < QUIET), session)
