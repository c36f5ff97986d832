"""A member's learning curves as TensorBoard logs. Writing them needs TensorFlow alone."""

import shutil
from collections.abc import Sequence
from pathlib import Path

import keras
import tensorflow as tf

FOLDER = "tensorboard"


class CurveLog(keras.callbacks.Callback):
    """It starts from the epochs that are done, so a resumed member has one whole curve."""

    def __init__(self, folder: Path, done: Sequence[dict[str, float]]) -> None:
        super().__init__()
        shutil.rmtree(folder / FOLDER, ignore_errors=True)
        self._writer = tf.summary.create_file_writer(str(folder / FOLDER))
        for epoch, entry in enumerate(done):
            self.on_epoch_end(epoch, as_keras_logs(entry))

    def on_epoch_end(self, epoch: int, logs: dict[str, float]) -> None:
        summary = tf.compat.v1.Summary(value=[{"tag": name, "simple_value": value} for name, value in logs.items()])
        with self._writer.as_default():
            tf.summary.experimental.write_raw_pb(summary.SerializeToString(), step=epoch + 1)
        self._writer.flush()

    def on_train_end(self, logs: dict[str, float] | None = None) -> None:
        self._writer.close()


def as_keras_logs(entry: dict[str, float]) -> dict[str, float]:
    """An epoch's scores under the names that Keras's callbacks watch."""
    return {name.replace("validation", "val"): value for name, value in entry.items() if "seconds" not in name}
