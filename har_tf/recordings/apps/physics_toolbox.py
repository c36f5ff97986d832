"""Physics Toolbox: one table, with a row whenever any sensor fires and the others' last values held."""

import numpy as np

from har_tf.recordings.files.archives import SourceFile
from har_tf.recordings.options import ReadOptions
from har_tf.recordings.signals.evidence import profile
from har_tf.recordings.signals.traces import Trace
from har_tf.recordings.signals.units import METRES, RADIANS, G

NAME = "Physics Toolbox"
_UNITS = {"gf": G, "a": METRES, "w": RADIANS}
_LONGEST_HOLD_S = 0.1  # beyond this, a value that stays the same is a phone at rest


def adjust(traces: list[Trace], sides: list[SourceFile], options: ReadOptions, notes: list[str]) -> None:
    accelerations = [trace for trace in traces if trace.family in ("a", "gf")]
    if [trace.family for trace in accelerations] == ["a"] and _holds_gravity(accelerations[0]):
        return  # another program's ax and wx: this app's ax never holds gravity
    for index, trace in enumerate(traces):
        # Only the iOS app is known to write dates.
        trace.likely_platform = "ios" if np.nanmedian(trace.times) > 9e8 and trace.clock_size == 1 else ""
        trace.app_unit = None if options.acc_unit and len(traces) == 1 else _UNITS.get(trace.family)
        if trace.family == "a":
            # On iOS too, ax has Android's signs: it moves against gFx, which has Apple's.
            trace.sensor, trace.platform = "linear_acc", "android"
        if len(traces) > 1 and not trace.likely_platform:
            traces[index] = _own_samples(trace, notes)


def _holds_gravity(trace: Trace) -> bool:
    seen = profile(trace)
    return seen.sure_gravity_unit is not None and seen.level > 0.75 * seen.length


def _own_samples(trace: Trace, notes: list[str]) -> Trace:
    """Without the zeros written before the sensor was first heard, and the rows that other sensors caused."""
    heard = np.logical_or.accumulate(trace.values.any(axis=1))
    fresh = np.r_[True, (trace.values[1:] != trace.values[:-1]).any(axis=1)]
    steps = np.diff(trace.times)
    if not heard.any() or fresh.mean() > 0.9 or np.nanstd(steps) < 0.05 * np.nanmean(steps):
        return trace.take(heard) if heard.any() and np.argmax(heard) < 50 else trace
    since = trace.times[np.maximum.accumulate(np.where(fresh, np.arange(len(fresh)), 0))]
    keep = heard & (fresh | (np.diff((trace.times - since) // _LONGEST_HOLD_S, prepend=0) > 0))
    notes.append(f"Passed over {int((~keep).sum()):,} rows in which {trace.sensor} only held its last value.")
    return trace.take(keep)
