"""A tf_keras copy of a network's trainable part, since tensorflow-model-optimization rejects Keras 3 models."""

import inspect
from dataclasses import dataclass

import keras
import numpy as np
import tensorflow as tf
import tf_keras

from har_tf.errors import InputError

_COPIED = {
    *("Conv2D", "DepthwiseConv2D", "Dense", "BatchNormalization", "ReLU", "Add", "Concatenate", "Dropout", "Flatten"),
    *("MaxPooling2D", "GlobalAveragePooling2D", "GlobalMaxPooling2D"),
}


@dataclass(frozen=True)
class Twin:
    front: keras.Model  # the fixed layers before any weight, as they are: raw windows -> the body's inputs
    body: tf_keras.Model

    def __call__(self, windows: tf.Tensor, training: bool = False) -> tf.Tensor:
        return self.body(tf.nest.flatten(self.front(windows)), training=training)


def twin_of(model: keras.Model, for_int8: bool = False) -> Twin:
    """`for_int8` fixes each batch normalisation that follows no convolution, since tfmot cannot quantise such a one."""
    fusable = (keras.layers.Conv2D, keras.layers.DepthwiseConv2D, keras.layers.Dense)
    convolved = {id(layer.output) for layer in model.layers if isinstance(layer, fusable)}
    copies: dict[int, tf.Tensor] = {}
    inputs, handovers = [], []
    for layer in model.layers[1:]:
        sources = tf.nest.flatten(layer.input)
        if not layer.trainable_weights and not any(id(source) in copies for source in sources):
            continue
        for source in sources:
            if id(source) not in copies:
                copies[id(source)] = tf_keras.Input(source.shape[1:])
                inputs.append(copies[id(source)])
                handovers.append(source)
        lone_norm = isinstance(layer, keras.layers.BatchNormalization) and id(sources[0]) not in convolved
        copy, weights = _as_convolution(layer) if for_int8 and lone_norm else (_copy(layer), layer.get_weights())
        arguments = [copies[id(source)] for source in sources]
        copies[id(layer.output)] = copy(arguments if len(arguments) > 1 else arguments[0])
        copy.set_weights(weights)
    return Twin(keras.Model(model.input, handovers), tf_keras.Model(inputs, copies[id(model.output)]))


def copy_weights_back(body: tf_keras.Model, model: keras.Model) -> None:
    for layer in body.layers:
        if layer.weights:
            model.get_layer(layer.name).set_weights(layer.get_weights())


def _as_convolution(norm: keras.layers.BatchNormalization) -> tuple[tf_keras.layers.Layer, list[np.ndarray]]:
    gamma, beta, mean, variance = norm.get_weights()
    gain = gamma / np.sqrt(variance + norm.epsilon)
    return tf_keras.layers.DepthwiseConv2D(1, name=norm.name), [gain.reshape(1, 1, -1, 1), beta - gain * mean]


def _copy(layer: keras.layers.Layer) -> tf_keras.layers.Layer:
    kind = type(layer).__name__
    if kind not in _COPIED:
        raise InputError(f"--qat and --prune cannot handle the layer {layer.name} ({kind}); export without them.")
    legacy = getattr(tf_keras.layers, kind)
    accepted = inspect.signature(legacy.__init__).parameters
    # Initialisers, regularisers and the like come as dictionaries, and fine-tuning needs none of them.
    settings = {
        name: value for name, value in layer.get_config().items() if name in accepted and not isinstance(value, dict)
    }
    return legacy(**settings | {"name": layer.name})
