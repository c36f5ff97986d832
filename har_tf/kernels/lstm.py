"""An LSTM whose loop holds only what depends on the step before. All else is one matrix product over every step."""

from collections.abc import Callable
from typing import Any

import keras
import numpy as np
import tensorflow as tf

from har_tf.kernels.signals import sum_of_rows
from har_tf.runtime import compiled


def lstm(x: tf.Tensor, cell: keras.layers.LSTMCell) -> tf.Tensor:
    """(time, batch, features) -> every step's state, (time, batch, units)."""
    inputs = tf.reshape(_rows(x) @ cell.kernel, [x.shape[0], -1, 4 * cell.units])
    return _recur(inputs, tf.convert_to_tensor(cell.recurrent_kernel), tf.convert_to_tensor(cell.bias))


def _rows(x: tf.Tensor) -> tf.Tensor:
    return tf.reshape(x, [-1, x.shape[2]])


@tf.custom_gradient
def _recur(inputs: tf.Tensor, kernel: tf.Tensor, bias: tf.Tensor) -> tuple[tf.Tensor, Callable[..., Any]]:
    # An eager tape would differentiate the loop as well, which XLA cannot do.
    states, memories, gates = _forward(*map(tf.stop_gradient, (inputs, kernel, bias)))

    def gradient(upstream: tf.Tensor) -> tuple[tf.Tensor, ...]:
        of_inputs = _backward(upstream, memories, gates, tf.transpose(kernel))
        of_kernel = tf.matmul(_rows(states[:-1]), _rows(of_inputs[1:]), transpose_a=True)
        return of_inputs, of_kernel, sum_of_rows(_rows(of_inputs))

    return states, gradient


@compiled
def _forward(inputs: tf.Tensor, kernel: tf.Tensor, bias: tf.Tensor) -> tuple[tf.Tensor, ...]:
    # sigmoid(x) = (tanh(x / 2) + 1) / 2, so one pass serves the three gates and the candidate.
    scale = np.repeat(np.array([0.5, 0.5, 1, 0.5], np.float32), kernel.shape[0])

    def step(before: tuple[tf.Tensor, ...], x: tf.Tensor) -> tuple[tf.Tensor, ...]:
        state, memory, _ = before
        gates = tf.tanh((x + state @ kernel + bias) * scale) * scale + (1 - scale)
        entry, forget, candidate, output = tf.split(gates, 4, axis=1)
        memory = forget * memory + entry * candidate
        return output * tf.tanh(memory), memory, gates

    at_rest = tf.zeros([tf.shape(inputs)[1], kernel.shape[0]])
    return tf.scan(step, inputs, (at_rest, at_rest, tf.zeros_like(inputs[0])))


@compiled
def _backward(upstream: tf.Tensor, memories: tf.Tensor, gates: tf.Tensor, transposed_kernel: tf.Tensor) -> tf.Tensor:
    def step(after: tuple[tf.Tensor, ...], time: tf.Tensor) -> tuple[tf.Tensor, ...]:
        of_sums, of_memory = after
        entry, forget, candidate, output = tf.split(gates[time], 4, axis=1)
        shown = tf.tanh(memories[time])
        earlier_memory = tf.where(time > 0, memories[tf.maximum(time - 1, 0)], 0.0)
        of_state = upstream[time] + of_sums @ transposed_kernel
        of_memory += of_state * output * (1 - shown * shown)
        of_each = [
            of_memory * candidate * entry * (1 - entry),
            of_memory * earlier_memory * forget * (1 - forget),
            of_memory * entry * (1 - candidate * candidate),
            of_state * shown * output * (1 - output),
        ]
        return tf.concat(of_each, axis=1), of_memory * forget

    at_rest = tf.zeros_like(gates[0]), tf.zeros_like(memories[0])
    return tf.scan(step, tf.range(gates.shape[0]), at_rest, reverse=True)[0]
