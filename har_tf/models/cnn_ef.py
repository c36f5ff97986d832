"""The CNN of Ronao and Cho (2016), which Kasnesis et al. call CNN-EF: its first layer fuses all signals."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from har_tf.data.windows import Windows
from har_tf.models.common_options import (
    DROPOUT,
    FILTERS,
    KERNEL,
    LEARNING_RATE,
)
from har_tf.models.deferred import custom, keras, kernels, layers
from har_tf.models.options import POSITIVE, SHARE, Option, Options
from har_tf.models.parts import raw_input, standardise
from har_tf.models.preset import Budget, Preset

_OPTIONS = {
    "filters": replace(FILTERS, default=[96, 192, 192], length=3),
    "kernel": KERNEL.at(9),
    "pool": Option(3, POSITIVE, "The max-pooling's length, after each convolution."),
    "dense_units": Option(1000, POSITIVE, "Units of the hidden dense layer."),
    "dropout": DROPOUT.at(0.8),
    "l2": Option(5e-5, SHARE, "The penalty on the hidden layers' squared weights."),
    "learning_rate": LEARNING_RATE,
}


def build(train: Windows, options: Options, *, name: str, spectrum: bool) -> keras.Model:
    """(batch, time, channels) -> (batch, classes). 1,278,334 parameters on 128 x 6 raw windows of six classes."""
    hidden = {"activation": "relu", "kernel_regularizer": keras.regularizers.L2(options["l2"])}
    windows = raw_input(train)
    x = standardise(train)(windows)
    if spectrum:
        x = custom.WithSpectrum(name="with_spectrum")(x)
    x = layers.Reshape((train.window, 1, x.shape[2]), name="planes")(x)
    for number, filters in enumerate(options["filters"], start=1):
        x = layers.Conv2D(filters, (options["kernel"], 1), padding="same", name=f"conv{number}", **hidden)(x)
        x = layers.MaxPooling2D((min(options["pool"], x.shape[1]), 1), name=f"pool{number}")(x)
    x = layers.Dense(options["dense_units"], name="hidden", **hidden)(layers.Flatten(name="flatten")(x))
    x = layers.Dropout(options["dropout"], name="dropout")(x)
    return keras.Model(windows, layers.Dense(len(train.labels), activation="softmax", name="classes")(x), name=name)


PRESETS = {
    name: Preset(
        citation="Ronao and Cho (2016), Human activity recognition with smartphone sensors using deep learning",
        build=partial(build, name=name, spectrum=spectrum),
        optimizer=lambda options, steps: keras.optimizers.Adam(
            keras.optimizers.schedules.CosineDecay(options["learning_rate"], steps)
        ),
        rate_follows_length=lambda options: True,
        options=_OPTIONS,
        budgets={
            "smoke": Budget(epochs=1),
            "standard": Budget(epochs=12, least_steps=400),
            "paper": Budget(epochs=100),
        },
        training_form=lambda model: kernels.tiled_form(model),
    )
    for name, spectrum in (("cnn-ef", False), ("cnn-ef-fft", True))
}
