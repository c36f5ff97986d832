"""Ten members of each network on JAX, beside stock Keras on the same GPU: python -m experiments.benchmarks.gpu

Stock Keras is `model.fit` on Keras's JAX back end, on arrays, with no augmentation and with its LSTMs not unrolled. It
trains one member at a time, so ten take ten times as long. Neither side validates, and the windows are noise.

Each network has a process of its own. Several compile at once, and then they are timed in turn while the others wait.
"""

import argparse
import multiprocessing
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from dataclasses import replace
from importlib.metadata import version
from pathlib import Path
from statistics import geometric_mean, median

from experiments.benchmarks.steps import network_names, noise
from har_tf import models
from har_tf.files import write_json
from har_tf.machine import describe_machine, usable_cores
from har_tf.provenance import commit
from har_tf.runtime import load_jax

SAVED = Path("experiments/results/benchmarks/gpu.json")
MEMBERS, TURNS = 10, 3
_prepared: dict = {}  # in a network's own process


def measure(names: list[str], windows: int, at_once: int) -> dict:
    networks = {}
    for start in range(0, len(names), at_once):
        with ExitStack() as stack:
            processes = {
                name: stack.enter_context(ProcessPoolExecutor(1, multiprocessing.get_context("spawn")))
                for name in names[start : start + at_once]
            }
            for prepared in [process.submit(_prepare, name, windows) for name, process in processes.items()]:
                prepared.result()
            for name, process in processes.items():
                networks[name] = process.submit(_timed).result()
                print(name, networks[name], file=sys.stderr)
    others = [row["times_stock_keras"] for name, row in networks.items() if name != "perceptionnet"]
    return {
        "device": [row.pop("device") for row in networks.values()][-1],
        "machine": describe_machine(),
        "commit": commit(),
        "versions": {package: version(package) for package in ("jax", "keras")},
        "members": MEMBERS,
        "windows": f"{windows} of 128 x 6",
        "networks_compiling_at_once": at_once,
        "geometric_mean_without_perceptionnet": round(geometric_mean(others), 2) if others else None,
        "networks": networks,
    }


def table(figures: dict) -> str:
    lines = [
        "| Network | Precision | Step of ten members | Ten steps of stock Keras | Ratio "
        "| Compiling | Compiling stock Keras |",
        "| --- | --- | --- | --- | --- | --- | --- |",
    ]
    lines += [
        f"| `{name}` | {row['precision']} | {row['step_ms']:.2f} ms | {MEMBERS * row['stock_keras_step_ms']:.1f} ms "
        f"| {row['times_stock_keras']:.1f} | {row['compile_s']:.0f} s | {row['stock_keras_compile_s']:.0f} s |"
        for name, row in figures["networks"].items()
    ]
    return "\n".join(lines)


def _prepare(name: str, windows: int) -> None:
    """Build both sides and run the first epoch of each, which compiles it."""
    load_jax()
    from har_tf.training.checkpoint import FitState
    from har_tf.training.lesson import Lesson
    from har_tf.training.on_jax import device
    from har_tf.training.on_jax.group import Group
    from har_tf.training.schemes import Job

    preset, train = models.get(name), noise(windows)
    options = preset.resolve(changes={"settle_norms": False})
    job = Job(preset, options, train, train.take(train.y[:0]), 100, 0, Path(), lambda *_: None)
    with device.on_the_host():
        lesson = Lesson.of(preset.build(train, options), job)
        group = Group([replace(lesson, job=replace(job, seed=seed)) for seed in range(MEMBERS)], [FitState()] * MEMBERS)
    stock = preset.build(train, options)
    for layer in stock.layers:
        if hasattr(layer, "unroll"):
            layer.unroll = False  # Keras's default; only the export needs LSTMs unrolled
    stock.compile(preset.optimizer(options, 100 * lesson.steps), "sparse_categorical_crossentropy")

    def ours() -> None:
        group.learn([0] * MEMBERS)

    def theirs(epochs: int) -> list[float]:
        """When each epoch ended."""
        import keras

        ends: list[float] = []
        timer = keras.callbacks.LambdaCallback(on_epoch_end=lambda *_: ends.append(time.perf_counter()))
        stock.fit(train.x, train.y, options["batch_size"], epochs, verbose=0, callbacks=[timer])
        return ends

    _prepared.update(
        about={"device": device.name(), "precision": device.precision(preset), "batch_size": options["batch_size"]},
        steps=lesson.steps,
        ours=ours,
        theirs=theirs,
        first_ours=_seconds(group.compile) + _seconds(ours),
        first_theirs=_seconds(lambda: theirs(1)),
    )


def _timed() -> dict:
    ours = [_seconds(_prepared["ours"]) for _ in range(TURNS)]
    ends = _prepared["theirs"](TURNS + 1)  # from the end of the first epoch, so that the start of `fit` is left out
    theirs = [ends[turn + 1] - ends[turn] for turn in range(TURNS)]
    return _prepared["about"] | {
        "step_ms": round(1000 * median(ours) / _prepared["steps"], 3),
        "stock_keras_step_ms": round(1000 * median(theirs) / _prepared["steps"], 3),
        "times_stock_keras": round(MEMBERS * median(theirs) / median(ours), 2),
        "epoch_s": [round(seconds, 4) for seconds in ours],
        "stock_keras_epoch_s": [round(seconds, 4) for seconds in theirs],
        "compile_s": round(_prepared["first_ours"] - median(ours), 1),
        "stock_keras_compile_s": round(_prepared["first_theirs"] - median(theirs), 1),
    }


def _seconds(work: Callable) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", nargs="*", help="by default every network")
    parser.add_argument("--windows", type=int, default=6400, help="in an epoch")
    parser.add_argument(
        "--at-once", type=int, default=max(1, usable_cores() // 2), help="networks that compile together"
    )
    parser.add_argument("--out", type=Path, default=SAVED)
    arguments = parser.parse_args()
    measured = measure(arguments.models or network_names(), arguments.windows, arguments.at_once)
    write_json(arguments.out, measured)
    print(table(measured))
