"""Models side by side: each person's score, and the mean with its interval."""

import textwrap
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from har_tf.display import printable
from har_tf.plots.style import BLUE, FAINT, GREY, INK, MOST_LETTERS, new_figure, save, styled

if TYPE_CHECKING:
    import pandas as pd


@styled()
def plot_comparison(
    table: "pd.DataFrame",
    points: Mapping[str, Mapping[str, float]],
    metric: str,
    caption: Sequence[str],
    path: str | Path | None,
) -> Figure:
    """`table` is a comparison's, and `points` has each model's score for each person or fold."""
    width = max(6.0, 1.5 + 1.4 * len(table))
    figure = new_figure(width, 4.2)
    axes, places = figure.subplots(), np.arange(len(table))
    units = list(dict.fromkeys(unit for scores in points.values() for unit in scores))
    for unit, shift in zip(units, np.linspace(-0.16, -0.04, len(units)), strict=True):
        scores = [of.get(unit, np.nan) for of in points.values()]
        axes.plot(places + shift, scores, color=GREY, lw=0.5, marker="o", ms=3.5, mfc=BLUE, mew=0, alpha=0.7)
    reach = [table["mean"] - table["low"], table["high"] - table["mean"]]
    axes.errorbar(places + 0.08, table["mean"], np.nan_to_num(reach), fmt="D", color=INK, capsize=3, zorder=3)
    for place, mean in zip(places, table["mean"], strict=True):
        behind = {"facecolor": "white", "edgecolor": "none", "pad": 1, "alpha": 0.8}
        axes.annotate(f"{mean:.1%}", (place + 0.08, mean), (7, 0), textcoords="offset points", va="center", bbox=behind)
    tests = ["" if np.isnan(p) else f"\np = {p:.2g}" for p in table["p_holm"]]
    axes.set_xticks(places, [printable(name, MOST_LETTERS) + test for name, test in zip(points, tests, strict=True)])
    axes.set(
        xlim=(-0.5, len(table) - 0.4), ylabel=metric, title="Each person or fold, and the mean with its 95% interval"
    )
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    axes.grid(axis="y")
    if any(tests):
        caption = [*caption, "p is the paired test against the first model, with Holm's correction."]
    axes.set_xlabel(textwrap.fill(printable(" ".join(caption), 500), int(width * 15)), color=FAINT, size=8, loc="left")
    return save(figure, path)
