"""How much a sensor moves within a window."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from har_tf.data.channels import Channel

# The vigour below which a sensor counts as still, in its unit: about the sway of someone who stands.
STILL = {"acc": 0.3, "linear_acc": 0.3, "gravity": 0.3, "gyro": 0.15, "mag": 2.0}


def by_sensor(channels: Sequence[Channel]) -> dict[str, list[int]]:
    """The columns of each sensor (`acc`, `torso_gyro`). A signal without axes is a sensor of its own."""
    columns: dict[str, list[int]] = {}
    for index, channel in enumerate(channels):
        columns.setdefault(channel.name.removesuffix(f"_{channel.axis}"), []).append(index)
    return columns


def vigour(x: NDArray[np.float32]) -> NDArray[np.float64]:
    """The root mean square distance of the samples from their mean: (..., time, one sensor's axes) -> (...)."""
    return np.asarray(np.sqrt(x.var(axis=-2).sum(axis=-1), dtype=np.float64))


def is_still(x: NDArray[np.float32], channels: Sequence[Channel]) -> NDArray[np.bool_]:
    """Whether no sensor moves: (..., time, channels) -> (...). Signals of unknown units alone are never still."""
    calm = [
        vigour(x[..., columns]) < STILL[channels[columns[0]].sensor]
        for columns in by_sensor(channels).values()
        if channels[columns[0]].sensor in STILL
    ]
    return np.all(calm, axis=0) if calm else np.zeros(x.shape[:-2], bool)
