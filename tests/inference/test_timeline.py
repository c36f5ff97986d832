import csv
import io
import logging

import numpy as np
import pytest

from har_tf.errors import InputError
from har_tf.inference import Span, predict_timeline, timeline
from har_tf.inference.smoothing import centred_mean
from har_tf.plots.timeline import plot_timeline
from tests.bundles import ACC_GYRO, LABELS, acted, recording_of, write_bundle


@pytest.fixture
def bundle(tmp_path):
    return write_bundle(tmp_path / "bundle")


def test_spans_tile_the_recording_and_change_where_the_activity_does(bundle):
    result = predict_timeline(recording_of((0, acted(*LABELS, rate_hz=100)), rate_hz=100), bundle)
    assert [span.label for span in result.spans] == list(LABELS)
    assert [span.start_s for span in result.spans] == pytest.approx([0, 10, 20], abs=0.51)
    assert [span.end_s for span in result.spans] == [span.start_s for span in result.spans[1:]] + [30]
    assert sum(result.seconds_per_label().values()) == pytest.approx(30)


def test_nothing_is_merged_or_smoothed_across_a_gap(bundle, caplog):
    caplog.set_level(logging.INFO)
    walk, run = acted("walking"), acted("running")
    result = predict_timeline(recording_of((0, walk), (10, walk), (20, run[:100]), (40, run[:99])), bundle)
    assert [span[:3] for span in result.spans] == [(0, 10, "walking"), (10, 20, "walking"), (20, 22, "running")]
    assert "Left out 2.0 s in 1 stretch" in caplog.text


def test_smoothing_removes_a_slip_and_can_be_turned_off(bundle):
    recording = recording_of((0, acted(*["walking"] * 4, "still", *["walking"] * 4, seconds=2)))
    assert [span.label for span in predict_timeline(recording, bundle).spans] == ["walking"]
    assert [s.label for s in predict_timeline(recording, bundle, smooth=False).spans] == ["walking", "still", "walking"]


def test_the_mean_is_centred_and_shrinks_at_the_ends():
    assert centred_mean(np.array([[3.0], [0], [0], [6]]), 1).ravel().tolist() == [1.5, 1, 2, 3]


def test_doubtful_windows_are_left_unknown(bundle):
    result = predict_timeline(recording_of((0, acted("still", "running"))), bundle, min_confidence=0.7)
    assert [span.label for span in result.spans] == ["still", "unknown", "running"]


def test_a_recorded_linear_acceleration_is_not_derived_again(tmp_path, caplog):
    caplog.set_level(logging.INFO)
    bundle = write_bundle(tmp_path, [f"linear_{name}" for name in ACC_GYRO[:3]])
    predict_timeline(recording_of((0, acted("still")), sensors=("acc", "linear_acc")), bundle)
    assert "Derived" not in caplog.text
    predict_timeline(recording_of((0, acted("still"))), bundle)
    assert "Derived linear_acc_x" in caplog.text


@pytest.mark.parametrize(
    ("recording", "message"),
    [
        (recording_of((0, acted("still", seconds=1.5))), "longest unbroken stretch is 1.5 s .* window is 2 s"),
        (recording_of((0, acted("still")), rate_hz=2), "2 Hz, too low"),
        (recording_of((0, acted("still")[:, :3]), sensors=("acc",)), r"lacks gyro_x.*\(gyroscope\)"),
        (recording_of((0, acted("still")), sensors=("linear_acc", "gyro")), "accelerometer, with gravity"),
    ],
)
def test_unfit_recordings_are_refused(bundle, recording, message):
    with pytest.raises(InputError, match=message):
        predict_timeline(recording, bundle)


@pytest.mark.parametrize(("sensors", "name"), [(("acc", "gyro"), "acc-gyro"), (("acc", "mag"), "acc")])
def test_the_pretrained_model_is_picked_by_the_sensors(tmp_path, monkeypatch, caplog, sensors, name):
    caplog.set_level(logging.INFO)
    write_bundle(tmp_path / "acc-gyro")
    write_bundle(tmp_path / "acc", ACC_GYRO[:3])
    monkeypatch.setattr(timeline, "PRETRAINED", tmp_path)
    assert predict_timeline(recording_of((0, acted("still")), sensors=sensors)).bundle.path.name == name
    assert f"pretrained {name!r} model" in caplog.text


def test_labels_stay_text_in_a_spreadsheet():
    labels = ["=1+1", " @x", "-2", 'a,"b"', "a\rb", "größer"]
    rows = list(csv.reader(io.StringIO(timeline.spans_as_csv(Span(0, 1.5, x, 0.5) for x in labels), newline="")))
    assert rows[:2] == [["start", "end", "label", "confidence"], ["0.000", "1.500", "'=1+1", "0.500"]]
    assert [row[2] for row in rows[2:]] == ["' @x", "'-2", 'a,"b"', "a b", "größer"]


def test_durations_round_before_they_are_split():
    expected = ["8.3 s", "1 min 00 s", "2 min 00 s", "1 h 00 min"]
    assert list(map(timeline.format_duration, [8.26, 59.97, 119.8, 3599.9])) == expected


def test_the_picture_of_a_long_recording_shows_odd_labels_as_they_are(tmp_path):
    bundle = write_bundle(tmp_path / "bundle", labels=["_a", r"$\bad$", "走"])
    recording = recording_of((0, acted(*LABELS, seconds=200)))
    plot_timeline(recording, predict_timeline(recording, bundle), tmp_path / "timeline.svg")
    picture = (tmp_path / "timeline.svg").read_text(encoding="utf-8")
    assert all(text in picture for text in ("_a  3 min", r"$\bad$  3 min", "Time (min)"))
