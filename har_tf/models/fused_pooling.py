"""Max-pooling by two, bias, ReLU and dropout as one pass over memory each way, which is what a step waits for."""

from collections.abc import Callable
from typing import Any

import tensorflow as tf
from tensorflow import bitwise

from har_tf.runtime import compiled


def pool_and_drop(pairs: tf.Tensor, biases: tf.Tensor | None, rate: float, seed: tf.Tensor | None) -> tf.Tensor:
    """(2, time, places) -> (time, places), with a bias for each place. With no seed, nothing is dropped.

    Pooling comes before the bias and ReLU, with which it commutes. Each output's last bit, a float32 rounding error,
    says which of its pair won, so that the pairs need not be kept for the gradient.
    """
    rate, length = 0.0 if seed is None else rate, pairs.shape[1]

    @tf.custom_gradient
    def fused(pairs: tf.Tensor, *biases: tf.Tensor) -> tuple[tf.Tensor, Callable[..., Any]]:
        keys = None
        if seed is not None:
            count = length + tf.shape(pairs)[2]
            drawn = tf.random.stateless_uniform([count], tf.cast(seed, tf.int64), None, None, tf.uint32, alg="philox")
            keys = drawn[:length, None], drawn[length:]
        pooled = _pool(pairs, biases, keys, rate)

        def gradient(upstream: tf.Tensor) -> list[tf.Tensor]:
            of_pairs = _unpool(upstream, pooled, rate)
            # A product with ones sums faster than reduce_sum.
            return [of_pairs, *((tf.ones([1, 2 * length]) @ tf.reshape(of_pairs, [2 * length, -1]))[0] for _ in biases)]

        return pooled, gradient

    return fused(pairs) if biases is None else fused(pairs, biases)


def _bits(value: int) -> tf.Tensor:
    return tf.constant(value, tf.uint32)


@compiled
def _pool(
    pairs: tf.Tensor, biases: tuple[tf.Tensor, ...], keys: tuple[tf.Tensor, tf.Tensor] | None, rate: float
) -> tf.Tensor:
    larger = sum(biases, tf.maximum(pairs[0], pairs[1]))
    silent = larger <= 0
    if keys is not None:
        # Drawing a random number for each activation would take a quarter of the step. Hashing two keys is nearly free.
        hashed = keys[0] + keys[1]
        for shift, multiplier in ((16, 0x85EBCA6B), (13, 0xC2B2AE35)):  # MurmurHash3's finaliser
            hashed = bitwise.bitwise_xor(hashed, bitwise.right_shift(hashed, shift)) * _bits(multiplier)
        silent |= hashed < _bits(int(rate * 2**32))
    even = bitwise.bitwise_and(tf.bitcast(larger * (1 / (1 - rate)), tf.uint32), _bits(0xFFFFFFFE))
    marked = bitwise.bitwise_or(even, tf.cast(pairs[0] < pairs[1], tf.uint32))
    return tf.where(silent, 0.0, tf.bitcast(marked, tf.float32))


@compiled
def _unpool(upstream: tf.Tensor, pooled: tf.Tensor, rate: float) -> tf.Tensor:
    winner, passed = bitwise.bitwise_and(tf.bitcast(pooled, tf.uint32), _bits(1)), upstream * (1 / (1 - rate))
    return tf.stack([tf.where((pooled > 0) & tf.equal(winner, _bits(which)), passed, 0.0) for which in (0, 1)])
