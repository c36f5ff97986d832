"""A typical window of each class."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from har_tf.data.windows import Windows
from har_tf.display import printable
from har_tf.plots.signals import AXIS_COLOURS, sensor_columns, sensor_title
from har_tf.plots.style import MOST_LETTERS, new_figure, save, styled

_MOST_CLASSES, _MOST_SENSORS, _ACROSS = 24, 3, 6


@styled()
def plot_windows(windows: Windows, path: str | Path | None) -> Figure:
    """Typical is the window whose variance is the median of its class."""
    classes, sensors = np.unique(windows.y)[:_MOST_CLASSES], sensor_columns(windows.channels)[:_MOST_SENSORS]
    across = min(_ACROSS, len(classes))
    down = -(-len(classes) // across) * len(sensors)
    figure = new_figure(max(5, 1 + 2 * across), 0.6 + 1.4 * down)
    figure.suptitle(f"{printable(str(windows.origin), 60)}: a typical window of each class", x=0.005, ha="left")
    grid = figure.subplots(down, across, sharex=True, sharey="row", squeeze=False)
    seconds = np.arange(windows.window) / windows.rate_hz
    for place, label in enumerate(classes):
        own = windows.x[windows.y == label]
        typical = own[np.argsort(own.var(axis=1).sum(axis=1))[len(own) // 2]]
        band, column = divmod(place, across)
        panels = grid[band * len(sensors) : (band + 1) * len(sensors), column]
        panels[0].set_title(f"{printable(windows.labels[label], MOST_LETTERS)} ({len(own):,})")
        for axes, columns in zip(panels, sensors, strict=True):
            for index, colour in zip(columns, AXIS_COLOURS, strict=False):
                axes.plot(seconds, typical[:, index], color=colour, lw=0.9, label=windows.channels[index].axis)
            axes.xaxis.set_major_formatter("{x:g} s")
            if not column:
                axes.set_ylabel(sensor_title(windows.channels[columns[0]]))
    if windows.channels[sensors[0][0]].axis:
        figure.legend(handles=list(grid[0, 0].lines), loc="outside upper right", ncols=3)
    for axes in grid.flat:
        axes.set_visible(bool(axes.lines))
    return save(figure, path)
