"""Mahmud et al. (2020): a residual separable network on each transform, fused by small heads."""

import pkgutil
from collections.abc import Callable, Sequence
from typing import Any

import keras
from keras import layers

from har_tf.data.windows import Windows
from har_tf.errors import InputError
from har_tf.models.layers import raw_input, standardise
from har_tf.models.preset import LOOP_OPTIONS, Budget, Options, Preset
from har_tf.transforms.pairwise import GramianAngularField, RecurrencePlot
from har_tf.transforms.scattering import Scattering

FEATURES = 256
# By the number of axes that are convolved. The paper's figures are lost: these meet its 1.2M and 2.8M parameters.
_WIDTHS = {1: (32, 64, 128, 256, 688), 2: (32, 64, 128, 256, 512, 928)}
_PUBLISHED_UNITS = {
    ("raw", "scattering", "gaf", "recurrence"): (96, 80, 32, 48),  # the paper gives 96 and 32, and implies the total
    ("raw", "scattering"): (144, 112),
}


def base(windows: Any, train: Windows, transform: str, options: Options) -> Any:
    """Raw windows -> 256 features. Signals get the 1D network and images the 2D one."""
    if not options["width"] > 0 or options["image_size"] < 0:
        raise InputError("Option width must be above 0, and image_size 0 (the window's length) or more; mend --set.")
    scaled = standardise(train)
    scaled.name = f"standardise_{keras.backend.get_uid('standardise')}"
    x = _transform(transform, options)(scaled(windows))
    axes = len(x.shape) - 2
    if axes not in _WIDTHS:
        raise InputError(f"Transform {transform} gives shape {x.shape}; it must give signals or images, channels last.")
    plain, separable, pool = {
        1: (layers.Conv1D, layers.SeparableConv1D, layers.GlobalAveragePooling1D),
        2: (layers.Conv2D, layers.SeparableConv2D, layers.GlobalAveragePooling2D),
    }[axes]

    def convolved(x: Any, kind: Any, filters: int, kernel: int, stride: int) -> Any:
        return layers.BatchNormalization(momentum=0.9)(kind(filters, kernel, stride, "same", use_bias=False)(x))

    kernel = 5 if axes == 1 else 3
    stem, *blocks = (max(8, round(width * options["width"])) for width in _WIDTHS[axes])
    x = layers.ReLU()(convolved(x, plain, stem, kernel, 2))
    for filters in blocks:
        path = convolved(layers.ReLU()(convolved(x, separable, filters, kernel, 2)), separable, filters, kernel, 1)
        x = layers.ReLU()(layers.Add()([path, convolved(x, plain, filters, 1, 2)]))
    return layers.Dense(FEATURES, activation="relu")(pool()(x))


def _transform(name: str, options: Options) -> Any:
    size = options["image_size"] or None
    known: dict[str, Callable[[], Any]] = {
        "raw": layers.Identity,
        "scattering": Scattering,
        "gaf": lambda: GramianAngularField(size),
        "recurrence": lambda: RecurrencePlot(size),
    }
    if name in known:
        return known[name]()
    mend = f"choose among {', '.join(known)}, or give module:function that returns a Keras layer"
    if ":" not in name:
        raise InputError(f"There is no transform {name!r}; {mend}.")
    try:
        return pkgutil.resolve_name(name)()
    except (ImportError, AttributeError, ValueError, TypeError) as error:
        raise InputError(f"Cannot make the transform {name!r} ({error}); {mend}.") from error


class Head:
    """A weighting layer for each input, 256 units in all, then 64 units and the softmax: 82,630 parameters for six
    classes. It can be called both on stored features and on the bases' outputs."""

    def __init__(self, transforms: Sequence[str], classes: int) -> None:
        units = _PUBLISHED_UNITS.get(tuple(transforms), [FEATURES // len(transforms)] * len(transforms))
        self.weighting = [layers.Dense(count, activation="relu") for count in units]
        self.hidden = layers.Dense(64, activation="relu")
        self.classes = layers.Dense(classes, activation="softmax")

    def __call__(self, features: Sequence[Any]) -> tuple[Any, Any]:
        """The merged features and the probabilities."""
        merged = layers.Concatenate()([layer(x) for layer, x in zip(self.weighting, features, strict=True)])
        return merged, self.classes(self.hidden(merged))


def classify(features: Any, train: Windows) -> Any:
    return layers.Dense(len(train.labels), activation="softmax")(features)


def _single(train: Windows, options: Options) -> keras.Model:
    windows = raw_input(train)
    return keras.Model(windows, classify(base(windows, train, options["transform"], options), train), name="resnet")


def _preset(scheme: str, **options: Any) -> Preset:
    small = {"width": 0.25, "image_size": 32}
    return Preset(
        citation="Mahmud et al. (2020), A novel multi-stage training approach for human activity recognition",
        build=_single if scheme == "network" else None,
        optimizer=lambda options, steps: keras.optimizers.Adam(
            keras.optimizers.schedules.CosineDecay(options["learning_rate"], max(1, steps))
        ),
        options={**LOOP_OPTIONS, "width": 1.0, "image_size": 0, "learning_rate": 0.003, **options},
        budgets={
            "smoke": Budget(epochs=1, options=small),
            "standard": Budget(epochs=12, options=small, least_steps=300),
            "paper": Budget(epochs=100),
        },
        scheme=scheme,
    )


_ALL = ["raw", "scattering", "gaf", "recurrence"]
PRESETS = {
    "resnet-1d": _preset("network", transform="raw"),
    "resnet-2d": _preset("network", transform="gaf"),
    "two-stage": _preset("staged", transforms=_ALL, fusion="together"),
    "multi-stage": _preset("staged", transforms=_ALL, fusion="sequential"),
}
