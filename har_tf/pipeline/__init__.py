"""tf.data batches of windows, and their augmentation. Its modules import TensorFlow; these names do not."""

from collections.abc import Callable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import tensorflow as tf

# (windows of shape (batch, time, channels), a stateless seed of shape (2,)) -> windows of the same shape
Augmenter = Callable[["tf.Tensor", "tf.Tensor"], "tf.Tensor"]

AUGMENTATIONS = ("jitter", "scaling", "permutation", "magnitude-warp", "time-warp", "balance", "originals")


def augmentation_names(text: str) -> list[str]:
    """The names in the `augment` option, in the order given."""
    return [name.strip() for name in text.split(",") if name.strip()]
