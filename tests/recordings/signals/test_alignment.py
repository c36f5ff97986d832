"""Clocks, gaps, and sensors that do not share rows."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from har_tf.errors import InputError
from har_tf.recordings import ReadOptions, read
from tests.motion import (
    SIX,
    acc,
    assert_true_signal,
    clock,
    gyro,
    noted,
    sensors_of,
    six,
    text_of,
    values_of,
    write,
    write_plain,
)

T = clock()
DATES = pd.Timestamp("2024-03-01 23:59:57") + pd.to_timedelta(T, "s")
HEADER = ",".join(["time", *SIX])


def read_timed(tmp_path, ticks, t=T, **flags):
    return read(write(tmp_path / "a.csv", text_of(HEADER, ticks, six(t))), ReadOptions(**flags))


def shape(recording):
    return [(round(segment.start_s, 2), len(segment.values)) for segment in recording.segments]


@pytest.mark.parametrize("start", [0, -0.3, 86_000, 1.7e9])
@pytest.mark.parametrize("per_second", [1, 1e3, 1e6, 1e9])
def test_numeric_clocks_win_over_the_rate_flag(tmp_path, start, per_second):
    recording = read_timed(tmp_path, (start + T) * per_second, rate=30)
    assert (recording.rate_hz, shape(recording)) == (50, [(0, 300)])
    assert_true_signal(recording)


@pytest.mark.parametrize(
    "form",
    [
        "%Y-%m-%dT%H:%M:%S.%fZ",
        "%Y-%m-%d %H:%M:%S.%f -0800",
        "%Y-%m-%dT%H.%M.%S.%f",
        "%d/%m/%Y %H:%M:%S,%f",
        "%m/%d/%Y %I:%M:%S.%f %p",
        "%d %b %Y %H:%M:%S.%f",
        "%H:%M:%S:%f",
        "%M:%S.%f",
        "%d days %H:%M:%S.%f",
        "%Y-%m-%d %H:%M:%S",
    ],
)
def test_text_clocks_across_midnight(tmp_path, form):
    recording = read_timed(tmp_path, DATES.strftime(form))
    assert (recording.rate_hz, shape(recording)) == (50, [(0, 300)])
    assert_true_signal(recording)


@settings(max_examples=25, deadline=None, derandomize=True)
@given(rate=st.sampled_from([2, 12.5, 20, 30, 52, 59.94, 119, 400]), rows=st.integers(100, 400))
def test_even_samples_come_through_one_for_one_though_their_times_are_rounded(tmp_path_factory, rate, rows):
    t = np.arange(rows) / rate
    path = write(tmp_path_factory.getbasetemp() / "even.csv", text_of(HEADER, np.rint(t * 1000), six(t)))
    recording = read(path)
    assert recording.rate_hz == pytest.approx(rate, rel=0.004)
    np.testing.assert_array_equal(values_of(recording, "acc", "gyro"), six(t).round(6).astype(np.float32))


@pytest.mark.parametrize("seed", range(3))
def test_jitter_repeats_and_backward_steps(tmp_path, seed):
    rng = np.random.default_rng(seed)
    t = np.r_[0, T[1:] + rng.uniform(-0.007, 0.007, len(T) - 1)]
    t = np.delete(t, [70, 140])
    t[[20, 21]] = t[[21, 20]]
    t = np.insert(t, 100, t[100])
    recording = read_timed(tmp_path, t, t)
    assert recording.rate_hz == pytest.approx(50, rel=0.01)
    assert noted(recording, "stepped backward") and noted(recording, "1 row that repeated")
    assert_true_signal(recording, tolerance=0.2)


def test_rows_that_arrive_in_bursts(tmp_path):
    rows = np.arange(len(T))
    recording = read_timed(tmp_path, rows // 20 * 0.4 + rows % 20 * 1e-4)
    assert (recording.rate_hz, shape(recording)) == (50, [(0, 300)])


def test_a_sensor_that_slows_to_a_crawl_is_no_burst(tmp_path):
    t = np.r_[clock(3), clock(60, 1, start=4)]
    recording = read_timed(tmp_path, t, t)
    assert shape(recording) == [(0, 150)]
    assert noted(recording, "Dropped 60 rows")


def test_lost_samples_keep_their_time_in_a_file_with_no_clock(tmp_path):
    values = six(T)
    values[100:160], values[200, 0] = np.nan, 98123
    recording = read(write(tmp_path / "a.csv", text_of(",".join(SIX), values, na_rep="NaN")), ReadOptions(rate=50))
    assert shape(recording) == [(0, 100), (3.2, 140)]
    assert noted(recording, "Dropped 60 rows") and noted(recording, "beyond what any sensor measures")
    assert_true_signal(recording, tolerance=0.1)


def test_rows_sorted_some_other_way(tmp_path):
    for t in (T[::-1], np.random.default_rng(0).permutation(T)):
        assert_true_signal(read_timed(tmp_path, t, t))


def test_a_gap_keeps_its_length_and_a_reset_goes_on(tmp_path):
    t = np.r_[clock(2), clock(2, start=10), clock(2)]
    recording = read_timed(tmp_path, t, t)
    assert shape(recording) == [(0, 100), (10, 100), (12, 100)]
    assert noted(recording, "1 gap and 1 clock reset")


@pytest.mark.parametrize("row", [0, 150, 299])
@pytest.mark.parametrize("wild", [0, 9e17])
def test_one_wild_time_costs_at_most_its_row(tmp_path, row, wild):
    ticks = 1.7e12 + T * 1000
    ticks[row] = wild
    assert shape(read_timed(tmp_path, ticks)) == [(0, 300 if row == 150 else 299)]


def test_a_clock_set_years_forward_does_not_stretch_the_timeline(tmp_path):
    assert shape(read_timed(tmp_path, np.where(T < 3, T, T + 1.7e9))) == [(0, 150), (3, 150)]


def test_a_timeline_past_the_limit_is_refused(tmp_path):
    with pytest.raises(InputError, match="past the limit of 14 days"):
        read(write_plain(tmp_path / "a.csv", np.arange(15_000) * 90.0))


@pytest.mark.parametrize(
    "ticks",
    [
        np.arange(len(T)),
        20 + np.arange(len(T)) % 2,
        DATES.strftime("%d/%m/%Y %H:%M"),
        np.where(T < 4, 1.69999e12, 1.7e12),
    ],
    ids=["row numbers", "time since the last row", "whole minutes", "six digits"],
)
def test_what_only_looks_like_a_clock(tmp_path, ticks):
    with pytest.raises(InputError, match="--rate"):
        read_timed(tmp_path, ticks)
    assert_true_signal(read_timed(tmp_path, ticks, rate=50))


def two_files(folder, gyro_times, side="gyro"):
    write(folder / "acc.csv", text_of("time_s,x,y,z", T, acc(T)))
    write(folder / f"{side}.csv", text_of("time_s,x,y,z", gyro_times, gyro(gyro_times)))
    return read(folder)


def test_a_late_and_slow_gyroscope_is_aligned_by_time(tmp_path):
    recording = two_files(tmp_path, clock(6, 25, start=1.005))
    assert recording.rate_hz == 50
    assert recording.duration_s == pytest.approx(5, abs=0.07)
    np.testing.assert_allclose(
        values_of(recording, "gyro")[3:], gyro(T[-len(values_of(recording, "acc")) + 3 :]), atol=0.03
    )
    assert_true_signal(recording, ["acc"])


def test_files_whose_clocks_reset_differently_still_meet_by_time(tmp_path):
    t = np.r_[clock(2, start=200), clock(2, start=100), clock(2)]
    write(tmp_path / "acc.csv", text_of("time_s,x,y,z", t, acc(t)))
    write(tmp_path / "gyro.csv", text_of("time_s,x,y,z", t[100:], gyro(t[100:])))
    np.testing.assert_allclose(values_of(read(tmp_path), "acc", "gyro"), six(t[100:]), atol=1e-4)


def test_a_gap_in_the_gyroscope_splits_the_recording(tmp_path):
    assert len(two_files(tmp_path, T[(T < 2) | (T > 3)]).segments) == 2


@pytest.mark.parametrize(("side", "times"), [("gyro", clock(1)), ("gyro", clock(6, 2)), ("magnetometer", clock(4))])
def test_a_poor_side_sensor_is_left_out_rather_than_cost_the_accelerometer(tmp_path, side, times):
    recording = two_files(tmp_path, times, side)
    assert (sensors_of(recording), recording.duration_s) == (["acc"], 6)
    assert noted(recording, "Left out")


@pytest.mark.parametrize(
    ("ticks", "start"),
    [
        (T, None),
        (DATES.strftime("%H:%M:%S.%f"), None),
        (1.7e12 + T * 1000, "2023-11-14T22:13:20+00:00"),
        (DATES.strftime("%Y-%m-%d %H:%M:%S.%f"), "2024-03-01T23:59:57"),
        (DATES.strftime("%Y-%m-%dT%H:%M:%S.%f-08:00"), "2024-03-01T23:59:57-08:00"),
        (DATES.strftime("%d/%m/%Y %H:%M:%S.%f"), "2024-03-01T23:59:57"),
        (DATES.strftime("%m/%d/%Y %I:%M:%S.%f %p"), "2024-03-01T23:59:57"),
        ([f"{45352.5 + t / 86_400:.11f}" for t in T], "2024-03-01T12:00:00"),
    ],
)
def test_the_date_survives_with_its_zone(tmp_path, ticks, start):
    moment = read_timed(tmp_path, ticks).segments[0].start_time
    assert (moment and moment.isoformat()) == start


def test_a_walk_two_days_later_keeps_its_time_across_a_change_of_zone(tmp_path):
    later = (DATES + pd.Timedelta(days=2, hours=1)).strftime("%Y-%m-%d %H:%M:%S.%f+02:00")
    recording = read_timed(tmp_path, [*DATES.strftime("%Y-%m-%d %H:%M:%S.%f+01:00"), *later], np.r_[T, T])
    assert shape(recording) == [(0, 300), (172_800, 300)]
    assert recording.segments[1].start_time.isoformat() == "2024-03-04T00:59:57+02:00"
    assert noted(recording, "1 gap;")


def test_a_date_that_could_be_either_is_noted(tmp_path):
    assert noted(read_timed(tmp_path, DATES.strftime("%d.%m.%Y %H:%M:%S.%f")[:100], T[:100]), "for 1 March 2024")


def test_a_unit_typed_in_each_cell_of_the_clock(tmp_path):
    typed = [f"{round(t * 1000)} ms" for t in T]
    for header in (f"{HEADER},upload_time", None):
        columns = (six(T), 1.7e9 + T // 2) if header else (acc(T),)
        assert_true_signal(read(write(tmp_path / "a.csv", text_of(header, typed, *columns))), ["acc"])
