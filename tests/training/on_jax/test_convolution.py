"""The tiled convolution equals SciPy's correlation, whatever the geometry."""

import numpy as np
import pytest
from scipy.signal import correlate

from tests.training.on_jax import calls


def by_scipy(x, kernel, strides, padding):
    if padding == "same":
        sides = zip(x.shape[1:3], kernel.shape[:2], strides, strict=True)
        totals = [max(0, (-(-side // stride) - 1) * stride + size - side) for side, size, stride in sides]
        x = np.pad(x, [(0, 0), *((total // 2, total - total // 2) for total in totals), (0, 0)])
    sums = [correlate(x, kernel[None, ..., each], "valid") for each in range(kernel.shape[-1])]
    return np.concatenate(sums, axis=-1)[:, :: strides[0], :: strides[1]]


@pytest.mark.parametrize("seed", range(4))
def test_it_equals_scipy_for_any_size_stride_and_padding(in_jax, seed):
    rng = np.random.default_rng(seed)
    for _ in range(10):
        taps, width, features = rng.choice([1, 2, 5, 15]), rng.integers(1, 4), rng.choice([1, 3, 9])
        x = rng.standard_normal((rng.choice([1, 30]), taps + rng.integers(40), rng.integers(3, 7), features), "f")
        kernel = rng.standard_normal((taps, width, features, 2), "f")
        geometry = rng.integers(1, 4, 2).tolist(), str(rng.choice(["same", "valid"]))
        ours = in_jax(calls.convolved, x, kernel, *geometry)
        np.testing.assert_allclose(ours, by_scipy(x, kernel, *geometry), atol=1e-4, strict=True)


@pytest.mark.parametrize("rows", [4096, 4100, 4101])
def test_a_product_that_goes_in_pieces_has_numpys_values_and_gradients(in_jax, rows):
    rng = np.random.default_rng(0)
    x, kernel, upstream = (rng.standard_normal(shape, "f") for shape in ((rows, 5), (5, 3), (rows, 3)))
    expected = x @ kernel, upstream @ kernel.T, x.T @ upstream
    for ours, theirs in zip(in_jax(calls.product_and_gradients, x, kernel, upstream), expected, strict=True):
        np.testing.assert_allclose(ours, theirs, atol=1e-3, strict=True)
