"""Units, gravity and signs are checked against the signal."""

import numpy as np
import pytest

from har_tf.errors import InputError
from har_tf.recordings import ReadOptions, read, read_labelled
from tests.motion import (
    G,
    acc,
    assert_true_signal,
    clock,
    gravity,
    gyro,
    linear,
    noted,
    sensors_of,
    text_of,
    values_of,
    write,
)

T = clock()
SHORT = "t,ax,ay,az,gx,gy,gz"


def read_table(tmp_path, header, *columns, name="a.csv", **flags):
    return read(write(tmp_path / name, text_of(header, T, *columns)), ReadOptions(**flags))


@pytest.mark.parametrize(("per_metre", "unit"), [(1, "m/s²"), (1 / G, "g"), (1000 / G, "mg")])
@pytest.mark.parametrize("per_radian", [1, 180 / np.pi])
def test_unstated_units_are_guessed_aloud(tmp_path, per_metre, unit, per_radian):
    recording = read_table(tmp_path, SHORT, acc(T) * per_metre, gyro(T) * per_radian)
    assert_true_signal(recording)
    assert noted(recording, f"is in {unit}:")
    assert noted(recording, "--gyro-unit")


def test_the_signal_overrules_a_header(tmp_path):
    assert_true_signal(read_table(tmp_path, "t,x (g),y (g),z (g)", acc(T)), ["acc"])
    assert sensors_of(read_table(tmp_path, "t,ax (m/s2),ay (m/s2),az (m/s2)", linear(T))) == ["linear_acc"]
    assert sensors_of(read_table(tmp_path, "t,x,y,z", acc(T), name="gyro.csv")) == ["acc"]
    assert sensors_of(read_table(tmp_path, SHORT, acc(T), gravity(T))) == ["acc", "gravity"]


def test_linear_acceleration_with_a_steady_part_is_not_taken_for_g(tmp_path):
    recording = read_table(tmp_path, "t,linear_acc_x,linear_acc_y,linear_acc_z", linear(T) + np.array([0, 1.0, 0]))
    assert sensors_of(recording) == ["linear_acc"]


def test_raw_counts_need_their_scale(tmp_path):
    counts = (acc(T) / G * 16384, np.degrees(gyro(T)) * 131)
    with pytest.raises(InputError, match="--acc-unit"):
        read_table(tmp_path, SHORT, *counts)
    with pytest.raises(InputError, match="--gyro-unit"):
        read_table(tmp_path, SHORT, *counts, acc_unit="16384/g")
    assert_true_signal(read_table(tmp_path, SHORT, *counts, acc_unit="16384/g", gyro_unit="131/dps"))


def test_no_gravity_and_no_unit_is_ambiguous(tmp_path):
    with pytest.raises(InputError, match="--acc-unit"):
        read_table(tmp_path, "t,ax,ay,az", linear(T) / G)
    assert_true_signal(read_table(tmp_path, "t,ax,ay,az", linear(T) / G, acc_unit="g"), ["linear_acc"])


def test_a_flag_that_the_signal_contradicts_is_refused(tmp_path):
    with pytest.raises(InputError, match="gravity in m/s², not in g"):
        read_table(tmp_path, SHORT, acc(T), gyro(T), acc_unit="g")
    with pytest.raises(InputError, match="more than a gyroscope measures"):
        read_table(tmp_path, SHORT, acc(T), np.degrees(gyro(T)), gyro_unit="rad/s")


def test_apple_signs_reverse_acceleration_but_not_rotation(tmp_path):
    assert_true_signal(read_table(tmp_path, SHORT, -acc(T) / G, gyro(T), platform="ios"))


def test_a_recording_at_rest_takes_the_gyroscope_unit_of_its_livelier_fellows(tmp_path):
    write(tmp_path / "walk/a.csv", text_of(SHORT, T, acc(T), np.degrees(gyro(T))))
    write(tmp_path / "rest/a.csv", text_of(SHORT, T, acc(T * 0) + linear(T, 0.1), gyro(T)))
    at_rest = read_labelled(tmp_path)[0]
    np.testing.assert_allclose(values_of(at_rest, "gyro"), np.radians(gyro(T)), atol=1e-6)


@pytest.mark.parametrize("flag", ["rate", "acc_unit", "gyro_unit", "platform"])
def test_a_bad_flag_is_named(flag):
    with pytest.raises(InputError, match="--" + flag.replace("_", "-")):
        ReadOptions(**{flag: -1.0 if flag == "rate" else "furlong"})


def test_a_folder_without_gravity_keeps_a_steady_clip_from_passing_for_g(tmp_path):
    for name, values in {"a": linear(T, 3), "b": linear(T, 0.1), "c": linear(T, 0.2) + np.array([0, 0.8, 0])}.items():
        write(tmp_path / f"walk/{name}.csv", text_of("t,ax,ay,az", T, values))
    recordings = read_labelled(tmp_path)
    assert [sensors_of(recording) for recording in recordings] == [["linear_acc"]] * 3
    assert values_of(recordings[2], "linear_acc")[:, 1].mean() == pytest.approx(0.8, abs=0.01)


def test_zeros_are_a_signal_where_there_is_no_gravity(tmp_path):
    still = np.where(T[:, None] < 3, linear(T), 0)
    assert read_table(tmp_path, "t,ax (m/s2),ay (m/s2),az (m/s2)", still).duration_s == 6
