"""`dcnn` with its first stage as one matrix product, for training on a CPU, where five filters waste a vector unit.

Each 4 x 4 block that is pooled depends on an 8 x 8 patch. Sixteen shifted copies of the kernels give all its outputs.
"""

import keras
import tensorflow as tf

from har_tf.kernels.form import computed_by
from har_tf.runtime import gpu_count


def blocked_form(model: keras.Model) -> keras.Model:
    """A model that shares `dcnn`'s weights and computes the same; the model itself where that is faster."""
    return model if gpu_count() else computed_by(model, _forward)


def _forward(model: keras.Model, x: tf.Tensor, training: bool) -> tf.Tensor:
    convolution, pooling = model.get_layer("conv1"), model.get_layer("pool1")
    for layer in model.layers[1:]:
        if layer is convolution:
            x = _convolve_and_pool(x, convolution, pooling.pool_size[0])
        elif layer is not pooling:
            x = layer(x)
    return x


def _convolve_and_pool(images: tf.Tensor, convolution: keras.layers.Conv2D, block: int) -> tf.Tensor:
    filters = convolution.filters
    margins = [(before, block - 1 - before) for before in range(block)]
    kernels = [tf.pad(convolution.kernel[:, :, 0], [down, across, (0, 0)]) for down in margins for across in margins]
    patches = tf.nn.conv2d(images, tf.concat(kernels, axis=2)[:, :, None], block, "VALID")
    outputs = tf.sigmoid(tf.nn.bias_add(patches, tf.tile(convolution.bias, [block * block])))
    means = tf.tile(tf.eye(filters), [block * block, 1]) / (block * block)
    return tf.reshape(tf.reshape(outputs, [-1, means.shape[0]]) @ means, [-1, *patches.shape[1:3], filters])
