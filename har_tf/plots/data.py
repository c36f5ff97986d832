"""The picture that `har-tf inspect --plot` draws."""

from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure
from matplotlib.patches import Patch
from numpy.typing import NDArray

from har_tf.data.channels import Channel
from har_tf.data.recording import UNLABELLED, Recording, Segment
from har_tf.data.stretches import Data, Stretch, stretches
from har_tf.data.windows import Windows
from har_tf.display import format_duration, printable
from har_tf.plots.signals import (
    AXIS_COLOURS,
    MOST_SENSORS,
    draw_bands,
    draw_sensor,
    sensor_columns,
    sensor_title,
    time_unit,
)
from har_tf.plots.style import FAINT, MOST_LETTERS, label_colours, new_figure, save, styled

WINDOW_S = 2.56
_MOST_WINDOWS, _MOST_CLASSES, _MOST_PEOPLE, _MOST_NAMED = 300, 24, 60, 24
Colours = dict[str, str]
Examples = dict[str, list[Stretch]]


@styled()
def plot_data(data: Data, summary: dict[str, Any], path: Path | None = None) -> Figure:
    """Signals; and for labelled data, class balance, correlations, class signatures and window statistics."""
    return save(draw(data, summary), path, dpi=110)


def draw(data: Data, summary: dict[str, Any]) -> Figure:
    labels = [label for label, seconds in summary["labels"].items() if seconds]
    palette = label_colours(labels)
    colours = {label: palette[label] for label in labels}
    shown = _example_recording(data)
    sensors = sensor_columns(shown.channels)[: 2 if len(labels) > 1 else MOST_SENSORS]
    examples = _examples(data, labels[:_MOST_CLASSES]) if labels else {}
    heights = [0.9 + 1.35 * len(sensors)]
    if examples:
        heights += [4.2, 0.6 + 1.6 * -(-len(examples) // 6), 1.1 + 0.24 * max(6, len(examples))]
    figure = new_figure(13, sum(heights) + 0.4)
    title = f"{printable(summary['name'], 90)}: {format_duration(summary['duration_s'])} at {summary['rate_hz']:.4g} Hz"
    figure.suptitle(title, x=0.005, ha="left", fontsize=14, weight="bold")
    rows = figure.subfigures(len(heights), 1, height_ratios=heights, squeeze=False)[:, 0]
    _signals(rows[0], shown, sensors, colours, several=isinstance(data, Windows) or len(data) > 1)
    if examples:
        left, right = rows[1].subplots(1, 2, width_ratios=[1.7, 1])
        _balance(left, summary, colours)
        _correlations(right, examples)
        _signatures(rows[2], examples)
        _statistics(rows[3], examples, colours)
    return figure


def _clipped(text: str) -> str:
    return printable(text, MOST_LETTERS)


def _heading(part: SubFigure, text: str) -> None:
    part.suptitle(text, x=0.005, ha="left", fontsize=11, weight="bold")


def _example_recording(data: Data) -> Recording:
    """The recording with most labels; or, where each has one, a piece of every label laid end to end."""
    if not isinstance(data, Windows):

        def variety(recording: Recording) -> tuple[int, float]:
            ids = [np.unique(s.label_ids) for s in recording.segments if s.label_ids is not None]
            return len(set(np.concatenate(ids or [np.empty(0, np.int32)])) - {UNLABELLED}), recording.duration_s

        richest = max(data, key=variety)
        if len(data) == 1 or variety(richest)[0] != 1:
            return richest
    longest: dict[str, Stretch] = {}
    for stretch in stretches(data):
        if stretch.label and len(stretch.values) > len(longest.setdefault(stretch.label, stretch).values):
            longest[stretch.label] = stretch
    first = next(iter(longest.values()))
    alike = [s for s in longest.values() if abs(s.rate_hz / first.rate_hz - 1) < 0.05][:_MOST_CLASSES]
    channels = tuple(channel for channel in first.channels if all(channel in s.channels for s in alike))
    if not channels:
        alike, channels = [first], first.channels
    segments, start = [], 0.0
    for index, stretch in enumerate(alike):
        values = stretch.values[: round(10 * first.rate_hz), [stretch.channels.index(c) for c in channels]]
        segments.append(Segment(values, start, np.full(len(values), index, np.int32)))
        start += len(values) / first.rate_hz
    return Recording(
        "a piece of each class", channels, first.rate_hz, tuple(segments), labels=tuple(s.label for s in alike)
    )


def _signals(part: SubFigure, recording: Recording, sensors: list[list[int]], colours: Colours, several: bool) -> None:
    _heading(part, f"Signals: {printable(recording.name, 80)}" if several else "Signals")
    unit, unit_s = time_unit(recording.end_s)
    bands = _label_bands(recording, unit_s)
    breaks = [segment.start_s / unit_s for segment in recording.segments[1:]]
    for axes, columns in zip(part.subplots(len(sensors), sharex=True, squeeze=False)[:, 0], sensors, strict=True):
        draw_sensor(axes, recording, columns, unit_s)
        for label, spans in bands.items():
            draw_bands(axes, spans, colours[label])
        axes.vlines(breaks, 0, 1, transform=axes.get_xaxis_transform(), color=FAINT, linestyle=":", linewidth=0.8)
    axes.set_xlabel(f"Time ({unit})")
    if named := list(colours)[:_MOST_CLASSES]:
        patches = [Patch(color=colours[label]) for label in named]
        part.legend(patches, map(_clipped, named), loc="outside lower center", ncols=min(7, len(named)))


def _label_bands(recording: Recording, unit_s: int) -> dict[str, list[tuple[float, float]]]:
    """The start and length of each label's stretches."""
    bands, rate = defaultdict(list), recording.rate_hz
    for segment in recording.segments:
        if (ids := segment.label_ids) is None:
            continue
        edges = np.r_[0, np.flatnonzero(np.diff(ids)) + 1, len(ids)]
        for first, length in zip(edges, np.diff(edges), strict=False):
            if ids[first] != UNLABELLED:
                start_s = segment.start_s + first / rate
                bands[recording.labels[ids[first]]].append((start_s / unit_s, length / rate / unit_s))
    return bands


def _examples(data: Data, labels: list[str]) -> Examples:
    """Windows spread evenly over each class, with only the channels that all of them have."""
    found: Examples = {label: [] for label in labels}
    for s in (stretch for stretch in stretches(data) if stretch.label in found):
        size = len(s.values) if isinstance(data, Windows) else min(len(s.values), round(WINDOW_S * s.rate_hz))
        starts = range(0, len(s.values) - size + 1, size) if size >= 4 else range(0)
        found[s.label] += [Stretch(s.values[at : at + size], s.channels, s.rate_hz, s.label, "", 0) for at in starts]
    found = {label: windows[:: 1 + len(windows) // _MOST_WINDOWS] for label, windows in found.items() if windows}
    layouts = list(dict.fromkeys(window.channels for windows in found.values() for window in windows))
    common = tuple(c for c in (layouts[0] if layouts else ()) if all(c in layout for layout in layouts))
    columns = {layout: [layout.index(channel) for channel in common] for layout in layouts}
    return {
        label: [Stretch(w.values[:, columns[w.channels]], common, w.rate_hz, label, "", 0) for w in windows]
        for label, windows in found.items()
        if common
    }


def _balance(axes: Axes, summary: dict[str, Any], colours: Colours) -> None:
    people = dict(list(summary["subjects"].items())[:_MOST_PEOPLE])
    unit, size = time_unit(summary["duration_s"] / max(1, len(people)))
    if people:
        below = np.zeros(len(people))
        for label, colour in colours.items():
            heights = np.array([seconds[label] for seconds in people.values()]) / size
            axes.bar(range(len(people)), heights, bottom=below, color=colour)
            below += heights
    else:
        axes.bar(range(len(colours)), [summary["labels"][label] / size for label in colours], color=[*colours.values()])
    names = [printable(name, 14) for name in people or colours]
    axes.set_xticks(range(len(names)), names, rotation=90 if sum(len(name) + 1 for name in names) > 95 else 0)
    axes.set_ylabel(f"Time ({unit})")
    axes.set_title("Class balance per person" if people else "Class balance (people unknown)", weight="bold", size=11)


def _correlations(axes: Axes, examples: Examples) -> None:
    windows = [window for windows in examples.values() for window in windows]
    with np.errstate(invalid="ignore", divide="ignore"):  # a constant channel has no correlation
        matrix = np.atleast_2d(np.corrcoef(np.concatenate([w.values[::4] for w in windows]), rowvar=False))
    image = axes.imshow(matrix, cmap="RdBu_r", vmin=-1, vmax=1)
    ticks = range(0, len(matrix), -(-len(matrix) // _MOST_NAMED))
    names = [_clipped(windows[0].channels[tick].name) for tick in ticks]
    axes.set_xticks(ticks, names, rotation=90, size=8)
    axes.set_yticks(ticks, names, size=8)
    for (row, column), value in np.ndenumerate(matrix if len(matrix) <= 9 else np.empty((0, 0))):
        if np.isfinite(value):
            colour = "white" if abs(value) > 0.6 else "black"
            axes.text(column, row, f"{value:z.2f}", ha="center", va="center", size=7, color=colour)
    axes.figure.colorbar(image, ax=axes, shrink=0.8)
    axes.set_title("Channel correlations", weight="bold", size=11)


def _first_sensor(examples: Examples) -> tuple[Channel, list[int]]:
    channels = next(iter(examples.values()))[0].channels
    columns = sensor_columns(channels)[0][:3]
    return channels[columns[0]], columns


def window_statistics(values: NDArray[np.float32], rate_hz: float) -> tuple[float, float, float]:
    """The mean, standard deviation and strongest frequency of a sensor's magnitude."""
    magnitude = np.linalg.norm(values, axis=1)
    spectrum = np.abs(np.fft.rfft(magnitude - magnitude.mean()))
    return float(magnitude.mean()), float(magnitude.std()), float(spectrum.argmax() * rate_hz / len(magnitude))


def _signatures(part: SubFigure, examples: Examples) -> None:
    channel, columns = _first_sensor(examples)
    _heading(part, "Class signatures: a typical window, over the interquartile range of each axis")
    across = min(6, len(examples))
    grid = part.subplots(-(-len(examples) // across), across, sharey=True, squeeze=False)
    for axes in grid.flat[len(examples) :]:
        axes.set_axis_off()
    for axes, (label, windows) in zip(grid.flat, examples.items(), strict=False):
        typical = sorted(windows, key=lambda window: window.values[:, columns].var(axis=0).sum())[len(windows) // 2]
        for column, colour in zip(columns, AXIS_COLOURS, strict=False):
            low, high = np.quantile(np.concatenate([window.values[:, column] for window in windows]), [0.25, 0.75])
            axes.axhspan(low, high, color=colour, alpha=0.12, lw=0)
            axes.plot(np.arange(len(typical.values)) / typical.rate_hz, typical.values[:, column], color=colour, lw=0.9)
        axes.set_title(_clipped(label))
        axes.xaxis.set_major_formatter("{x:g} s")
    for axes in grid[:, 0]:
        axes.set_ylabel(sensor_title(channel))


def _statistics(part: SubFigure, examples: Examples, colours: Colours) -> None:
    channel, columns = _first_sensor(examples)
    _heading(part, f"Window statistics: {sensor_title(channel, ' ')}, its magnitude")
    figures = [np.array([window_statistics(w.values[:, columns], w.rate_hz) for w in ws]) for ws in examples.values()]
    panels = part.subplots(1, 3, sharey=True)
    for index, title in enumerate(("Mean", "Standard deviation", "Strongest frequency (Hz)")):
        boxes = panels[index].boxplot(
            [of_class[:, index] for of_class in figures],
            orientation="horizontal",
            widths=0.6,
            patch_artist=True,
            showfliers=False,
            manage_ticks=False,
            medianprops={"color": "black"},
        )
        for box, label in zip(boxes["boxes"], examples, strict=True):
            box.set(facecolor=colours[label], linewidth=0.5)
        panels[index].set_xlabel(title)
    panels[0].set_yticks(range(1, len(examples) + 1), map(_clipped, examples))
    panels[0].set_ylim(len(examples) + 0.6, 0.4)
