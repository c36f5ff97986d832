"""Classifiers on Anguita-style features: UCI HAR's own SVM, and the baselines of two papers."""

from collections.abc import Sequence

from har_tf.data.channels import Channel
from har_tf.models.preset import BUDGETS, Budget, Options, Preset, motion_channels


def _with_gravity_apart(channels: Sequence[Channel], options: Options) -> list[str]:
    """Motion channels, with the device's own separation of gravity where it is recorded."""
    wanted = set(motion_channels(channels, options))
    return [c.name for c in channels if c.name in wanted or c.sensor == "linear_acc"]


def _preset(citation: str, options: Options) -> Preset:
    return Preset(
        citation=citation,
        budgets=dict.fromkeys(BUDGETS, Budget(epochs=1)),
        options=options,
        channels=_with_gravity_apart,
        scheme="classical",
    )


_ANGUITA = "Anguita, Ghio, Oneto, Parra and Reyes-Ortiz (2013), A public domain dataset for HAR using smartphones"
_BASELINE = "A baseline of Moya Rueda et al. (2018), on the features of Anguita et al. (2013)"
_SELECTION = "A baseline of Jiang and Yin (2015), on the features of Anguita et al. (2013)"
SVM_GRID = {"c": [10.0, 100.0, 1.0], "gamma": [0.3, 0.1, 1.0]}

PRESETS = {
    "svm": _preset(_ANGUITA, {"estimator": "svm", **SVM_GRID}),
    "feature-selection": _preset(_SELECTION, {"estimator": "svm", **SVM_GRID, "features": 50, "trees": 100}),
    "linear-svm": _preset(_BASELINE, {"estimator": "linear-svm", "c": [0.1, 1.0, 0.01]}),
    "naive-bayes": _preset(_BASELINE, {"estimator": "naive-bayes"}),
    "random-forest": _preset(_BASELINE, {"estimator": "random-forest", "trees": 100}),
}
