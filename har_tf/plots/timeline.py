"""A recording's signals over its timeline's coloured bands."""

import warnings
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backend_bases import FigureCanvasBase
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from numpy.typing import NDArray

from har_tf.data.recording import Recording
from har_tf.errors import InputError
from har_tf.files import atomic_file
from har_tf.inference.smoothing import UNKNOWN
from har_tf.inference.timeline import Timeline, format_duration
from har_tf.inference.windowing import sources_of

_INK, _FAINT, _GREY = "#1f2937", "#6b7280", "#b8bec7"
_PALETTE = ("#4f7cac", "#1b9e8a", "#e0a126", "#8e6bbf", "#e4572e", "#6a994e", "#d1608f", "#8c6d4f", "#31a8d4")
_TRACES = ("#111827", "#2f6fb5", "#8a94a3")
_TITLES = {"acc": "Acceleration", "linear_acc": "Linear acceleration", "gyro": "Rotation", "mag": "Magnetic field"}
_UNITS = {"m/s^2": "m/s²", "uT": "µT"}
_MOST_PANELS, _MOST_POINTS, _WIDTH_INCHES = 4, 8000, 11
_STYLE: Any = {
    "text.parse_math": False,  # a label with dollar signs is text
    "font.size": 10,
    "text.color": _INK,
    "axes.labelcolor": _FAINT,
    "axes.edgecolor": _GREY,
    "xtick.color": _FAINT,
    "ytick.color": _FAINT,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.spines.left": False,
    "ytick.left": False,
}


def check_plot_path(path: Path) -> None:
    if path.suffix[1:].lower() not in set(FigureCanvasBase.get_supported_filetypes()) - {"pgf", "raw", "rgba"}:
        raise InputError(f"Cannot draw a picture named {path.name}; end the name in .png, .svg or .pdf.")


def plot_timeline(recording: Recording, timeline: Timeline, path: Path) -> None:
    check_plot_path(path)
    with mpl.rc_context(_STYLE), warnings.catch_warnings(), atomic_file(path) as scratch:
        warnings.filterwarnings("ignore", "Glyph .* missing")
        _draw(recording, timeline).savefig(scratch, dpi=150)


def _draw(recording: Recording, timeline: Timeline) -> Figure:
    panels = _panels(recording, timeline)
    colours, seconds = _colours(timeline.bundle.labels), timeline.seconds_per_label()
    end_s = max(segment.start_s + len(segment.values) / recording.rate_hz for segment in recording.segments)
    unit, per_unit = ("s", 1) if end_s <= 300 else ("min", 60) if end_s <= 3 * 3600 else ("h", 3600)

    height = 1.7 + 1.65 * len(panels) + 0.22 * (len(seconds) // 5)
    figure = Figure(figsize=(_WIDTH_INCHES, height), layout="constrained")
    ribbon, *plots = figure.subplots(1 + len(panels), sharex=True, height_ratios=[0.3] + [1] * len(panels))
    ribbon.set_xlim(0, end_s / per_unit)
    ribbon.set_axis_off()
    ribbon.set_title("Activity timeline", loc="left", fontsize=14, fontweight="bold", pad=10)
    about = f"{_short(recording.name, 50)}  ·  {format_duration(recording.duration_s)} at {recording.rate_hz:.0f} Hz"
    ribbon.set_title(about, loc="right", fontsize=10, color=_FAINT, pad=10)
    for label in seconds:
        bands = [(s.start_s / per_unit, (s.end_s - s.start_s) / per_unit) for s in timeline.spans if s.label == label]
        for axes in (ribbon, *plots):
            alpha = 1 if axes is ribbon else 0.14
            axes.broken_barh(
                bands, (0, 1), transform=axes.get_xaxis_transform(), facecolor=colours[label], alpha=alpha, linewidth=0
            )
    for span in timeline.spans:
        label = _short(span.label)
        if (span.end_s - span.start_s) / end_s * _WIDTH_INCHES > 0.2 + 0.105 * len(label):
            middle = (span.start_s + span.end_s) / 2 / per_unit
            where = ribbon.get_xaxis_transform()
            ribbon.text(middle, 0.48, label, transform=where, ha="center", va="center", color="white", weight="bold")
    for axes, columns in zip(plots, panels, strict=True):
        _signals(axes, recording, columns, per_unit)
    plots[-1].set_xlabel(f"Time ({unit})")
    figure.legend(
        [Patch(color=colours[label]) for label in seconds],
        [f"{_short(label)}  {format_duration(total)}" for label, total in seconds.items()],
        loc="outside lower center",
        ncols=min(5 if max(map(len, seconds)) < 12 else 3, len(seconds)),
        frameon=False,
        handlelength=1,
        handleheight=1.1,
    )
    return figure


def _panels(recording: Recording, timeline: Timeline) -> list[list[int]]:
    """The recorded columns that the model used, by sensor."""
    used = sources_of(timeline.bundle.channels, [channel.name for channel in recording.channels], recording.name)
    sensors: dict[tuple[str, str], list[int]] = {}
    for column, channel in enumerate(recording.channels):
        if channel.name in used:
            sensors.setdefault((channel.position, channel.sensor), []).append(column)
    return list(sensors.values())[:_MOST_PANELS]


def _colours(labels: tuple[str, ...]) -> dict[str, str]:
    many = map(mpl.colors.to_hex, mpl.colormaps["turbo"](np.linspace(0.05, 0.95, len(labels))))
    return {**dict(zip(labels, _PALETTE if len(labels) <= len(_PALETTE) else many, strict=False)), UNKNOWN: _GREY}


def _signals(axes: Axes, recording: Recording, columns: list[int], per_unit: int) -> None:
    stride = max(1, round(2 * recording.duration_s * recording.rate_hz / _MOST_POINTS))
    for column, colour in zip(columns, _TRACES, strict=False):
        times, values = [], []
        for segment in recording.segments:
            rows, trace = _envelope(segment.values[:, column], stride)
            times += [(segment.start_s + rows / recording.rate_hz) / per_unit, np.array([np.nan])]
            values += [trace, np.array([np.nan])]
        name = recording.channels[column].axis or "value"
        axes.plot(np.concatenate(times), np.concatenate(values), color=colour, linewidth=0.7, alpha=0.9, label=name)
    channel = recording.channels[columns[0]]
    title = f"{channel.position} {_TITLES.get(channel.sensor, channel.sensor)}".strip()
    axes.set_ylabel(_short(title) + (f"\n{_UNITS.get(channel.unit, channel.unit)}" if channel.unit else ""))
    axes.locator_params(axis="y", nbins=4)
    axes.legend(loc="center left", bbox_to_anchor=(1, 0.5), frameon=False, handlelength=1, borderaxespad=0.2)


def _envelope(trace: NDArray[np.float32], stride: int) -> tuple[NDArray[np.int64], NDArray[np.float32]]:
    """Rows and values that look like the whole trace: the least and greatest of every `stride` samples."""
    if stride <= 4:
        return np.arange(len(trace)), trace
    rows = np.arange(0, len(trace), stride)
    return rows.repeat(2), np.stack([np.minimum.reduceat(trace, rows), np.maximum.reduceat(trace, rows)], 1).ravel()


def _short(text: str, most: int = 24) -> str:
    text = " ".join(text.split())
    return text if len(text) <= most else f"{text[: most - 1]}…"
