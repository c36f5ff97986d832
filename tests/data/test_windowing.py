import tracemalloc

import numpy as np
import pytest

from har_tf.data.channels import triaxial
from har_tf.data.recording import Recording, Segment
from har_tf.data.windowing import cut
from har_tf.data.windows import Origin, Windows
from har_tf.errors import InputError


def counting(*labelled, labels=("a", "b"), sensors=("acc",), rate_hz=50.0, name="r"):
    """A segment for each list of label ids. Every channel of segment k counts up from 1000 k."""
    segments = tuple(
        Segment(
            np.float32(1000 * k + np.arange(len(ids))[:, None] + np.zeros(3 * len(sensors))), 100.0 * k, np.int32(ids)
        )
        for k, ids in enumerate(labelled)
    )
    return Recording(name, triaxial(*sensors), rate_hz, segments, "ann", labels)


def test_windows_by_hand_with_mixed_and_unlabelled_ones_left_out():
    recording = counting([0] * 6 + [1] * 6 + [-1] * 4, [1] * 4)
    windows = cut([recording], origin=Origin("x"), window=4, hop=2)
    assert windows.x[:, 0, 0].tolist() == [0, 2, 6, 8, 1000]
    assert windows.y.tolist() == [0, 0, 1, 1, 1]
    assert windows.start_s == pytest.approx([0, 0.04, 0.12, 0.16, 100])


def test_no_window_spans_two_segments():
    rng = np.random.default_rng(0)
    for _ in range(30):
        lengths, size, hop = rng.integers(1, 60, 5), int(rng.integers(2, 12)), int(rng.integers(1, 15))
        windows = cut([counting(*([0] * n for n in lengths))], origin=Origin("x"), window=size, hop=hop)
        assert (np.diff(windows.x, axis=1) == 1).all()
        assert len(windows) == sum((n - size) // hop + 1 for n in lengths if n >= size)


def test_labels_join_by_name_and_only_shared_sensors_stay():
    first, second = counting([0] * 200, sensors=("acc", "gyro")), counting([0] * 200, labels=("b",), name="second")
    windows = cut([first, second], origin=Origin("x"))
    assert (windows.window, windows.hop, windows.channel_names) == (128, 64, ["acc_x", "acc_y", "acc_z"])
    assert [windows.labels[label] for label in windows.y] == ["a", "a", "b", "b"]
    assert windows.origin.notes == ("Left out gyro, which second lacks.",)


def test_short_clips_get_a_window_that_fits_them_and_slow_data_its_own_rate():
    windows = cut([counting([0] * 21, [1] * 400, rate_hz=20.0)], origin=Origin("x"))
    assert (windows.rate_hz, windows.window, windows.labels) == (20, 21, ("a", "b"))


@pytest.mark.parametrize(
    ("rate_hz", "options", "message"),
    [(50, {"window": "9s"}, "shorter --window"), (50, {"hop": "2.5"}, "whole number of samples"), (2, {}, "too low")],
)
def test_refusals(rate_hz, options, message):
    with pytest.raises(InputError, match=message):
        cut([counting([0] * 200, rate_hz=rate_hz)], origin=Origin("x"), **options)


def test_saved_windows_come_back_the_same(tmp_path):
    windows = cut([counting([0] * 200, [1] * 200)], origin=Origin("x", notes=("a note",)))
    windows.save(tmp_path)
    assert (Windows.load(tmp_path).digest(), Windows.load(tmp_path).origin) == (windows.digest(), windows.origin)


@pytest.mark.parametrize("seed", range(20))
def test_it_matches_a_plain_loop(seed):
    rng = np.random.default_rng(seed)
    size, hop, purity = int(rng.integers(2, 9)), int(rng.integers(1, 9)), rng.choice([0, 0.6, 1])
    runs = [[0] * 8, *(np.repeat(rng.integers(-1, 2, 5), rng.integers(1, 15, 5)) for _ in range(3))]
    expected = []
    for n, ids in enumerate(runs):
        for start in range(0, len(ids) - size + 1, hop):
            counts = np.bincount(np.add(ids[start : start + size], 1))
            if counts.argmax() and counts.max() >= purity * size:
                expected.append((list(range(1000 * n + start, 1000 * n + start + size)), counts.argmax() - 1))
    windows = cut([counting(*runs)], origin=Origin("x"), window=size, hop=hop, purity=purity)
    assert list(zip(windows.x[..., 0].tolist(), windows.y, strict=True)) == expected


def test_no_second_copy_of_the_windows_is_made():
    long = counting(np.zeros(100_000))
    tracemalloc.start()
    windows = cut([long], origin=Origin("x"), window=128, hop=4)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1.3 * windows.x.nbytes


def test_recordings_that_fill_no_window_are_counted():
    windows = cut([counting([0] * 200), counting([0] * 5, name="short")], origin=Origin("x"), window=100)
    assert "Left out 1 of 2 recordings, such as short: no labelled stretch lasts 2 s." in windows.origin.notes
    with pytest.raises(InputError, match="no labelled recording"):
        cut([], origin=Origin("x"))
