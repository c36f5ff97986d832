"""All that an interrupted fit needs to go on as if it had not stopped, in one atomically written file."""

import json
import zipfile
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import keras
import numpy as np
from numpy.typing import NDArray

from har_tf.errors import InputError
from har_tf.files import atomic_file


@dataclass
class FitState:
    history: list[dict[str, float]] = field(default_factory=list)  # an entry for each finished epoch
    best_weights: list[NDArray[Any]] = field(default_factory=list)


def save(path: Path, state: FitState, variables: Sequence[keras.Variable]) -> None:
    arrays = {f"variable_{i}": variable.numpy() for i, variable in enumerate(variables)}
    arrays |= {f"best_{i}": weight for i, weight in enumerate(state.best_weights)}
    with atomic_file(path) as scratch:
        np.savez(scratch, history=json.dumps(state.history), **arrays)


def restore(path: Path, variables: Sequence[keras.Variable]) -> FitState:
    """Set the variables (weights, optimiser moments, dropout seeds) from the file, if there is one."""
    if not path.exists():
        return FitState()
    try:
        with np.load(path) as saved:
            for i, variable in enumerate(variables):
                variable.assign(saved[f"variable_{i}"])
            best_count = sum(name.startswith("best_") for name in saved.files)
            return FitState(json.loads(str(saved["history"])), [saved[f"best_{i}"] for i in range(best_count)])
    except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile) as error:
        raise InputError(f"The checkpoint {path} is damaged; delete it to train that member afresh.") from error
