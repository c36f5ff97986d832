"""From a recipe's row to run folders, with no member trained twice."""

import shutil
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from har_tf import models
from har_tf.data import splits
from har_tf.data.windows import Windows
from har_tf.errors import InputError
from har_tf.experiments.recipe import Row
from har_tf.files import atomic_folder
from har_tf.training.run import Run, Settings, claimed, is_run, open_or_create
from har_tf.training.train import Plan, plan


def plan_row(row: Row, windows: Windows, budget: str, folder: Path) -> list[Plan]:
    """One plan, or one for each fold."""
    preset = models.get(row.model)
    own, names = preset.budgets[budget], splits.folds(windows, row.split or preset.split)
    windows = windows.select(row.channels or preset.channels(windows.channels, preset.resolve(budget, row.at(budget))))
    plans = [
        plan(
            row.model,
            windows,
            folder if len(names) == 1 else folder / f"fold-{index}",
            split=name,
            budget=budget,
            runs=row.amount("runs", budget, own.runs),
            epochs=row.amount("epochs", budget, own.epochs),
            seed=row.seed,
            channels=windows.channel_names,
            options=row.at(budget),
        )
        for index, name in enumerate(names)
    ]
    for each in plans:
        if not len(getattr(each.split, row.part)):
            raise InputError(f"The split {each.split.name} has no {row.part} part; change the row's `split` or `part`.")
    return plans


def open_with_twins(planned: Plan, candidates: Iterable[Path], force: bool) -> Run:
    """Open the plan's run, and copy into it the members that a run with the same settings has finished."""
    with claimed(planned.folder):
        run = open_or_create(planned.folder, planned.settings, planned.windows, planned.split, force=force)
        for folder in candidates if run.unfinished() else ():
            twin = _twin(folder, run.settings)
            for member in run.unfinished() if twin else ():
                if twin and twin.record_file(member).exists():
                    with atomic_folder(run.member_folder(member)) as scratch:
                        unfinished = shutil.ignore_patterns(".partial-*", "checkpoint.npz")
                        shutil.copytree(twin.member_folder(member), scratch, ignore=unfinished, dirs_exist_ok=True)
    return run


def same_members(first: Settings, second: Settings) -> bool:
    return replace(first, runs=second.runs, budget=second.budget) == second


def _twin(folder: Path, settings: Settings) -> Run | None:
    try:
        return run if is_run(folder) and same_members((run := Run(folder)).settings, settings) else None
    except InputError:  # another row's damaged folder is that row's concern
        return None
