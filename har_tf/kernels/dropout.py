"""Dropout masks hashed from a key for each row and column. A random number for each activation costs far more."""

import tensorflow as tf
from tensorflow import bitwise

Keys = tuple[tf.Tensor, tf.Tensor]


def draw_keys(seed: tf.Tensor | None, rows: int, columns: tf.Tensor) -> Keys | None:
    """Keys of shapes (rows, 1) and (columns,); none without a seed."""
    if seed is None:
        return None
    drawn = tf.random.stateless_uniform([rows + columns], tf.cast(seed, tf.int64), None, None, tf.uint32, alg="philox")
    return drawn[:rows, None], drawn[rows:]


def dropped(keys: Keys, rate: float) -> tf.Tensor:
    """True in a share `rate` of the (rows, columns). Inside a compiled function it is never stored."""
    hashed = keys[0] + keys[1]
    for shift, multiplier in ((16, 0x85EBCA6B), (13, 0xC2B2AE35)):  # MurmurHash3's finaliser
        hashed = bitwise.bitwise_xor(hashed, bitwise.right_shift(hashed, shift)) * tf.constant(multiplier, tf.uint32)
    return hashed < tf.constant(int(rate * 2**32), tf.uint32)
