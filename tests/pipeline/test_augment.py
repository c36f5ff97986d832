import numpy as np
import pytest
import tensorflow as tf

from har_tf.errors import InputError
from har_tf.models.common_options import AUGMENT
from har_tf.pipeline import AUGMENTATIONS, augment, augmentation_names
from har_tf.pipeline import batches as pipeline
from tests.helpers import toy_windows

TRAIN = toy_windows(12, 25)
RAMP = tf.constant(np.tile(np.arange(25, dtype=np.float32)[None, :, None], (8, 1, 2)))


@pytest.mark.parametrize("text", [*AUGMENTATIONS[:5], ",".join(AUGMENTATIONS)])
def test_batches_change_and_follow_the_seed(text):
    step = augment.chain(augment.augmenters(augmentation_names(text), TRAIN))
    first, again, other = (next(iter(pipeline.batches(TRAIN, seed=seed, augment=step)))[0] for seed in (1, 1, 2))
    np.testing.assert_array_equal(first, again)
    assert not np.allclose(first, other)
    assert not np.allclose(first, TRAIN.x)


def test_without_names_a_presets_augmenter_is_left_alone():
    assert augment.chain(augment.augmenters(augmentation_names(""), TRAIN)) is None
    assert augment.chain([augment.scaling]) is augment.scaling


def test_permutation_keeps_the_samples_and_time_warp_their_order():
    np.testing.assert_array_equal(np.sort(augment.permutation(RAMP, [1, 2]), axis=1), RAMP)
    warped = augment.time_warp(RAMP, [1, 2]).numpy()
    assert (np.diff(warped, axis=1) > 0).all()
    np.testing.assert_allclose(warped[:, [0, -1]], RAMP.numpy()[:, [0, -1]], atol=1e-4)


def test_rarer_classes_get_more_copies():
    uneven = TRAIN.take(np.array([0, 3, 6, 9, 1, 2, 5]))
    assert np.bincount(augment.balanced(uneven, 0).y).tolist() == [4, 4, 4]


def test_unknown_name():
    with pytest.raises(InputError, match="cannot be 'jitter,spin'; give any of jitter"):
        AUGMENT.read("augment", "jitter,spin")


def test_originals_leaves_half_of_a_batch_alone():
    step = augment.chain(augment.augmenters(augmentation_names("scaling,originals,jitter"), TRAIN))
    unchanged = (step(tf.constant(TRAIN.x), [1, 2]).numpy() == TRAIN.x).all(axis=(1, 2))
    assert unchanged.tolist() == [False] * 6 + [True] * 6
