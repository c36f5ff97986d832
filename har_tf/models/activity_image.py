"""Jiang and Yin's (2015) DCNN: a small sigmoid network on the spectrum of stacked signals."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from har_tf.data.channels import Channel
from har_tf.data.windows import Windows
from har_tf.models.classical import SVM_GRID
from har_tf.models.common_options import (
    LEARNING_RATE,
    SCHEDULE,
)
from har_tf.models.deferred import custom, keras, kernels, layers
from har_tf.models.options import NOT_NEGATIVE, SWITCH, Option, Options, one_of
from har_tf.models.parts import learning_rate, raw_input, sample_of, standardise
from har_tf.models.preset import Budget, Preset, every_channel

# (filters, kernel, padding, pooling). The first two are published; the paper's deeper networks are not described.
_STAGES = ((5, 5, "valid", 4), (10, 5, "valid", 2), (15, 3, "same", 1), (20, 3, "same", 1))


def build(train: Windows, options: Options) -> keras.Model:
    """(batch, time, channels) -> (batch, classes). 2,116 parameters for nine signals and six classes."""
    windows = raw_input(train)
    # A magnitude has no sign, so a signal that keeps its mean shows the direction of gravity better.
    scale = standardise(train, centre=options["centre_signals"])
    x, sample = scale(windows), scale(sample_of(train))
    for layer in (
        *_linear_acceleration(train, sample, options),
        custom.ActivityImage(options["input"], name="image"),
    ):
        x, sample = layer(x), layer(sample)
    x = _image_scale(sample, options)(x)
    depth = options["depth"]
    for number, (filters, kernel, padding, pooling) in enumerate(_STAGES[:depth], start=1):
        x = layers.Conv2D(filters, kernel, padding=padding, activation="sigmoid", name=f"conv{number}")(x)
        if pooling > 1:
            x = layers.AveragePooling2D(pooling, name=f"pool{number}")(x)
        if gain := options["gain"]:
            # The next layer's weights could absorb this, but pooled sigmoids stay so near 1/2 that they hardly learn.
            x = layers.Rescaling(gain, -gain / 2, name=f"gain{number}")(x)
    x = layers.Flatten(name="flatten")(x)
    return keras.Model(windows, layers.Dense(len(train.labels), activation="softmax", name="classes")(x), name="dcnn")


def _linear_acceleration(train: Windows, scaled: Any, options: Options) -> list[layers.Layer]:
    """The paper's last three signals, for a lone device that did not record them."""
    columns = [column for column, channel in enumerate(train.channels) if channel.sensor == "acc"]
    if not options["add_linear"] or len(columns) != 3 or any(c.sensor == "linear_acc" for c in train.channels):
        return []
    deviations = np.sqrt(np.asarray(scaled)[..., columns].var(axis=1).mean(axis=0))
    return [custom.WithLinearAcceleration(columns, (1 / np.maximum(deviations, 1e-3)).tolist(), name="with_linear")]


def _image_scale(images: Any, options: Options) -> layers.Layer:
    if options["image_statistics"] == "pixel":
        return custom.FloatNormalization.fitted(images, (1, 2), "image_scale")
    deviation = float(keras.ops.std(images)) or 1.0
    return layers.Rescaling(1 / deviation, -float(keras.ops.mean(images)) / deviation, name="image_scale")


def _optimizer(options: Options, steps: int) -> keras.optimizers.Optimizer:
    adam = options["optimizer"] == "adam"
    return (keras.optimizers.Adam if adam else keras.optimizers.SGD)(learning_rate(options, steps))


def _inertial_channels(channels: Sequence[Channel], options: Options) -> list[str]:
    """The paper's nine signals, in its order, or as many of them as there are."""
    names = [c.name for sensor in ("gyro", "acc", "linear_acc") for c in channels if c.sensor == sensor]
    return names or every_channel(channels, options)


_DCNN = Preset(
    citation="Jiang and Yin (2015), Human activity recognition using wearable sensors by deep CNNs",
    build=build,
    optimizer=_optimizer,
    options={
        "input": Option(
            "activity",
            one_of("activity", "signal", "wavelet"),
            "The stacked signals' spectrum, the stack itself, or its wavelets.",
        ),
        "depth": Option(2, one_of(1, 2, 3, 4), "Convolutions."),
        "add_linear": Option(
            True, SWITCH, "Estimate acceleration without gravity where it is not recorded.", before=False
        ),
        "centre_signals": Option(False, SWITCH, "Take each signal's training mean off first.", before=True),
        "image_statistics": Option(
            "pixel", one_of("pixel", "whole"), "Standardise each pixel, or the image as one.", before="whole"
        ),
        "gain": Option(
            4.0, NOT_NEGATIVE, "Centre the pooled sigmoids and scale them so; 0 hands them on as they are.", before=0.0
        ),
        "optimizer": Option("adam", one_of("adam", "sgd"), "The optimiser."),
        "learning_rate": LEARNING_RATE.at(0.01),
        "schedule": replace(SCHEDULE, default="cosine", before="constant"),
    },
    budgets={
        "smoke": Budget(epochs=2),
        "standard": Budget(epochs=30, least_steps=1000),
        "paper": Budget(epochs=100, runs=3),
    },
    channels=_inertial_channels,
    training_form=lambda model: kernels.blocked_form(model),
)
_THRESHOLD = Option(
    0.0, NOT_NEGATIVE, "SVMs decide when the two likeliest classes are within this ratio; 0 is equation 4."
)
PRESETS = {
    "dcnn": _DCNN,
    "dcnn-plus": replace(_DCNN, scheme="assisted", options={**_DCNN.options, **SVM_GRID, "threshold": _THRESHOLD}),
}
