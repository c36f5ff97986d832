"""Muon (Jordan et al. 2024) for the convolutions that mix features. It reaches a lower loss than AdamW."""

from typing import Any

import keras
from keras import ops

from har_tf.models.parts import warm_cosine

_PEAK_RATE = 0.01


class KernelMuon(keras.optimizers.Muon):
    """Keras's Muon takes only matrices, and leaves every convolution's kernel to AdamW."""

    def _should_use_adamw(self, variable: keras.Variable) -> bool:
        is_depthwise = variable.shape[-1] == 1
        return len(variable.shape) != 4 or is_depthwise

    def zeropower_via_newtonschulz5(self, x: Any, steps: int) -> Any:
        return ops.reshape(super().zeropower_via_newtonschulz5(_as_matrix(x), steps), x.shape)

    def lr_adjust(self, x: Any) -> Any:
        return ops.reshape(super().lr_adjust(_as_matrix(x)), x.shape)


def muon(steps: int, weight_decay: float) -> KernelMuon:
    optimizer = KernelMuon(warm_cosine(_PEAK_RATE, steps), weight_decay=weight_decay, adam_weight_decay=weight_decay)
    optimizer.exclude_from_weight_decay(var_names=["bias", "gamma", "beta"])
    return optimizer


def _as_matrix(kernel: Any) -> Any:
    return ops.reshape(kernel, (-1, kernel.shape[-1]))
