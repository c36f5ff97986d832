"""Rebuild the pretrained bundles, after measuring the same recipe on each data set in turn with that set left out.

python -m experiments.pretrained --out runs/pretrained [--dsads PATH] [--publish]
"""

import argparse
import logging
import shutil
from pathlib import Path

import numpy as np
from scipy.spatial.transform import Rotation
from sklearn.metrics import accuracy_score, f1_score

import har_tf
from experiments.pretrained import cards, corpus
from har_tf.data.splits import Split
from har_tf.files import atomic_folder, write_json
from har_tf.inference.bundle import PRETRAINED
from har_tf.training.train import carry_out, plan

DATA_SETS = ("uci-har", "usc-had", "dsads")
BUNDLES = {"acc-gyro": ["acc", "gyro"], "acc": ["acc"]}
WINDOWS, EPOCHS, SEED = 70_000, 5, 0
# The corpus is varied before training, where the gyroscope is at hand even for the model that takes none.
OPTIONS = {
    **{"orientation": "any", "widths": [32, 48, 64, 64, 64], "kernel": 7, "strided": 2, "weight_decay": 0.05},
    **{"rotation": 0, "pace": 0, "amplitude": 0},
}
RESULTS = Path(__file__).parents[1] / "results" / "benchmarks" / "pretrained.json"


def train_both(bouts: list[corpus.Bout], folder: Path, jobs: int | None) -> dict[str, har_tf.Run]:
    windows = corpus.varied_windows(bouts, WINDOWS, SEED)
    rows = np.arange(len(windows))
    split = Split("all", rows, rows[:0], rows[:0], "everyone is trained on")
    plans = [
        plan(
            "compact", windows, folder / name, split=split, epochs=EPOCHS, seed=SEED, channels=sensors, options=OPTIONS
        )
        for name, sensors in BUNDLES.items()
    ]
    return dict(zip(BUNDLES, carry_out(plans, jobs=jobs), strict=True))


def score(run: har_tf.Run, unseen: har_tf.Windows) -> dict:
    guesses = run.classifier(0).outputs(unseen.select(run.windows.channel_names).x).probabilities.argmax(axis=1)
    right, present = guesses == unseen.y, np.unique(unseen.y)
    return {
        "windows": len(unseen),
        "accuracy": round(accuracy_score(unseen.y, guesses), 4),
        "macro_f1": round(f1_score(unseen.y, guesses, labels=present, average="macro"), 4),
        "recall": {unseen.labels[label]: round(right[unseen.y == label].mean(), 4) for label in present},
        "by_position": {
            str(p).split()[1]: round(right[unseen.recording == p].mean(), 4) for p in np.unique(unseen.recording)
        },
    }


def changed_by_rotation(bundle: har_tf.Bundle, windows: har_tf.Windows) -> float:
    """The share of the int8 file's labels that change when every window is turned at random."""
    x, predictor = windows.select(bundle.channel_names).x, har_tf.Predictor(bundle)
    turned = x.reshape(len(x), -1, 3) @ Rotation.random(len(x), rng=SEED).as_matrix()
    before, after = (predictor.predict(each).argmax(axis=1) for each in (x, turned.reshape(x.shape)))
    return round(float((before != after).mean()), 4)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, required=True, help="for run folders and the new bundles")
    parser.add_argument("--jobs", type=int)
    parser.add_argument(
        "--publish", action="store_true", help="replace the package's bundles and the committed figures"
    )
    for name in DATA_SETS:
        parser.add_argument(f"--{name}", dest=name, default=name, metavar="PATH")
    arguments = parser.parse_args()
    places = {name: getattr(arguments, name) for name in DATA_SETS}
    bouts = corpus.read_bouts(places)
    partial = [name for name in DATA_SETS if har_tf.load(places[name]).origin.partial]

    figures = {name: {"left_out": {}} for name in BUNDLES}
    for left_out in DATA_SETS:
        unseen = corpus.plain_windows([bout for bout in bouts if bout.data_set == left_out])
        others = [bout for bout in bouts if bout.data_set != left_out]
        for name, run in train_both(others, arguments.out / f"without-{left_out}", arguments.jobs).items():
            figures[name]["left_out"][left_out] = score(run, unseen)
            print(name, "without", left_out, figures[name]["left_out"][left_out], flush=True)

    for name, run in train_both(bouts, arguments.out / "all", arguments.jobs).items():
        bundle = har_tf.export_bundle(
            run,
            arguments.out / "bundles" / name,
            card=cards.sections(figures[name]["left_out"], partial),
            test_windows=cards.synthetic_windows()[:, :, : len(run.windows.channels)],
            force=True,
        )
        figures[name] |= {
            "bytes": len(bundle.model_bytes),
            "changed_by_rotation": changed_by_rotation(bundle, corpus.plain_windows(bouts)),
        }
        if arguments.publish:
            with atomic_folder(PRETRAINED / name) as scratch:
                shutil.copytree(bundle.path, scratch, dirs_exist_ok=True)
    method = {
        "command": "make pretrained",
        "training_windows": WINDOWS,
        "epochs": EPOCHS,
        "seed": SEED,
        "partial": partial,
    }
    write_json(RESULTS if arguments.publish else arguments.out / RESULTS.name, method | figures)


if __name__ == "__main__":
    logging.basicConfig(level=logging.INFO, format="%(message)s")
    main()
