"""The plot of accuracy against the int8 file's bytes."""

import hashlib
from collections.abc import Mapping, Sequence
from pathlib import Path

from matplotlib.ticker import EngFormatter, LogLocator, PercentFormatter
from matplotlib.transforms import Bbox

from har_tf.files import atomic_file
from har_tf.plots.style import BLUE, new_figure, styled

Point = tuple[str, int, float]  # name, bytes, accuracy
Panels = Mapping[str, Sequence[Point]]


def is_current(path: Path, panels: Panels) -> bool:
    """Pixels differ between matplotlib versions, so the picture carries a digest of its points."""
    return path.is_file() and _digest(panels).encode() in path.read_bytes()


def draw(path: Path, panels: Panels) -> None:
    with styled(), atomic_file(path) as scratch:
        heights = [2.2 + 0.14 * len(points) for points in panels.values()]
        figure = new_figure(8.5, sum(heights))
        grid = figure.subplots(len(panels), squeeze=False, sharex=True, height_ratios=heights)[:, 0]
        for axes, (title, points) in zip(grid, panels.items(), strict=True):
            axes.scatter([point[1] for point in points], [point[2] for point in points], color=BLUE, zorder=3)
            axes.set(title=title, xscale="log", ylabel="accuracy of the int8 file")
            axes.margins(x=0.2, y=0.15)
            axes.grid()
            axes.yaxis.set_major_formatter(PercentFormatter(1, decimals=1))
        grid[-1].set_xlabel("size of model.tflite")
        grid[-1].xaxis.set_major_locator(LogLocator(subs=(1, 3)))
        grid[-1].xaxis.set(major_formatter=EngFormatter(unit="B"), minor_formatter="")
        figure.draw_without_rendering()
        for axes, points in zip(grid, panels.values(), strict=True):
            taken = [_dot(axes.transData.transform(point[1:])) for point in points]
            for name, *place in points:
                label = axes.annotate(name, place, (0, 0), textcoords="offset points", va="center", size=8)
                label.set_in_layout(False)
                for height, side in [(height, side) for height in (0, 9, -9, 18, -18) for side in (1, -1)]:
                    label.set(position=(6 * side, height), ha="left" if side > 0 else "right")
                    if not label.get_window_extent().count_overlaps(taken):
                        break
                taken.append(label.get_window_extent())
        figure.savefig(scratch, dpi=110, metadata={"Software": None, "Comment": _digest(panels)})


def _dot(centre: Sequence[float]) -> Bbox:
    return Bbox.from_bounds(centre[0] - 4, centre[1] - 4, 8, 8)


def _digest(panels: Panels) -> str:
    return hashlib.sha256(repr(panels).encode()).hexdigest()
