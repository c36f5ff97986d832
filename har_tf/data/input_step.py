"""What an option has done to windows before the model sees them. All else is a layer of the model."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from har_tf.data.windows import Windows
from har_tf.errors import InputError


@dataclass(frozen=True)
class InputStep:
    """No exported file holds such a step, so a run with one says so beside its scores and cannot be exported."""

    apply: Callable[[Windows], Windows] = lambda windows: windows
    caveats: tuple[str, ...] = ()


def input_step(options: Mapping[str, Any]) -> InputStep:
    if options.get("statistics") != "person":
        return InputStep()
    caveat = "The model needs each person's own statistics, from unlabelled windows that a phone lacks at first."
    return InputStep(standardised_by_person, (caveat,))


def standardised_by_person(windows: Windows) -> Windows:
    if (windows.subject == "").any():
        raise InputError(f"statistics=person needs to know whose windows {windows.origin} holds; leave it out.")
    x = np.empty_like(windows.x)
    for person in np.unique(windows.subject):
        own = windows.x[rows := windows.subject == person].astype(np.float64)
        deviation = own.std(axis=(0, 1))
        x[rows] = (own - own.mean(axis=(0, 1))) / np.where(deviation < 1e-6, 1.0, deviation)
    return replace(windows, x=x)
