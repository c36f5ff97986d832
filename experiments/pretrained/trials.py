"""Every network that is trained: each bundle itself, and its recipe without a data set or without the test people."""

import logging
import multiprocessing
import os
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

from threadpoolctl import threadpool_limits

from experiments.pretrained import corpus, exercises, gaits, scoring
from experiments.pretrained.corpus import CC_BY, DATA_SETS, Bout
from experiments.pretrained.network import Job, build_bundle
from experiments.pretrained.takes import CREDITS
from har_tf.files import read_json, write_json

# name -> its sensors, and the data sets that it learns from
BUNDLES = {
    "anywhere": (("acc",), (*DATA_SETS, *CREDITS)),
    "anywhere-cc-by": (("acc",), CC_BY),
    "anywhere-gyro": (("acc", "gyro"), (*DATA_SETS, *CREDITS)),
}
WINDOWS, SEEDS = 2_400_000, (0, 1)  # the first seed's network is the one that ships
WHOLE, _HALF, _NO_SELFBACK_OR_WISDM = "all", "without-test-people", "without-selfback-or-wisdm-2019"
# Each small data set is left out together with a large one of other activities or places, which halves the training.
_LEFT_OUT_WITH = {
    **{"uci-har": "gym-counts", "usc-had": "physio", "dsads": "utd-mhad"},
    **{"selfback": "brajdic-steps", "wisdm-2019": "mex"},
}
# Otherwise glibc hands each step's arrays back to the system, and a worker can spend half of its time in page faults.
_KEEP_FREED_MEMORY = {
    "MALLOC_TRIM_THRESHOLD_": str(2**30),
    "MALLOC_MMAP_THRESHOLD_": str(2**25),
    "MALLOC_TOP_PAD_": str(2**26),
}


def trials(name: str, bouts: Sequence[Bout]) -> Iterator[tuple[str, set[tuple[str, str]]]]:
    """Each network of a bundle's recipe: its folder's name, and the people whom it may not learn from."""
    sensors, data_sets = BUNDLES[name]
    people = {bout.person for bout in bouts}
    barred = {person for person in people if person[0] not in data_sets}
    yield WHOLE, barred
    for data_set in [each for each in DATA_SETS if each in data_sets]:
        if any(bout.has_gyro or "gyro" not in sensors for bout in bouts if bout.data_set == data_set):
            left_out = data_set, _LEFT_OUT_WITH.get(data_set)
            yield f"without-{data_set}", barred | {person for person in people if person[0] in left_out}
    if data_sets == CC_BY:
        yield _NO_SELFBACK_OR_WISDM, barred | {person for person in people if person[0] in ("selfback", "wisdm-2019")}
    else:
        yield _HALF, barred | corpus.test_people(bouts)


def measure(job: Job, unmet: dict[str, list[Bout]]) -> dict[str, list[scoring.Row]]:
    """Train, export and score one network, unless that is done."""
    show_progress()
    path = job.folder.with_suffix(".json")
    if not path.exists():
        with threadpool_limits(1):  # each core has a network of its own
            bundle = build_bundle(job)
            write_json(path, {group: scoring.score(bundle, bouts) for group, bouts in unmet.items()})
    return read_json(path, "delete it")


def measure_all(names: Sequence[str], bouts: list[Bout], out: Path, windows: int, jobs: int) -> dict[str, Any]:
    """For each bundle, the rows of its left-out data sets (test and development people) and of its held-out people."""
    taught, pending = [*bouts, *gaits.simulated(bouts, SEEDS[0]), *exercises.made_up(SEEDS[0])], {}
    os.environ.update(_KEEP_FREED_MEMORY)  # for the workers
    with ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"), max_tasks_per_child=1) as pool:
        for name in names:
            sensors, _ = BUNDLES[name]
            for seed in SEEDS:
                for trial, barred in trials(name, bouts):
                    groups = _to_score(bouts, name, trial, barred)
                    if seed == SEEDS[0] or groups.get("left_out") or groups.get("without_selfback"):
                        folder = out / trial / (name if seed == SEEDS[0] else f"{name}-seed-{seed}")
                        job = Job(folder, sensors, [b for b in taught if b.person not in barred], windows, seed)
                        pending[name, seed, trial] = pool.submit(measure, job, groups)
    figures = {name: {} for name in names}
    for (name, seed, _), future in pending.items():
        for group, rows in future.result().items():
            figures[name].setdefault(group, []).extend(row | {"seed": seed} for row in rows)
    return figures


def _to_score(bouts: Sequence[Bout], name: str, trial: str, barred: set[tuple[str, str]]) -> dict[str, list[Bout]]:
    """A data set that the recipe never uses is scored by its whole network."""
    unmet = [bout for bout in bouts if bout.person in barred]
    if trial == _HALF:
        return {"held_out_people": unmet}
    tested, unused = corpus.test_people(bouts), [bout for bout in unmet if bout.data_set not in BUNDLES[name][1]]
    if trial == _NO_SELFBACK_OR_WISDM:  # the unused data sets have no stairs from a wrist or a pocket
        return {"without_selfback": [b for b in unmet if b.data_set == "wisdm-2019" and b.person not in tested]}
    scored = [bout for bout in unmet if trial == WHOLE or bout.data_set in BUNDLES[name][1]]
    groups = {
        "left_out": [bout for bout in scored if bout.person in tested],
        "development": [bout for bout in scored if bout.person not in tested],
    }
    # What it would cost to do without SelfBACK, whose terms are unclear.
    if trial == "without-selfback" and unused:
        groups["without_selfback"] = [bout for bout in unused if bout.person not in tested]
    return groups


def show_progress() -> None:
    logging.basicConfig(level=logging.INFO, format="%(message)s")
    logging.getLogger("har_tf.progress").setLevel(logging.WARNING)
