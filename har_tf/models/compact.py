"""`compact`: our own network, small enough for a 32 KB int8 file."""

from __future__ import annotations

import re

import numpy as np

from har_tf.data.channels import triaxial
from har_tf.data.unknown import is_tolerant
from har_tf.data.windows import Windows
from har_tf.errors import InputError
from har_tf.models.common_options import (
    BATCH_SIZE,
    DROPOUT,
    KEEP,
    KERNEL,
    LABEL_SMOOTHING,
    LEARNING_RATE,
)
from har_tf.models.deferred import custom, keras, layers, motion
from har_tf.models.options import NOT_NEGATIVE, POSITIVE, SHARE, SWITCH, Allowed, Option, Options, one_of
from har_tf.models.parts import raw_input, warm_cosine
from har_tf.models.preset import Budget, Preset
from har_tf.pipeline import Augmenter

_MARGIN = 1.25
_NAMES_A_SIDE = re.compile(r"left|(?<!up)right|clockwise|(?<![a-z])c?cw(?![a-z])", re.IGNORECASE)


def build(train: Windows, options: Options) -> keras.Model:
    taps, widths = options["kernel"], options["widths"]
    windows = raw_input(train)
    if options["orientation"] == "any":
        x, posture = _upright(train)(windows), None
    else:
        x, posture = _motion_and_posture(train, options["knee"], options["posture_gain"])(windows)
    x = layers.Conv2D(widths[0], (options["stem_kernel"], 1), (2, 1), "same", use_bias=False, name="stem")(x)
    x = _normalise_and_rectify(x, "stem")
    for number, width in enumerate(widths[1:], start=1):
        stride = 2 if number <= options["strided"] else 1
        x = layers.DepthwiseConv2D((taps, 1), stride, "same", use_bias=False, name=f"block{number}_time")(x)
        x = layers.Conv2D(width, 1, use_bias=False, name=f"block{number}_mix")(x)
        if number == options["posture_at"] and posture is not None:
            x = layers.Add(name="with_posture")([x, layers.Conv2D(width, 1, use_bias=False, name="posture")(posture)])
        x = _normalise_and_rectify(x, f"block{number}")
    x = layers.GlobalAveragePooling2D(name="pool")(x)
    x = layers.Dropout(options["dropout"], name="dropout")(x)
    return keras.Model(
        windows, layers.Dense(len(train.labels), activation="softmax", name="classes")(x), name="compact"
    )


def _normalise_and_rectify(x: keras.KerasTensor, name: str) -> keras.KerasTensor:
    return layers.ReLU(name=f"{name}_relu")(layers.BatchNormalization(momentum=0.95, name=f"{name}_norm")(x))


def _upright(train: Windows) -> custom.Upright:
    if [(c.sensor, c.axis) for c in train.channels] not in (
        [(c.sensor, c.axis) for c in triaxial(*sensors)] for sensors in (["acc"], ["acc", "gyro"])
    ):
        raise InputError(
            "orientation=any takes one accelerometer, then perhaps its gyroscope; give --channels acc,gyro."
        )
    return custom.Upright(train.rate_hz, name="front_end")


def _motion_and_posture(train: Windows, knee: float, gain: float) -> custom.MotionAndPosture:
    """A sensor's axes share their gains, so that its directions keep their meaning."""
    sensors = np.array([f"{channel.position}/{channel.sensor}" for channel in train.channels])
    same_sensor = sensors[:, None] == sensors

    def spread(variances: np.ndarray) -> np.ndarray:
        shared = np.sqrt(same_sensor @ variances / same_sensor.sum(axis=1))
        return np.where(shared > 1e-6, shared, 1.0)

    within, between = train.x.var(axis=1).mean(axis=0), train.x.mean(axis=1).var(axis=0)
    return custom.MotionAndPosture(
        motion_gain=(1 / (knee * spread(within))).tolist(),
        posture_gain=(gain / spread(within + between)).tolist(),
        centre=train.x.mean(axis=(0, 1), dtype=np.float64).tolist(),
        name="front_end",
    )


