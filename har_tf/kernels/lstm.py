"""LSTMs as one fused op each, where the saved model has them unrolled."""

import keras
import tensorflow as tf
from keras import layers

from har_tf.kernels.form import computed_by


def fused_form(model: keras.Model) -> keras.Model:
    """A model that shares the weights and computes the same, with each LSTM as one op."""
    return computed_by(model, _forward)


def _forward(model: keras.Model, x: tf.Tensor, training: bool) -> tf.Tensor:
    for layer in model.layers[1:]:
        x = _block_lstm(layer, x) if isinstance(layer, layers.LSTM) else layer(x, training=training)
    return x


def _block_lstm(layer: layers.LSTM, x: tf.Tensor) -> tf.Tensor:
    cell, at_rest, no_peephole = layer.cell, tf.zeros([tf.shape(x)[0], layer.units]), tf.zeros([layer.units])

    # BlockLSTMV2 has Keras's order of gates, but TensorFlow computes its gradient in this older op's order.
    def reordered(weights: tf.Tensor) -> tf.Tensor:
        entry, forget, candidate, output = tf.split(weights, 4, axis=-1)
        return tf.concat([entry, candidate, forget, output], axis=-1)

    states = tf.raw_ops.BlockLSTM(
        seq_len_max=x.shape[1],
        x=tf.transpose(x, [1, 0, 2]),
        cs_prev=at_rest,
        h_prev=at_rest,
        w=reordered(tf.concat([cell.kernel, cell.recurrent_kernel], axis=0)),
        wci=no_peephole,
        wcf=no_peephole,
        wco=no_peephole,
        b=reordered(cell.bias),
        forget_bias=0.0,
        cell_clip=-1.0,
    ).h
    return tf.transpose(states, [1, 0, 2]) if layer.return_sequences else states[-1]
