from dataclasses import replace

import numpy as np
import tensorflow as tf

from har_tf.pipeline import batches as pipeline
from tests.helpers import toy_windows

NUMBERED = replace(toy_windows(23, 8), y=np.arange(23))


def jitter(x, seed):
    return x + tf.random.stateless_normal(tf.shape(x), seed)


def joined(dataset):
    return [np.concatenate(column) for column in zip(*dataset.as_numpy_iterator(), strict=True)]


def test_every_pass_holds_each_window_once_with_its_label_in_a_new_order():
    dataset = pipeline.batches(NUMBERED, 5, shuffle=True)
    (x, first), (_, second) = joined(dataset), joined(dataset)
    np.testing.assert_array_equal(x, NUMBERED.x[first])
    assert sorted(first) == sorted(second) == list(range(23))
    assert list(first) != list(second)


def test_an_epoch_is_the_same_wherever_the_run_starts():
    whole = joined(pipeline.epochs(NUMBERED, 5, range(3), 7, jitter))
    resumed = joined(pipeline.epochs(NUMBERED, 5, range(2, 3), 7, jitter))
    for all_three, last in zip(whole, resumed, strict=True):
        np.testing.assert_array_equal(all_three[46:], last)
        assert not np.array_equal(all_three[:23], last)
