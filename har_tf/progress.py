"""Progress of one long step, on standard error: a bar in a terminal, an occasional line in a log."""

import logging
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

QUIET_S = 2.0  # quick work says nothing
_SECONDS_BETWEEN_LINES = 10.0
log = logging.getLogger(__name__)


@contextmanager
def progress(title: str, total: float, bar: bool = True) -> Iterator[Callable[[float], None]]:
    """Yield a function to call with the size of each finished piece. No `bar` leaves room for the pieces' own."""
    if bar and sys.stderr is not None and sys.stderr.isatty():
        yield from _bar(title, total)
    else:
        yield from _lines(title, total)


def _bar(title: str, total: float) -> Iterator[Callable[[float], None]]:
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeRemainingColumn

    columns = TextColumn("{task.description}", markup=False), BarColumn(20), TaskProgressColumn(), TimeRemainingColumn()
    bar = Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False)
    task, due = bar.add_task(title, total=total), time.monotonic() + QUIET_S

    def advance(amount: float) -> None:
        bar.advance(task, amount)
        if time.monotonic() >= due:
            bar.start()

    try:
        yield advance
    finally:
        if bar.live.is_started:
            bar.stop()


def _lines(title: str, total: float) -> Iterator[Callable[[float], None]]:
    done, due = 0.0, time.monotonic() + QUIET_S

    def advance(amount: float) -> None:
        nonlocal done, due
        done += amount
        if time.monotonic() >= due and done < total:
            log.info("[%3.0f%%] %s", 100 * done / total, title)
            due = time.monotonic() + _SECONDS_BETWEEN_LINES

    yield advance
