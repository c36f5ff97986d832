"""Whether a saved member does what its learning curve promises."""

from typing import Any

import numpy as np

from har_tf.data.windows import Windows
from har_tf.training.schemes import Classifier

_MOST_WINDOWS = 512
_MOST_SHORTFALL = 0.2  # dropout and augmentation only lower the curve, so a sound model is at or above it


def fault_of(classifier: Classifier, train: Windows, record: dict[str, Any]) -> str:
    """A sentence on what is wrong with the model on its own training windows, or nothing."""
    sample = train.take(np.sort(np.random.default_rng(0).permutation(len(train))[:_MOST_WINDOWS]))
    answers = classifier.outputs(sample.x).probabilities.argmax(axis=1)
    if len(np.unique(answers)) == 1 < len(np.unique(sample.y)):
        return (
            f"The saved model calls every training window {train.labels[answers[0]]}; "
            "train it longer, or with a lower learning_rate."
        )
    last_stage = [record, *record.get("stages", {}).values()][-1]
    if not last_stage.get("history"):
        return ""
    promised = last_stage["history"][last_stage["kept_epoch"] - 1]["accuracy"]
    if (accuracy := float(np.mean(answers == sample.y))) < promised - _MOST_SHORTFALL:
        return (
            f"The saved model is right on {accuracy:.0%} of its training windows, where its training curve says "
            f"{promised:.0%}; train it longer, or with a lower learning_rate."
        )
    return ""
