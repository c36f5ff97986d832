"""Training members on this machine, side by side in worker processes when there are cores for that."""

import json
import os
import queue
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import ExitStack, suppress
from functools import partial
from typing import IO

import psutil

from har_tf.errors import InputError
from har_tf.runtime import gpu_count, limit_threads, usable_cores
from har_tf.training.member import train_member
from har_tf.training.progress import Task, Tracker
from har_tf.training.schemes import Progress

_BYTES_A_WORKER = 2 * 2**30


def threads_for(tasks: Sequence[Task]) -> int:
    """Threads change the order of sums, so their count must depend neither on --jobs nor on how much is left to do."""
    return max(1, usable_cores() // sum(run.settings.runs for run in {task.run for task in tasks}))


def train_locally(tasks: Sequence[Task], tracker: Tracker, jobs: int | None = None) -> None:
    """Several single-threaded processes beat one process with several threads, so members come first."""
    cores, gpus = usable_cores(), gpu_count()
    affordable = max(1, psutil.virtual_memory().available // _BYTES_A_WORKER)
    workers = min(len(tasks), jobs or gpus or min(cores, affordable))
    threads = threads_for(tasks)
    if workers == 1:
        limit_threads(threads)
        for task in tasks:
            train_member(task.run, task.member, partial(tracker.update, task))
            tracker.finish(task)
        return

    with ThreadPoolExecutor(workers) as pool, ExitStack() as processes:
        idle: queue.Queue[_Worker] = queue.Queue()
        for index in range(workers):
            log = processes.enter_context(tempfile.TemporaryFile())
            worker = _Worker(threads, index % gpus if gpus > 1 else None, log)
            processes.callback(worker.stop)
            idle.put(worker)
        processes.callback(pool.shutdown, wait=False, cancel_futures=True)

        def carry_out(task: Task) -> None:
            worker = idle.get()
            try:
                worker.train(task, partial(tracker.update, task))
            finally:
                idle.put(worker)
            tracker.finish(task)

        for future in as_completed([pool.submit(carry_out, task) for task in tasks]):
            future.result()


class _Worker:
    def __init__(self, threads: int, gpu: int | None, log: IO[bytes]) -> None:
        environment = dict(os.environ)
        if gpu is not None:
            visible = environment.get("CUDA_VISIBLE_DEVICES")
            environment["CUDA_VISIBLE_DEVICES"] = visible.split(",")[gpu] if visible else str(gpu)
        self._log = log
        self._process = subprocess.Popen(
            [sys.executable, "-m", "har_tf.training.executors.worker", str(threads)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=log,
            env=environment,
            text=True,
        )

    def train(self, task: Task, progress: Progress) -> None:
        assert self._process.stdin and self._process.stdout
        with suppress(BrokenPipeError):
            print(json.dumps([str(task.run.folder.absolute()), task.member]), file=self._process.stdin, flush=True)
        for line in self._process.stdout:
            message = json.loads(line)
            if "error" in message:
                raise InputError(message["error"])
            if "done" in message:
                return
            progress(message["share"], message["text"])
        status = self._process.wait()
        self._log.seek(0)
        said = self._log.read().decode(errors="replace").strip().splitlines()
        cause = said[-1][:200] if status > 0 and said else f"signal {-status}; out of memory?"
        raise InputError(
            f"The process training {task} died ({cause}); repeat the command to resume, perhaps with --jobs 1."
        )

    def stop(self) -> None:
        """Every finished epoch is already on disk."""
        self._process.kill()
        self._process.wait()
        assert self._process.stdin
        with suppress(OSError):
            self._process.stdin.close()
