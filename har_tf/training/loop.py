"""The training loop for one network: seeded, resumable by epoch, and keeping both its best and its final weights."""

import math
import time
from dataclasses import dataclass, replace
from typing import Any

import keras
import numpy as np
from numpy.typing import NDArray

from har_tf.data.probabilities import as_probabilities
from har_tf.errors import InputError
from har_tf.layers.orientation import ignores_orientation
from har_tf.pipeline import Augmenter, augment, augmentation_names
from har_tf.pipeline import batches as pipeline
from har_tf.pipeline.made_up import MadeUp
from har_tf.training import checkpoint
from har_tf.training.curves import CurveLog, as_keras_logs
from har_tf.training.margin import with_margin
from har_tf.training.norms import Norms
from har_tf.training.schemes import CHECKPOINT_FILE, Job
from har_tf.training.step import Loss, cross_entropy, predictor, train_step

History = list[dict[str, float]]


@dataclass(frozen=True)
class Fitted:
    record: dict[str, Any]  # the learning curves, the best epoch and the one that the model now holds
    spare: dict[str, list[NDArray[Any]]]  # the weights that `keep` did not choose, as `best` or `last`, if they differ


def fit(
    model: keras.Model, job: Job, optimizer: keras.optimizers.Optimizer | None = None, loss: Loss | None = None
) -> Fitted:
    """Train `model` in place on the job's windows, by default with the preset's optimiser and cross-entropy."""
    options, preset = job.options, job.preset
    if "balance" in augmentation_names(options["augment"]):
        job = replace(job, train=augment.balanced(job.train, job.seed))
    loss = loss or cross_entropy(len(job.train.labels), options["label_smoothing"])
    renew = None
    if options.get("unknown"):
        made_up = MadeUp(job.train, ignores_orientation(model))
        job, renew = replace(job, train=made_up.windows), made_up.renew
        loss = with_margin(loss, options["unknown_margin"])
    steps = pipeline.steps_per_epoch(job.train, options["batch_size"])
    assert preset.optimizer is not None
    optimizer = optimizer or preset.optimizer(options, steps * job.epochs)
    trained = preset.training_form(model) if preset.training_form and options.get("fast", True) else model
    optimizer.build(trained.trainable_variables)

    variables = [*trained.variables, *optimizer.variables]
    state = checkpoint.restore(job.folder / CHECKPOINT_FILE, variables)
    history = state.history
    remaining = range(len(history), job.epochs)
    batches = iter(pipeline.epochs(job.train, options["batch_size"], remaining, job.seed, _augmenter(job), renew))
    step, predict = train_step(trained, optimizer, loss, job.train, options), predictor(trained)
    norms = Norms(model, job.train, options["batch_size"])
    callbacks = _callbacks(model, optimizer, job, history, steps)

    clocks = _clocks()
    callbacks.on_train_begin()
    for epoch in remaining:
        if model.stop_training or _out_of_patience(history, options["monitor"], options["patience"]):
            break
        callbacks.on_epoch_begin(epoch)
        totals = np.zeros(2)
        for number in range(steps):
            callbacks.on_train_batch_begin(number)
            totals += step(batches).numpy()
            if not math.isfinite(totals[0]):
                raise InputError(
                    f"The loss became NaN or infinite in epoch {epoch + 1} (seed {job.seed}); "
                    "lower --set learning_rate, or look for wild values with `har-tf inspect`."
                )
            seen = min((number + 1) * options["batch_size"], len(job.train))
            entry = dict(zip(("loss", "accuracy"), (totals / seen).tolist(), strict=True))
            callbacks.on_train_batch_end(number, dict(entry))
        if options["settle_norms"] and norms.are_young(steps * (epoch + 1)):
            norms.settle()
        if len(job.validation):
            entry |= _validation_scores(as_probabilities(predict(job.validation.x)[0]), job.validation.y)
        # From one entry to the next, so that the times cover checkpoints too.
        before, clocks = clocks, _clocks()
        history.append(entry | {name: clocks[name] - before[name] for name in clocks})
        if len(job.validation) and _best_epoch(history) == epoch + 1:
            state.best_weights = model.get_weights()
        callbacks.on_epoch_end(epoch, as_keras_logs(entry))
        checkpoint.save(job.folder / CHECKPOINT_FILE, state, variables)
        job.progress((epoch + 1) / job.epochs, _describe(entry, epoch + 1, job.epochs))
    callbacks.on_train_end(as_keras_logs(history[-1]))
    return _kept(model, state, options["keep"])


def _kept(model: keras.Model, state: checkpoint.FitState, keep: str) -> Fitted:
    """Leave the model with the weights that `keep` names."""
    last = len(state.history)
    record: dict[str, Any] = {"history": state.history, "kept_epoch": last}
    if not state.best_weights:
        return Fitted(record, {})
    best = record["best_epoch"] = _best_epoch(state.history)
    if best == last:
        return Fitted(record, {})
    if keep == "last":
        return Fitted(record, {"best": state.best_weights})
    final_weights = model.get_weights()
    model.set_weights(state.best_weights)
    return Fitted(record | {"kept_epoch": best}, {"last": final_weights})


def _callbacks(
    model: keras.Model, optimizer: keras.optimizers.Optimizer, job: Job, done: History, steps: int
) -> keras.callbacks.CallbackList:
    model.stop_training = False
    if job.callbacks:
        model.optimizer = optimizer  # where callbacks look for the learning rate
    logs = [CurveLog(job.folder, done)] if job.tensorboard else []
    return keras.callbacks.CallbackList([*job.callbacks, *logs], model=model, epochs=job.epochs, steps=steps, verbose=0)


def _augmenter(job: Job) -> Augmenter | None:
    own = job.preset.augmenter(job.train, job.options) if job.preset.augmenter else None
    chosen = augment.augmenters(augmentation_names(job.options["augment"]), job.train)
    return augment.chain([*chosen, own] if own else chosen)


def _clocks() -> dict[str, float]:
    return {"seconds": time.perf_counter(), "cpu_seconds": time.process_time()}


def _validation_scores(probabilities: NDArray[np.float32], y: NDArray[np.int64]) -> dict[str, float]:
    likelihood = np.nan_to_num(probabilities[np.arange(len(y)), y])
    return {
        "validation_loss": float(-np.log(np.maximum(likelihood, 1e-7)).mean()),
        "validation_accuracy": float((probabilities.argmax(axis=1) == y).mean()),
    }


def _best_epoch(history: History) -> int:
    """Counting from 1: the lowest validation error, and among equals the lowest validation loss."""
    merits = [(entry["validation_accuracy"], -entry["validation_loss"]) for entry in history]
    return merits.index(max(merits)) + 1


def _out_of_patience(history: History, monitor: str, patience: int) -> bool:
    if patience <= 0 or not history or monitor not in history[0]:
        return False
    merits = [-entry[monitor] if monitor.endswith("loss") else entry[monitor] for entry in history]
    return len(merits) - 1 - merits.index(max(merits)) >= patience


def _describe(entry: dict[str, float], epoch: int, epochs: int) -> str:
    validation = f", validation {entry['validation_accuracy']:.1%}" if "validation_accuracy" in entry else ""
    return f"epoch {epoch}/{epochs}, loss {entry['loss']:.3f}{validation}"
