"""Seconds and peak memory to read and window an hour, ten hours and a day of synthetic CSV: six channels at 50 Hz.

python -m experiments.benchmarks.reading
"""

import json
import multiprocessing
import resource
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from experiments.benchmarks.predicting import MINUTES, RATE_HZ, write_recording
from har_tf.runtime import describe_machine


def read_and_window(folder: Path) -> dict[str, float]:
    """What `train` does before it builds a model. Imports are left out of the time, but not of the memory."""
    import har_tf.recordings.labelled  # noqa: F401
    from har_tf import datasets

    started, cpu_started = time.perf_counter(), time.process_time()
    windows = datasets.load(folder)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return {
        "windows": len(windows),
        "wall_s": round(time.perf_counter() - started, 2),
        "cpu_s": round(time.process_time() - cpu_started, 2),
        "peak_mb": round(peak / 1e6),
    }


def measure() -> dict:
    """Each length is read in a new process. Call this from a small one, whose peak memory the new ones inherit."""
    runs = {}
    with tempfile.TemporaryDirectory() as scratch:
        for name in ("hour", "ten_hours", "day"):
            write_recording(Path(scratch, "recording.csv"), MINUTES[name])
            spans = (f"{60 * m},{60 * m + 600},{('slow', 'brisk')[m // 10 % 2]}\n" for m in range(0, MINUTES[name], 10))
            Path(scratch, "labels.csv").write_text("start,end,label\n" + "".join(spans))
            with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
                figures = process.submit(read_and_window, Path(scratch)).result()
            runs[name] = {"rows": MINUTES[name] * 60 * RATE_HZ, **figures}
    return {
        "machine": describe_machine(),
        "day_s": runs["day"]["wall_s"],
        "day_peak_mb": runs["day"]["peak_mb"],
        "ten_hours_over_one": round(runs["ten_hours"]["wall_s"] / runs["hour"]["wall_s"], 1),
        "runs": runs,
    }


if __name__ == "__main__":
    print(json.dumps(measure(), indent=1))
