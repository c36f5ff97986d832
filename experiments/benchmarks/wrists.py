"""Three models on two sets of wrists, in three folds by person. The same command again resumes.

python -m experiments.benchmarks.wrists [--out runs/wrists] [--jobs N]
"""

import argparse
import logging
from pathlib import Path

import numpy as np

import har_tf
from har_tf.evaluation.scoring import open_runs
from har_tf.files import write_json

RESULTS = Path("experiments/results/benchmarks")
DATA = {"selfback": "wrist", "wisdm-2019": "watch"}
MODELS = ("svm", "compact", "perceptionnet")
WINDOW, EPOCHS, SPLIT = 128, 40, "kfold:3"  # windows do not overlap, and keep each set's usual rate


def training(folder: Path) -> dict:
    """A model's settings and cost, and its validation accuracy by epoch, averaged over the folds."""
    runs = open_runs(folder)
    records = [run.record(0) for run in runs]
    curves = [[epoch["validation_accuracy"] for epoch in record.get("history", [])] for record in records]
    return {
        "options": runs[0].settings.options,
        "seed": runs[0].settings.seed,
        "cpu_seconds": round(sum(record["cpu_seconds"] for record in records)),
        "machine": records[0]["machine"],
        "validation_accuracy": np.mean(curves, axis=0).round(4).tolist(),
    }


def measure(name: str, out: Path, jobs: int | None) -> dict:
    windows = har_tf.load(name, preparation=DATA[name], window=WINDOW, hop=WINDOW)
    epochs = {"compact": EPOCHS, "perceptionnet": EPOCHS}
    result = har_tf.cross_validate(MODELS, windows, out, SPLIT, epochs=epochs, jobs=jobs)
    scores = result.scores.round(4).pivot(index="person", columns="model", values="accuracy")
    return {
        "command": "python -m experiments.benchmarks.wrists",
        "data": f"{name}:{DATA[name]}",
        "shape": list(windows.x.shape),
        "rate_hz": windows.rate_hz,
        "classes": len(windows.labels),
        "epochs": EPOCHS,
        "markdown": result.to_markdown(),  # as docs/bench.md shows it
        **result.to_json(),
        "training": {model: training(out / model) for model in MODELS},
        "accuracy_by_person": scores.to_dict(),
    }


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=Path("runs/wrists"))
    parser.add_argument("--jobs", type=int)
    arguments = parser.parse_args()
    logging.basicConfig(level=logging.INFO, format="%(message)s")
    for data_set in DATA:
        write_json(RESULTS / f"wrists-{data_set}.json", measure(data_set, arguments.out / data_set, arguments.jobs))
