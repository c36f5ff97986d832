"""The option `statistics=person`: each person's windows are standardised by that person's own mean and deviation."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from har_tf.data.windows import Windows
from har_tf.errors import InputError

CAVEAT = "Each person was standardised by their own unlabelled windows, which a phone does not have at first."


def is_chosen(options: Mapping[str, Any]) -> bool:
    return options.get("statistics") == "person"


def standardised(windows: Windows) -> Windows:
    if (windows.subject == "").any():
        raise InputError(f"statistics=person needs to know whose windows {windows.origin} holds; leave it out.")
    x = np.empty_like(windows.x)
    for person in np.unique(windows.subject):
        own = windows.x[rows := windows.subject == person].astype(np.float64)
        deviation = own.std(axis=(0, 1))
        x[rows] = (own - own.mean(axis=(0, 1))) / np.where(deviation < 1e-6, 1.0, deviation)
    return replace(windows, x=x)
