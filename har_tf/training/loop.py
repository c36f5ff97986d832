"""The training loop for one network: seeded, resumable by epoch, keeping the best weights."""

import math
import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import keras
import numpy as np
import tensorflow as tf
from numpy.typing import NDArray

from har_tf.data.windows import Windows
from har_tf.errors import InputError
from har_tf.models.preset import Options, choice
from har_tf.pipeline import augment
from har_tf.pipeline import batches as pipeline
from har_tf.runtime import compiled
from har_tf.training import checkpoint
from har_tf.training.schemes import Job

_PREDICT_BATCH = 64


def fit(model: keras.Model, job: Job) -> dict[str, Any]:
    """Train `model` in place on the job's windows, and return its learning curves and the epoch that was kept."""
    options, preset = job.options, job.preset
    keep_best = choice(options, "keep", ("best", "last")) == "best" and len(job.validation) > 0
    monitor = choice(options, "monitor", ("validation_accuracy", "validation_loss", "accuracy"))
    if options["batch_size"] < 1:
        raise InputError(f"Option batch_size cannot be {options['batch_size']}; give 1 or more.")
    if "balance" in augment.parse(options["augment"]):
        job = replace(job, train=augment.balanced(job.train, job.seed))
    steps = pipeline.steps_per_epoch(job.train, options["batch_size"])
    assert preset.optimizer is not None
    optimizer = preset.optimizer(options, steps * job.epochs)
    trained = preset.training_form(model) if preset.training_form else model
    optimizer.build(trained.trainable_variables)

    variables = [*trained.variables, *optimizer.variables]
    checkpoint_file = job.folder / "checkpoint.npz"
    state = checkpoint.restore(checkpoint_file, variables)
    history = state.history
    remaining = range(len(history), job.epochs)
    batches = iter(pipeline.epochs(job.train, options["batch_size"], remaining, job.seed, _augmenter(job)))
    step = _train_step(trained, optimizer, job.train, options)
    predict = predictor(trained)

    clocks = _clocks()
    for epoch in remaining:
        if _out_of_patience(history, monitor, options["patience"]):
            break
        totals = np.zeros(2)
        for _ in range(steps):
            totals += step(batches).numpy()
            if not math.isfinite(totals[0]):
                raise InputError(
                    f"The loss became NaN or infinite in epoch {epoch + 1} (seed {job.seed}); "
                    "lower --set learning_rate, or look for wild values with `har-tf inspect`."
                )
        entry = dict(zip(("loss", "accuracy"), (totals / len(job.train)).tolist(), strict=True))
        if len(job.validation):
            entry |= _validation_scores(predict(job.validation.x)[0], job.validation.y)
        # From one entry to the next, so that the times cover checkpoints too.
        before, clocks = clocks, _clocks()
        history.append(entry | {name: clocks[name] - before[name] for name in clocks})
        if keep_best and _best_epoch(history) == epoch + 1:
            state.best_weights = model.get_weights()
        checkpoint.save(checkpoint_file, state, variables)
        job.progress((epoch + 1) / job.epochs, _describe(entry, epoch + 1, job.epochs))

    if keep_best:
        model.set_weights(state.best_weights)
    return {"history": history, "kept_epoch": _best_epoch(history) if keep_best else len(history)}


def predictor(model: keras.Model) -> Callable[[NDArray[np.float32]], list[NDArray[np.float32]]]:
    """A function from any number of inputs to the model's outputs for them, computed batch by batch."""
    signature = [tf.TensorSpec(model.input_shape)]
    forward = tf.function(lambda x: tf.nest.flatten(model(x, training=False)), signature, autograph=False)

    def predict(x: NDArray[np.float32]) -> list[NDArray[np.float32]]:
        pieces = [forward(np.asarray(x[at : at + _PREDICT_BATCH])) for at in range(0, len(x), _PREDICT_BATCH)]
        return [np.concatenate([piece.numpy() for piece in output]) for output in zip(*pieces, strict=True)]

    return predict


def _train_step(
    model: keras.Model, optimizer: keras.optimizers.Optimizer, train: Windows, options: Options
) -> Callable[[tf.data.Iterator], tf.Tensor]:
    """A function that learns from the next batch, and returns its summed loss and its count of right answers."""
    classes = len(train.labels)
    counts = np.bincount(train.y, minlength=classes)
    balancing = len(train) / (np.count_nonzero(counts) * np.maximum(counts, 1))
    class_weights = tf.constant(balancing if options["class_weights"] else np.ones(classes), tf.float32)
    weights = model.trainable_variables

    def learn(x: tf.Tensor, y: tf.Tensor) -> tf.Tensor:
        with tf.GradientTape() as tape:
            probabilities = model(x, training=True)
            losses = tf.gather(class_weights, y) * keras.losses.categorical_crossentropy(
                tf.one_hot(y, classes), probabilities, label_smoothing=options["label_smoothing"]
            )
            loss = tf.reduce_mean(losses) + sum(model.losses)
        apply(tape.gradient(loss, weights))
        right = tf.cast(tf.equal(tf.argmax(probabilities, axis=1, output_type=tf.int32), y), tf.float32)
        return tf.stack([tf.reduce_sum(losses), tf.reduce_sum(right)])

    # Compiled, an optimiser's dozen passes over each weight become one.
    apply = compiled(lambda gradients: optimizer.apply(gradients, weights))
    step: Callable[[tf.data.Iterator], tf.Tensor] = tf.function(lambda batches: learn(*next(batches)), autograph=False)
    return step


def _augmenter(job: Job) -> pipeline.Augmenter | None:
    own = job.preset.augmenter(job.train, job.options) if job.preset.augmenter else None
    chosen = augment.augmenters(augment.parse(job.options["augment"]), job.train)
    return augment.chain([*chosen, own] if own else chosen)


def _clocks() -> dict[str, float]:
    return {"seconds": time.perf_counter(), "cpu_seconds": time.process_time()}


def _validation_scores(probabilities: NDArray[np.float32], y: NDArray[np.int64]) -> dict[str, float]:
    likelihood = np.nan_to_num(probabilities[np.arange(len(y)), y])
    return {
        "validation_loss": float(-np.log(np.maximum(likelihood, 1e-7)).mean()),
        "validation_accuracy": float((probabilities.argmax(axis=1) == y).mean()),
    }


def _best_epoch(history: list[dict[str, float]]) -> int:
    """Counting from 1: the lowest validation error, and among equals the lowest validation loss."""
    merits = [(entry["validation_accuracy"], -entry["validation_loss"]) for entry in history]
    return merits.index(max(merits)) + 1


def _out_of_patience(history: list[dict[str, float]], monitor: str, patience: int) -> bool:
    if patience <= 0 or not history or monitor not in history[0]:
        return False
    merits = [-entry[monitor] if monitor.endswith("loss") else entry[monitor] for entry in history]
    return len(merits) - 1 - merits.index(max(merits)) >= patience


def _describe(entry: dict[str, float], epoch: int, epochs: int) -> str:
    validation = f", validation {entry['validation_accuracy']:.1%}" if "validation_accuracy" in entry else ""
    return f"epoch {epoch}/{epochs}, loss {entry['loss']:.3f}{validation}"
