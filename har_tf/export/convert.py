"""Post-training quantisation of a frozen graph, with a search for the layers that int8 cannot carry."""

import logging
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import keras
import numpy as np
import tensorflow as tf
from numpy.typing import NDArray
from tensorflow.lite.python.convert import mlir_quantize

from har_tf.export import flatbuffer
from har_tf.export.checking import AIM_POINTS, Check, Quantised
from har_tf.export.graph import INPUT_SCALES, RAW_INPUT_REASON, Graph, freeze
from har_tf.runtime import silenced

_WEIGHTED_OPS = ("CONV_2D", "DEPTHWISE_CONV_2D", "FULLY_CONNECTED")
_RANKING_WINDOWS = 128
_UNCLIPPED_SHARES = (1.0, 0.99, 0.97, 0.9)
_SCALES_REASON = "each input channel has an int8 scale of its own, which this undoes"
log = logging.getLogger(__name__)


def converter_for(function: Callable[[tf.Tensor], tf.Tensor], shape: tuple[int, ...]) -> tf.lite.TFLiteConverter:
    """Built-in ops only: the converter fails on a graph that would need Flex."""
    traced = tf.function(function, autograph=False).get_concrete_function(tf.TensorSpec([1, *shape]))
    converter = tf.lite.TFLiteConverter.from_concrete_functions([traced])
    converter.optimizations = [tf.lite.Optimize.DEFAULT]
    return converter


def run_converter(converter: tf.lite.TFLiteConverter) -> bytes:
    with silenced(), warnings.catch_warnings(action="ignore"):
        return bytes(converter.convert())


def quantise(
    source: Graph | Sequence[keras.Model],
    calibration: NDArray[np.float32],
    check: Check | None = None,
    int8_io: bool = False,
) -> Quantised:
    """The file with the least in float that stays within the aim on `check`; failing that, the one that loses least.

    Without `check` it is the first file tried.
    """
    graph = source if isinstance(source, Graph) else freeze(source, calibration.shape[1:])
    network, usual = graph.function(), graph.usual_float_layers()
    if not int8_io:
        return _first_good((_Calibrated.of(graph, network, x) for x in _ever_calmer(calibration)), usual, check)
    first, spans = graph.folded(calibration) or (network, None)
    plain = _Calibrated.of(graph, first, calibration, int8_io=True, spans=spans).quantised(graph.float_reasons)
    if check is None or check.points_lost(plain) <= AIM_POINTS:
        return plain
    log.info("With an int8 input it %s; looking for finer scales for its channels.", check.describe(plain))
    usual = {INPUT_SCALES: _SCALES_REASON, graph.layers[0]: RAW_INPUT_REASON} | usual
    scaled = _first_good((_with_own_scales(graph, calibration, share) for share in _UNCLIPPED_SHARES), usual, check)
    return min(plain, scaled, key=check.points_lost)


def _first_good(calibrations: Iterable["_Calibrated"], usual: dict[str, str], check: Check | None) -> Quantised:
    """The first calibration within the aim. When there is none, the best one has its sensitive layers spared."""
    tried: dict[Quantised, _Calibrated] = {}
    for calibrated in calibrations:
        tried[file := calibrated.quantised(usual)] = calibrated
        if check is None or check.points_lost(file) <= AIM_POINTS:
            return file
        log.info("That calibration %s.", check.describe(file))
    assert check is not None
    return _search(tried[min(tried, key=check.points_lost)], usual, check)


def _ever_calmer(x: NDArray[np.float32]) -> Iterator[NDArray[np.float32]]:
    """Without its rare jolts, calibration sets narrower ranges, and faint motion gets finer steps in every layer."""
    for share in _UNCLIPPED_SHARES[:3]:
        low, high = np.quantile(x, [(1 - share) / 2, (1 + share) / 2], axis=(0, 1)).astype(np.float32)
        yield x.clip(low, high)


