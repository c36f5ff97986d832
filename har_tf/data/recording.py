"""A continuous recording, already converted to the one convention and an even clock."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from har_tf.data.channels import Channel

UNLABELLED = -1


@dataclass(frozen=True, eq=False)
class Segment:
    """Evenly spaced, finite samples with no gap, pause or clock reset among them."""

    values: NDArray[np.float32]  # (samples, channels)
    start_s: float = 0.0  # from the start of the recording
    label_ids: NDArray[np.int32] | None = None  # per sample: an index into Recording.labels, or UNLABELLED


@dataclass(frozen=True, eq=False)
class Recording:
    """What one device, or one set of devices, recorded of one person. No window spans two of its segments."""

    name: str
    channels: tuple[Channel, ...]
    rate_hz: float
    segments: tuple[Segment, ...]
    subject: str = ""  # empty when unknown
    labels: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()  # what was read, repaired and assumed, a sentence each

    @property
    def duration_s(self) -> float:
        """Recorded time, gaps left out."""
        return sum(len(segment.values) for segment in self.segments) / self.rate_hz
