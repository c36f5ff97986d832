"""The three data sets as one corpus of single-device bouts, and windows cut from them as other people might wear it."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, product

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import CubicSpline

from experiments.pretrained import thigh
from har_tf import datasets
from har_tf.data import splits
from har_tf.data.channels import columns_of, triaxial
from har_tf.data.resample import resample
from har_tf.data.windows import Origin, Windows
from har_tf.datasets.data_set import stretches
from har_tf.datasets.dsads import POSITIONS

LABELS = ("still", "walking", "upstairs", "downstairs", "running")
CHANNELS = triaxial("acc", "gyro")
RATE_HZ, WINDOW, HOP = 25.0, 96, 32

# The data sets' labels that count as ours; their others (jumping, cycling, an inclined treadmill) are left out.
_OURS = {
    **{label: label for label in LABELS},
    **dict.fromkeys(("sitting", "standing", "laying", "sleeping", "lying on back", "lying on right"), "still"),
    **dict.fromkeys(("standing in lift", "elevator up", "elevator down"), "still"),
    **dict.fromkeys(("walking left", "walking right", "treadmill"), "walking"),
}
_CLASS_SHARES = {"still": 0.12, "walking": 0.33, "upstairs": 0.22, "downstairs": 0.22, "running": 0.11}
# Phones mostly ride in trouser pockets, which the legs and the hip resemble most.
_PLACE_WEIGHTS = {
    "pocket": 4.0,
    "waist": 2.0,
    "hip": 3.0,
    "torso": 1.0,
    "right_leg": 2.0,
    "left_leg": 2.0,
    "right_arm": 0.5,
    "left_arm": 0.5,
}
_POCKET_COPIES = 4
_PACE = 0.22  # the log of the speed is uniform within this
_VIGOUR = 0.2  # the deviation of the log of the amplitude
_ALONG_M, _ACROSS_M = 0.15, 0.04  # the deviation of the device's shift along the limb and across it


@dataclass(frozen=True, eq=False)
class Bout:
    """One person doing one thing, as one device felt it."""

    data_set: str
    position: str
    subject: str
    label: str
    values: NDArray[np.float32]  # (samples, CHANNELS) at RATE_HZ


def read_bouts(places: Mapping[str, str]) -> list[Bout]:
    """`places` gives each data set's name or path. Of UCI HAR, only the training people are read."""
    uci = datasets.load(places["uci-har"])
    bouts = list(_rejoined(uci.take(splits.make(uci, "official+all").train).select(["acc", "gyro"])))
    for name, positions in (("usc-had", [""]), ("dsads", POSITIONS)):
        for recording, position in product(datasets.read(places[name]), positions):
            columns = columns_of(recording.channels, [c.name for c in triaxial("acc", "gyro", position=position)])
            for segment in recording.segments:
                if label := _OURS.get(recording.labels[segment.label_ids[0]]):
                    values = segment.values[:, columns]
                    for start, stop in stretches(values.any(axis=1)):  # lost samples were published as zeros
                        resampled = resample(values[start:stop], recording.rate_hz, RATE_HZ)
                        bouts.append(Bout(name, position or "hip", recording.subject, label, resampled))
    return bouts


def _rejoined(windows: Windows) -> Iterator[Bout]:
    """UCI HAR's half-overlapping windows, as the stretches that they were cut from."""
    for _, group in groupby(range(len(windows)), lambda row: (windows.recording[row], windows.y[row])):
        first, *rest = group
        values = np.concatenate([windows.x[first], *windows.x[rest, windows.hop :]])
        label = _OURS[windows.labels[windows.y[first]]]
        yield Bout("uci-har", "waist", str(windows.subject[first]), label, resample(values, windows.rate_hz, RATE_HZ))


def plain_windows(bouts: Sequence[Bout]) -> Windows:
    """Every window as it was recorded: what is scored."""
    cuts = [(bout, at) for bout in bouts for at in range(0, len(bout.values) - WINDOW + 1, HOP)]
    return _windows([bout for bout, _ in cuts], [bout.values[at : at + WINDOW] for bout, at in cuts])


