import numpy as np
import pytest
from scipy import signal, stats

from har_tf.classical import anguita
from har_tf.data.channels import STANDARD_GRAVITY, Channel, triaxial
from har_tf.errors import InputError

UCI = triaxial("acc", "gyro", "linear_acc")


def named(x, channels):
    return dict(zip(anguita.names(channels), anguita.features(x, channels, 50.0).T, strict=True))


@pytest.mark.parametrize("channels", [UCI, UCI[:6]])
def test_the_layout_is_that_of_the_released_features(channels):
    names = anguita.names(channels)
    assert len(names) == len(set(names)) == 561
    assert [names[column - 1] for column in (1, 41, 201, 266, 503, 561)] == [
        *("tBodyAcc-mean()-X", "tGravityAcc-mean()-X", "tBodyAccMag-mean()"),
        *("fBodyAcc-mean()-X", "fBodyAccMag-mean()", "angle(Z,gravityMean)"),
    ]


def test_features_of_a_known_signal():
    x = np.zeros((1, 128, 9), np.float32)
    x[0, :, 2] = STANDARD_GRAVITY
    x[0, :, 3] = 2 * np.sin(2 * np.pi * 10 * np.arange(128) / 128)
    x[0, :, 4] = -x[0, :, 3]
    x[0, :, 5] = np.arange(128) % 2
    expected = {
        "tGravityAcc-mean()-Z": 1,
        "angle(X,gravityMean)": np.pi / 2,
        "tBodyGyro-energy()-X": 2,
        "tBodyGyro-correlation()-X,Y": -1,
        "tBodyGyro-entropy()-Z": 1,
        "fBodyGyro-max()-X": 2,
        "fBodyGyro-meanFreq()-X": 10,
        "fBodyGyro-bandsEnergy()-9,16-X": 4 / 8,
        "fBodyGyro-kurtosis()-X": stats.kurtosis(np.eye(64)[0], fisher=False),
    }
    found = named(x, UCI)
    assert {name: found[name][0] for name in expected} == pytest.approx(expected, rel=1e-4)


def test_burg_recovers_an_autoregressive_process():
    coefficients = [-0.9, 0.5, -0.2, 0.1]
    process = signal.lfilter([1], [1, *coefficients], np.random.default_rng(0).normal(size=50_000))
    assert anguita.burg(process, 4) == pytest.approx(coefficients, abs=0.02)


@pytest.mark.parametrize("window", [8, 25])
def test_any_channels_give_finite_features_of_each_window_alone(window):
    channels = (*triaxial("acc", "mag", position="arm"), *triaxial("gyro", position="leg"), Channel("heart_rate"))
    x = np.random.default_rng(0).normal(size=(4, window, 10)).astype(np.float32)
    x[0], x[1] = 0, 3
    features = anguita.features(x, channels, 25.0)
    assert features.shape == (4, len(set(anguita.names(channels))))
    assert np.isfinite(features).all()
    assert features[3] == pytest.approx(anguita.features(x[3:], channels, 25.0)[0])


def test_a_tiny_window_is_refused():
    with pytest.raises(InputError, match="--window 8 or more"):
        anguita.features(np.zeros((1, 4, 9), np.float32), UCI, 50.0)
