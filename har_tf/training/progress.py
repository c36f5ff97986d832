"""Progress and time left on standard error: a bar in a terminal, an occasional line in a log."""

import logging
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

from har_tf.training.run import Run

_SECONDS_BETWEEN_LINES = 15
log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Task:
    run: Run
    member: int

    def __str__(self) -> str:
        return f"{self.run.folder.name} member {self.member}"


class Tracker:
    def __init__(self, tasks: Sequence[Task], bar: Progress) -> None:
        self._shares = dict.fromkeys(tasks, 0.0)
        self._untimed_shares: dict[Task, float] = {}
        may_stop = any(0 < t.run.settings.options.get("patience", 0) < t.run.settings.epochs for t in tasks)
        self._hedge = "at most about" if may_stop else "about"
        self._started = 0.0
        self._last_line = -float("inf")
        self._bar, self._row = bar, bar.add_task("starting", total=len(tasks))
        self._lock = threading.Lock()

    def update(self, task: Task, share: float, text: str) -> None:
        with self._lock:
            now = time.monotonic()
            # A task's first report includes start-up and, on resuming, old work: neither tells the pace.
            self._started = self._started or now
            self._untimed_shares.setdefault(task, share)
            self._shares[task] = share
            done = sum(self._shares.values())
            timed = done - sum(self._untimed_shares.values())
            left = ""
            if timed > 1e-9:
                left = f", {self._hedge} {_clock((now - self._started) / timed * (len(self._shares) - done))} left"
            self._bar.update(self._row, completed=done, description=f"{task}: {text}{left}")
            if self._bar.disable and now - self._last_line >= _SECONDS_BETWEEN_LINES:
                log.info("[%3.0f%%] %s: %s%s", 100 * done / len(self._shares), task, text, left)
                self._last_line = now

    def finish(self, task: Task) -> None:
        with self._lock:
            # The epochs that a stopping rule spares took no time.
            self._untimed_shares[task] = self._untimed_shares.get(task, 0.0) + 1.0 - self._shares[task]
            self._shares[task] = 1.0


@contextmanager
def tracking(tasks: Sequence[Task]) -> Iterator[Tracker]:
    console = Console(stderr=True)
    columns = BarColumn(bar_width=20), TaskProgressColumn(), TextColumn("{task.description}", markup=False)
    bar = Progress(*columns, console=console, transient=True, disable=not console.is_terminal)
    bar.start()
    try:
        yield Tracker(tasks, bar)
    finally:
        if not bar.disable:
            bar.stop()


def _clock(seconds: float) -> str:
    if seconds < 90:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 5400 else f"{seconds / 3600:.1f} h"
