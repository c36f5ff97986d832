"""Where a training step's time goes, on one thread: python -m experiments.benchmarks.profiles [MODEL...]"""

import json
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable
from pathlib import Path

import numpy as np

from experiments.benchmarks.reference_kernels import training_step
from experiments.benchmarks.training import SPECTRAL_MFLOP, matrix_product_peak, spectral_dtype
from har_tf.runtime import describe_machine, load_tensorflow

SLOWEST = ("perceptionnet", "deepconvlstm", "cnn-imu", "cnn")
STEPS = 5
# The first kind whose word is in an op's type.
KINDS = {"LSTM": "LSTM", "Conv": "convolution", "MatMul": "matrix product", "Random": "random numbers"}
FUSED = "fused: optimiser, pooling"


def measure(names: list[str]) -> dict:
    load_tensorflow(threads=1)
    peaks, networks = {dtype: round(matrix_product_peak(dtype)) for dtype in ("float32", spectral_dtype())}, {}
    for name in names:
        model, batch, step = training_step(name)
        step()
        seconds = np.median([_timed(step) for _ in range(STEPS)])
        mflop = SPECTRAL_MFLOP if name == "perceptionnet" else _training_mflop(model)
        peak = peaks[spectral_dtype() if name == "perceptionnet" else "float32"]
        networks[name] = {
            "windows_per_s": round(batch / seconds),
            "mflop_a_window": mflop,
            "share_of_peak": round(batch * mflop / 1000 / seconds / peak, 2),
            "shares_of_step": _shares(step),
        }
    return {"machine": describe_machine(), "one_thread_peak_gflops": peaks, "networks": networks}


def _timed(step: Callable) -> float:
    started = time.perf_counter()
    step()
    return time.perf_counter() - started


def _training_mflop(model) -> int:
    """Each use of a weight is a multiplication and an addition, forward and for the two gradients."""
    uses = 0
    for layer in model.layers:
        places = np.prod((layer.input if hasattr(layer, "cell") else layer.output).shape[1:-1])
        uses += places * sum(np.prod(weight.shape) for weight in layer.weights if "kernel" in weight.name)
    return round(6 * int(uses) / 1e6)


def _shares(step: Callable) -> dict[str, float]:
    import tensorflow as tf
    from tensorflow.tsl.profiler.protobuf.xplane_pb2 import XSpace

    with tempfile.TemporaryDirectory() as folder:
        with tf.profiler.experimental.Profile(folder):
            whole = sum(_timed(step) for _ in range(STEPS))
        trace = XSpace.FromString(next(Path(folder).rglob("*.xplane.pb")).read_bytes())
    seconds: Counter[str] = Counter()
    for plane in trace.planes:
        for event in (event for line in plane.lines for event in line.events):
            name = plane.event_metadata[event.metadata_id].name
            kinds = [kind for word, kind in KINDS.items() if ":" in name and word in name.rpartition(":")[2]]
            for kind in [FUSED] if "_fusion" in name else kinds[:1]:
                seconds[kind] += event.duration_ps / 1e12
    seconds["the rest"] = whole - seconds.total()
    return {kind: round(spent / whole, 2) for kind, spent in seconds.most_common()}


if __name__ == "__main__":
    print(json.dumps(measure(sys.argv[1:] or list(SLOWEST)), indent=1))
