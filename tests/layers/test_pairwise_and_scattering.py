import keras
import numpy as np
import pytest
from kymatio.scattering1d.frontend.numpy_frontend import ScatteringNumPy1D
from pyts import image

from har_tf.layers.pairwise import GramianAngularField, RecurrencePlot
from har_tf.layers.scattering import Scattering

X = np.random.default_rng(0).normal(size=(3, 50, 4)).astype(np.float32)


def by_pyts(transformer, x):
    return np.stack([transformer.fit_transform(x[:, :, channel]) for channel in range(x.shape[2])], axis=3)


@pytest.mark.parametrize("size", [None, 25, 16])
def test_gramian_angular_field_matches_pyts(size):
    expected = by_pyts(image.GramianAngularField(size or 1.0), X)
    np.testing.assert_allclose(GramianAngularField(size)(X), expected, atol=2e-3)


def test_a_fixed_limit_keeps_the_level():
    expected = by_pyts(image.GramianAngularField(sample_range=None), np.clip(X / 2, -1, 1))
    np.testing.assert_allclose(GramianAngularField(limit=2.0)(X), expected, atol=1e-5)


@pytest.mark.parametrize("threshold", [None, 0.5])
def test_recurrence_plot_matches_pyts(threshold):
    expected = by_pyts(image.RecurrencePlot(threshold=threshold), X)
    np.testing.assert_allclose(RecurrencePlot(threshold=threshold)(X), expected, atol=1e-5)


def test_images_by_hand():
    x = np.float32([[[0], [2], [1]]])  # scaled to -1, 1, 0: angles of 180, 0 and 90 degrees
    np.testing.assert_allclose(GramianAngularField()(x)[0, ..., 0], [[1, -1, 0], [-1, 1, 0], [0, 0, -1]], atol=1e-6)
    np.testing.assert_array_equal(RecurrencePlot()(x)[0, ..., 0], [[0, 2, 1], [2, 0, 1], [1, 1, 0]])


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("length", [128, 200])
def test_scattering_matches_kymatio(length):
    x = np.random.default_rng(1).normal(size=(2, length, 3)).astype(np.float32) + 1
    oracle = ScatteringNumPy1D(J=3, shape=length, Q=1, oversampling=3)
    # Oversampled, kymatio gives every sample, with no aliasing. (batch, channel, path, time) -> ours.
    expected = oracle(np.ascontiguousarray(x.transpose(0, 2, 1)))[..., ::8].transpose(0, 3, 2, 1)
    ours = np.asarray(Scattering()(x)).reshape(expected.shape)
    assert sorted(set(oracle.meta()["order"])) == [0, 1, 2]
    np.testing.assert_allclose(ours, expected, rtol=0.01, atol=1e-4)


@pytest.mark.parametrize("layer", [GramianAngularField(8, 3.0), GramianAngularField(), RecurrencePlot(8, 0.5)])
def test_images_keep_their_settings_and_bear_a_constant_signal(layer):
    again = keras.saving.deserialize_keras_object(keras.saving.serialize_keras_object(layer))
    np.testing.assert_array_equal(again(X), layer(X))
    assert np.isfinite(layer(np.ones_like(X))).all()
