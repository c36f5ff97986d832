"""A training process: reads jobs from standard input and reports on standard output, a line of JSON each.

It is started as a module, not by multiprocessing, so that users' scripts need no `__main__` guard.
"""

import json
import os
import queue
import signal
import sys
import threading
from typing import Any

from har_tf.errors import InputError
from har_tf.runtime import load_tensorflow
from har_tf.training.member import train_member
from har_tf.training.run import Run


def main(threads: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides
    reports = os.fdopen(os.dup(1), "w", buffering=1)
    os.dup2(2, 1)  # whatever a library prints must not pass for a report
    jobs: queue.Queue[str] = queue.Queue()

    def report(**message: Any) -> None:
        reports.write(json.dumps(message) + "\n")

    def listen() -> None:
        for line in sys.stdin:
            jobs.put(line)
        os._exit(0)  # the parent has gone, however it went, and its lock on the run with it

    threading.Thread(target=listen, daemon=True).start()
    load_tensorflow(threads)
    while True:
        folder, member = json.loads(jobs.get())
        try:
            train_member(Run(folder), member, lambda share, text: report(share=share, text=text))
            report(done=True)
        except InputError as error:
            report(error=str(error))


if __name__ == "__main__":
    main(int(sys.argv[1]))
