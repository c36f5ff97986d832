"""Three models on two sets of wrists, in three folds by person. The same command again resumes.

python -m experiments.benchmarks.wrists [--out runs/wrists] [--jobs N] [--data NAME...] [--models NAME...]

It ends by writing the results into docs/bench.md; `--data` with no name does only that.
"""

import argparse
import logging
import re
from pathlib import Path

import numpy as np

import har_tf
from har_tf.evaluation.scoring import open_runs
from har_tf.files import read_json, write_json, write_text

RESULTS, PAGE = Path("experiments/results/benchmarks"), Path("docs/bench.md")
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


def measure(name: str, models: list[str], out: Path, jobs: int | None) -> dict:
    windows = har_tf.load(name, preparation=DATA[name], window=WINDOW, hop=WINDOW)
    result = har_tf.cross_validate(models, windows, out, SPLIT, epochs=EPOCHS, jobs=jobs)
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
        "training": {model: training(out / model) for model in models},
        "accuracy_by_person": scores.to_dict(),
    }


def section(name: str, root: Path) -> str:
    path = RESULTS / f"wrists-{name}.json"
    if not (root / path).exists():
        return f"`{name}:{DATA[name]}` has not been measured."
    result = read_json(root / path, "measure it again")
    count, window, channels = result["shape"]
    heading = (
        f"**`{result['data']}`**: {count:,} windows of {window / result['rate_hz']:g} s at {result['rate_hz']:g} Hz, "
        f"{channels} channels, {result['classes']} classes ([JSON](../{path.as_posix()}))."
    )
    missing = [f"`{model}` has not been measured." for model in MODELS if model not in result["training"]]
    return " ".join([heading, *missing]) + f"\n\n{result['markdown'].strip()}"


def page(root: Path = Path()) -> str:
    """docs/bench.md, with the saved results between its two marks."""
    sections = "\n\n".join(section(name, root) for name in DATA)
    region = re.compile(r"(?<=<!-- wrists -->\n).*(?=<!-- /wrists -->)", re.DOTALL)
    return region.sub(lambda _: f"\n{sections}\n\n", (root / PAGE).read_text(encoding="utf-8"))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=Path("runs/wrists"))
    parser.add_argument("--jobs", type=int)
    parser.add_argument("--data", nargs="*", choices=DATA, default=DATA)
    parser.add_argument("--models", nargs="+", choices=MODELS, default=MODELS)
    arguments = parser.parse_args()
    logging.basicConfig(level=logging.INFO, format="%(message)s")
    for data_set in arguments.data:
        measured = measure(data_set, arguments.models, arguments.out / data_set, arguments.jobs)
        write_json(RESULTS / f"wrists-{data_set}.json", measured)
    write_text(PAGE, page())
