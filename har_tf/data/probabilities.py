"""Models from users may end in a softmax, or not."""

import numpy as np
from numpy.typing import NDArray


def are_probabilities(outputs: NDArray[np.float32]) -> bool:
    return bool(outputs.min() >= 0 and np.allclose(outputs.sum(axis=1), 1, atol=0.02))


def as_probabilities(outputs: NDArray[np.float32]) -> NDArray[np.float32]:
    """(windows, classes) as they are, or their softmax if they are logits."""
    if are_probabilities(outputs):
        return outputs
    powers = np.exp(outputs - outputs.max(axis=1, keepdims=True))
    return np.asarray(powers / powers.sum(axis=1, keepdims=True))
