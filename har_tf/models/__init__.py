"""The registry of models. Listing it imports nothing heavy; `get` imports the one module that is asked for."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from har_tf.errors import InputError
from har_tf.runtime import load_tensorflow

if TYPE_CHECKING:
    import keras

    from har_tf.data.windows import Windows
    from har_tf.models.preset import Preset

__all__ = ["build", "names"]

# name -> the module whose PRESETS holds it
_MODULES = {
    "perceptionnet": "perceptionnet",
    "compact": "compact",
    "cnn": "cnn_imu",
    "cnn-2": "cnn_imu",
    "cnn-3": "cnn_imu",
    "cnn-imu": "cnn_imu",
    "cnn-imu-2": "cnn_imu",
    "cnn-imu-3": "cnn_imu",
    "deep-2d-cnn": "deep_2d_cnn",
    "cnn-ef": "cnn_ef",
    "cnn-ef-fft": "cnn_ef",
    "deepconvlstm": "deepconvlstm",
    "dcnn": "activity_image",
    "dcnn-plus": "activity_image",
    "feature-selection": "classical",
    "resnet-1d": "multi_stage",
    "resnet-2d": "multi_stage",
    "two-stage": "multi_stage",
    "multi-stage": "multi_stage",
    "svm": "classical",
    "linear-svm": "classical",
    "naive-bayes": "classical",
    "random-forest": "classical",
}


def names() -> list[str]:
    return list(_MODULES)


def check_name(name: str) -> None:
    if name not in _MODULES:
        raise InputError(f"There is no model {name!r}; choose among {', '.join(_MODULES)}.")


def get(name: str) -> "Preset":
    check_name(name)
    load_tensorflow()
    preset: Preset = import_module(f"{__name__}.{_MODULES[name]}").PRESETS[name]
    return preset


def build(name: str, train: "Windows", seed: int = 0, **options: Any) -> "keras.Model":
    """An untrained Keras model from raw windows to probabilities, sized and normalised by the training windows."""
    preset = get(name)
    if preset.build is None:
        raise InputError(f"{name} is not a single Keras network; train it with har_tf.train.")
    import keras

    keras.utils.set_random_seed(seed)
    return preset.build(train, preset.resolve(changes=options))
