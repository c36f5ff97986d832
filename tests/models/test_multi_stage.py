import keras
import numpy as np
import pytest

from har_tf import models
from har_tf.models.multi_stage import Head
from har_tf.transforms.scattering import Scattering, filter_bank
from tests.helpers import toy_windows


@pytest.mark.parametrize(("name", "millions"), [("resnet-1d", 1.2), ("resnet-2d", 2.8)])
def test_published_sizes(name, millions):
    model = models.build(name, toy_windows(6, classes=6), width=1.0, image_size=0)
    assert round(model.count_params() / 1e6, 1) == millions


def test_the_head_has_82k_parameters():
    inputs = [keras.Input((256,)) for _ in range(2)]
    assert keras.Model(inputs, Head(["raw", "scattering"], 6)(inputs)[1]).count_params() == 82_630


def test_scattering_matches_filtering_by_fft():
    x = np.random.default_rng(0).normal(size=125).astype(np.float32)
    low_pass, wavelets = filter_bank(125)

    def filtered(signal, response):
        return np.fft.ifft(np.fft.fft(signal) * response)

    first = np.abs(filtered(x, wavelets[0]))
    expected = [filtered(path, low_pass).real[::4] for path in (x, first, np.abs(filtered(first, wavelets[1])))]
    np.testing.assert_allclose(np.array(Scattering()(x[None, :, None]))[0].T[[0, 1, 5]], expected, atol=1e-5)
