"""Leniency toward new people, whose taught movements look a little strange too."""

import math

import tensorflow as tf

from har_tf.training.step import Loss


def with_margin(loss: Loss, margin: float) -> Loss:
    """The loss as if the last class's log odds were `margin` higher.

    The network learns odds that are that much lower, and so is slower to answer `unknown`, with no layer added.
    """

    def adjusted(y: tf.Tensor, probabilities: tf.Tensor) -> tf.Tensor:
        raised = probabilities * ([1.0] * (probabilities.shape[-1] - 1) + [math.exp(margin)])
        return loss(y, raised / tf.reduce_sum(raised, axis=-1, keepdims=True))

    return adjusted
