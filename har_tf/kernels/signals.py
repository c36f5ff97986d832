"""Activations in time-major order, and the single pass over memory that lies between two matrix products."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import tensorflow as tf
from numpy.typing import NDArray

from har_tf.kernels.dropout import Keys, draw_keys, dropped
from har_tf.runtime import compiled

Indices = NDArray[np.int64]
_NOWHERE = -1


@dataclass(frozen=True)
class Signals:
    """A layer's outputs as a product left them. Reordering, bias, ReLU and dropout wait until they are read."""

    table: tf.Tensor  # a row for each time, which holds the whole batch
    rows: Indices  # the table's row for each time
    bias: tf.Tensor | None = None  # for each feature, with a ReLU after it; None where the values are final
    rate: float = 0.0  # of dropout, which follows the ReLU
    seed: tf.Tensor | None = None

    @classmethod
    def of(cls, x: tf.Tensor) -> "Signals":
        """From an ordinary tensor, (batch, time, ...)."""
        length = x.shape[1]
        by_time = tf.transpose(tf.reshape(x, [tf.shape(x)[0], length, -1]), [1, 0, 2])
        return cls(tf.reshape(by_time, [length, -1]), np.arange(length))

    def tensor(self, shape: tuple[int, ...]) -> tf.Tensor:
        """An ordinary tensor, (batch, *shape)."""
        by_time = self.by_time(math.prod(shape) // len(self.rows))
        return tf.reshape(tf.transpose(by_time, [1, 0, 2]), [-1, *shape])

    def by_time(self, features: int) -> tf.Tensor:
        """(time, batch, features)"""
        return tf.reshape(self.at(np.arange(len(self.rows))), [len(self.rows), -1, features])

    def at(self, times: Indices) -> tf.Tensor:
        """The final values, a row for each of `times`, which may repeat. Times outside the window give zeros."""
        picks = np.where((times >= 0) & (times < len(self.rows)), self.rows.take(times, mode="clip"), _NOWHERE).ravel()
        readers, width = _readers(picks, self.table.shape[0]), tf.shape(self.table)[1]

        @tf.custom_gradient
        def read(table: tf.Tensor, *biases: tf.Tensor) -> tuple[tf.Tensor, Callable[..., Any]]:
            values = _read(table, picks, biases, draw_keys(self.seed, len(picks), width), self.rate)

            def gradient(upstream: tf.Tensor) -> list[tf.Tensor]:
                of_table = _unread(upstream, readers, values if biases else None, self.rate)
                return [of_table, *(sum_of_rows(of_table) for _ in biases)]

            return values, gradient

        if self.bias is None:
            return read(self.table)
        return read(self.table, tf.tile(self.bias, [width // self.bias.shape[0]]))

    def pooled(self, size: int, stride: int, length: int) -> "Signals":
        """Max-pooling along time. It commutes with the bias and ReLU, which go on waiting."""
        picks = self.rows.take(np.add.outer(np.arange(size), stride * np.arange(length)), mode="clip")
        readers = np.concatenate([_readers(each, self.table.shape[0]) for each in picks])

        @tf.custom_gradient
        def pool(table: tf.Tensor) -> tuple[tf.Tensor, Callable[..., Any]]:
            largest = _pool(table, picks)
            return largest, lambda upstream: _unpool(upstream, readers, largest)

        return replace(self, table=pool(self.table), rows=np.arange(length))


def sum_of_rows(matrix: tf.Tensor) -> tf.Tensor:
    """A product with ones sums faster than reduce_sum."""
    return (tf.ones([1, tf.shape(matrix)[0]], matrix.dtype) @ matrix)[0]


def _readers(picks: Indices, rows: int) -> Indices:
    """[n, row] is the place of that row's nth use in `picks`, so that a gradient gathers and need not scatter."""
    places = [np.flatnonzero(picks == row) for row in range(rows)]
    readers = np.full((max(map(len, places)), rows), _NOWHERE)
    for row, found in enumerate(places):
        readers[: len(found), row] = found
    return readers


def _gathered(table: tf.Tensor, picks: tf.Tensor) -> tf.Tensor:
    return tf.gather(table, tf.maximum(picks, 0))


def _exists(picks: tf.Tensor) -> tf.Tensor:
    return picks[:, None] != _NOWHERE


@compiled
def _read(
    table: tf.Tensor, picks: tf.Tensor, biases: tuple[tf.Tensor, ...], keys: Keys | None, rate: float
) -> tf.Tensor:
    values, silent = sum(biases, _gathered(table, picks)), ~_exists(picks)
    if biases:
        silent |= values <= 0
    if keys is not None:
        silent |= dropped(keys, rate)
    return tf.where(silent, 0.0, values * (1 / (1 - rate)))


@compiled
def _unread(upstream: tf.Tensor, readers: tf.Tensor, rectified: tf.Tensor | None, rate: float) -> tf.Tensor:
    parts = []
    for places in tf.unstack(readers):
        passes = _exists(places)
        if rectified is not None:
            passes &= _gathered(rectified, places) > 0
        parts.append(tf.where(passes, _gathered(upstream, places), 0.0))
    return tf.add_n(parts) * (1 / (1 - rate))


def _last_bits(choices: int) -> int:
    return (1 << (choices - 1).bit_length()) - 1


@compiled
def _pool(table: tf.Tensor, picks: tf.Tensor) -> tf.Tensor:
    """Each output's last bits, a rounding error, say which input won, so that the table need not be kept."""
    largest, *rivals = (_gathered(table, each) for each in tf.unstack(picks))
    winner = 0
    for place, rival in enumerate(rivals, start=1):
        largest, winner = tf.maximum(largest, rival), tf.where(rival > largest, place, winner)
    return tf.bitcast(tf.bitcast(largest, tf.int32) & ~_last_bits(picks.shape[0]) | winner, tf.float32)


@compiled
def _unpool(upstream: tf.Tensor, readers: tf.Tensor, largest: tf.Tensor) -> tf.Tensor:
    parts = []
    for place, outputs in enumerate(tf.unstack(readers)):
        winner = tf.bitcast(_gathered(largest, outputs), tf.int32) & _last_bits(readers.shape[0])
        parts.append(tf.where(_exists(outputs) & (winner == place), _gathered(upstream, outputs), 0.0))
    return tf.add_n(parts)
