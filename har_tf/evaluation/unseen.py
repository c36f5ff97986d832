"""Of some labelled data, the windows that a trained model can fairly be scored on."""

import hashlib
import re
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from har_tf import datasets
from har_tf.data import splits
from har_tf.data.windows import Windows
from har_tf.errors import InputError
from har_tf.evaluation.evaluation import Protocol
from har_tf.evaluation.metrics import natural_order
from har_tf.inference.bundle import Bundle
from har_tf.recordings import ReadOptions
from har_tf.training.run import Run

_SAME_PEOPLE = {"hapt": "uci-har"}  # UCI HAR's windows were cut from HAPT's recordings
Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Trained:
    """What a model takes, and what it has seen. Validation people count as seen: they chose its weights."""

    rate_hz: float
    window: int
    hop: int
    channels: list[str]
    labels: tuple[str, ...]
    data: str  # empty when unknown
    preparation: str
    split: str
    leaky: bool
    seen_people: frozenset[str]
    test_people: frozenset[str]
    digest: str = ""
    seen_windows: frozenset[bytes] | None = None  # a bundle does not have them

    @classmethod
    def of_run(cls, run: Run) -> "Trained":
        windows, split = run.windows, run.split
        return cls(
            *(windows.rate_hz, windows.window, windows.hop, windows.channel_names, windows.labels),
            *(windows.origin.name, windows.origin.preparation, split.name, split.leaky),
            seen_people=frozenset(windows.subject[np.r_[split.train, split.validation]].tolist()) - {""},
            test_people=frozenset(windows.subject[split.test].tolist()),
            seen_windows=frozenset(_fingerprints(windows.take(np.setdiff1d(np.arange(len(windows)), split.test)))),
        )

    @classmethod
    def of_bundle(cls, bundle: Bundle) -> "Trained":
        training = bundle.manifest.get("training") or {}
        people = training.get("people", {})
        return cls(
            *(bundle.rate_hz, bundle.window, bundle.hop, bundle.channel_names, bundle.labels),
            *(training.get("data", ""), training.get("preparation", ""), training.get("split", "")),
            leaky=training.get("leaky", False),
            seen_people=frozenset([*people.get("train", ()), *people.get("validation", ())]) - {""},
            test_people=frozenset(people.get("test", ())),
            digest=training.get("digest", ""),
        )


def select(
    trained: Trained, data: Windows | str | Path, read_options: ReadOptions | None = None
) -> tuple[Windows, Protocol, tuple[str, ...]]:
    """The windows in the model's channels and classes, how to label their score, and what was left out."""
    windows = _cut_to(trained, data, read_options)
    rows, protocol, notes = _held_out(trained, windows)
    matched = _in_classes(windows.take(rows), trained.labels)
    if unknown := [windows.labels[label] for label in np.unique(windows.y[rows][matched.y < 0])]:
        if (matched.y < 0).all():
            raise InputError(
                f"The labels of {windows.origin} ({', '.join(unknown[:8])}) are none of the model's "
                f"({', '.join(trained.labels)}); rename them to match."
            )
        notes.append(f"Left out {(matched.y < 0).sum():,} windows of classes the model lacks: {', '.join(unknown)}.")
    return matched.take(matched.y >= 0), protocol, tuple(notes)


def _cut_to(trained: Trained, data: Windows | str | Path, read_options: ReadOptions | None) -> Windows:
    if not isinstance(data, Windows):
        preparation = trained.preparation if datasets.recognise(data) == trained.data else None
        shape: dict[str, Any] = {"window": trained.window, "hop": trained.hop, "rate_hz": trained.rate_hz}
        data = datasets.load(data, preparation=preparation or None, read_options=read_options, **shape)
    if data.window != trained.window or not np.isclose(data.rate_hz, trained.rate_hz):
        raise InputError(
            f"The model takes {trained.window} samples at {trained.rate_hz:g} Hz, not {data.window} at "
            f"{data.rate_hz:g} Hz; load the data with that window and rate."
        )
    if not len(data):
        raise InputError(f"There are no windows in {data.origin}; give some to score.")
    return data.select(trained.channels)


def _held_out(trained: Trained, windows: Windows) -> tuple[Mask, Protocol, list[str]]:
    origin, everything = windows.origin, np.ones(len(windows), bool)
    whole = Protocol(origin.name, "", "all", partial=origin.partial)
    known, unnamed = np.isin(windows.subject, list(trained.seen_people)), windows.subject == ""
    seen = np.array([each in (trained.seen_windows or ()) for each in _fingerprints(windows)])
    same_name = _cohort(origin.name) == _cohort(trained.data)
    if not trained.data:
        return everything, whole, ["The model does not record whom it was trained on; be sure these are other people."]
    if not (same_name or seen.any() or trained.digest == windows.digest()):
        # A model trained on a pool of data sets names them, but its people are not numbered as theirs are.
        pooled = re.findall(r"[a-z0-9-]+", " ".join([trained.data, *trained.seen_people]))
        if origin.public and _cohort(origin.name) in map(_cohort, pooled):
            return (
                everything,
                replace(whole, leaky=True),
                [f"The model's training data includes {origin.name}'s people."],
            )
        if known.any() and not origin.public and trained.data not in datasets.names():
            note = f"The model was trained on people with the same names ({_names(windows, known)})."
            return everything, replace(whole, leaky=True), [note]
        return everything, whole, []

    part = replace(whole, split=trained.split or "unnamed", part="test")
    # Without the training windows, a recording of nobody in particular may be one of them.
    fresh = ~known & ~seen & ~(unnamed & (trained.seen_windows is None))
    if fresh.any():
        only_tested = set(windows.subject[fresh]) <= trained.test_people
        leaky = trained.leaky and bool(unnamed[fresh].any())
        notes = [f"Left out {(~fresh).sum():,} windows of training and validation."] * (not fresh.all())
        return fresh, replace(part, part="test" if only_tested else "unseen", leaky=leaky), notes
    if seen.any() and not seen.all():
        return ~seen, replace(part, leaky=True), [f"Left out {seen.sum():,} windows of training and validation."]
    if trained.digest == windows.digest():
        with suppress(InputError):  # a split made by hand cannot be made again
            if len(test := splits.make(windows, trained.split).test):
                return np.isin(np.arange(len(windows)), test), replace(part, leaky=trained.leaky), []
    note = "Nobody here is known to be new to the model, and these windows may be the very ones it was trained on."
    return everything, replace(whole, leaky=True), [note]


def _cohort(data: str) -> str:
    return _SAME_PEOPLE.get(data, data)


def _in_classes(windows: Windows, labels: tuple[str, ...]) -> Windows:
    """Renumbered as the model's classes, with -1 for one that it lacks."""
    plain = {_plain(label): index for index, label in enumerate(labels)}
    numbers = [labels.index(label) if label in labels else plain.get(_plain(label), -1) for label in windows.labels]
    return replace(windows, y=np.array(numbers, np.int64)[windows.y], labels=labels)


def _plain(label: str) -> str:
    return re.sub(r"[\W_]+", "", label.casefold()) or label


def _fingerprints(windows: Windows) -> list[bytes]:
    return [hashlib.sha256(window.tobytes()).digest() for window in windows.x]


def _names(windows: Windows, rows: Mask) -> str:
    return ", ".join(sorted(set(windows.subject[rows].tolist()), key=natural_order))
