"""Counting steps in the pretrained model's windows, while it sees a gait."""

import math
from collections import Counter
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from har_tf.inference.counting.counted import CountedSet
from har_tf.inference.counting.footfalls import RATE_HZ, WINDOW, footfalls

GAITS = ("walking", "upstairs", "downstairs", "running")
_HOP = 32
_FIRST, _STOP = 28, 64  # a window speaks for its middle samples, and for a few before, lest a step fall between two
_POSSIBLE, _SURE = 0.35, 0.8  # probabilities of a gait
_SURE_REGULARITY = 0.4  # the model takes some aimless movement for a gait, but that has no stride
_LEAST_SURE_STEPS = 6  # a walk with fewer is taken for handling
_SAME_STEP = 0.6  # of a step's duration
_LONGEST_PAUSE_S = 1.5

_Step = tuple[float, float, str | None]  # its time, its duration, and the gait if the model is sure of one


class StepCounter:
    """Takes the successive windows of the pretrained `anywhere`, whose classes are `labels`, in any chunks."""

    def __init__(self, labels: Sequence[str]) -> None:
        self._columns = [labels.index(gait) for gait in GAITS]
        self._finished: list[CountedSet] = []
        self._times_s: list[float] = []  # of the walk under way
        self._sure: Counter[str] = Counter()  # its steps by gait
        self._tail: list[_Step] = []  # the latest window's last steps, which count only if no window follows
        self._next_s: float | None = None  # when the next window of this stretch starts

    def push(self, start_s: float, windows: NDArray[np.float32], probabilities: NDArray[np.float32]) -> None:
        """Take windows that follow each other from `start_s` on, with the model's unsmoothed probabilities."""
        if not len(windows):
            return
        opens = self._next_s is None or abs(start_s - self._next_s) > 0.5 / RATE_HZ
        if opens:
            self.flush()
        self._next_s, self._tail = start_s + len(windows) * _HOP / RATE_HZ, []
        gaits = probabilities[:, self._columns].astype(np.float64)
        rows = np.flatnonzero(gaits.sum(axis=1) > _POSSIBLE)
        if not len(rows):
            return
        gaits, total = gaits[rows], gaits[rows].sum(axis=1)
        peaks, durations_s, regularities = footfalls(windows[rows], gaits[:, GAITS.index("running")] / total)
        peaks[(rows > 0) | (not opens), :_FIRST] = False
        peaks[rows < len(windows) - 1, _STOP:] = False
        sure = (total > _SURE) & (regularities > _SURE_REGULARITY)
        names = np.where(sure, np.array(GAITS, object)[gaits.argmax(axis=1)], np.array(None))
        which, samples = np.nonzero(peaks)
        times_s = start_s + (rows[which] * _HOP + samples) / RATE_HZ
        steps = list(zip(times_s.tolist(), durations_s[which].tolist(), names[which], strict=True))
        certain = np.count_nonzero(samples < _STOP)
        self._tail = steps[certain:]
        for step in steps[:certain]:
            self._add(*step)

    def flush(self, end_s: float = -math.inf) -> None:
        """End the stretch. A walk that lasts to the end of the last window goes on at its pace until `end_s`."""
        for step in self._tail:
            self._add(*step)
        if self._tail and self._next_s is not None:
            _, duration_s, gait = self._tail[-1]
            if self._times_s[-1] + 1.5 * duration_s > self._next_s + (WINDOW - _HOP) / RATE_HZ:
                while self._times_s[-1] + duration_s < end_s:
                    self._add(self._times_s[-1] + duration_s, duration_s, gait)
        self._tail, self._next_s = [], None
        self._end_walk()

    def sets(self) -> list[CountedSet]:
        """All walks and runs so far. A step that has been counted is never taken back."""
        return self._finished + self._walk()

    def _add(self, time_s: float, duration_s: float, gait: str | None) -> None:
        since_s = time_s - self._times_s[-1] if self._times_s else math.inf
        if since_s < _SAME_STEP * duration_s:
            return
        if since_s > _LONGEST_PAUSE_S:
            self._end_walk()
        self._times_s.append(time_s)
        if gait is not None:
            self._sure[gait] += 1

    def _walk(self) -> list[CountedSet]:
        if self._sure.total() < _LEAST_SURE_STEPS:
            return []
        times_s = tuple(self._times_s)
        return [CountedSet(times_s[0], times_s[-1], times_s, self._sure.most_common(1)[0][0])]

    def _end_walk(self) -> None:
        self._finished += self._walk()
        self._times_s, self._sure = [], Counter()
