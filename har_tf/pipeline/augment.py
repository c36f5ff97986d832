"""The five augmentations of Mahmud et al. (2020), after Um et al. (2017), on whole batches with stateless seeds."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import tensorflow as tf
from scipy.interpolate import CubicSpline

from har_tf.data.windows import Windows
from har_tf.pipeline import Augmenter

_JITTER, _SCALING, _WARP = 0.05, 0.1, 0.2  # standard deviations; jitter's is a share of each channel's own
_KNOTS, _SEGMENTS = 6, 4
_MOST_COPIES = 10


def augmenters(names: Sequence[str], train: Windows) -> list[Augmenter]:
    """`balance` and `originals` decide which windows are drawn or changed: see `balanced` and `on_half`."""
    if not names:
        return []
    known: dict[str, Augmenter] = {
        "jitter": partial(jitter, deviations=tf.constant(_JITTER * train.x.std(axis=(0, 1)), tf.float32)),
        "scaling": scaling,
        "permutation": permutation,
        "magnitude-warp": magnitude_warp,
        "time-warp": time_warp,
    }
    steps = [known[name] for name in names if name in known]
    return [on_half(chained)] if "originals" in names and (chained := chain(steps)) else steps


def on_half(augmenter: Augmenter) -> Augmenter:
    """Only the first half of a shuffled batch is changed, so that the network also meets windows as they really are."""

    def halved(x: tf.Tensor, seed: tf.Tensor) -> tf.Tensor:
        half = (tf.shape(x)[0] + 1) // 2
        return tf.concat([augmenter(x[:half], seed), x[half:]], axis=0)

    return halved


def chain(steps: Sequence[Augmenter]) -> Augmenter | None:
    """One after another, each with a seed of its own. A single step gets the batch's seed as it is."""
    if len(steps) < 2:
        return steps[0] if steps else None

    def chained(x: tf.Tensor, seed: tf.Tensor) -> tf.Tensor:
        for step, own_seed in zip(steps, tf.unstack(tf.random.split(seed, len(steps))), strict=True):
            x = step(x, own_seed)
        return x

    return chained


def balanced(train: Windows, seed: int) -> Windows:
    """With copies that bring each class up to the commonest one's count, but to at most ten times its own."""
    rng = np.random.default_rng(seed)
    most = np.bincount(train.y).max()
    by_class = [np.flatnonzero(train.y == label) for label in np.unique(train.y)]
    drawn = [np.resize(rng.permutation(rows), min(most, _MOST_COPIES * len(rows))) for rows in by_class]
    return train.take(np.sort(np.concatenate(drawn)))


def jitter(x: tf.Tensor, seed: tf.Tensor, deviations: tf.Tensor) -> tf.Tensor:
    return x + deviations * tf.random.stateless_normal(tf.shape(x), seed)


def scaling(x: tf.Tensor, seed: tf.Tensor) -> tf.Tensor:
    return x * tf.random.stateless_normal([tf.shape(x)[0], 1, x.shape[2]], seed, 1.0, _SCALING)


def permutation(x: tf.Tensor, seed: tf.Tensor) -> tf.Tensor:
    """Each window's quarters in a random order."""
    segment_of_sample = np.arange(x.shape[1]) * _SEGMENTS // x.shape[1]
    places = tf.argsort(tf.random.stateless_uniform([tf.shape(x)[0], _SEGMENTS], seed))
    keys = tf.gather(places, segment_of_sample, axis=1) * x.shape[1] + tf.range(x.shape[1])
    return tf.gather(x, tf.argsort(keys), batch_dims=1)


def magnitude_warp(x: tf.Tensor, seed: tf.Tensor) -> tf.Tensor:
    return x * _smooth_curves(x, x.shape[2], seed)


def time_warp(x: tf.Tensor, seed: tf.Tensor) -> tf.Tensor:
    """Each window played at a smoothly changing speed, its channels together and its ends in place."""
    last = x.shape[1] - 1
    if last < 1:
        return x
    elapsed = tf.cumsum(tf.maximum(_smooth_curves(x, 1, seed)[..., 0], 0.1), axis=1, exclusive=True)
    at = elapsed / elapsed[:, -1:] * last
    before = tf.minimum(tf.cast(at, tf.int32), last - 1)
    share = (at - tf.cast(before, tf.float32))[..., None]
    return (1 - share) * tf.gather(x, before, batch_dims=1) + share * tf.gather(x, before + 1, batch_dims=1)


def _smooth_curves(x: tf.Tensor, count: int, seed: tf.Tensor) -> tf.Tensor:
    """(batch, time, count) cubic splines through random knots around 1. A spline is linear in its knots."""
    basis = CubicSpline(np.linspace(0, 1, _KNOTS), np.eye(_KNOTS))(np.linspace(0, 1, x.shape[1]))
    knots = tf.random.stateless_normal([tf.shape(x)[0], _KNOTS, count], seed, 1.0, _WARP)
    return tf.matmul(tf.constant(basis, tf.float32), knots)
