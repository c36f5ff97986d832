"""Fixed first layers of `compact`, which turn raw windows into values that a tiny int8 network can use."""

from collections.abc import Sequence
from typing import Any

import keras
import numpy as np
from keras import ops
from numpy.typing import NDArray


def signed_log(x: Any) -> Any:
    """sign(x) log(1 + |x|), in ops that TensorFlow Lite Micro has too."""
    above = ops.maximum(x + 1.0, 1.0)
    return ops.log(above / (above - x))


@keras.saving.register_keras_serializable("har_tf")
class MotionAndPosture(keras.layers.Layer):
    """(batch, time, channels) -> motion (batch, time, 1, channels) and posture (batch, 1, 1, channels).

    Motion is each channel less its window mean, compressed by a signed logarithm so that the sway of standing and the
    jolt of running both fit in eight bits. Posture is that mean, scaled: for an accelerometer, gravity's direction.
    """

    float_reason = "the sway of a still person is smaller than one int8 step of the raw signal"

    def __init__(
        self, motion_gain: Sequence[float], posture_gain: Sequence[float], centre: Sequence[float], **kwargs: Any
    ) -> None:
        super().__init__(**kwargs)
        self.motion_gain, self.posture_gain, self.centre = list(motion_gain), list(posture_gain), list(centre)

    def call(self, x: Any) -> tuple[Any, Any]:
        x = ops.expand_dims(x, 2)
        mean = ops.mean(x, axis=1, keepdims=True)
        motion = signed_log((x - mean) * ops.array(self.motion_gain))
        return motion, (mean - ops.array(self.centre)) * ops.array(self.posture_gain)


@keras.saving.register_keras_serializable("har_tf")
class Upright(keras.layers.Layer):
    """(batch, time, acc [+ gyro]) -> (batch, time, 1, 4 or 7): the same values however the device is turned.

    Signals are taken along axes that the window itself defines: up (mean acceleration), forward (the main direction of
    horizontal acceleration) and sideways. With a gyroscope, the device's own swinging is undone first, so that a
    phone on a thigh feels much what one on a belt does. The magnitude of acceleration is a further channel.
    """

    float_reason = "finding the axes takes cubes and square roots, whose range eight bits cannot hold"

    # The signed logarithm is linear below these: m/s² and rad/s.
    _ACC_KNEE, _GYRO_KNEE = 1.0, 0.5

    def __init__(self, rate_hz: float, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.rate_hz = rate_hz

    def call(self, x: Any) -> Any:
        acc, gyro = x[:, :, :3], x[:, :, 3:] if x.shape[2] == 6 else None
        magnitude = ops.sqrt(_dot(acc, acc))
        if gyro is not None:
            swing = ops.transpose(ops.matmul(ops.transpose(gyro, (0, 2, 1)), self._integrator(x.shape[1])), (0, 2, 1))
            turned = _cross(swing, acc)
            acc = acc + turned + _cross(swing, turned) * 0.5  # a rotation by `swing`, to second order
        gravity = _mean(acc)
        up, motion = _unit(gravity), acc - gravity
        level = motion - _dot(motion, up) * up
        # The third moment has a sign, which a principal axis lacks; two power iterations then turn it toward that axis.
        forward = _unit(_mean(level * _dot(level, level)))
        for _ in range(2):
            forward = _unit(_mean(level * _dot(level, forward)))
        axes = (up, forward, _cross(up, forward))
        signals = [_dot(motion, axis) for axis in axes] + [magnitude - _mean(magnitude)]
        knees = [self._ACC_KNEE] * 4
        if gyro is not None:
            signals += [_dot(gyro - _mean(gyro), axis) for axis in axes]
            knees += [self._GYRO_KNEE] * 3
        return ops.expand_dims(signed_log(ops.concatenate(signals, axis=2) * (1 / np.array(knees, np.float32))), 2)

    def _integrator(self, length: int) -> NDArray[np.float32]:
        """From rates of turn to angles (the trapezoid rule), less their linear trend: bias and turning."""
        running_sum = (np.triu(np.ones((length, length))) - np.eye(length) / 2) / self.rate_hz
        running_sum[0] -= 0.5 / self.rate_hz
        trend = np.vander(np.arange(length), 2)
        return (running_sum @ (np.eye(length) - trend @ np.linalg.pinv(trend))).astype(np.float32)


def _mean(x: Any) -> Any:
    return ops.mean(x, axis=1, keepdims=True)


def _dot(a: Any, b: Any) -> Any:
    return ops.sum(a * b, axis=2, keepdims=True)


def _unit(vector: Any) -> Any:
    return vector * ops.rsqrt(_dot(vector, vector) + 1e-24)


def _cross(a: Any, b: Any) -> Any:
    def rolled(vector: Any) -> Any:
        return ops.concatenate([vector[:, :, 1:], vector[:, :, :1]], axis=2)

    return rolled(a * rolled(b) - rolled(a) * b)
