"""Batch normalisation's statistics, measured outright while its moving averages still lean on their first values.

Those averages start at mean 0 and variance 1. After a few dozen steps they are so far from the data's that a network
which is always right in training gives one class to every window.
"""

from collections.abc import Iterator
from typing import Any

import keras
import numpy as np
import tensorflow as tf

from har_tf.data.windows import Windows

_FORGOTTEN = 1e-6  # the first values' share of an average; a variance can be far below the first one
_BATCHES = 8


class Norms:
    def __init__(self, model: keras.Model, train: Windows, batch_size: int) -> None:
        self._model = model
        self._layers = list(dict.fromkeys(_learning_norms(model)))
        rows = np.random.default_rng(0).permutation(len(train))[: _BATCHES * batch_size]
        self._x, self._batches = train.x, np.array_split(rows, -(-len(rows) // batch_size))
        self._statistics = [each for layer in self._layers for each in (layer.moving_mean, layer.moving_variance)]
        self._measure = tf.function(self._of_batch, [tf.TensorSpec((None, *train.x.shape[1:]))], autograph=False)

    def are_young(self, steps: int) -> bool:
        return any(layer.momentum**steps > _FORGOTTEN for layer in self._layers)

    def settle(self) -> None:
        """Set the averages from some training batches. Nothing else changes, so learning goes on as it would have."""
        state = self._model.non_trainable_variables  # dropout's seeds among them
        before = [variable.numpy() for variable in state]
        measured = [self._measure(self._x[rows]) for rows in self._batches]
        for variable, value in zip(state, before, strict=True):
            variable.assign(value)
        for variable, *values in zip(self._statistics, *measured, strict=True):
            variable.assign(np.mean(values, axis=0))

    def _of_batch(self, x: tf.Tensor) -> list[tf.Tensor]:
        """Traced once, with no momentum: each average then becomes the batch's own statistic."""
        momenta = [layer.momentum for layer in self._layers]
        try:
            for layer in self._layers:
                layer.momentum = 0.0
            self._model(x, training=True)
        finally:
            for layer, momentum in zip(self._layers, momenta, strict=True):
                layer.momentum = momentum
        return [tf.convert_to_tensor(variable) for variable in self._statistics]


def _learning_norms(model: keras.Model) -> Iterator[Any]:
    # Keras has no public way to the layers inside a user's own layer.
    for layer in model._flatten_layers():
        if isinstance(layer, keras.layers.BatchNormalization) and layer.trainable:
            yield layer
