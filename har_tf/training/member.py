"""Train one member of a run. This is the unit of work that executors hand out."""

import time
from typing import Any

import numpy as np

from har_tf import models
from har_tf.files import atomic_file, write_json
from har_tf.runtime import describe_machine
from har_tf.training import schemes
from har_tf.training.run import Run
from har_tf.training.schemes import Classifier, Job, Outputs, Progress


def train_member(run: Run, member: int, progress: Progress) -> None:
    settings = run.settings
    job = Job(
        preset=models.get(settings.model),
        options=settings.options,
        train=run.part("train"),
        validation=run.part("validation"),
        epochs=settings.epochs,
        seed=settings.seed + member,
        folder=run.member_folder(member),
        progress=progress,
        start=run.start_file if settings.start_digest else None,
    )
    job.folder.mkdir(parents=True, exist_ok=True)
    started, cpu_started = time.perf_counter(), time.process_time()
    classifier, record = schemes.get(settings.scheme).fit(job)
    # A resumed fit did part of its work earlier, which only its history knows.
    epochs = [epoch for stage in (record, *record.get("stages", {}).values()) for epoch in stage.get("history", [])]
    times = {
        "seconds": max(time.perf_counter() - started, sum(epoch.get("seconds", 0) for epoch in epochs)),
        "cpu_seconds": max(time.process_time() - cpu_started, sum(epoch.get("cpu_seconds", 0) for epoch in epochs)),
    }
    if len(job.validation):
        _compute_outputs(run, member, "validation", classifier)
    if changes := _budget_changes(job, settings.budget):
        record |= {"budget_options": changes}
    write_json(run.record_file(member), {"seed": job.seed, "machine": describe_machine(), **times, **record})
    for finished in job.folder.rglob("checkpoint.npz"):
        finished.unlink()


def _budget_changes(job: Job, budget: str) -> dict[str, Any]:
    """The options in force that a short budget set, and the paper's does not."""
    full_size, own = job.preset.resolve("paper"), job.preset.budgets[budget].options
    return {name: value for name, value in own.items() if job.options[name] == value != full_size[name]}


def member_outputs(run: Run, member: int, part: str) -> Outputs:
    """A member's answers on a part of its run's split, computed once and then kept beside it."""
    path = run.member_folder(member) / f"{part}.npz"
    if not path.exists():
        _compute_outputs(run, member, part, run.classifier(member))
    with np.load(path) as saved:
        return Outputs(**saved)


def _compute_outputs(run: Run, member: int, part: str, classifier: Classifier) -> None:
    outputs = classifier.outputs(run.part(part).x)
    with atomic_file(run.member_folder(member) / f"{part}.npz") as scratch:
        np.savez(scratch, **{name: array for name, array in vars(outputs).items() if array is not None})
