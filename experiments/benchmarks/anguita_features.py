"""Correlate each Anguita-style feature with its released column, over the training windows of UCI HAR."""

import json

import numpy as np

from har_tf import datasets
from har_tf.classical import anguita
from har_tf.data import splits
from har_tf.datasets.uci_har import released_features


def compare(ours: np.ndarray, released: np.ndarray, names: list[str]) -> dict:
    correlations = np.array([np.corrcoef(a, b)[0, 1] for a, b in zip(ours.T, released.T, strict=True)])
    gravity, body = (names.index(f"t{signal}AccMag-mean()") for signal in ("Gravity", "Body"))
    return {
        "windows": len(ours),
        "median": round(float(np.median(correlations)), 4),
        "columns_above": {str(level): int((correlations > level).sum()) for level in (0.999, 0.99, 0.9)},
        "released_gravity_magnitude_copies_body": np.array_equal(
            released[:, gravity : gravity + 13], released[:, body : body + 13]
        ),
        "correlations": dict(zip(names, correlations.round(4).tolist(), strict=True)),
    }


def measure() -> dict:
    windows = datasets.load("uci-har")
    rows = splits.make(windows, "official+all").train
    ours = anguita.features(windows.x[rows], windows.channels, windows.rate_hz)
    return compare(ours, released_features()[1][rows], anguita.names(windows.channels))


if __name__ == "__main__":
    print(json.dumps(measure(), indent=1))
