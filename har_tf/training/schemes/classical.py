"""The scheme of an estimator on Anguita-style features, stored as plain arrays."""

from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from har_tf.classical import anguita
from har_tf.classical.estimators import Estimator, Floats, Forest, NaiveBayes, Scaling, Svm
from har_tf.classical.feature_selection import importances
from har_tf.classical.svm_search import fit_svm
from har_tf.data.channels import Channel
from har_tf.errors import InputError
from har_tf.files import read_json, write_json
from har_tf.training.schemes import Job, Outputs

_KINDS: dict[str, type[Estimator]] = {"svm": Svm, "linear-svm": Svm, "naive-bayes": NaiveBayes, "random-forest": Forest}
_ABOUT, _SCALING, _ESTIMATOR = "classifier.json", "scaling.npz", "estimator.npz"
_MEND = "restore it, or train again"


@dataclass
class FeatureClassifier:
    channels: tuple[Channel, ...]
    rate_hz: float
    class_count: int
    scaling: Scaling
    estimator: Estimator
    selected: list[str] | None = None  # the features in use, unless all are
    network_file: Path | None = None
    network: None = None
    export_note: str = (
        "its features (sorting, histograms, autoregression) are NumPy code with no int8 TFLite form; "
        "train a network such as compact"
    )

    def features(self, x: NDArray[np.float32]) -> Floats:
        return self.scaling(anguita.features(x, self.channels, self.rate_hz, self.selected))

    def outputs(self, x: NDArray[np.float32]) -> Outputs:
        features = self.features(x)
        return Outputs(self.estimator.probabilities(features, self.class_count), features.astype(np.float32))


def fit(job: Job) -> tuple[FeatureClassifier, dict[str, Any]]:
    train, kind = job.train, job.options["estimator"]
    features = anguita.features(train.x, train.channels, train.rate_hz)
    if not np.isfinite(features).all():
        raise InputError("Some features are NaN or infinite; look for wild values with `har-tf inspect`.")
    job.progress(0.2, f"{features.shape[1]} features")
    selected = None
    if "features" in job.options:
        ranked = np.argsort(-importances(features, train.y, job.options["trees"], job.seed), kind="stable")
        columns = ranked[: job.options["features"]]
        features, selected = features[:, columns], np.array(anguita.names(train.channels))[columns].tolist()
        job.progress(0.7, f"{len(columns)} features chosen")
    scaling = Scaling.fit(features)
    estimator, record = _fit_estimator(kind, scaling(features), job)
    scaling.save(job.folder / _SCALING)
    estimator.save(job.folder / _ESTIMATOR)
    channels = [asdict(channel) for channel in train.channels]
    about = {"estimator": kind, "channels": channels, "rate_hz": train.rate_hz, "classes": len(train.labels)}
    write_json(job.folder / _ABOUT, about | {"selected": selected})
    job.progress(1.0, "fitted")
    return load(job.folder), record | {"features": features.shape[1]}


def load(folder: Path) -> FeatureClassifier:
    about = read_json(folder / _ABOUT, _MEND)
    try:
        kind, channels = _KINDS[about["estimator"]], tuple(Channel(**channel) for channel in about["channels"])
        rate_hz, class_count = about["rate_hz"], about["classes"]
    except (KeyError, TypeError) as error:
        raise InputError(f"{folder / _ABOUT} is damaged; {_MEND}.") from error
    scaling, estimator = Scaling.load(folder / _SCALING), kind.load(folder / _ESTIMATOR)
    return FeatureClassifier(channels, rate_hz, class_count, scaling, estimator, about.get("selected"))


def _fit_estimator(kind: str, x: Floats, job: Job) -> tuple[Estimator, dict[str, Any]]:
    if kind == "naive-bayes":
        return NaiveBayes.fit(x, job.train.y), {}
    if kind == "random-forest":
        return Forest.fit(x, job.train.y, job.options["trees"], job.seed), {}
    return fit_svm(x, job.train, job.options["c"], job.options["gamma"] if kind == "svm" else [0.0])
