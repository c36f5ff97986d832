"""The scheme of a single network, stored as a .keras file."""

from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from typing import Any

import keras
import numpy as np
from numpy.typing import NDArray

from har_tf.files import atomic_file
from har_tf.layers.saving import load_network
from har_tf.training import loop
from har_tf.training.schemes import Job, Outputs

NETWORK_FILE = "model.keras"


class NetworkClassifier:
    export_note = ""

    def __init__(self, network_file: Path, network: keras.Model | None = None) -> None:
        self.network_file: Path | None = network_file
        self._network = network

    @cached_property
    def network(self) -> keras.Model:
        assert self.network_file is not None
        return self._network or load_network(self.network_file)

    def outputs(self, x: NDArray[np.float32]) -> Outputs:
        return Outputs(*self._predict(x))

    @cached_property
    def _predict(self) -> Callable[[NDArray[np.float32]], list[NDArray[np.float32]]]:
        network = self.network
        return loop.predictor(keras.Model(network.input, [network.output, network.layers[-1].input]))


def fit(job: Job) -> tuple[NetworkClassifier, dict[str, Any]]:
    keras.utils.set_random_seed(job.seed)
    if job.start:
        model = _with_new_head(load_network(job.start), job)
    else:
        assert job.preset.build is not None
        model = job.preset.build(job.train, job.options)
    record = loop.fit(model, job)
    return save(model, job.folder), record | {"parameters": int(model.count_params())}


def save(model: keras.Model, folder: Path) -> NetworkClassifier:
    with atomic_file(folder / NETWORK_FILE) as scratch:
        model.save(scratch)
    return NetworkClassifier(folder / NETWORK_FILE, model)


def load(folder: Path) -> NetworkClassifier:
    return NetworkClassifier(folder / NETWORK_FILE)


def _with_new_head(start: keras.Model, job: Job) -> keras.Model:
    head = keras.layers.Dense(len(job.train.labels), activation="softmax", name=start.layers[-1].name)
    return keras.Model(start.input, head(start.layers[-1].input), name=start.name)