def _optimizer(options: Options, steps: int) -> keras.optimizers.Optimizer:
    rate = warm_cosine(options["learning_rate"], steps)
    optimizer = keras.optimizers.AdamW(rate, weight_decay=options["weight_decay"])
    optimizer.exclude_from_weight_decay(var_names=["bias", "gamma", "beta"])
    return optimizer


def _augmenter(train: Windows, options: Options) -> Augmenter:
    degrees, share = options["rotation"], options["mirror"]
    if is_tolerant(train, options):
        degrees, share = 2 * degrees, min(2 * share, 0.5)
    elif options["unknown"]:  # which then learns to refuse other directions
        share = 0
    # Mirrored, a gesture or a turn to the left may be another class.
    sided = train.origin.gestures or any(map(_NAMES_A_SIDE.search, train.labels))
    mirrored = motion.mirror(train, 0 if sided else share)
    varied = motion.vary(train.channels, degrees, options["pace"], options["amplitude"])
    return lambda x, seed: varied(mirrored(x, seed), seed)


PRESETS = {
    "compact": Preset(
        citation="har-tf",
        build=build,
        optimizer=_optimizer,
        rate_follows_length=lambda options: True,
        options={
            "orientation": Option(
                "fixed", one_of("fixed", "any"), "`any` gives the same answer however the device is turned."
            ),
            "unknown": Option(False, SWITCH, "Add a last class, `unknown`, for what it is not taught.", before=False),
            "unknown_margin": Option(
                _MARGIN,
                Allowed("a number from -3 to 3", lambda margin: -3 <= margin <= 3),
                "By how much, in log odds, `unknown` must lead to be the answer. Higher refuses less.",
                before=_MARGIN,
            ),
            "unknown_tolerant": Option(
                True,
                SWITCH,
                "With `unknown`, accept other ways of wearing the device, by doubling `rotation` and `mirror`. "
                "`false` also refuses a taught movement in another direction. It does nothing with gestures.",
                before=False,
            ),
            "widths": Option([32, 48, 48, 64, 64], POSITIVE, "Filters of the stem, then of each block."),
            "kernel": KERNEL,
            "stem_kernel": Option(7, POSITIVE, "The first convolution's length in samples."),
            "strided": Option(3, NOT_NEGATIVE, "How many blocks halve the time axis, after the stem has."),
            "posture_at": Option(
                1, NOT_NEGATIVE, "The block whose output the posture joins; 0 leaves the posture out."
            ),
            "posture_gain": Option(0.5, NOT_NEGATIVE, "The posture's scale, for a sensor's deviation."),
            "knee": Option(
                0.005, POSITIVE, "Below this many of a sensor's deviations, the signed logarithm is linear."
            ),
            "dropout": DROPOUT.at(0.1),
            "rotation": Option(8.0, NOT_NEGATIVE, "Augmentation: the deviation of turns about each axis, in degrees."),
            "pace": Option(0.15, NOT_NEGATIVE, "Augmentation: the deviation of the log of a change in speed."),
            "amplitude": Option(0.2, NOT_NEGATIVE, "Augmentation: the deviation of the log of a change in vigour."),
            "mirror": Option(
                0.15,
                SHARE,
                "Augmentation: the share of windows shown as if worn on the other side. It does nothing with "
                "gestures, several devices, or classes named for left and right.",
                before=0.0,
            ),
            "learning_rate": LEARNING_RATE.at(0.01),
            "weight_decay": Option(0.3, NOT_NEGATIVE, "AdamW's decay of the kernels."),
            "label_smoothing": LABEL_SMOOTHING.at(0.1),
            "keep": KEEP.at("last"),
            "batch_size": BATCH_SIZE.at(128),
        },
        budgets={
            "smoke": Budget(epochs=3),
            "standard": Budget(epochs=80, least_steps=600),
            "paper": Budget(epochs=80, least_steps=600),
        },
        augmenter=_augmenter,
        onednn=False,
        fine_tuning={"learning_rate": 0.003},
        split="default+all",
    )
}
