import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from har_tf import models
from har_tf.data.channels import STANDARD_GRAVITY, triaxial
from har_tf.errors import InputError
from har_tf.layers.front_ends import MotionAndPosture, Upright, signed_log
from tests.helpers import toy_windows


def test_signed_log_is_numpys():
    x = np.array([-3e3, -2, -1e-3, 0, 0.5, 3e3], np.float32)
    np.testing.assert_allclose(signed_log(x), np.sign(x) * np.log1p(np.abs(x)), atol=1e-6)


def test_motion_and_posture_by_hand():
    motion, posture = MotionAndPosture([2.0], [0.5], [1.0])(np.array([[[1.0], [5.0]]], np.float32))
    np.testing.assert_allclose(np.ravel(motion), [-np.log(5), np.log(5)], rtol=1e-6)
    np.testing.assert_allclose(np.ravel(posture), [1.0])


@pytest.mark.parametrize("channels", [3, 6])
def test_upright_is_the_same_however_the_device_lies(channels):
    x = np.random.default_rng(0).normal(0, 1.5, (50, 40, channels)).astype(np.float32)
    x[:, :, 1] += STANDARD_GRAVITY
    x[0] = x[0, 0]  # no movement at all, and so no forward axis
    turned = (x.reshape(50, -1, 3) @ Rotation.random(50, rng=0).as_matrix()).reshape(x.shape).astype(np.float32)
    np.testing.assert_allclose(Upright(25.0)(turned), Upright(25.0)(x), atol=2e-3)


def test_upright_takes_a_swing_on_the_spot_for_no_acceleration():
    time = np.arange(100) / 25
    angle, turn = 0.3 * np.cos(2 * np.pi * time), -0.3 * 2 * np.pi * np.sin(2 * np.pi * time)
    acc = Rotation.from_rotvec(np.outer(angle, [1, 0, 0])).apply([0, 0, STANDARD_GRAVITY], inverse=True)
    x = np.hstack([acc, np.outer(turn, [1, 0, 0])])[None].astype(np.float32)
    assert np.abs(Upright(25.0)(x[:, :, :3])[..., 1]).max() > 1.3
    assert np.abs(Upright(25.0)(x)[..., :4]).max() < 0.15


def test_any_orientation_needs_gravity():
    with pytest.raises(InputError, match="one accelerometer"):
        models.build("compact", toy_windows(6, channels=triaxial("linear_acc", "gyro")), orientation="any")
