"""Every network that is trained: each bundle itself, and its recipe without a data set or without the test people."""

import logging
import multiprocessing
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

from experiments.pretrained import corpus, limbs, scoring
from experiments.pretrained.corpus import CC_BY, DATA_SETS, Bout
from experiments.pretrained.network import Job, build_bundle
from har_tf.files import read_json, write_json

# name -> its sensors, and the data sets that it learns from
BUNDLES = {
    "anywhere": (("acc",), DATA_SETS),
    "anywhere-cc-by": (("acc",), CC_BY),
    "anywhere-gyro": (("acc", "gyro"), DATA_SETS),
}
WINDOWS, SEED = 2_400_000, 0
WHOLE, _HALF = "all", "without-test-people"


def trials(name: str, bouts: Sequence[Bout]) -> Iterator[tuple[str, set[tuple[str, str]]]]:
    """Each network of a bundle's recipe: its folder's name, and the people whom it may not learn from."""
    sensors, data_sets = BUNDLES[name]
    people = {bout.person for bout in bouts}
    barred = {person for person in people if person[0] not in data_sets}
    yield WHOLE, barred
    for data_set in data_sets:
        if any(bout.has_gyro or "gyro" not in sensors for bout in bouts if bout.data_set == data_set):
            yield f"without-{data_set}", barred | {person for person in people if person[0] == data_set}
    if data_sets == DATA_SETS:
        yield _HALF, barred | corpus.test_people(bouts)


def measure(job: Job, unmet: dict[str, list[Bout]]) -> dict[str, list[scoring.Row]]:
    """Train, export and score one network, unless that is done."""
    show_progress()
    path = job.folder.with_suffix(".json")
    if not path.exists():
        bundle = build_bundle(job)
        write_json(path, {group: scoring.score(bundle, bouts) for group, bouts in unmet.items()})
    return read_json(path, "delete it")


def measure_all(bouts: list[Bout], out: Path, windows: int, jobs: int) -> dict[str, dict[str, Any]]:
    """For each bundle, the rows of its left-out data sets (test and development people) and of its held-out people."""
    taught, tested, pending = [*bouts, *limbs.simulated(bouts, SEED)], corpus.test_people(bouts), {}
    with ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"), max_tasks_per_child=1) as pool:
        for name, (sensors, data_sets) in BUNDLES.items():
            for trial, barred in trials(name, bouts):
                # A data set that the recipe never uses is scored once, by its whole network.
                unmet = [b for b in bouts if b.person in barred and (trial == WHOLE or b.data_set in data_sets)]
                groups = {"held_out_people": unmet}
                if trial != _HALF:
                    groups = {
                        "left_out": [bout for bout in unmet if bout.person in tested],
                        "development": [bout for bout in unmet if bout.person not in tested],
                    }
                job = Job(out / trial / name, sensors, [b for b in taught if b.person not in barred], windows, SEED)
                pending[name, trial] = pool.submit(measure, job, groups)
    figures = {name: {} for name in BUNDLES}
    for (name, _), future in pending.items():
        for group, rows in future.result().items():
            figures[name].setdefault(group, []).extend(rows)
    return figures


def show_progress() -> None:
    logging.basicConfig(level=logging.INFO, format="%(message)s")
    logging.getLogger("har_tf.progress").setLevel(logging.WARNING)
