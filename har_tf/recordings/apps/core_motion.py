"""Apple's Core Motion, as any app may have saved it: acceleration has the opposite of Android's signs."""

import numpy as np

from har_tf.recordings.files.tables import Table
from har_tf.recordings.signals.names import squashed
from har_tf.recordings.signals.traces import Trace

# UIKit's names for how the device is held: the axis along gravity, and the sign that Apple gives it.
_POSES = {"faceup": (2, -1), "facedown": (2, 1), "portrait": (1, -1), "portraitupsidedown": (1, 1)}


def shows_itself(table: Table, traces: list[Trace]) -> bool:
    """By its names, or by a column that says which way up the device was."""
    families = " ".join(trace.family for trace in traces)
    has_gravity = any(trace.sensor == "gravity" for trace in traces)
    if "useracc" in families or ("rotationrate" in families and has_gravity):
        return True
    downs = [trace.values for trace in traces if trace.sensor in ("acc", "gravity")]
    poses = [i for i, name in enumerate(table.header) if "orientation" in name.lower()]
    if not (downs and poses):
        return False
    cells = [squashed(row[poses[0]]) if poses[0] < len(row) else "" for row in table.sample]
    votes = [
        sample[_POSES[cell][0]] * _POSES[cell][1] > 0.5 * np.linalg.norm(sample)
        for cell, sample in zip(cells, downs[0], strict=False)
        if cell in _POSES
    ]
    return 2 * sum(votes) > len(votes)
