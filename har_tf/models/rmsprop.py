"""RMSProp as Caffe has it. Importing this module starts TensorFlow, so models reach it through `deferred`."""

from typing import Any

import keras
from keras import ops


class CaffeRMSprop(keras.optimizers.Optimizer):
    """Epsilon is added to the root of the mean square. Keras adds it under the root, which damps small gradients."""

    def __init__(self, learning_rate: Any, rho: float, epsilon: float = 1e-8, **kwargs: Any) -> None:
        super().__init__(learning_rate, **kwargs)
        self.rho, self.epsilon = rho, epsilon

    def build(self, variables: list[keras.Variable]) -> None:
        if not self.built:
            super().build(variables)
            self._mean_squares = self.add_optimizer_variables(variables, "mean_square")

    def update_step(self, gradient: Any, variable: keras.Variable, learning_rate: Any) -> None:
        mean_square = self._mean_squares[self._get_variable_index(variable)]
        self.assign(mean_square, self.rho * mean_square + (1 - self.rho) * ops.square(gradient))
        self.assign_sub(variable, learning_rate * gradient / (ops.sqrt(mean_square) + self.epsilon))

    def get_config(self) -> dict[str, Any]:
        return {**super().get_config(), "rho": self.rho, "epsilon": self.epsilon}
