"""Keras models as one frozen graph for a single window, in which every op can be traced to its layer."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from typing import Any

import keras
import tensorflow as tf
from tensorflow.python.framework.convert_to_constants import convert_variables_to_constants_v2

_NORMALISATION_REASON = "raw channels have different units, so one int8 scale would drown the smaller ones"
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
        marks = next(filter(None, (re.findall(rf"{_MARK}(\d+)", part) for part in tensor_name.split(";"))), None)
        return self.layers[int(marks[-1])] if marks else "interface"

    def usual_float_layers(self) -> dict[str, str]:
        return dict.fromkeys(self.normalisers, _NORMALISATION_REASON) | self.float_reasons

    def function(self) -> Callable[[tf.Tensor], tf.Tensor]:
        definition = tf.compat.v1.GraphDef.FromString(self.definition)
        return lambda x: tf.graph_util.import_graph_def(definition, {"windows:0": x}, [self.output], name="")[0]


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
