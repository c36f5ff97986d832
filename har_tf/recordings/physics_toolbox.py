"""Physics Toolbox: one table, with a row whenever any sensor fires and the others' last values held."""

import numpy as np

from har_tf.recordings.evidence import profile
from har_tf.recordings.options import ReadOptions
from har_tf.recordings.sources import Source
from har_tf.recordings.streams import Stream
from har_tf.recordings.units import METRES, RADIANS, G

NAME = "Physics Toolbox"
_UNITS = {"gf": G, "a": METRES, "w": RADIANS}
_LONGEST_HOLD_S = 0.1  # beyond this, a value that stays the same is a phone at rest


def adjust(streams: list[Stream], sides: list[Source], options: ReadOptions, notes: list[str]) -> None:
    accelerations = [stream for stream in streams if stream.family in ("a", "gf")]
    if [stream.family for stream in accelerations] == ["a"] and _holds_gravity(accelerations[0]):
        return  # another program's ax and wx: this app's ax never holds gravity
    for index, stream in enumerate(streams):
        # Only the iOS app is known to write dates.
        stream.likely_platform = "ios" if np.nanmedian(stream.times) > 9e8 and stream.clock_size == 1 else ""
        stream.app_unit = None if options.acc_unit and len(streams) == 1 else _UNITS.get(stream.family)
        if stream.family == "a":
            # On iOS too, ax has Android's signs: it moves against gFx, which has Apple's.
            stream.sensor, stream.platform = "linear_acc", "android"
        if len(streams) > 1 and not stream.likely_platform:
            streams[index] = _own_samples(stream, notes)


def _holds_gravity(stream: Stream) -> bool:
    seen = profile(stream)
    return seen.sure_gravity_unit is not None and seen.level > 0.75 * seen.length


def _own_samples(stream: Stream, notes: list[str]) -> Stream:
    """Without the zeros written before the sensor was first heard, and the rows that other sensors caused."""
    heard = np.logical_or.accumulate(stream.values.any(axis=1))
    fresh = np.r_[True, (stream.values[1:] != stream.values[:-1]).any(axis=1)]
    steps = np.diff(stream.times)
    if not heard.any() or fresh.mean() > 0.9 or np.nanstd(steps) < 0.05 * np.nanmean(steps):
        return stream.take(heard) if heard.any() and np.argmax(heard) < 50 else stream
    since = stream.times[np.maximum.accumulate(np.where(fresh, np.arange(len(fresh)), 0))]
    keep = heard & (fresh | (np.diff((stream.times - since) // _LONGEST_HOLD_S, prepend=0) > 0))
    notes.append(f"Passed over {int((~keep).sum()):,} rows in which {stream.sensor} only held its last value.")
    return stream.take(keep)
