"""DeepConvLSTM (Ordóñez and Roggen 2016): four convolutions along time, then two LSTMs.

The saved LSTMs are unrolled, since TFLite's int8 converter crashes on a loop. The training form has a loop.
"""

from __future__ import annotations

from har_tf.data.windows import Windows
from har_tf.models.common_options import (
    BATCH_SIZE,
    DROPOUT,
    FILTERS,
    KERNEL,
    LEARNING_RATE,
    RHO,
    SCHEDULE,
)
from har_tf.models.deferred import keras, kernels, layers
from har_tf.models.options import POSITIVE, Option, Options
from har_tf.models.parts import learning_rate, raw_input, standardise
from har_tf.models.preset import Budget, Preset, worn_channels

_OPTIONS = {
    "filters": FILTERS,
    "kernel": KERNEL,
    "units": Option(128, POSITIVE, "Units of each LSTM."),
    "dropout": DROPOUT,
    "learning_rate": LEARNING_RATE,
    "rho": RHO.at(0.9),
    "schedule": SCHEDULE,
    "batch_size": BATCH_SIZE.at(100),
}


def build(train: Windows, options: Options) -> keras.Model:
    """(batch, time, channels) -> (batch, classes), read at the last step."""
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
        training_form=lambda model: kernels.tiled_form(model),
    )
}
