"""`compact`: our own network, small enough for a 32 KB int8 file."""

import keras
import numpy as np
from keras import layers

from har_tf.data.channels import triaxial
from har_tf.data.windows import Windows
from har_tf.errors import InputError
from har_tf.kernels.banded import banded_form
from har_tf.layers.front_ends import MotionAndPosture, Upright
from har_tf.models.parts import raw_input
from har_tf.models.preset import Budget, Options, Preset, choice
from har_tf.pipeline import motion
from har_tf.pipeline.batches import Augmenter


def build(train: Windows, options: Options) -> keras.Model:
    taps, widths = options["kernel"], options["widths"]
    if min(taps, options["stem_kernel"], options["knee"], *widths) <= 0 or not 0 <= options["dropout"] < 1:
        raise InputError("compact takes sizes and a knee above 0, and a dropout from 0 to under 1; mend --set.")
    windows = raw_input(train)
    if choice(options, "orientation", ("fixed", "any")) == "any":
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


def _upright(train: Windows) -> Upright:
    if [(c.sensor, c.axis) for c in train.channels] not in (
        [(c.sensor, c.axis) for c in triaxial(*sensors)] for sensors in (["acc"], ["acc", "gyro"])
    ):
        raise InputError(
            "orientation=any takes one accelerometer, then perhaps its gyroscope; give --channels acc,gyro."
        )
    return Upright(train.rate_hz, name="front_end")


def _motion_and_posture(train: Windows, knee: float, gain: float) -> MotionAndPosture:
    """A sensor's axes share their gains, so that its directions keep their meaning."""
    sensors = np.array([f"{channel.position}/{channel.sensor}" for channel in train.channels])
    same_sensor = sensors[:, None] == sensors

    def spread(variances: np.ndarray) -> np.ndarray:
        shared = np.sqrt(same_sensor @ variances / same_sensor.sum(axis=1))
        return np.where(shared > 1e-6, shared, 1.0)

    within, between = train.x.var(axis=1).mean(axis=0), train.x.mean(axis=1).var(axis=0)
    return MotionAndPosture(
        motion_gain=(1 / (knee * spread(within))).tolist(),
        posture_gain=(gain / spread(within + between)).tolist(),
        centre=train.x.mean(axis=(0, 1), dtype=np.float64).tolist(),
        name="front_end",
    )


def _optimizer(options: Options, steps: int) -> keras.optimizers.Optimizer:
    warm_up = steps // 20
    peak = options["learning_rate"]
    rate = keras.optimizers.schedules.CosineDecay(
        peak / 20, steps - warm_up, warmup_target=peak, warmup_steps=max(warm_up, 1)
    )
    optimizer = keras.optimizers.AdamW(rate, weight_decay=options["weight_decay"])
    optimizer.exclude_from_weight_decay(var_names=["bias", "gamma", "beta"])
    return optimizer


def _augmenter(train: Windows, options: Options) -> Augmenter:
    return motion.vary(train.channels, options["rotation"], options["pace"], options["amplitude"])


PRESETS = {
    "compact": Preset(
        citation="har-tf",
        build=build,
        optimizer=_optimizer,
        options={
            "orientation": "fixed",
            "widths": [32, 48, 48, 64, 64],
            "kernel": 5,
            "stem_kernel": 7,
            "strided": 3,  # how many blocks halve the time axis, after the stem has
            "posture_at": 1,  # the block whose output the posture joins
            "posture_gain": 0.5,
            "knee": 0.005,  # in deviations of a sensor: below this, the signed logarithm is linear
            "dropout": 0.1,
            "rotation": 8.0,  # these three are deviations: degrees about each axis, and the logs of two factors
            "pace": 0.15,
            "amplitude": 0.2,
            "learning_rate": 0.01,
            "weight_decay": 0.3,
            "label_smoothing": 0.1,
            "keep": "last",
            "batch_size": 128,
        },
        budgets={
            "smoke": Budget(epochs=3),
            "standard": Budget(epochs=80, least_steps=600),
            "paper": Budget(epochs=80, least_steps=600),
        },
        augmenter=_augmenter,
        training_form=banded_form,
        fine_tuning={"learning_rate": 0.003},
        split="default+all",
    )
}
