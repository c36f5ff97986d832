"""Recordings and windows alike, seen as stretches of one label."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from har_tf.data.channels import Channel
from har_tf.data.recording import UNLABELLED, Recording
from har_tf.data.windows import Windows

Data = Windows | Sequence[Recording]


@dataclass(frozen=True)
class Stretch:
    """Samples in a row, of one label and one person."""

    values: NDArray[np.float32]
    channels: tuple[Channel, ...]
    rate_hz: float
    label: str  # empty if there is none
    subject: str
    seconds: float  # for a window, less what the next one repeats


def stretches(data: Data) -> Iterator[Stretch]:
    if isinstance(data, Windows):
        length, onward = data.window / data.rate_hz, np.diff(data.start_s, append=np.inf)
        overlaps = np.r_[data.recording[1:] == data.recording[:-1], False] & (onward > 0) & (onward < length)
        for x, y, subject, seconds in zip(
            data.x, data.y, data.subject, np.where(overlaps, onward, length), strict=True
        ):
            yield Stretch(x, data.channels, data.rate_hz, data.labels[y], str(subject), float(seconds))
        return
    for recording in data:
        for segment in recording.segments:
            ids = np.array([UNLABELLED]) if segment.label_ids is None else segment.label_ids
            for first, last in pairwise([0, *np.flatnonzero(np.diff(ids)) + 1, len(segment.values)]):
                label = "" if ids[first] == UNLABELLED else recording.labels[ids[first]]
                values, rate = segment.values[first:last], recording.rate_hz
                yield Stretch(values, recording.channels, rate, label, recording.subject, len(values) / rate)
