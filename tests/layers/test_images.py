from itertools import pairwise

import numpy as np
import pytest
import pywt

from har_tf import models
from har_tf.data.channels import triaxial
from har_tf.layers.activity_image import ActivityImage, image_rows, signal_order
from tests.helpers import toy_windows

X = np.random.default_rng(0).normal(size=(2, 100, 9)).astype(np.float32)
PUBLISHED = "1234567891357924681471582593694837261"


def test_nine_signals_give_the_published_string():
    assert "".join(str(signal + 1) for signal in signal_order(9)) == PUBLISHED


@pytest.mark.parametrize("count", [1, 2, 3, 4, 6, 12, 45])
def test_every_pair_is_adjacent(count):
    assert len(set(map(frozenset, pairwise(signal_order(count))))) == count * (count - 1) // 2
    assert len(image_rows(count)) >= 36


def test_images_match_numpy_and_pywavelets():
    stack = np.array([np.interp(np.linspace(0, 99, 68), np.arange(100), X[0, :, int(s) - 1]) for s in PUBLISHED[:-1]])
    expected = {
        "signal": stack,
        "activity": np.abs(np.fft.fftshift(np.fft.fft2(stack))),
        "wavelet": pywt.coeffs_to_array(pywt.wavedec2(stack, "haar", level=1))[0],
    }
    for kind, image in expected.items():
        np.testing.assert_allclose(ActivityImage(kind)(X)[0, ..., 0], image, atol=1e-3, err_msg=kind)


def test_dcnn_has_the_published_size():
    train = toy_windows(12, classes=6, channels=triaxial("gyro", "acc", "linear_acc"))
    assert models.build("dcnn", train).count_params() == 2116


def test_a_device_without_linear_acceleration_gets_the_papers_nine_signals():
    train = toy_windows(12, channels=triaxial("gyro", "acc"))
    model = models.build("dcnn", train)
    signals = np.asarray(model.get_layer("with_linear")(model.get_layer("standardise")(train.x)))
    linear = train.x[..., 3:] - train.x[..., 3:].mean(axis=1, keepdims=True)
    np.testing.assert_allclose(signals[..., 6:], linear / linear.std(axis=(0, 1)), atol=1e-3)