def _with_own_scales(graph: Graph, x: NDArray[np.float32], share: float) -> "_Calibrated":
    """Each channel's int8 range holds this share of its samples. Clipping rare jolts gives faint motion finer steps."""
    network, sizes = graph.function(), np.abs(x)
    spans = np.quantile(sizes, share, axis=(0, 1)).astype(np.float32)
    spans = np.where(spans > 0, spans, np.maximum(sizes.max(axis=(0, 1)), 1e-6))  # a channel that is mostly zero

    def unscaled(scaled: tf.Tensor) -> tf.Tensor:
        return network(tf.multiply(scaled, spans, name=INPUT_SCALES))

    return _Calibrated.of(graph, unscaled, x.clip(-spans, spans), int8_io=True, spans=spans)


@dataclass(frozen=True)
class _Calibrated:
    """A float file that knows its activations' ranges. Quantising it again with other layers in float is quick."""

    graph: Graph
    content: bytes
    int8_io: bool
    spans: NDArray[np.float32] | None

    @classmethod
    def of(
        cls,
        graph: Graph,
        network: Callable[[tf.Tensor], tf.Tensor],
        x: NDArray[np.float32],
        int8_io: bool = False,
        spans: Any = None,
    ) -> "_Calibrated":
        """With `spans`, the network takes `x / spans`, and they become part of the interface's scales."""
        converter = converter_for(network, x.shape[1:])
        converter.representative_dataset = lambda: ([window[None]] for window in (x if spans is None else x / spans))
        converter._experimental_calibrate_only = True
        return cls(graph, flatbuffer.with_single_names(run_converter(converter)), int8_io, spans)

    def quantised(self, float_layers: Mapping[str, str]) -> Quantised:
        denied = [
            name for _, name, _ in flatbuffer.operations(self.content) if self.graph.layer_of(name) in float_layers
        ]
        ends = tf.int8 if self.int8_io else tf.float32
        with silenced():
            content = mlir_quantize(
                self.content,
                fully_quantize=self.int8_io,
                input_data_type=ends,
                output_data_type=ends,
                denylisted_nodes=denied,
            )
        io = flatbuffer.interface(content)
        if self.spans is not None and io["type"] == "int8":
            io["input_scale"] = (io["input_scale"] * self.spans).tolist()
        return Quantised(
            flatbuffer.trimmed(content), io, flatbuffer.float_ops(content, self.graph.layer_of, float_layers)
        )


def _search(calibrated: _Calibrated, usual: dict[str, str], check: Check) -> Quantised:
    """Rank the layers by the error that each causes when it alone is int8, then spare the worst, one more at a time."""
    best = calibrated.quantised(usual)
    log.info("Looking for the layers that cause the loss.")
    ops = [(op, calibrated.graph.layer_of(name)) for op, name, _ in flatbuffer.operations(calibrated.content)]
    layers = [layer for layer in dict.fromkeys(layer for _, layer in ops) if layer not in usual]
    weighted = {layer for op, layer in ops if op in _WEIGHTED_OPS and layer not in usual}
    sample = check.take(np.linspace(0, len(check.y) - 1, min(len(check.y), _RANKING_WINDOWS)).astype(int))
    errors = {
        layer: sample.error(calibrated.quantised(usual | {other: "" for other in layers if other != layer}))
        for layer in layers
    }
    spared: dict[str, str] = {}
    for layer in sorted(layers, key=errors.__getitem__, reverse=True):
        if 2 * len(weighted & {*spared, layer}) >= len(weighted) and layer in weighted:
            continue  # most convolutions stay int8, or it would be a float file in all but name
        spared[layer] = f"sensitive: in int8 it alone moved probabilities by {errors[layer]:.4f} on average"
        best = min(best, calibrated.quantised(usual | spared), key=check.points_lost)
        if check.points_lost(best) <= AIM_POINTS:
            break
    return best
