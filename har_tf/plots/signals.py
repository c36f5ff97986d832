"""A recording's traces and bands along a time axis, for the pictures of `inspect` and `predict`."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

from har_tf.data.channels import Channel
from har_tf.data.recording import Recording
from har_tf.display import printable
from har_tf.plots.style import BLUE, INK, MOST_LETTERS

AXIS_COLOURS = (INK, BLUE, "#8a94a3")  # quiet, so that colour stands for a label
MOST_SENSORS = 4
_MOST_POINTS = 8000
_TITLES = {"acc": "Acceleration", "linear_acc": "Linear acceleration", "gyro": "Rotation", "mag": "Magnetic field"}
_UNITS = {"m/s^2": "m/s²", "uT": "µT"}


def time_unit(seconds: float) -> tuple[str, int]:
    """The unit that suits an axis of this length, and its size in seconds."""
    if seconds <= 300:
        return "s", 1
    return ("min", 60) if seconds <= 3 * 3600 else ("h", 3600)


def sensor_columns(channels: Sequence[Channel]) -> list[list[int]]:
    """Columns by sensor, those with axes first."""
    found: dict[tuple[str, str], list[int]] = {}
    for column, channel in sorted(enumerate(channels), key=lambda pair: not pair[1].axis):
        found.setdefault((channel.position, channel.sensor), []).append(column)
    return list(found.values())


def sensor_title(channel: Channel, between: str = "\n") -> str:
    title = printable(f"{channel.position} {_TITLES.get(channel.sensor, channel.sensor)}".strip(), MOST_LETTERS)
    return f"{title}{between}({_UNITS.get(channel.unit, channel.unit)})" if channel.unit else title


def draw_bands(axes: Axes, bands: Sequence[tuple[float, float]], colour: str, alpha: float = 0.16) -> None:
    """Shade the whole height over each (start, length)."""
    axes.broken_barh(bands, (0, 1), transform=axes.get_xaxis_transform(), facecolor=colour, alpha=alpha, linewidth=0)


def draw_sensor(axes: Axes, recording: Recording, columns: Sequence[int], unit_s: int) -> None:
    """One sensor's traces, broken at each gap."""
    stride = max(1, round(2 * recording.duration_s * recording.rate_hz / _MOST_POINTS))
    for column, colour in zip(columns, AXIS_COLOURS, strict=False):
        times, values = [], []
        for segment in recording.segments:
            rows, trace = _envelope(segment.values[:, column], stride)
            times += [(segment.start_s + rows / recording.rate_hz) / unit_s, np.array([np.nan])]
            values += [trace, np.array([np.nan])]
        name = recording.channels[column].axis or "value"
        axes.plot(np.concatenate(times), np.concatenate(values), color=colour, linewidth=0.7, alpha=0.9, label=name)
    axes.set(ylabel=sensor_title(recording.channels[columns[0]]), xlim=(0, recording.end_s / unit_s))
    axes.locator_params(axis="y", nbins=4)
    axes.legend(loc="center left", bbox_to_anchor=(1, 0.5), handlelength=1, borderaxespad=0.2)


def _envelope(trace: NDArray[np.float32], stride: int) -> tuple[NDArray[np.int64], NDArray[np.float32]]:
    """Rows and values that look like the whole trace: the least and greatest of every `stride` samples."""
    if stride <= 4:
        return np.arange(len(trace)), trace
    rows = np.arange(0, len(trace), stride)
    return rows.repeat(2), np.stack([np.minimum.reduceat(trace, rows), np.maximum.reduceat(trace, rows)], 1).ravel()
