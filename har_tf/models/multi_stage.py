"""Mahmud et al. (2020): a residual separable network on each transform, and the small heads that fuse them.

Signals are convolved as images one sample wide, since oneDNN is slow on Conv1D's layout.
"""

from collections.abc import Sequence
from itertools import count
from typing import Any

import keras
from keras import layers

from har_tf.data.windows import Windows
from har_tf.errors import InputError
from har_tf.kernels.banded import banded_tail_form
from har_tf.layers.imported import Imported
from har_tf.layers.pairwise import GramianAngularField, RecurrencePlot
from har_tf.layers.scaling import FloatNormalization
from har_tf.layers.scattering import Scattering
from har_tf.models.parts import learning_rate, raw_input, sample_of, standardise
from har_tf.models.preset import LOOP_OPTIONS, Budget, Options, Preset, choice

FEATURES = 256
TRANSFORMS = ("raw", "scattering", "recurrence", "gaf")
# The stem's and the blocks' filters, for signals and for images. They meet the paper's 1.2M and 2.8M parameters.
_WIDTHS = {1: (64, 128, 256, 352, 480), 2: (64, 128, 256, 384, 512, 768)}
_GAF_LIMIT = 3.0  # deviations of the training windows


def single(train: Windows, options: Options) -> keras.Model:
    """(batch, time, channels) -> (batch, classes): standardising, one transform's base, and a softmax."""
    windows, scale, transform = raw_input(train), standardise(train), options["transform"]
    features = _base(scale(sample_of(train)), transform, options)(scale(windows))
    classes = layers.Dense(len(train.labels), activation="softmax", name=f"{_plain(transform)}_classes")
    return keras.Model(windows, classes(features), name="resnet")


def _base(sample: Any, transform: str, options: Options) -> keras.Model:
    """Standardised windows -> 256 features. Signals get the 1D network and images the 2D one."""
    if not options["width"] > 0 or options["image_size"] < 0 or options["recurrence_threshold"] < 0:
        raise InputError("Option width must be above 0, and image_size and recurrence_threshold 0 or more; mend --set.")
    numbers = count(1)

    def made(kind: Any, *arguments: Any, **keywords: Any) -> Any:
        return kind(*arguments, name=f"{_plain(transform)}_{next(numbers)}_{kind.__name__.lower()}", **keywords)

    windows = keras.Input(sample.shape[1:])
    x = windows
    if transform != "raw":
        layer = made(*_transform(transform, options))
        x = layer(windows)
    axes = len(x.shape) - 2
    if axes not in _WIDTHS:
        raise InputError(f"Transform {transform} gives shape {x.shape}; it must give signals or images, channels last.")
    if axes == 1 and transform != "raw":  # its features may differ in size by orders of magnitude
        x = made(FloatNormalization.fitted, layer(sample), (2,))(x)
    if axes == 1:
        x = made(layers.Reshape, (x.shape[1], 1, x.shape[2]))(x)
    kernel = (5, 1) if axes == 1 else (3, 3)

    def convolved(x: Any, filters: int, size: Any = 1, stride: int = 1) -> Any:
        x = made(layers.Conv2D, filters, size, stride, "same", use_bias=False)(x)
        return made(layers.BatchNormalization, momentum=0.9)(x)

    def separable(x: Any, filters: int, stride: int) -> Any:
        return convolved(made(layers.DepthwiseConv2D, kernel, stride, "same", use_bias=False)(x), filters)

    stem, *blocks = (max(4, round(width * options["width"])) for width in _WIDTHS[axes])
    x = made(layers.ReLU)(convolved(x, stem, kernel, 2))
    for filters in blocks:
        path = separable(made(layers.ReLU)(separable(x, filters, 2)), filters, 1)
        x = made(layers.ReLU)(made(layers.Add)([path, convolved(x, filters, 1, 2)]))
    features = made(layers.Dense, FEATURES, activation="relu")(made(layers.GlobalAveragePooling2D)(x))
    return keras.Model(windows, features, name=_plain(transform))


def _transform(name: str, options: Options) -> tuple[Any, ...]:
    """A layer's class, then its arguments."""
    size, own_range = options["image_size"] or None, choice(options, "gaf_range", ("window", "training")) == "window"
    known = {
        "scattering": (Scattering,),
        "recurrence": (RecurrencePlot, size, options["recurrence_threshold"] or None),
        "gaf": (GramianAngularField, size, None if own_range else _GAF_LIMIT),
    }
    if name not in known and ":" not in name:
        raise InputError(f"There is no transform {name!r}; give {', '.join(TRANSFORMS)}, or module:LayerClass.")
    return known.get(name, (Imported, name))


def _plain(transform: str) -> str:
    return transform.replace(":", ".")


def weighting(units: Sequence[int], name: str) -> keras.Model:
    """A dense layer on each of several feature vectors, side by side: 256 features again."""
    inputs = [keras.Input((FEATURES,)) for _ in units]
    weighted = [layers.Dense(n, activation="relu", name=f"{name}_{i}")(inputs[i]) for i, n in enumerate(units)]
    return keras.Model(inputs, layers.Concatenate(name=f"{name}_joined")(weighted), name=name)


def head(classes: int, name: str) -> list[layers.Layer]:
    """With the weighting before it, 82,630 parameters for six classes."""
    return [
        layers.Dense(64, activation="relu", name=f"{name}_hidden"),
        layers.Dense(classes, activation="softmax", name=f"{name}_classes"),
    ]


def weighting_units(transforms: Sequence[str], together: bool) -> list[int]:
    """How a stage that fuses `transforms` divides its 256 units: among all, or between the last and the rest."""
    if len(transforms) == 2:
        return [144, 112]
    if together and tuple(transforms) == TRANSFORMS:
        return [96, 80, 48, 32]  # the paper gives the first and the last
    share = FEATURES // len(transforms)
    later = [share] * (len(transforms) - 1 if together else 1)
    return [FEATURES - sum(later), *later]


def _preset(**own: Any) -> Preset:
    is_single = "transform" in own
    small = {"width": 0.25, "image_size": 32, "learning_rate": 0.003, "schedule": "cosine"}
    return Preset(
        citation="Mahmud et al. (2020), A novel multi-stage training approach for human activity recognition",
        build=single if is_single else None,
        optimizer=lambda options, steps: keras.optimizers.Adam(learning_rate(options, steps), 0.9, 0.99),
        options={
            **LOOP_OPTIONS,
            "augment": "jitter,scaling,permutation,magnitude-warp,time-warp,balance,originals",
            "width": 1.0,
            "image_size": 0,
            "gaf_range": "training",
            "recurrence_threshold": 0.0,
            "learning_rate": 1e-4,
            "schedule": "constant",
            **own,
        },
        budgets={
            "smoke": Budget(epochs=1, options=small),
            "standard": Budget(epochs=20, options=small, least_steps=300),
            "paper": Budget(epochs=100),
        },
        scheme="network" if is_single else "staged",
        training_form=banded_tail_form,
    )


PRESETS = {
    "resnet-1d": _preset(transform="raw"),
    "resnet-2d": _preset(transform="gaf"),
    "two-stage": _preset(transforms=list(TRANSFORMS), fusion="together"),
    "multi-stage": _preset(transforms=list(TRANSFORMS), fusion="sequential"),
}
