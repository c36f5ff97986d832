"""Convolutions as plain matrix products, which suit a GPU when they are mapped over members.

A convolution that is mapped over members becomes a grouped one, and cuDNN is slow at the gradient of its kernel.
"""

import math
from collections.abc import Sequence
from typing import Any

import jax
import jax.numpy as jnp

_TILES = (1, 2, 4, 8)  # the outputs along time that one row of a product may give
_MULTIPLICATIONS_PER_VALUE = 200  # about as many as an H100 does while it moves one value through memory
_ALIGNED = 8  # a GPU's matrix units want rows whose length is a multiple of this
_PIECES, _MANY_ROWS, _SMALL_KERNEL = 16, 4096, 128 * 128


def product(x: Any, kernel: Any, dtype: Any) -> Any:
    """`x @ kernel` in float32, from factors that are rounded to `dtype`.

    The barriers keep XLA from folding reshapes into the product, for which it would transpose the large arrays.
    """
    apart = jax.lax.optimization_barrier
    rows = math.prod(x.shape[:-1])
    # A small kernel's gradient is one long sum, which would leave most of a GPU idle unless it comes in pieces.
    pieces = math.gcd(rows, _PIECES) if rows >= _MANY_ROWS and kernel.size <= _SMALL_KERNEL else 1
    copies = jnp.broadcast_to(kernel, (pieces, *kernel.shape)).astype(dtype)
    sums = apart(apart(x.astype(dtype).reshape(pieces, -1, len(kernel))) @ apart(copies))
    return sums.reshape(*x.shape[:-1], -1).astype(jnp.float32)


def shifted(x: Any, size: Sequence[int], strides: Sequence[int], padding: str, filler: float = 0.0) -> list[Any]:
    """For each place in a kernel of this size, row by row, the values of (batch, height, width, features) under it."""
    x = _padded(x, size, strides, padding, filler)
    rows, columns = x.shape[1] - size[0] + 1, x.shape[2] - size[1] + 1
    return [
        jax.lax.slice(x, (0, row, column, 0), (len(x), row + rows, column + columns, x.shape[3]), (1, *strides, 1))
        for row in range(size[0])
        for column in range(size[1])
    ]


def convolve(x: Any, kernel: Any, strides: Sequence[int], padding: str, dtype: Any) -> Any:
    """(batch, height, width, features) with a kernel of (height, width, features, filters), as Keras's Conv2D."""
    taps, width, features, filters = kernel.shape
    if taps * width == 1:
        return product(x[:, :: strides[0], :: strides[1]], kernel[0, 0], dtype)
    # The columns under the kernel become features, which leaves a convolution along time for each column of outputs.
    x = _padded(x.astype(dtype), (taps, width), strides, padding)
    if strides[1] == width and x.shape[2] % width == 0:
        x = x.reshape(*x.shape[:2], -1, width * features)
    else:
        x = jnp.concatenate(shifted(x, (1, width), (1, strides[1]), "valid"), axis=-1)
    return _along_time(x, kernel.astype(dtype).reshape(taps, -1, filters), strides[0])


def _along_time(x: Any, kernel: Any, stride: int) -> Any:
    """Without padding. Each tile of outputs is its span of the input times a banded matrix."""
    (batch, length, columns, features), (taps, _, filters) = x.shape, kernel.shape
    signals, outputs = batch * columns, (length - taps) // stride + 1

    def span_of(tile: int) -> int:
        span = (tile - 1) * stride + taps
        return span + -span % _ALIGNED if features < _ALIGNED else span

    def cost(tile: int) -> float:
        """Longer tiles copy less of the input, but multiply by more zeros."""
        rows, inner, outer = signals * math.ceil(outputs / tile), span_of(tile) * features, tile * filters
        return rows * inner + rows * outer + inner * outer + rows * inner * outer / _MULTIPLICATIONS_PER_VALUE

    tile = min(_TILES, key=cost)
    span, hop, tiles = span_of(tile), tile * stride, math.ceil(outputs / tile)
    needed = (tiles + math.ceil(span / hop) - 1) * hop
    x = jnp.pad(x[:, :needed], [(0, 0), (0, max(0, needed - length)), (0, 0), (0, 0)])
    hops = x.swapaxes(1, 2).reshape(signals, -1, hop * features)
    spans = [hops[:, at // hop : at // hop + tiles, : (span - at) * features] for at in range(0, span, hop)]
    flat = kernel.reshape(-1, filters)
    bands = [jnp.pad(flat, [(at * features, (span - taps - at) * features), (0, 0)]) for at in range(0, hop, stride)]
    sums = product(jnp.concatenate(spans, axis=-1), jnp.concatenate(bands, axis=-1), x.dtype)
    return sums.reshape(batch, columns, -1, filters)[:, :, :outputs].swapaxes(1, 2)


def _padded(x: Any, size: Sequence[int], strides: Sequence[int], padding: str, filler: float = 0.0) -> Any:
    pads = jax.lax.padtype_to_pads(x.shape[1:3], size, strides, padding.upper())
    return jnp.pad(x, [(0, 0), *pads, (0, 0)], constant_values=filler)
