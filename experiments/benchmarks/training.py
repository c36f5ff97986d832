"""PerceptionNet ensemble training beside stock Keras, in windows a second. Speed only: the windows are noise."""

import json
import os
import resource
import subprocess
import sys
import tempfile
import time

import numpy as np

from experiments.benchmarks.reference_kernels import noise
from har_tf.data.splits import Split
from har_tf.machine import usable_cores
from har_tf.runtime import load_tensorflow, trains_in_bfloat16

TRAINING, VALIDATION = 6249, 1103  # UCI HAR's sizes
# Per training window, forward and backward: what the spectral form multiplies and adds, counted from its matrix shapes.
SPECTRAL_MFLOP = 42


def spectral_dtype() -> str:
    return "bfloat16" if trains_in_bfloat16() else "float32"


def measure(scale: int = 1, epochs: int = 6) -> dict:
    ours = _ensemble(scale, epochs)
    stock, peak = (float(_in_fresh_process(task)) for task in ("stock", "peak"))
    return {
        **ours,
        "stock_keras_windows_per_s": round(stock),
        "times_stock_keras": round(ours["windows_per_s"] / stock, 2),
        "matrix_product_peak_gflops": round(peak),
        "share_of_peak": round(ours["windows_per_s"] * SPECTRAL_MFLOP / 1000 / peak, 2),
    }


def _ensemble(scale: int, epochs: int) -> dict:
    """What `har-tf train perceptionnet --runs CORES` does. The first epoch, which traces and compiles, is left out."""
    from har_tf.training.train import train

    rows, training = np.arange((TRAINING + VALIDATION) * scale), TRAINING * scale
    split = Split("noise", rows[:training], rows[training:], rows[:0], "noise", leaky=False)
    with tempfile.TemporaryDirectory() as folder:
        run = train("perceptionnet", noise(len(rows)), folder, split=split, runs=max(2, usable_cores()), epochs=epochs)
        seconds = [np.mean([e["seconds"] for e in run.record(m)["history"][1:]]) for m in range(run.settings.runs)]
    peak_bytes = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return {
        "training_windows": training,
        "products": spectral_dtype(),
        "workers": len(seconds),
        "windows_per_s": round(sum(training / each for each in seconds)),
        "seconds_an_epoch": round(float(np.mean(seconds)), 1),
        "worker_peak_gb": round(peak_bytes / 1e9, 2),
    }


def _in_fresh_process(task: str) -> str:
    """With TensorFlow's own defaults, not the ones that har-tf sets."""
    environment = {name: value for name, value in os.environ.items() if name != "TF_ENABLE_ONEDNN_OPTS"}
    command = [sys.executable, "-m", "experiments.benchmarks.training", task]
    return subprocess.run(command, env=environment, capture_output=True, text=True, check=True).stdout


def _stock_keras() -> float:
    """`model.fit` on the same network, time on the height axis, on all cores, with no validation or checkpoints."""
    import keras

    from har_tf import models

    windows = noise(TRAINING)
    model = models.build("perceptionnet", windows)
    model.compile(keras.optimizers.Adadelta(1.0, 0.95, 1e-8), "sparse_categorical_crossentropy")
    ends: list[float] = []
    timer = keras.callbacks.LambdaCallback(on_epoch_end=lambda *_: ends.append(time.perf_counter()))
    model.fit(windows.x, windows.y, batch_size=64, epochs=3, verbose=0, callbacks=[timer])
    return TRAINING / float(np.diff(ends).mean())


def matrix_product_peak(dtype: str) -> float:
    load_tensorflow()
    import tensorflow as tf

    matrix, seconds = tf.cast(tf.random.normal([2048, 2048]), dtype), []
    for _ in range(8):
        started = time.perf_counter()
        (matrix @ matrix).numpy()
        seconds.append(time.perf_counter() - started)
    return 2 * 2048**3 / min(seconds) / 1e9


if __name__ == "__main__":
    tasks = {
        "stock": _stock_keras,
        "peak": lambda: matrix_product_peak(spectral_dtype()),
        "tenfold": lambda: _ensemble(10, 2),
        "all": measure,
    }
    print(json.dumps(tasks[sys.argv[1] if sys.argv[1:] else "all"]()))
