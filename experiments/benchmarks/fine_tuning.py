"""Fine-tuning against training afresh, on a few minutes a class, scored on held-out people.

Each data set stands in for a user's own labels, and starts from the pretrained model that has never met it.

python -m experiments.benchmarks.fine_tuning PRETRAINED_RUNS [DSADS]     (after `make pretrained`)
"""

import json
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np

import har_tf
from har_tf.data.channels import triaxial
from har_tf.training.start import Start
from har_tf.training.train import carry_out, plan

SEEDS = 2


def few_minutes(windows: har_tf.Windows, minutes: int) -> har_tf.Split:
    """The first minutes of each class, from as few of the training people as will give them."""
    usual = har_tf.make_split(windows, "default+all")
    count = round(minutes * 60 * windows.rate_hz / windows.hop)
    by_person = usual.train[np.argsort(windows.subject[usual.train], kind="stable")]
    chosen = np.concatenate([by_person[windows.y[by_person] == label][:count] for label in np.unique(windows.y)])
    return replace(usual, name=f"{usual.name}, {minutes} min a class", train=np.sort(chosen))


def measure(pretrained_runs: Path, dsads: str = "dsads") -> list[dict]:
    results = []
    for name, place, position in (("usc-had", "usc-had", ""), ("dsads", dsads, "right_leg")):
        start = Start.open(pretrained_runs / f"without-{name}" / "acc-gyro")
        windows = har_tf.load(place, window=start.window, rate_hz=start.rate_hz)
        windows = windows.select([channel.name for channel in triaxial("acc", "gyro", position=position)])
        windows = replace(windows, channels=triaxial("acc", "gyro"))
        for minutes in (1, 5):
            split = few_minutes(windows, minutes)
            result = {
                "data": f"{windows.origin} {position}".strip(),
                "classes": len(windows.labels),
                "split": str(split),
            }
            result["training_people"] = len(set(windows.subject[split.train]))
            for way, network in (("afresh", None), ("fine_tuned", start.network_file)):
                folder = pretrained_runs / "fine-tuning" / f"{name}-{minutes}-{way}"
                (run,) = carry_out([plan("compact", windows, folder, split=split, runs=SEEDS, start=network)], jobs=1)
                test = run.part("test")
                guesses = [run.classifier(seed).outputs(test.x).probabilities.argmax(axis=1) for seed in range(SEEDS)]
                result |= {"epochs": run.settings.epochs, way: [round(float((g == test.y).mean()), 4) for g in guesses]}
            results.append(result)
    return results


if __name__ == "__main__":
    print(json.dumps(measure(Path(sys.argv[1]), *sys.argv[2:]), indent=1))
