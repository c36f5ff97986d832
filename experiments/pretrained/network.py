"""Training one network on varied windows, and exporting it."""

import logging
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

import har_tf
from experiments.pretrained.corpus import LABELS, Bout
from experiments.pretrained.varied import HOP, RATE_HZ, WINDOW, Varied
from har_tf.data.channels import STANDARD_GRAVITY, triaxial
from har_tf.data.windows import Origin
from har_tf.files import atomic_file, write_json
from har_tf.inference.bundle import MANIFEST_FILE
from har_tf.provenance import commit
from har_tf.runtime import load_tensorflow

if TYPE_CHECKING:
    import keras

OPTIONS = {
    **{"orientation": "any", "widths": [48, 64, 96, 96, 128], "kernel": 7, "strided": 2},
    **{"weight_decay": 0.05, "label_smoothing": 0.05},
}
_BATCH, _STEPS_A_REPORT = 128, 1000
_WITHOUT_GYRO = 0.2  # of the windows that have one, so that what is learned from the other data sets carries over
_OTHER_MARGIN = 0.5  # in log odds, so that a new person's unusual gait is less often called `other`
log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Job:
    folder: Path  # the bundle
    sensors: tuple[str, ...]
    bouts: Sequence[Bout]
    windows: int
    seed: int = 0


def build_bundle(job: Job) -> har_tf.Bundle:
    """A finished training is not repeated: its network is kept beside the bundle."""
    load_tensorflow(threads=1, onednn=False)
    from har_tf.layers.saving import load_network

    varied, saved = Varied(job.bouts), job.folder.with_suffix(".keras")
    examples = _plainly_labelled(varied, job)
    if not saved.exists():
        model = _trained(har_tf.build_model("compact", examples, seed=job.seed, **OPTIONS), varied, job)
        with atomic_file(saved) as scratch:
            model.save(scratch)
    tests = _synthetic_windows()[:, :, : len(examples.channels)]
    bundle = har_tf.export_bundle(load_network(saved), job.folder, calibration=examples, test_windows=tests, force=True)
    # Export takes any Keras model for a user's own, and `train compact --from` needs to know better.
    training = bundle.manifest["training"] | {
        "commit": commit(),
        "options": OPTIONS,
        "windows": job.windows,
        "seeds": [job.seed],
    }
    write_json(job.folder / MANIFEST_FILE, {**bundle.manifest, "model": "compact", "training": training})
    return har_tf.Bundle.open(job.folder)


def _trained(model: "keras.Model", varied: Varied, job: Job) -> "keras.Model":
    import keras
    from keras import ops

    from experiments.pretrained.optimizer import muon
    from har_tf.training.margin import with_margin

    def loss(fitting: Any, probabilities: Any) -> Any:
        """Cross-entropy in which any of the fitting labels is right."""
        smoothing, floor = OPTIONS["label_smoothing"], keras.config.epsilon()
        right = ops.log(ops.sum(probabilities * fitting, axis=1) + floor)
        return -(1 - smoothing) * right - smoothing * ops.mean(ops.log(probabilities + floor), axis=1)

    rounds = -(-job.windows // (_BATCH * _STEPS_A_REPORT))
    steps = job.windows // (_BATCH * rounds)
    optimizer = muon(rounds * steps, OPTIONS["weight_decay"])
    model.compile(optimizer, with_margin(loss, _OTHER_MARGIN), jit_compile=False)
    report = keras.callbacks.LambdaCallback(
        on_epoch_end=lambda done, logs: log.info(
            "[%3d%%] %s: loss %.3f", 100 * (done + 1) / rounds, job.folder, logs["loss"]
        )
    )
    model.fit(_batches(varied, job), epochs=rounds, steps_per_epoch=steps, shuffle=False, callbacks=[report], verbose=0)
    return model


def _batches(varied: Varied, job: Job) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    rng = np.random.default_rng(job.seed)
    while True:
        x, fitting = varied.draw(_BATCH, rng)
        x[rng.random(_BATCH) < _WITHOUT_GYRO, :, 3:] = 0
        yield x[:, :, : 3 * len(job.sensors)], fitting.astype(np.float32)


def _plainly_labelled(varied: Varied, job: Job) -> har_tf.Windows:
    """Training windows that only one label fits: what the int8 file is calibrated and checked on."""
    x, fitting = varied.draw(4000, np.random.default_rng([job.seed, 1]))
    plain, channels = fitting.sum(axis=1) == 1, triaxial(*job.sensors)
    count = plain.sum()
    return har_tf.Windows(
        x=x[plain, :, : len(channels)],
        y=fitting[plain].argmax(axis=1),
        subject=np.full(count, "several"),
        recording=np.full(count, "varied"),
        start_s=np.zeros(count),
        labels=LABELS,
        channels=channels,
        rate_hz=RATE_HZ,
        hop=HOP,
        origin=Origin(" + ".join(sorted({bout.data_set for bout in job.bouts} - {""}))),
    )


def _synthetic_windows() -> np.ndarray:
    """From rest to a run, as sums of harmonics of a stride. No data set's samples may ship."""
    rng, time = np.random.default_rng(0), np.arange(WINDOW)[:, None, None] / RATE_HZ
    windows = []
    for vigour, strides_a_second in ((0.01, 0.3), (1.0, 0.7), (1.5, 0.9), (2.5, 1.0), (9.0, 1.4), (12.0, 1.5)):
        sizes = rng.uniform(0.1, 0.5, (4, 6)) * [1, 1, 1, 0.3, 0.3, 0.3]
        sizes[1, 1] = 1.2  # the bounce of each step
        waves = np.sin(2 * np.pi * strides_a_second * np.arange(1, 5)[:, None] * time + rng.uniform(0, 6, (4, 6)))
        windows.append(vigour * (sizes * waves).sum(axis=1) + STANDARD_GRAVITY * np.array([0, 1, 0, 0, 0, 0]))
    return np.array(windows, np.float32)
