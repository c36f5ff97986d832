"""What makes a function of a model's weights into a model that the training loop can use."""

from collections.abc import Callable
from typing import Any

import keras


def computed_by(model: keras.Model, forward: Callable[[keras.Model, Any, bool], Any]) -> keras.Model:
    """A model with `model`'s own weights, whose outputs come from `forward(model, windows, training)`."""
    windows = keras.Input(model.input_shape[1:])
    return keras.Model(windows, _Forward(model, forward)(windows))


class _Forward(keras.layers.Layer):
    def __init__(self, model: keras.Model, forward: Callable[[keras.Model, Any, bool], Any]) -> None:
        super().__init__()
        self.model, self.forward = model, forward
        self.built = True

    def compute_output_shape(self, shape: Any) -> Any:
        return self.model.output_shape

    def call(self, windows: Any, training: bool = False) -> Any:
        return self.forward(self.model, windows, training)
