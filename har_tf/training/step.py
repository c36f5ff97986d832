"""The graph functions that run a network: one step of learning, and prediction."""

from collections.abc import Callable
from functools import cache

import keras
import numpy as np
import tensorflow as tf
from numpy.typing import NDArray

from har_tf.data.windows import Windows
from har_tf.models.options import Options
from har_tf.runtime import compiled

# (class indices, the model's outputs) -> each window's loss
Loss = Callable[[tf.Tensor, tf.Tensor], tf.Tensor]
_PREDICT_BATCH = 64


def predictor(model: keras.Model) -> Callable[[NDArray[np.float32]], list[NDArray[np.float32]]]:
    """A function from any number of inputs to the model's outputs for them, computed batch by batch."""
    forward = tf.function(lambda x: tf.nest.flatten(model(x, training=False)), autograph=False)
    # Traced by hand, since TensorFlow warns of retracing when several models are each called once.
    traced = cache(lambda: forward.get_concrete_function(tf.TensorSpec(model.input_shape)))

    def predict(x: NDArray[np.float32]) -> list[NDArray[np.float32]]:
        batches = (np.asarray(x[at : at + _PREDICT_BATCH], np.float32) for at in range(0, len(x), _PREDICT_BATCH))
        pieces = [traced()(tf.constant(batch)) for batch in batches]
        return [np.concatenate([piece.numpy() for piece in output]) for output in zip(*pieces, strict=True)]

    return predict


def cross_entropy(classes: int, label_smoothing: float, from_logits: bool = False) -> Loss:
    return lambda y, outputs: keras.losses.categorical_crossentropy(
        tf.one_hot(y, classes), outputs, from_logits=from_logits, label_smoothing=label_smoothing
    )


def train_step(
    model: keras.Model, optimizer: keras.optimizers.Optimizer, loss: Loss, train: Windows, options: Options
) -> Callable[[tf.data.Iterator], tf.Tensor]:
    """A function that learns from the next batch, and returns its summed loss and its count of right answers."""
    classes = len(train.labels)
    counts = np.bincount(train.y, minlength=classes)
    balancing = len(train) / (np.count_nonzero(counts) * np.maximum(counts, 1))
    class_weights = tf.constant(balancing if options["class_weights"] else np.ones(classes), tf.float32)
    weights = model.trainable_variables

    def learn(x: tf.Tensor, y: tf.Tensor) -> tf.Tensor:
        with tf.GradientTape() as tape:
            outputs = model(x, training=True)
            losses = tf.gather(class_weights, y) * loss(y, outputs)
            total = tf.reduce_mean(losses) + sum(model.losses)
        apply(tape.gradient(total, weights))
        right = tf.cast(tf.equal(tf.argmax(outputs, axis=1, output_type=tf.int32), y), tf.float32)
        return tf.stack([tf.reduce_sum(losses), tf.reduce_sum(right)])

    # Compiled, an optimiser's dozen passes over each weight become one.
    apply = compiled(lambda gradients: optimizer.apply(gradients, weights))
    step: Callable[[tf.data.Iterator], tf.Tensor] = tf.function(lambda batches: learn(*next(batches)), autograph=False)
    return step
