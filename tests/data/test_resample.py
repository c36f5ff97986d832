import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from har_tf.data.channels import triaxial
from har_tf.data.recording import Recording, Segment
from har_tf.data.resample import Resampler, resample, resample_recording
from har_tf.errors import InputError

RATES = [(100, 50), (20, 50), (416.3, 25), (49.93, 50), (50.07, 50), (30, 25), (2000, 20)]


def tone(hz, rate, seconds=20):
    return np.sin(2 * np.pi * hz * np.arange(int(seconds * rate)) / rate)[:, None].astype(np.float32)


@pytest.mark.parametrize(("source", "target"), RATES)
def test_a_tone_keeps_its_size_and_time(source, target):
    result = resample(tone(3, source), source, target)
    np.testing.assert_allclose(result[25:-25], tone(3, target)[: len(result)][25:-25], atol=5e-3)


@pytest.mark.parametrize(("source", "target"), RATES)
@pytest.mark.parametrize("count", [1, 2, 7, 500])
def test_gravity_is_exact_up_to_the_edges(source, target, count):
    result = resample(np.full((count, 2), 9.81, np.float32), source, target)
    assert result.dtype == np.float32
    assert len(result) == int((count - 1) * target / source + 1e-6) + 1
    assert (result == np.float32(9.81)).all()


@pytest.mark.parametrize("hz", [31, 40, 49, 98])
def test_what_would_alias_is_removed(hz):
    assert np.abs(resample(tone(hz, 200), 200, 50)[20:-20]).max() < 0.01


def test_equal_rates_and_empty_input_change_nothing():
    values = tone(24, 50)
    assert resample(values, 50, 50.0) is values
    assert resample(np.empty((0, 3), np.float32), 100, 50).shape == (0, 3)


@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.sampled_from(RATES), st.lists(st.integers(0, 400), max_size=12))
def test_any_chunking_gives_the_whole(rates, cuts):
    values = np.random.default_rng(0).normal(size=(400, 2)).astype(np.float32)
    resampler = Resampler(2, *rates)
    parts = [resampler.push(chunk) for chunk in np.split(values, sorted(cuts))]
    np.testing.assert_allclose(np.concatenate([*parts, resampler.finish()]), resample(values, *rates), atol=1e-6)


def recording(rate):
    segment = Segment(np.ones((5, 3), np.float32), 7.0, np.array([0, 0, 1, 1, -1], np.int32))
    return Recording("walk.csv", triaxial("acc"), rate, (segment,), labels=("a", "b"))


def test_labels_follow_the_nearest_sample_and_a_raised_rate_is_noted():
    result = resample_recording(recording(20), 50)
    assert result.segments[0].label_ids.tolist() == [0, 0, 0, 0, 1, 1, 1, 1, 1, -1, -1]
    assert (result.rate_hz, result.segments[0].start_s) == (50, 7.0)
    assert "from 20 Hz to 50 Hz" in result.notes[0]
    assert resample_recording(recording(100), 50).notes == ()


def test_a_rate_too_low_is_refused():
    with pytest.raises(InputError, match=r"walk\.csv has a rate of 2 Hz, too low for a model that takes 50 Hz"):
        resample_recording(recording(2), 50)
