"""From a model's name and windows to a finished run folder."""

import hashlib
import logging
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from har_tf import models
from har_tf.data import by_person, splits
from har_tf.data.splits import Split
from har_tf.data.windows import Windows
from har_tf.errors import InputError
from har_tf.models.preset import Options
from har_tf.training.executors.cluster import train_on_ray
from har_tf.training.executors.local import train_locally
from har_tf.training.progress import Task, tracking
from har_tf.training.run import Run, Settings, claimed, open_or_create

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Plan:
    """A run that has been checked but not yet written."""

    folder: Path
    settings: Settings
    windows: Windows
    split: Split
    start: Path | None = None


def plan(
    model: str,
    windows: Windows,
    out: str | Path,
    *,
    split: str | Split | None = None,
    budget: str = "standard",
    runs: int | None = None,
    epochs: int | None = None,
    seed: int = 0,
    channels: Sequence[str] | None = None,
    options: Options | None = None,
    start: Path | None = None,
) -> Plan:
    preset = models.get(model)
    resolved = preset.resolve(budget, {**(preset.fine_tuning if start else {}), **(options or {})})
    for name, value, least in (("runs", runs, 1), ("epochs", epochs, 1), ("seed", seed, 0)):
        if value is not None and not least <= value < 2**31:
            raise InputError(f"--{name} cannot be {value}; give a whole number from {least}.")
    windows = windows.select(channels or preset.channels(windows.channels, resolved))
    if by_person.is_chosen(resolved):
        windows = by_person.standardised(windows)
    if isinstance(split, Split):
        splits.check(windows, split)
    else:
        split = splits.make(windows, split or preset.split)
    if len(np.unique(windows.y[split.train])) < 2:
        raise InputError(f"The training part of {windows.origin} has fewer than two classes; label a second activity.")
    settings = Settings(
        model=model,
        scheme=preset.scheme,
        options=resolved,
        epochs=epochs or preset.budgets[budget].epochs_for(len(split.train), resolved),
        runs=runs or preset.budgets[budget].runs,
        seed=seed,
        split=split.name,
        data_digest=windows.digest()
        + _digest(repr([r.tolist() for r in (split.train, split.validation, split.test)]).encode()),
        budget=budget,
        start_digest=_digest(start.read_bytes()) if start else "",
    )
    return Plan(Path(out), settings, windows, split, start)


def carry_out(
    plans: Sequence[Plan],
    *,
    jobs: int | None = None,
    force: bool = False,
    ray: str | None = None,
    on_arrival: Callable[[], None] = lambda: None,
) -> list[Run]:
    """Train whatever is unfinished. The members of all plans share one pool of workers.

    With `ray` (an address, or `local`) the pool is a cluster, and `on_arrival` is called as each member comes back.
    """
    if jobs is not None and jobs < 1:
        raise InputError(f"--jobs cannot be {jobs}; give a whole number from 1.")
    with ExitStack() as locks:
        runs = []
        for each in plans:
            locks.enter_context(claimed(each.folder))
            runs.append(open_or_create(each.folder, each.settings, each.windows, each.split, each.start, force))
            log.info("%s", _describe(runs[-1]))
        tasks = [Task(run, member) for run in runs for member in run.unfinished()]
        if tasks:
            with tracking(tasks) as tracker:
                if ray is None:
                    train_locally(tasks, tracker, jobs)
                else:
                    train_on_ray(tasks, tracker, ray, jobs, on_arrival)
    return runs


def train(
    model: str,
    windows: Windows,
    out: str | Path,
    *,
    split: str | Split | None = None,
    budget: str = "standard",
    runs: int | None = None,
    epochs: int | None = None,
    seed: int = 0,
    channels: Sequence[str] | None = None,
    options: Options | None = None,
    jobs: int | None = None,
    force: bool = False,
    ray: str | None = None,
) -> Run:
    """Train a registry model into the run folder `out`, as `har-tf train` does. The same call again resumes it."""
    planned = plan(
        model,
        windows,
        out,
        split=split,
        budget=budget,
        runs=runs,
        epochs=epochs,
        seed=seed,
        channels=channels,
        options=options,
    )
    return carry_out([planned], jobs=jobs, force=force, ray=ray)[0]


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]


def _describe(run: Run) -> str:
    settings, split, left = run.settings, run.split, len(run.unfinished())
    if not left:
        return f"{run.folder} is already trained."
    verb = "Resuming" if (run.folder / "members").exists() else "Training"
    return (
        f"{verb} {settings.model} on {run.windows.origin}: {left} of {settings.runs} members to go, "
        f"{settings.epochs} epochs each.\n"
        f"Split: {split}; {len(split.train):,} training, {len(split.validation):,} validation, "
        f"{len(split.test):,} test windows."
    )
