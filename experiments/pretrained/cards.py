"""What the pretrained bundles say of themselves."""

import numpy as np
from numpy.typing import NDArray

from experiments.pretrained.corpus import RATE_HZ, WINDOW
from har_tf import datasets
from har_tf.data.channels import STANDARD_GRAVITY

_USED = {
    "uci-har": "its 21 training people, waist",
    "usc-had": "14 people, hip",
    "dsads": "8 people; torso, arms and legs",
}


def sections(left_out: dict[str, dict], partial: list[str]) -> dict[str, str]:
    sets = {name: datasets.get(name) for name in left_out}
    titles = {name: each.title + " (partial copy)" * (name in partial) for name, each in sets.items()}
    sources = [f"- {titles[name]}: {_USED[name]}. {each.citation}. Terms: {each.terms}" for name, each in sets.items()]
    rows = [
        f"| {titles[name]} | {each['windows']:,} | {each['accuracy']:.1%} | {each['macro_f1']:.1%} | "
        + ", ".join(f"{position.replace('_', ' ')} {share:.0%}" for position, share in each["by_position"].items())
        + " |"
        for name, each in left_out.items()
    ]
    return {
        "Training data": "\n".join(sources)
        + "\n\nWindows were varied in pace, vigour, side and place on the limb, and the waist and hip recordings "
        "were also turned into simulated trouser-pocket ones. "
        "**Read the terms above before any commercial use of these weights.**",
        "On data it has not met": "The same recipe, trained with one data set left out and scored on all of it: "
        "one seed, the float network, single windows, no smoothing. "
        "These scores also guided the recipe, so they lean high.\n\n"
        "| Left out | Windows | Accuracy | Macro F1 | Accuracy by position |\n| --- | --- | --- | --- | --- |\n"
        + "\n".join(rows),
        "Where it fails": "- No labelled trouser-pocket recordings were trained or scored on.\n"
        "- On an arm or in a hand, it often takes walking for stairs, and stairs for each other.\n"
        "- It ignores orientation by design, so sitting, standing and lying are all `still`.\n"
        "- Anything else (cycling, a car, handling the phone) gets one of the five labels, sometimes confidently.\n"
        "- It learned from healthy adults in laboratories: not children, nor people with a stick or a slow gait.",
    }


def synthetic_windows() -> NDArray[np.float32]:
    """From rest to a run, as sums of harmonics of a stride. No data set's samples may ship."""
    rng, time = np.random.default_rng(0), np.arange(WINDOW)[:, None, None] / RATE_HZ
    windows = []
    for vigour, strides_a_second in ((0.01, 0.3), (1.0, 0.7), (1.5, 0.9), (2.5, 1.0), (9.0, 1.4), (12.0, 1.5)):
        sizes = rng.uniform(0.1, 0.5, (4, 6)) * [1, 1, 1, 0.3, 0.3, 0.3]
        sizes[1, 1] = 1.2  # the bounce of each step
        waves = np.sin(2 * np.pi * strides_a_second * np.arange(1, 5)[:, None] * time + rng.uniform(0, 6, (4, 6)))
        windows.append(vigour * (sizes * waves).sum(axis=1) + STANDARD_GRAVITY * np.array([0, 1, 0, 0, 0, 0]))
    return np.array(windows, np.float32)
