"""Keras models as one frozen graph for a single window, in which every op can be traced to its layer."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from typing import Any

import keras
import numpy as np
import tensorflow as tf
from numpy.typing import NDArray
from tensorflow.python.framework.convert_to_constants import convert_variables_to_constants_v2

RAW_INPUT_REASON = "raw channels have different units, so one int8 scale would drown the smaller ones"
INPUT_SCALES = "input_scales"  # names the op that undoes an int8 interface's scales
_MARK = "har_layer"


@dataclass(frozen=True)
class Graph:
    """Needs none of the models' classes, so it can cross to another process. Members' layers of one name are one."""

    definition: bytes
    output: str
    layers: list[str]
    float_reasons: dict[str, str]  # layers that ask to stay in float
    normalisers: list[str]  # layers that scale the raw input

    def layer_of(self, tensor_name: str) -> str:
        """A fused op's name lists its sources, the last op first. Nested layers count as the innermost."""
        sources = re.split("[;|]", tensor_name)
        marks = next(filter(None, (re.findall(rf"{_MARK}(\d+)", source) for source in sources)), None)
        if marks:
            return self.layers[int(marks[-1])]
        return INPUT_SCALES if INPUT_SCALES in tensor_name else "interface"

    def usual_float_layers(self) -> dict[str, str]:
        return dict.fromkeys(self.normalisers, RAW_INPUT_REASON) | self.float_reasons

    def function(self) -> Callable[[tf.Tensor], tf.Tensor]:
        definition = tf.compat.v1.GraphDef.FromString(self.definition)
        return lambda x: tf.graph_util.import_graph_def(definition, {"windows:0": x}, [self.output], name="")[0]

    def folded(self, x: NDArray[np.float32]) -> tuple[Callable[[tf.Tensor], tf.Tensor], NDArray[np.float32]] | None:
        """A function of `windows / spans`, and the spans, which take the place of the normalisers' division.

        None unless the normalisers all do the same to the windows `x`: scale and shift each channel.
        """
        definition = tf.compat.v1.GraphDef.FromString(self.definition)
        inside = {node.name for node in definition.node if self.layer_of(node.name) in self.normalisers}
        ends = {name for node in definition.node if node.name not in inside for name in node.input if name in inside}
        names = [f"{name}:0" for name in sorted(ends)]
        if not names:
            return None
        normalise = tf.function(
            lambda window: tf.graph_util.import_graph_def(definition, {"windows:0": window}, names, name=""),
            autograph=False,
        )
        at_zero, at_one, at_x = (normalise(probe) for probe in (0 * x[:1], 0 * x[:1] + 1, x[:1]))
        if any(each.shape != x[:1].shape for each in at_x):
            return None
        shift = at_zero[0].numpy()[0, 0]
        gain = at_one[0].numpy()[0, 0] - shift
        if not (gain > 0).all() or not all(np.allclose(each, x[:1] * gain + shift, atol=1e-3) for each in at_x):
            return None

        def network(scaled: tf.Tensor) -> tf.Tensor:
            inputs = {"windows:0": scaled / gain} | dict.fromkeys(names, scaled + shift)
            return tf.graph_util.import_graph_def(definition, inputs, [self.output], name="")[0]

        return network, 1 / gain


def freeze(models: Sequence[keras.Model], shape: Sequence[int]) -> Graph:
    """The mean of the models' probabilities, for input of shape (1, *shape)."""
    layers = [layer for model in models for layer in _own_layers(model)]
    names = list(dict.fromkeys(layer.name for layer in layers))

    def ensemble(windows: tf.Tensor) -> tf.Tensor:
        return mean([model(windows, training=False) for model in models])

    with ExitStack() as marks:
        for layer in dict.fromkeys(layers):
            marks.enter_context(_marked(layer, names.index(layer.name)))
        traced = tf.function(ensemble, autograph=False).get_concrete_function(
            tf.TensorSpec([1, *shape], name="windows")
        )
    frozen = convert_variables_to_constants_v2(traced, lower_control_flow=False)
    scalers = (keras.layers.Normalization, keras.layers.Rescaling)
    return Graph(
        definition=frozen.graph.as_graph_def().SerializeToString(),
        output=frozen.outputs[0].name,
        layers=names,
        float_reasons={layer.name: layer.float_reason for layer in layers if getattr(layer, "float_reason", "")},
        normalisers=[first.name for m in models for first in list(_own_layers(m))[:1] if isinstance(first, scalers)],
    )


def mean(probabilities: Sequence[tf.Tensor]) -> tf.Tensor:
    return probabilities[0] if len(probabilities) == 1 else tf.reduce_mean(tf.stack(probabilities, axis=1), axis=1)


def _own_layers(model: keras.Model) -> Iterator[keras.layers.Layer]:
    for layer in model.layers:
        if isinstance(layer, keras.Model) and not getattr(layer, "float_reason", ""):
            yield from _own_layers(layer)
        elif not isinstance(layer, keras.layers.InputLayer):
            yield layer


@contextmanager
def _marked(layer: keras.layers.Layer, number: int) -> Iterator[None]:
    """Name the layer's ops, and unroll it if it is recurrent: calibrating a loop crashes the interpreter."""
    call = layer.call

    def named(*arguments: Any, **keywords: Any) -> Any:
        with tf.name_scope(f"{_MARK}{number}"):
            return call(*arguments, **keywords)

    parts = (layer, getattr(layer, "forward_layer", None), getattr(layer, "backward_layer", None))
    looped = [part for part in parts if isinstance(part, keras.layers.RNN) and not part.unroll]
    vars(layer)["call"] = named
    for part in looped:
        part.unroll = True
    try:
        yield
    finally:
        del vars(layer)["call"]
        for part in looped:
            part.unroll = False
