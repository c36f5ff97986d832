"""One model's outputs on JAX, in full float32, so that they are those that any other machine gets from its file."""

from collections.abc import Callable
from functools import cache, partial
from typing import Any

import jax
import keras
import numpy as np
from numpy.typing import NDArray

from har_tf.training.on_jax import device
from har_tf.training.on_jax.forms import fast_forms


def batch_predictor(model: keras.Model, batch_size: int) -> Callable[[NDArray[np.float32]], list[NDArray[np.float32]]]:
    """For batches of up to `batch_size`. A smaller one is padded, since each shape is compiled anew."""
    device.keep_compiled_programs()

    @partial(jax.jit, compiler_options=device.COMPILER_OPTIONS)
    def forward(values: Any, x: Any) -> list[Any]:
        with fast_forms(model), jax.default_matmul_precision("highest"):
            return jax.tree.leaves(model.stateless_call(*values, x, training=False)[0])

    @cache
    def values() -> Any:
        groups = model.trainable_variables, model.non_trainable_variables
        return jax.device_put([[variable.value for variable in group] for group in groups], device.chosen())

    def predict(x: NDArray[np.float32]) -> list[NDArray[np.float32]]:
        outputs = forward(values(), np.resize(x, (batch_size, *x.shape[1:])))
        return [np.asarray(output)[: len(x)] for output in outputs]

    return predict
