"""The image layers beside pyts, in full-size windows a second, on the same batches of noise."""

import json
import time
from collections.abc import Callable

import numpy as np

from experiments.benchmarks.steps import noise
from har_tf.runtime import load_tensorflow

WINDOWS, BATCH = 1024, 64


def measure() -> dict:
    load_tensorflow()
    import tensorflow as tf
    from pyts import image

    from har_tf.layers.pairwise import GramianAngularField, RecurrencePlot

    batches = np.split(noise(WINDOWS).x, WINDOWS // BATCH)
    as_rows = [np.ascontiguousarray(batch.transpose(0, 2, 1)).reshape(-1, batch.shape[1]) for batch in batches]
    figures = {}
    for name, layer, transformer in (
        ("gaf", GramianAngularField(), image.GramianAngularField()),
        ("recurrence", RecurrencePlot(), image.RecurrencePlot()),
    ):
        ours, theirs = _speed(tf.function(layer), batches), _speed(transformer.fit_transform, as_rows)
        figures[name] = {"windows_per_s": ours, "pyts_windows_per_s": theirs, "times_pyts": round(ours / theirs, 1)}
    return figures


def _speed(transform: Callable, batches: list) -> int:
    """The best of three passes, since the first one compiles."""
    seconds = []
    for _ in range(3):
        started = time.perf_counter()
        for batch in batches:
            transform(batch)
        seconds.append(time.perf_counter() - started)
    return round(WINDOWS / min(seconds))


if __name__ == "__main__":
    print(json.dumps(measure()))
