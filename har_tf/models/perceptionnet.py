"""PerceptionNet (Kasnesis, Patrikakis and Venieris 2018): signals are convolved apart and fused late.

The paper stacks signals as rows. Here time is the height axis and signals are columns, which is the same mathematics:
with a kernel 15 wide, oneDNN falls back to reference code that is some 60 times slower.
"""

from collections.abc import Sequence

import keras
from keras import layers

from har_tf.data.channels import Channel, triads
from har_tf.data.windows import Windows
from har_tf.errors import InputError
from har_tf.kernels.spectral import spectral_form
from har_tf.models.parts import raw_input, standardise
from har_tf.models.preset import Budget, Options, Preset, choice, motion_channels

# Uniform within sqrt(scale * 3 / fan_in): the paper prints sqrt(2 / fan_in), and He et al. have sqrt(6 / fan_in).
_INITIALISER_SCALES = {"paper": 2 / 3, "he": 2.0}


def build(train: Windows, options: Options) -> keras.Model:
    """(batch, time, 3 x sensors) -> (batch, classes). 485,382 parameters for six classes, whatever the window."""
    _check(train, options)
    fusion_layer = choice(options, "fusion_layer", (1, 2, 3))
    kernels = [options["fusion_kernel" if number == fusion_layer else "kernel"] for number in (1, 2, 3)]
    padding = _padding(train.window, kernels, options)
    scale = _INITIALISER_SCALES[choice(options, "initialiser", list(_INITIALISER_SCALES))]

    def initialiser() -> keras.initializers.Initializer:
        return keras.initializers.VarianceScaling(scale, "fan_in", "uniform")

    windows = raw_input(train)
    by_sensor = choice(options, "statistics", ("channel", "sensor", "person")) == "sensor"
    x = layers.Reshape((*train.x.shape[1:], 1), name="stack")(standardise(train, by_sensor)(windows))
    for number, (filters, kernel) in enumerate(zip(options["filters"], kernels, strict=True), start=1):
        axes = 3 if number == fusion_layer else 1
        x = layers.Conv2D(
            filters,
            (kernel, axes),
            (1, axes),
            padding,
            activation="relu",
            kernel_initializer=initialiser(),
            name=f"conv{number}",
        )(x)
        if number < 3:
            x = layers.MaxPooling2D((2, 1), name=f"pool{number}")(x)
            x = layers.Dropout(options["dropout"], name=f"dropout{number}")(x)

    head = choice(options, "head", ("average", "max", "dense"))
    if head == "dense":
        x = layers.MaxPooling2D((2, 1), padding="same", name="pool3")(x)
        x = layers.Flatten(name="flatten")(x)
        x = layers.Dense(options["dense_units"], activation="relu", kernel_initializer=initialiser(), name="hidden")(x)
    else:
        x = (layers.GlobalAveragePooling2D if head == "average" else layers.GlobalMaxPooling2D)(name="pool3")(x)
    x = layers.Dropout(options["dropout"], name="dropout3")(x)
    classes = layers.Dense(len(train.labels), activation="softmax", kernel_initializer=initialiser(), name="classes")
    return keras.Model(windows, classes(x), name="perceptionnet")


def _check(train: Windows, options: Options) -> None:
    if len(train.channels) % 3:
        raise InputError("perceptionnet fuses signals three at a time; name whole sensors in --channels.")
    if train.window < 4:
        raise InputError(
            f"perceptionnet pools twice, so a window of {train.window} is too short; give --window 4 or more."
        )
    sizes = [*options["filters"], options["kernel"], options["fusion_kernel"], options["dense_units"]]
    if len(options["filters"]) != 3 or min(sizes) < 1 or not 0 <= options["dropout"] < 1:
        raise InputError(
            "perceptionnet takes three filter counts, sizes from 1 and a dropout from 0 to under 1; mend --set."
        )


def _padding(window: int, kernels: Sequence[int], options: Options) -> str:
    shortest = (kernels[2] * 2 + kernels[1] - 1) * 2 + kernels[0] - 1
    padding: str = choice(options, "padding", ("auto", "valid", "same"))
    if padding == "valid" and window < shortest:
        raise InputError(
            f"Valid padding needs windows of {shortest} samples, and these have {window}; use padding=same."
        )
    return padding if padding != "auto" else "valid" if window >= shortest else "same"


def _whole_sensors(channels: Sequence[Channel], options: Options) -> list[str]:
    wanted = set(motion_channels(channels, options))
    names = [channels[column].name for triad in triads(channels) for column in triad]
    if not names:
        raise InputError("perceptionnet needs a sensor with x, y and z axes, and the data has none; try compact.")
    return [name for name in names if name in wanted] or names


PRESETS = {
    "perceptionnet": Preset(
        citation="Kasnesis, Patrikakis and Venieris (2018), PerceptionNet: a deep CNN for late sensor fusion",
        build=build,
        optimizer=lambda options, _: keras.optimizers.Adadelta(
            options["learning_rate"], options["rho"], options["epsilon"]
        ),
        options={
            "filters": [48, 96, 96],
            "kernel": 15,
            "fusion_kernel": 15,
            "fusion_layer": 3,
            "head": "average",
            "dense_units": 1000,
            "dropout": 0.4,
            "padding": "auto",
            "initialiser": "paper",
            "statistics": "channel",
            "learning_rate": 1.0,
            "rho": 0.95,
            "epsilon": 1e-8,
            "monitor": "accuracy",
            "patience": 100,
        },
        budgets={
            "smoke": Budget(epochs=3, runs=2),
            "standard": Budget(epochs=60, runs=10, least_steps=300),
            "paper": Budget(epochs=2000, runs=10),
        },
        channels=_whole_sensors,
        training_form=spectral_form,
    )
}
