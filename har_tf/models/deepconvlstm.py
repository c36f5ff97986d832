"""DeepConvLSTM (Ordóñez and Roggen 2016): four convolutions along time, then two LSTMs.

The saved LSTMs are unrolled, since TFLite's int8 converter crashes on a loop. Training uses a fused kernel instead.
"""

import keras
import tensorflow as tf
from keras import layers

from har_tf.data.windows import Windows
from har_tf.models.layers import computed_by, learning_rate, raw_input, standardise
from har_tf.models.preset import Budget, Options, Preset
from har_tf.models.raw_signal import check_options, worn_channels

_OPTIONS: Options = {
    "filters": 64,
    "kernel": 5,
    "units": 128,
    "dropout": 0.5,
    "learning_rate": 1e-3,
    "rho": 0.9,
    "schedule": "constant",
    "batch_size": 100,
}


def build(train: Windows, options: Options) -> keras.Model:
    """(batch, time, channels) -> (batch, classes), read at the last step."""
    check_options(options, _OPTIONS, ("filters", "kernel", "units", "learning_rate"), ("dropout", "rho"))
    padding = "valid" if train.window > 4 * (options["kernel"] - 1) else "same"
    windows = raw_input(train)
    x = layers.Reshape((*train.x.shape[1:], 1), name="stack")(standardise(train)(windows))
    for number in range(1, 5):
        x = layers.Conv2D(
            options["filters"],
            (options["kernel"], 1),
            padding=padding,
            activation="relu",
            kernel_initializer="he_uniform",
            name=f"conv{number}",
        )(x)
    x = layers.Reshape((x.shape[1], x.shape[2] * x.shape[3]), name="steps")(x)
    for number in (1, 2):
        x = layers.LSTM(options["units"], return_sequences=number == 1, unroll=True, name=f"lstm{number}")(x)
        x = layers.Dropout(options["dropout"], name=f"dropout{number}")(x)
    classes = layers.Dense(len(train.labels), activation="softmax", name="classes")
    return keras.Model(windows, classes(x), name="deepconvlstm")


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


def _optimizer(options: Options, steps: int) -> keras.optimizers.Optimizer:
    return keras.optimizers.RMSprop(learning_rate(options, steps), rho=options["rho"])


# A short run needs more, smaller steps and a falling rate.
_SHORT_RUN: Options = {"batch_size": 32, "schedule": "cosine"}

PRESETS = {
    "deepconvlstm": Preset(
        citation="Ordóñez and Roggen (2016), Deep convolutional and LSTM recurrent neural networks for wearable HAR",
        build=build,
        optimizer=_optimizer,
        options=_OPTIONS,
        budgets={
            "smoke": Budget(epochs=1, options=_SHORT_RUN),
            "standard": Budget(epochs=10, options=_SHORT_RUN, least_steps=400),
            "paper": Budget(epochs=100),
        },
        channels=worn_channels,
        training_form=fused_form,
    )
}