def varied_windows(bouts: Sequence[Bout], count: int, seed: int) -> Windows:
    """Windows from random moments, each at another pace, side and place on the limb: what is trained on."""
    rng = np.random.default_rng(seed)
    bouts = [bout for bout in bouts if len(bout.values) > WINDOW]
    bouts += _in_pockets(bouts, rng)
    drawn = [bouts[index] for index in rng.choice(len(bouts), count, p=_chances(bouts))]
    splines = {bout: CubicSpline(np.arange(len(bout.values)) / RATE_HZ, bout.values) for bout in set(drawn)}
    return _windows(drawn, [_varied(splines[bout], rng) for bout in drawn])


def _in_pockets(bouts: Sequence[Bout], rng: np.random.Generator) -> list[Bout]:
    """Simulated copies of the moving bouts that were recorded at the waist or hip."""
    trunks = [bout for bout in bouts if bout.position in ("waist", "hip") and bout.label != "still"]
    headings = {(b.data_set, b.subject): thigh.heading(b.values) for b in reversed(trunks) if b.label == "walking"}
    return [
        replace(
            b,
            position="pocket",
            values=thigh.in_pocket(b.values, b.label, headings[b.data_set, b.subject], RATE_HZ, rng),
        )
        for b in trunks * _POCKET_COPIES
        if len(b.values) > WINDOW + 2
    ]


def _chances(bouts: Sequence[Bout]) -> NDArray[np.float64]:
    """Classes and places on the body get fixed shares, however long each was recorded."""
    groups = [(bout.label, bout.data_set, bout.position) for bout in bouts]
    recorded: Counter[tuple[str, str, str]] = Counter()
    for group, bout in zip(groups, bouts, strict=True):
        recorded[group] += len(bout.values)
    chances = np.array(
        [_PLACE_WEIGHTS[b.position] * len(b.values) / recorded[g] for g, b in zip(groups, bouts, strict=True)]
    )
    for label, share in _CLASS_SHARES.items():
        of_class = np.array([bout.label == label for bout in bouts])
        chances[of_class] *= share / max(chances[of_class].sum(), 1e-12)
    return chances / chances.sum()


def _varied(spline: CubicSpline, rng: np.random.Generator) -> NDArray[np.float32]:
    span = (WINDOW - 1) / RATE_HZ
    speed = min(np.exp(rng.uniform(-_PACE, _PACE)), spline.x[-1] / span)
    times = rng.uniform(0, max(spline.x[-1] - span * speed, 0)) + np.arange(WINDOW) / RATE_HZ * speed
    values = spline(times)
    gravity = values[:, :3].mean(axis=0)
    acc = gravity + (values[:, :3] - gravity) * speed * np.exp(rng.normal(0, _VIGOUR))
    spin, spin_change = values[:, 3:] * speed, spline(times, 1)[:, 3:] * speed**2
    # A device elsewhere on the same rigid limb turns alike, and feels the tangential and centripetal terms besides.
    offset = rng.normal(0, _ACROSS_M, 3) + gravity / np.linalg.norm(gravity) * rng.normal(0, _ALONG_M)
    acc += np.cross(spin_change, offset) + np.cross(spin, np.cross(spin, offset))
    spin *= np.exp(rng.normal(0, _VIGOUR))
    if rng.random() < 0.5:  # the other side of the body: a mirror, under which a rate of turn flips the other way
        acc, spin = acc * (-1, 1, 1), spin * (1, -1, -1)
    return np.hstack([acc, spin]).astype(np.float32)


def _windows(bouts: Sequence[Bout], x: Sequence[NDArray[np.float32]]) -> Windows:
    return Windows(
        x=np.stack(x),
        y=np.array([LABELS.index(bout.label) for bout in bouts]),
        subject=np.array([f"{bout.data_set} {bout.subject}" for bout in bouts]),
        recording=np.array([f"{bout.data_set} {bout.position}" for bout in bouts]),
        start_s=np.zeros(len(bouts)),
        labels=LABELS,
        channels=CHANNELS,
        rate_hz=RATE_HZ,
        hop=HOP,
        origin=Origin(" + ".join(sorted({bout.data_set for bout in bouts}))),
    )
