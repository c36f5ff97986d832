import numpy as np
import pytest

from har_tf.data.channels import triaxial
from har_tf.data.recording import Recording, Segment
from har_tf.evaluation.inspection import as_text, summarise
from har_tf.plots.data import draw, window_statistics
from tests.helpers import toy_windows
from tests.motion import acc, clock


def recording(name, subject, ids, notes=()):
    values = acc(clock(len(ids) / 50, start=len(name))).astype(np.float32)
    segment = Segment(values, 0.0, np.array(ids, np.int32))
    return Recording(name, triaxial("acc"), 50.0, (segment,), subject, ("sit", "$walk\x1b"), notes)


RECORDINGS = [
    recording("a", "p10", [0] * 200 + [-1] * 50, ("Dropped 3 rows of a.csv.", "Converted acc from g.")),
    recording("bb", "p2", [0] * 150 + [1] * 200, ("Dropped 12 rows of bb.csv.", "Converted acc from g.")),
]


def test_figures_are_those_of_all_samples_together():
    summary = summarise("mine", RECORDINGS)
    x = np.concatenate([r.segments[0].values[:, 0] for r in RECORDINGS])
    expected = {"mean": x.mean(), "std": x.std(), "min": x.min(), "max": x.max()}
    assert summary["channels"]["acc_x"].pop("unit") == "m/s^2"
    assert summary["channels"]["acc_x"] == pytest.approx(expected, rel=1e-5)
    assert (summary["rate_hz"], summary["duration_s"], summary["unlabelled_s"]) == (50, 12, 1)
    assert [(person, [*times.values()]) for person, times in summary["subjects"].items()] == [
        ("p2", [3, 4]),
        ("p10", [4, 0]),
    ]


def test_like_notes_are_said_once_and_labels_cannot_steer_the_terminal():
    summary = summarise("mine", RECORDINGS)
    assert summary["notes"] == ["Dropped 3 rows of a.csv. [a and 1 more alike]", "Converted acc from g."]
    assert "$walk?" in as_text(summary)


def test_overlapping_windows_count_their_time_once():
    windows = toy_windows(count=36)
    windows = windows.take(np.argsort(windows.recording, kind="stable"))
    assert summarise("toy", windows)["duration_s"] == pytest.approx(18 * (128 + 64) / 50)


def test_window_statistics_of_a_hand_made_wave():
    wave = 10 + 2 * np.sin(2 * np.pi * 3 * clock(2))
    assert window_statistics(np.c_[wave, 0 * wave, 0 * wave], 50) == pytest.approx((10, np.sqrt(2), 3))


@pytest.mark.parametrize("data", [RECORDINGS, toy_windows(count=36)], ids=["recordings", "windows"])
def test_the_picture_shows_each_persons_time(data):
    summary = summarise("mine", data)
    panels = {axes.get_title(): axes for axes in draw(data, summary).axes}
    assert "Channel correlations" in panels
    bars = panels["Class balance per person"].patches
    assert sum(bar.get_height() for bar in bars) == pytest.approx(sum(summary["labels"].values()))
