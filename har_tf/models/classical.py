"""Classifiers on Anguita-style features: UCI HAR's own SVM, and the baselines of two papers."""

from __future__ import annotations

from collections.abc import Sequence

from har_tf.data.channels import Channel
from har_tf.models.options import POSITIVE, Option, Options, one_of
from har_tf.models.preset import BUDGETS, Budget, Preset, motion_channels

# estimator -> the options that it reads
_NEEDS = {"svm": {"c", "gamma"}, "linear-svm": {"c"}, "naive-bayes": set(), "random-forest": {"trees"}}


def _with_gravity_apart(channels: Sequence[Channel], options: Options) -> list[str]:
    """Motion channels, with the device's own separation of gravity where it is recorded."""
    wanted = set(motion_channels(channels, options))
    return [c.name for c in channels if c.name in wanted or c.sensor == "linear_acc"]


def _preset(citation: str, estimator: str, **options: Option) -> Preset:
    usable = [name for name, needed in _NEEDS.items() if needed <= options.keys()]
    return Preset(
        citation=citation,
        budgets=dict.fromkeys(BUDGETS, Budget(epochs=1)),
        options={"estimator": Option(estimator, one_of(*usable), "The classifier of the features."), **options},
        channels=_with_gravity_apart,
        scheme="classical",
    )


_ANGUITA = "Anguita, Ghio, Oneto, Parra and Reyes-Ortiz (2013), A public domain dataset for HAR using smartphones"
_BASELINE = "A baseline of Moya Rueda et al. (2018), on the features of Anguita et al. (2013)"
_SELECTION = "A baseline of Jiang and Yin (2015), on the features of Anguita et al. (2013)"
_C = Option([10.0, 100.0, 1.0], POSITIVE, "The SVM's penalties to choose among, by folds of the training people.")
_TREES = Option(100, POSITIVE, "Trees of the forest.")
SVM_GRID = {
    "c": _C,
    "gamma": Option(
        [0.3, 0.1, 1.0], POSITIVE, "The kernel's inverse widths to choose among, over the features' total variance."
    ),
}

PRESETS = {
    "svm": _preset(_ANGUITA, "svm", **SVM_GRID),
    "feature-selection": _preset(
        _SELECTION,
        "svm",
        **SVM_GRID,
        features=Option(50, POSITIVE, "How many of the most important features stay."),
        trees=_TREES,
    ),
    "linear-svm": _preset(_BASELINE, "linear-svm", c=_C.at([0.1, 1.0, 0.01])),
    "naive-bayes": _preset(_BASELINE, "naive-bayes"),
    "random-forest": _preset(_BASELINE, "random-forest", trees=_TREES),
}
