"""Mahmud et al.'s schemes: train a base on each transform, then heads on the frozen bases' stored features.

A base is in no later stage's graph, so neither its weights nor its batch-norm statistics can change. Every stage has
its own checkpoint, and the result is one network from raw windows.
"""

from dataclasses import dataclass, replace
from typing import Any

import keras
import numpy as np
from numpy.typing import NDArray

from har_tf.data import augment
from har_tf.errors import InputError
from har_tf.models.layers import raw_input
from har_tf.models.multi_stage import FEATURES, Head, base, classify
from har_tf.models.preset import choice
from har_tf.training import loop, network
from har_tf.training.schemes import Job

load = network.load


@dataclass(frozen=True)
class _Features:
    transforms: list[str]
    tensor: Any  # in the network from raw windows
    stored: list[NDArray[np.float32]]  # of the training and of the validation windows


def fit(job: Job) -> tuple[network.NetworkClassifier, dict[str, Any]]:
    transforms = job.options["transforms"]
    together = choice(job.options, "fusion", ("together", "sequential")) == "together"
    if len(set(transforms)) < max(2, len(transforms)):
        raise InputError("Option transforms needs two or more different names; for one, train resnet-1d or resnet-2d.")
    if job.start:
        raise InputError("A model trained in stages cannot be fine-tuned; train it afresh.")
    count = len(transforms) + (1 if together else len(transforms) - 1)
    stages: dict[str, dict[str, Any]] = {}

    def train_stage(name: str, model: keras.Model, stage: Job) -> None:
        done = len(stages)
        folder = job.folder / f"stage-{done + 1}"
        folder.mkdir(exist_ok=True)

        def progress(share: float, words: str) -> None:
            job.progress((done + share) / count, f"{name}: {words}")

        record = loop.fit(model, replace(stage, folder=folder, progress=progress))
        kept = record["history"][record["kept_epoch"] - 1]
        stages[name] = record | {key: value for key, value in kept.items() if key.startswith("validation")}

    # All are built first, so that a bad name is refused before any training.
    windows, singles = raw_input(job.train), []
    for transform in transforms:
        keras.utils.set_random_seed(job.seed)
        tensor = base(windows, job.train, transform, job.options)
        singles.append((transform, tensor, keras.Model(windows, classify(tensor, job.train))))
    waiting = []
    for transform, tensor, model in singles:
        train_stage(transform, model, job)
        waiting.append(_Features([transform], tensor, _stored(keras.Model(windows, tensor), job)))

    while len(waiting) > 1:
        joined = waiting if together else waiting[:2]
        names = [name for features in joined for name in features.transforms]
        keras.utils.set_random_seed(job.seed)
        head = Head(["+".join(features.transforms) for features in joined], len(job.train.labels))
        inputs = keras.Input((len(joined), FEATURES))
        merged, probabilities = head(keras.ops.unstack(inputs, axis=1))
        stage = _on_features(job, joined)
        train_stage("+".join(names), keras.Model(inputs, probabilities), stage)
        tensor, output = head([features.tensor for features in joined])
        waiting = [_Features(names, tensor, _stored(keras.Model(inputs, merged), stage)), *waiting[len(joined) :]]

    whole = keras.Model(windows, output, name="staged")
    record = {"stages": stages, "parameters": network.count_parameters(whole)}
    return network.save(whole, job.folder), record


def _stored(model: keras.Model, job: Job) -> list[NDArray[np.float32]]:
    predict = loop.predictor(model)
    return [predict(p.x)[0] if len(p) else np.empty((0, FEATURES), np.float32) for p in (job.train, job.validation)]


def _on_features(job: Job, joined: list[_Features]) -> Job:
    """Features are no signals: of the augmentations, only the copies of rarer classes apply."""
    train, validation = (np.stack(part, axis=1) for part in zip(*(f.stored for f in joined), strict=True))
    copies = "balance" if "balance" in augment.parse(job.options["augment"]) else ""
    return replace(
        job,
        train=replace(job.train, x=train),
        validation=replace(job.validation, x=validation),
        options={**job.options, "augment": copies},
    )
