"""Danyaal's deep 2D CNN: the window is an image of time by channel, convolved along both."""

from __future__ import annotations

from dataclasses import replace

from har_tf.data.windows import Windows
from har_tf.models.common_options import (
    BATCH_SIZE,
    CLASS_WEIGHTS,
    FILTERS,
    LEARNING_RATE,
)
from har_tf.models.deferred import keras, kernels, layers
from har_tf.models.options import POSITIVE, SHARE, Option, Options
from har_tf.models.parts import raw_input, standardise
from har_tf.models.preset import Budget, Preset, worn_channels

_OPTIONS = {
    "filters": replace(FILTERS, default=[32, 64, 128, 256], length=4),
    "kernels": Option([7, 5, 3, 3], POSITIVE, "The side of each square kernel.", length=4),
    "dense_units": Option([128, 64], POSITIVE, "Units of the hidden dense layers.", length=2),
    "dropout": Option(
        [0.1, 0.1, 0.2, 0.3, 0.4, 0.3], SHARE, "Dropout after each block, then each dense layer.", length=6
    ),
    "momentum": Option(0.9, SHARE, "How slowly batch normalisation's averages forget."),
    "learning_rate": LEARNING_RATE,
    "class_weights": CLASS_WEIGHTS.at(True),
    "batch_size": BATCH_SIZE.at(32),
}


def build(train: Windows, options: Options) -> keras.Model:
    """(batch, time, channels) -> (batch, classes). 466,313 parameters for nine classes, whatever the window."""
    windows = raw_input(train)
    x = layers.Reshape((*train.x.shape[1:], 1), name="image")(standardise(train)(windows))
    for number, (filters, kernel) in enumerate(zip(options["filters"], options["kernels"], strict=True), start=1):
        x = layers.Conv2D(filters, kernel, padding="same", activation="relu", name=f"conv{number}")(x)
        x = layers.BatchNormalization(momentum=options["momentum"], name=f"norm{number}")(x)
        if number < 4:
            x = layers.MaxPooling2D([min(2, side) for side in x.shape[1:3]], name=f"pool{number}")(x)
        else:
            x = layers.GlobalAveragePooling2D(name=f"pool{number}")(x)
        x = layers.Dropout(options["dropout"][number - 1], name=f"dropout{number}")(x)
    for number, units in enumerate(options["dense_units"], start=5):
        x = layers.Dense(units, activation="relu", name=f"dense{number}")(x)
        x = layers.BatchNormalization(momentum=options["momentum"], name=f"norm{number}")(x)
        x = layers.Dropout(options["dropout"][number - 1], name=f"dropout{number}")(x)
    classes = layers.Dense(len(train.labels), activation="softmax", name="classes")
    return keras.Model(windows, classes(x), name="deep-2d-cnn")


PRESETS = {
    "deep-2d-cnn": Preset(
        citation="Danyaal, Human activity recognition using deep 2D-convolutional neural networks",
        build=build,
        optimizer=lambda options, _: keras.optimizers.Adam(options["learning_rate"]),
        options=_OPTIONS,
        budgets={"smoke": Budget(epochs=1), "standard": Budget(epochs=15, least_steps=400), "paper": Budget(epochs=50)},
        channels=worn_channels,
        training_form=lambda model: kernels.tiled_form(model),
    )
}
