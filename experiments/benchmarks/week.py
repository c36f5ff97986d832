"""`har-tf predict` on a made-up week at 100 Hz, as an AX3's and an AX6's .cwa file, with dates, a CSV and a plot.

python -m experiments.benchmarks.week
"""

import csv
import json
import os
import tempfile
from collections import Counter
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path

import numpy as np

from experiments.benchmarks.predicting import minute_of_motion, run_predict
from har_tf.runtime import describe_machine
from tests.devices import write_cwa

RATE_HZ, DAYS, UNWORN_HOURS = 100, 7, (2, 3, 4)
TRUE_RATE_HZ = 99.7  # a device's clock strays, so the samples do not fall on the model's grid
DEVICES = {"ax3": 3, "ax6": 6}


def blocks(channels: int) -> Iterator[np.ndarray]:
    moving = minute_of_motion(RATE_HZ)[:, :channels]
    resting = np.random.default_rng(0).normal([0, 0, 9.81, 0, 0, 0], 0.02, (len(moving), 6))[:, :channels]
    for hour in range(24 * DAYS):
        for _ in range(6):
            yield np.tile(resting if hour % 24 in UNWORN_HOURS else moving, (10, 1))


def hours_labelled(timeline: Path) -> dict[str, float]:
    hours: Counter[str] = Counter()
    with timeline.open() as table:
        for row in csv.DictReader(table):
            length = datetime.fromisoformat(row["end"]) - datetime.fromisoformat(row["start"])
            hours["not_worn_h" if row["label"] == "not_worn" else "worn_h"] += length.total_seconds() / 3600
    return {name: round(total, 2) for name, total in hours.items()}


def measure() -> dict:
    runs = {}
    with tempfile.TemporaryDirectory() as scratch:
        recording, plot = Path(scratch, "week.cwa"), Path(scratch, "week.png")
        for device, channels in DEVICES.items():
            write_cwa(recording, blocks(channels), TRUE_RATE_HZ, datetime(2024, 3, 4))
            runs[device] = {
                "samples": DAYS * 86_400 * RATE_HZ,
                "file_mb": round(recording.stat().st_size / 1e6),
                **run_predict(recording, "--dates", "--plot", str(plot)),
                "load_average": round(os.getloadavg()[0], 1),  # above 1, other work has lengthened wall_s
                **hours_labelled(recording.with_name("timeline.csv")),
            }
    return {"machine": describe_machine(), "runs": runs}


if __name__ == "__main__":
    print(json.dumps(measure(), indent=1))
