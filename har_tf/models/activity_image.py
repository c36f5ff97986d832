"""Jiang and Yin's (2015) DCNN: a small sigmoid network on the spectrum of stacked signals."""

from collections.abc import Sequence

import keras
import numpy as np
from keras import layers

from har_tf.data.channels import Channel
from har_tf.data.windows import Windows
from har_tf.errors import InputError
from har_tf.models.layers import raw_input, standardise
from har_tf.models.preset import Budget, Options, Preset, choice, every_channel
from har_tf.transforms.activity_image import KINDS, ActivityImage

# (filters, kernel, padding, pooling). The first two are published; the paper's deeper networks are not described.
_STAGES = ((5, 5, "valid", 4), (10, 5, "valid", 2), (15, 3, "same", 1), (20, 3, "same", 1))
_SAMPLE_WINDOWS = 512


def build(train: Windows, options: Options) -> keras.Model:
    """(batch, time, channels) -> (batch, classes). 2,116 parameters for nine signals and six classes."""
    windows = raw_input(train)
    x = ActivityImage(choice(options, "input", KINDS), name="image")(standardise(train)(windows))
    rows = np.linspace(0, len(train) - 1, min(len(train), _SAMPLE_WINDOWS)).astype(int)
    images = keras.ops.convert_to_numpy(keras.Model(windows, x)(train.x[rows]))
    deviation = float(images.std()) or 1.0
    x = layers.Rescaling(1 / deviation, -float(images.mean()) / deviation, name="image_scale")(x)
    depth = choice(options, "depth", (1, 2, 3, 4))
    for number, (filters, kernel, padding, pooling) in enumerate(_STAGES[:depth], start=1):
        x = layers.Conv2D(filters, kernel, padding=padding, activation="sigmoid", name=f"conv{number}")(x)
        if pooling > 1:
            x = layers.AveragePooling2D(pooling, name=f"pool{number}")(x)
    x = layers.Flatten(name="flatten")(x)
    return keras.Model(windows, layers.Dense(len(train.labels), activation="softmax", name="classes")(x), name="dcnn")


def _optimizer(options: Options, steps: int) -> keras.optimizers.Optimizer:
    if not options["learning_rate"] > 0:
        raise InputError(f"Option learning_rate cannot be {options['learning_rate']}; give more than 0.")
    adam = choice(options, "optimizer", ("adam", "sgd")) == "adam"
    return (keras.optimizers.Adam if adam else keras.optimizers.SGD)(options["learning_rate"])


def _inertial_channels(channels: Sequence[Channel], options: Options) -> list[str]:
    """The paper's nine signals, in its order, or as many of them as there are."""
    names = [c.name for sensor in ("gyro", "acc", "linear_acc") for c in channels if c.sensor == sensor]
    return names or every_channel(channels, options)


PRESETS = {
    "dcnn": Preset(
        citation="Jiang and Yin (2015), Human activity recognition using wearable sensors by deep CNNs",
        build=build,
        optimizer=_optimizer,
        options={"input": "activity", "depth": 2, "optimizer": "adam", "learning_rate": 0.01},
        budgets={
            "smoke": Budget(epochs=2),
            "standard": Budget(epochs=30, least_steps=1000),
            "paper": Budget(epochs=100, runs=3),
        },
        channels=_inertial_channels,
    )
}
