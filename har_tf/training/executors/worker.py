"""A training process: reads jobs from standard input and reports on standard output, a line of JSON each.

It is started as a module, not by multiprocessing, so that users' scripts need no `__main__` guard.
It reads only between jobs: on Windows, importing SciPy hangs while another thread waits on standard input.
"""

import json
import os
import signal
import sys
import threading
import time
from contextlib import suppress
from typing import Any

import psutil

from har_tf.errors import InputError
from har_tf.runtime import load_tensorflow
from har_tf.training.member import train_member
from har_tf.training.run import Run

STARTED = "har-tf worker started\n"


def main(parent: int, threads: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides
    reports = os.fdopen(os.dup(1), "w", buffering=1)
    os.dup2(2, 1)  # whatever a library prints must not pass for a report

    def report(**message: Any) -> None:
        reports.write(json.dumps(message) + "\n")

    load_tensorflow(threads)
    threading.Thread(target=_end_with, args=(parent,), daemon=True).start()
    reports.write(STARTED)
    for line in sys.stdin:
        folder, member = json.loads(line)
        try:
            train_member(Run(folder), member, lambda share, text: report(share=share, text=text))
            report(done=True)
        except InputError as error:
            report(error=str(error))


def _end_with(pid: int) -> None:
    """When the parent has gone, however it went, its lock on the run has gone with it."""
    with suppress(psutil.NoSuchProcess):
        parent = psutil.Process(pid)
        while parent.is_running() and parent.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.1)
    os._exit(0)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
