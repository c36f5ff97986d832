"""Whether a network can tell how its device is turned."""

import keras

from har_tf.layers.front_ends import Upright


def ignores_orientation(model: keras.Model) -> bool:
    """Asked of the layers, since the options of a fine-tuned run do not describe the network that it started from."""
    return any(
        ignores_orientation(layer) if isinstance(layer, keras.Model) else isinstance(layer, Upright)
        for layer in model.layers
    )
