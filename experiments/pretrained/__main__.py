"""Rebuild the pretrained bundles, and measure their recipe on data sets and people that it has not met.

python -m experiments.pretrained --out runs/pretrained --takes FOLDER [--dsads PATH] [--only NAME] [--publish]

The same command resumes. After a change to the recipe, give another --out.
"""

import argparse
import shutil
from pathlib import Path

import numpy as np

import har_tf
from experiments.pretrained import cards, corpus, scoring, takes
from experiments.pretrained.corpus import DATA_SETS
from experiments.pretrained.trials import BUNDLES, SEEDS, WHOLE, WINDOWS, measure_all, show_progress
from experiments.pretrained.varied import Varied
from har_tf import datasets
from har_tf.errors import InputError
from har_tf.files import atomic_folder, read_json, write_json, write_text
from har_tf.inference.bundle import CARD_FILE, PRETRAINED
from har_tf.machine import usable_cores

RESULTS = Path(__file__).parents[1] / "results" / "benchmarks" / "pretrained.json"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--out", type=Path, required=True, help=f"for every network; the new bundles go in {WHOLE}/")
    parser.add_argument("--takes", type=Path, required=True, help="the folder of the five small data sets")
    parser.add_argument("--only", action="append", choices=BUNDLES, help="leave the other bundles as they are")
    parser.add_argument("--jobs", type=int, default=usable_cores())
    parser.add_argument("--windows", type=int, default=WINDOWS, help="how many each network learns from")
    parser.add_argument(
        "--publish", action="store_true", help="replace the package's bundles and the committed figures"
    )
    for name in DATA_SETS:
        parser.add_argument(f"--{name}", dest=name, default=name, metavar="PATH")
    arguments = parser.parse_args()
    show_progress()
    paths = {name: getattr(arguments, name) for name in DATA_SETS}
    bouts = [*takes.read_takes(arguments.takes), *corpus.read_bouts(paths)]
    names, results = arguments.only or list(BUNDLES), RESULTS if arguments.publish else arguments.out / RESULTS.name
    earlier = read_json(results, "delete it")["bundles"] if results.exists() else {}
    figures = {
        **{"command": "make pretrained", "training_windows": arguments.windows, "seeds": SEEDS},
        "partial": [name for name in DATA_SETS if datasets.load(paths[name]).origin.partial],
        "bundles": earlier | measure_all(names, bouts, arguments.out, arguments.windows, arguments.jobs),
    }
    some_windows, _ = Varied(bouts).draw(10_000, np.random.default_rng(0))
    for name in names:
        bundle = har_tf.Bundle.open(arguments.out / WHOLE / name)
        figures["bundles"][name] |= {
            "commit": bundle.manifest["training"]["commit"],
            "data_sets": BUNDLES[name][1],
            "bytes": len(bundle.model_bytes),
            "changed_by_rotation": scoring.changed_by_rotation(bundle, some_windows),
            "noise_called_other": scoring.noise_called_other(bundle),
        }
        write_text(bundle.path / CARD_FILE, cards.card(bundle, figures))
        if arguments.publish:
            with atomic_folder(PRETRAINED / name) as scratch:
                shutil.copytree(bundle.path, scratch, dirs_exist_ok=True)
    write_json(results, figures)
    print(cards.comparison(figures))


if __name__ == "__main__":
    try:
        main()
    except InputError as error:
        raise SystemExit(str(error)) from None
