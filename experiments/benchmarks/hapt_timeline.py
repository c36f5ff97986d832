"""Does a model keep its accuracy on continuous recordings? HAPT holds those from which UCI HAR's windows were cut.

python -m experiments.benchmarks.hapt_timeline BUNDLE [HAPT]

BUNDLE is a model trained on UCI HAR's training people. Only the test people are scored.
"""

import json
import sys
from pathlib import Path

import numpy as np

from har_tf import datasets
from har_tf.data import splits
from har_tf.data.recording import UNLABELLED, Recording
from har_tf.datasets.uci_har import LABELS
from har_tf.errors import InputError
from har_tf.inference import Predictor, Timeline, predict_timeline


def rightly_labelled(recording: Recording, timeline: Timeline) -> np.ndarray:
    """For each labelled sample, whether the timeline gives it its label. Time outside every span counts as wrong."""
    starts, ends, labels, _ = map(np.array, zip(*timeline.spans, strict=True))
    right = []
    for segment in recording.segments:
        rows = np.flatnonzero(segment.label_ids != UNLABELLED)
        times = segment.start_s + (rows + 0.5) / recording.rate_hz
        span = np.searchsorted(starts, times) - 1
        truth = np.array(recording.labels)[segment.label_ids[rows]]
        right.append((span >= 0) & (times < ends[span]) & (labels[span] == truth))
    return np.concatenate(right)


def measure(bundle: str | Path, hapt: str | Path = "hapt", uci_har: str | Path = "uci-har") -> dict:
    predictor = Predictor(bundle)
    if set(predictor.bundle.labels) != set(LABELS):
        raise InputError(f"{bundle} does not have UCI HAR's six labels; export a model trained on uci-har.")
    windows = datasets.load(uci_har)
    test = windows.take(splits.make(windows, "official").test).select(predictor.bundle.channel_names)
    predicted = np.array(predictor.bundle.labels)[predictor.predict(test.x).argmax(axis=1)]
    window_accuracy = float(np.mean(predicted == np.array(test.labels)[test.y]))

    # The "basic" preparation leaves the transitions between postures unlabelled.
    recordings = [each for each in datasets.read(hapt, preparation="basic") if each.subject in set(test.subject)]
    smoothed, unsmoothed = (
        np.concatenate([rightly_labelled(r, predict_timeline(r, predictor.bundle, smooth=smooth)) for r in recordings])
        for smooth in (True, False)
    )
    return {
        "model": predictor.bundle.manifest.get("model"),
        "people": sorted({recording.subject for recording in recordings}, key=int),
        "recordings": len(recordings),
        "labelled_s": len(smoothed) / recordings[0].rate_hz,
        "uci_har_test_windows": len(test),
        "window_accuracy": window_accuracy,
        "timeline_accuracy": float(smoothed.mean()),
        "timeline_accuracy_unsmoothed": float(unsmoothed.mean()),
        "points_lost": 100 * (window_accuracy - float(smoothed.mean())),
    }


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    print(json.dumps(measure(*sys.argv[1:]), indent=1))
