"""Peak memory of `multi-stage` at full size. It holds as many noise windows as UCI HAR has, and learns from a few."""

import json
import resource
import sys
import tempfile

import numpy as np

import har_tf
from experiments.benchmarks.steps import noise

rows = np.arange(10_299)
split = har_tf.Split("noise", rows[:256], rows[256:320], rows[320:], "noise")
with tempfile.TemporaryDirectory() as folder:
    run = har_tf.train("multi-stage", noise(len(rows)), folder, split=split, budget="paper", epochs=2)
    record = run.record(0)
peak_bytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
speeds = {name: round(256 / stage["history"][-1]["cpu_seconds"]) for name, stage in record["stages"].items()}
print(
    json.dumps({"parameters": record["parameters"], "peak_gb": round(peak_bytes / 1e9, 2), "windows_per_cpu_s": speeds})
)
