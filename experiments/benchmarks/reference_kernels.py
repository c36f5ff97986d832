"""Each network's training speed on one thread, and any oneDNN reference kernel it falls back to. The windows are noise.

python experiments/benchmarks/reference_kernels.py [MODEL...] exits 1 if a convolution or product uses reference code.
"""

import json
import os
import sys
import tempfile
import time

import numpy as np

from har_tf import models
from har_tf.data.channels import triaxial
from har_tf.data.windows import Origin, Windows
from har_tf.runtime import describe_machine, load_tensorflow

_TIMED_CPU_SECONDS = 0.5


def measure(names: list[str] | None = None) -> dict:
    """Needs a process that has not loaded TensorFlow yet."""
    os.environ["ONEDNN_VERBOSE"] = "1"
    load_tensorflow(threads=1)
    networks = {name: _measure_one(name) for name in names or models.names() if models.get(name).build}
    return {"machine": describe_machine(), "windows": "128 x 6", "networks": networks}


def training_step(name: str) -> tuple:
    """The model as `har-tf train` builds it, its batch size, and a function that takes one step."""
    from har_tf.pipeline import batches as pipeline
    from har_tf.training.loop import _train_step

    preset = models.get(name)
    options = preset.resolve()
    windows = noise(options["batch_size"])
    model = preset.build(windows, options)
    trained = preset.training_form(model) if preset.training_form else model
    optimizer = preset.optimizer(options, 1000)
    optimizer.build(trained.trainable_variables)
    step = _train_step(trained, optimizer, windows, options)
    batches = iter(pipeline.epochs(windows, len(windows), range(10_000), 0, None))
    return model, len(windows), lambda: step(batches).numpy()


def _measure_one(name: str) -> dict:
    # oneDNN writes to standard output from native code.
    with tempfile.TemporaryFile("w+") as log:
        saved = os.dup(1)
        os.dup2(log.fileno(), 1)
        try:
            model, batch, step = training_step(name)
            step()
            started, steps = time.process_time(), 0
            while (spent := time.process_time() - started) < _TIMED_CPU_SECONDS:
                step()
                steps += 1
        finally:
            os.dup2(saved, 1)
            os.close(saved)
        log.seek(0)
        kernels = {":".join(line.split(",exec,cpu,")[1].split(",")[:2]) for line in log if ",exec,cpu," in line}
    return {
        "parameters": model.count_params(),
        "windows_per_cpu_second": round(steps * batch / spent),
        "onednn_kernels": len(kernels),  # 0 where oneDNN is off, or XLA runs the step
        "reference_kernels": sorted(kernel for kernel in kernels if ":ref" in kernel),
    }


def noise(count: int) -> Windows:
    x = np.random.default_rng(0).standard_normal((count, 128, 6), np.float32)
    blank, labels = np.full(count, ""), tuple("abcdef")
    channels = triaxial("acc", "gyro")
    return Windows(x, np.arange(count) % 6, blank, blank, np.zeros(count), labels, channels, 50.0, 64, Origin("noise"))


if __name__ == "__main__":
    result = measure(sys.argv[1:])
    print(json.dumps(result, indent=1))
    found = [kernel for network in result["networks"].values() for kernel in network["reference_kernels"]]
    sys.exit(any(kernel.startswith(("convolution", "matmul", "inner_product")) for kernel in found))
