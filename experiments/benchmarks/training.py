"""A PerceptionNet ensemble on every core, in windows a second. Speed only: the windows are noise.

python -m experiments.benchmarks.training [tenfold]
"""

import json
import resource
import sys
import tempfile

import numpy as np

from experiments.benchmarks.steps import noise
from har_tf.data.splits import Split
from har_tf.machine import usable_cores
from har_tf.runtime import trains_in_bfloat16
from har_tf.training.train import train

TRAINING, VALIDATION = 6249, 1103  # UCI HAR's sizes


def measure(scale: int, epochs: int) -> dict:
    """What `har-tf train perceptionnet --runs CORES` does. The first epoch, which traces and compiles, is left out."""
    rows, training = np.arange((TRAINING + VALIDATION) * scale), TRAINING * scale
    split = Split("noise", rows[:training], rows[training:], rows[:0], "noise", leaky=False)
    with tempfile.TemporaryDirectory() as folder:
        run = train("perceptionnet", noise(len(rows)), folder, split=split, runs=max(2, usable_cores()), epochs=epochs)
        seconds = [np.mean([e["seconds"] for e in run.record(m)["history"][1:]]) for m in range(run.settings.runs)]
    peak_bytes = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return {
        "training_windows": training,
        "products": "bfloat16" if trains_in_bfloat16() else "float32",
        "workers": len(seconds),
        "windows_per_s": round(sum(training / each for each in seconds)),
        "seconds_an_epoch": round(float(np.mean(seconds)), 1),
        "worker_peak_gb": round(peak_bytes / 1e9, 2),
    }


if __name__ == "__main__":
    print(json.dumps(measure(scale=10, epochs=2) if sys.argv[1:] == ["tenfold"] else measure(scale=1, epochs=6)))
