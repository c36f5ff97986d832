"""Each app's export of one known signal must give that signal back."""

import json
import shutil

import cbor2
import numpy as np
import pandas as pd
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
from tests.recordings.strangers import wrist_motion

T = clock()
DATES = pd.Timestamp("2024-03-01 23:59:57") + pd.to_timedelta(T, "s")


def sensor_logger(folder, platform, standardised=False, **sensors):
    for name, values in sensors.items():
        nanoseconds = 1_700_000_000 * 10**9 + np.rint(T * 1e9).astype(np.int64)
        write(folder / f"{name}.csv", text_of("time,seconds_elapsed,z,y,x", nanoseconds, T, values[:, ::-1]))
    write(folder / "Annotation.csv", "")
    write(folder / "Orientation.csv", text_of("time,seconds_elapsed,qz,qy,qx", T, T, gyro(T)))
    if platform:
        write(folder / "Metadata.csv", f"version,platform,standardisation\n3,{platform},{str(standardised).lower()}\n")
    return folder


@pytest.mark.parametrize(
    ("platform", "standardised", "sensors"),
    [
        ("android", False, {"Accelerometer": linear(T), "TotalAcceleration": acc(T)}),
        ("ios", False, {"Accelerometer": -linear(T), "Gravity": -gravity(T)}),
        ("ios", False, {"Accelerometer": -linear(T), "AccelerometerUncalibrated": -acc(T) / G}),
        ("ios", True, {"Accelerometer": linear(T), "Gravity": gravity(T), "AccelerometerUncalibrated": acc(T)}),
        ("ios", False, {"Accelerometer": -acc(T) / G, "Accelerometerwalk.csv": -linear(T)}),
        (None, False, {"Accelerometer": -linear(T), "AccelerometerUncalibrated": -acc(T) / G}),
    ],
)
def test_sensor_logger_as_a_folder_and_a_zip(tmp_path, platform, standardised, sensors):
    folder = sensor_logger(tmp_path / "walk", platform, standardised, Gyroscope=gyro(T), **sensors)
    for path in (folder, shutil.make_archive(folder, "zip", folder)):
        assert_true_signal(read(path), ("acc", "gyro", "linear_acc"))


def test_sensor_logger_without_metadata_asks_for_the_platform(tmp_path):
    folder = sensor_logger(tmp_path, None, Accelerometer=-linear(T), Gravity=-gravity(T))
    with pytest.raises(InputError, match="--platform"):
        read(folder)
    assert_true_signal(read(folder, ReadOptions(platform="iOS")), ["acc"])


def test_sensor_logger_json(tmp_path):
    records = [{"sensor": "Metadata", "platform": "ios", "version": "3"}]
    for sensor, values in {"Accelerometer": -linear(T), "Gravity": -gravity(T), "Gyroscope": gyro(T)}.items():
        records += [
            {"sensor": sensor, "time": str(int(1.7e18 + t * 1e9)), "seconds_elapsed": str(t)}
            | dict(zip("xyz", map(str, row), strict=True))
            for t, row in zip(T, values, strict=True)
        ]
    assert_true_signal(read(write(tmp_path / "walk.json", json.dumps(records))))


PHYPHOX = {
    "Accelerometer": ("Time (s),X (m/s^2),Y (m/s^2),Z (m/s^2)", acc(T)),
    "Gyroscope": ("Time (s),X (rad/s),Y (rad/s),Z (rad/s)", gyro(T)),
    "Linear Accelerometer": ("Time (s),X (m/s^2),Y (m/s^2),Z (m/s^2)", linear(T)),
}
PAUSES = pd.DataFrame({"event": ["START", "PAUSE", "START", "PAUSE"], "experiment time": [0, 2.49, 2.49, 6.0]})


@pytest.mark.parametrize(("sep", "decimal"), [(",", "."), (";", "."), (";", ","), ("\t", "."), ("\t", ",")])
def test_phyphox_dialects_split_at_pauses_and_keep_their_signs(tmp_path, sep, decimal):
    for name, (header, values) in PHYPHOX.items():
        write(tmp_path / f"{name}.csv", text_of(header, T, values, sep=sep, decimal=decimal, float_format="%.9E"))
    write(tmp_path / "meta/time.csv", PAUSES.to_csv(index=False, sep=sep, decimal=decimal))
    recording = read(tmp_path, ReadOptions(platform="ios"))
    assert [len(segment.values) for segment in recording.segments] == [125, 175]
    assert_true_signal(recording, ("acc", "gyro", "linear_acc"))


def test_phyphox_workbook(tmp_path):
    with pd.ExcelWriter(tmp_path / "walk.xlsx") as book:
        for name, (header, values) in PHYPHOX.items():
            pd.DataFrame(np.c_[T, values], columns=header.split(",")).to_excel(book, sheet_name=name, index=False)
        PAUSES.to_excel(book, sheet_name="Metadata Time", index=False)
    recording = read(tmp_path / "walk.xlsx")
    assert len(recording.segments) == 2
    assert_true_signal(recording)


@pytest.mark.parametrize(
    ("name", "sensor", "values"),
    [("Acceleration", "acc", acc(T)), ("Linear Acceleration", "linear_acc", linear(T)), ("Versnelling", "acc", acc(T))],
)
def test_phyphox_single_sensor(tmp_path, name, sensor, values):
    header = f"Time (s),{name} x (m/s^2),{name} y (m/s^2),{name} z (m/s^2),Absolute acceleration (m/s^2)"
    recording = read(write(tmp_path / "Raw Data.csv", text_of(header, T, values, np.linalg.norm(values, axis=1))))
    assert sensors_of(recording) == [sensor]
    assert_true_signal(recording, [sensor])


def test_physics_toolbox_in_a_nordic_locale(tmp_path):
    text = text_of(
        "time,gFx,gFy,gFz,ax,ay,az,wx,wy,wz,Gain",
        T,
        acc(T) / G,
        linear(T),
        gyro(T),
        ["-∞"] * len(T),
        sep=";",
        decimal=",",
    )
    text = "\n" + text.replace("-", "−").replace("\n", ";\n")
    assert_true_signal(read(write(tmp_path / "a.csv", text)), ("acc", "gyro", "linear_acc"))


def test_physics_toolbox_on_ios_reverses_only_the_g_force(tmp_path):
    times = list(DATES.strftime("%Y-%m-%d %H:%M:%S.%f").str[:-2])
    times[40] = "Time"
    recording = read(write(tmp_path / "a.csv", text_of("time,gFx,gFy,gFz,ax,ay,az", times, -acc(T) / G, linear(T))))
    assert_true_signal(recording, ("acc", "linear_acc"))
    assert noted(recording, "--platform")


def test_physics_toolbox_rows_that_only_hold_a_value_are_no_samples(tmp_path):
    rows = np.sort(np.r_[T, T + 0.003])
    turn = np.r_[np.zeros((1, 3)), gyro(T + 0.003).repeat(2, axis=0)[:-1]]
    recording = read(
        write(tmp_path / "a.csv", text_of("time,gFx,gFy,gFz,wx,wy,wz", rows, acc(T).repeat(2, axis=0) / G, turn))
    )
    assert recording.rate_hz == 50
    assert_true_signal(recording, tolerance=0.03)


@pytest.mark.parametrize("encoding", ["utf-8", "latin-1"])
@pytest.mark.parametrize(
    ("axes", "order"), [("X Y Z", [0, 1, 2]), ("Yaw Pitch Roll", [2, 0, 1]), ("Yaw Pitch Roll", [0, 1, 2])]
)
def test_androsensor(tmp_path, encoding, axes, order):
    header = [f"{name} {axis} (m/s²)" for name in ("ACCELEROMETER", "GRAVITY") for axis in "XYZ"]
    header += [f"GYROSCOPE {axis} (rad/s)" for axis in axes.split()]
    header += ["ORIENTATION X (pitch °)", "Time since start in ms ", "YYYY-MO-DD HH-MI-SS_SSS"]
    dates = DATES.strftime("%Y-%m-%d %H:%M:%S:%f").str[:-3]
    text = text_of(",".join(header), acc(T), gravity(T), gyro(T)[:, order], T, T * 1000, dates, sep=";")
    assert_true_signal(read(write(tmp_path / "a.csv", "sep=;\n" + text, encoding)))


def test_sensorlog_uses_each_sensors_own_clock(tmp_path):
    header = ["loggingTime(txt)", "accelerometerTimestamp_sinceReboot(s)"]
    header += [f"accelerometerAcceleration{axis}(G)" for axis in "XYZ"] + ["motionTimestamp_sinceReboot(s)"]
    header += [f"motionRotationRate{axis}(rad/s)" for axis in "XYZ"]
    text = text_of(",".join(header), ["23:36.8"] * len(T), T + 5000, -acc(T) / G, T + 4999.7, gyro(T - 0.3))
    assert_true_signal(read(write(tmp_path / "a.csv", text)), tolerance=0.15)  # the last turn is held for a sample


def test_metawear_joins_on_the_epoch_and_filters_the_faster_sensor(tmp_path):
    name, header = (
        "s_MetaWear_2019-01-15T20.04.08.637_00_{}Hz_1.4.4.csv",
        "epoch (ms),elapsed (s),x-axis ({0}),y-axis ({0}),z-axis ({0})",
    )
    slow, fast = clock(8, 12.5), clock(9, 50, -0.32)
    buzz = np.sin(2 * np.pi * 12 * fast)[:, None]  # would fold down to 0.5 Hz
    write(
        tmp_path / name.format("Gyroscope_50.000"),
        text_of(header.format("deg/s"), 1.5e12 + fast * 1000, fast + 0.32, np.degrees(gyro(fast) + buzz)),
    )
    path = write(
        tmp_path / name.format("Accelerometer_12.500"),
        text_of(header.format("g"), 1.5e12 + slow * 1000, slow, acc(slow) / G),
    )
    for recording in (read(tmp_path), read(path)):
        assert recording.rate_hz == 12.5
        assert_true_signal(recording, ["acc"])
        np.testing.assert_allclose(recording.segments[0].values[8:-8, 3:], gyro(slow)[8:-8], atol=0.03)


def edge_impulse_sample():
    sensors = [{"name": f"acc{axis}", "units": "m/s2"} for axis in "XYZ"]
    return {"protected": {"ver": "v1"}, "payload": {"interval_ms": 20, "sensors": sensors, "values": acc(T).tolist()}}


def test_edge_impulse_json_cbor_and_csv(tmp_path):
    write(tmp_path / "training/wave.1a.json", json.dumps(edge_impulse_sample()))
    write(tmp_path / "training/circle.2b.cbor", cbor2.dumps(edge_impulse_sample()))
    write(tmp_path / "testing/wave.3c.csv", text_of("timestamp,accX,accY,accZ", T * 1000, acc(T)))
    recordings = read_labelled(tmp_path)
    assert [r.labels[r.segments[0].label_ids[0]] for r in recordings] == ["wave", "circle", "wave"]
    assert {recording.subject for recording in recordings} == {""}
    for recording in recordings:
        assert_true_signal(recording, ["acc"])


def test_edge_impulse_label_file_beats_the_name(tmp_path):
    write(tmp_path / "a.1.json", json.dumps(edge_impulse_sample()))
    spans = [{"startIndex": 0, "endIndex": 99, "label": "up"}, {"startIndex": 100, "endIndex": 299, "label": "down"}]
    write(tmp_path / "info.labels", json.dumps({"files": [{"path": "a.1.json", "label": {"labels": spans}}]}))
    (recording,) = read_labelled(tmp_path)
    assert [recording.labels[i] for i in recording.segments[0].label_ids[[99, 100]]] == ["up", "down"]


def wisdm(person, label, t, values):
    return "".join(
        f"{person},{label},{round(9e13 + s * 1e9)},{x},{y},{z};\n" for s, (x, y, z) in zip(t, values, strict=True)
    )


def test_wisdm_2019_pairs_files_across_folders_and_spells_out_its_letters(tmp_path):
    write(tmp_path / "activity_key.txt", "walking = A\njogging = B\n")
    for person in (1600, 1601):
        for sensor, signal in (("accel", acc), ("gyro", gyro)):
            text = wisdm(person, "A", T, signal(T)) + wisdm(person, "B", T + 60, signal(T + 60))
            write(tmp_path / f"raw/watch/{sensor}/data_{person}_{sensor}_watch.txt", text)
    recordings = read_labelled(tmp_path)
    assert [(r.subject, r.labels, len(r.segments)) for r in recordings] == [
        (p, ("jogging", "walking"), 2) for p in ("1600", "1601")
    ]
    assert_true_signal(recordings[0])


def test_wisdm_broken_lines(tmp_path):
    lines = wisdm(33, "Jogging", T, acc(T)).splitlines()
    lines[5:7] = [lines[5] + lines[6], ""]
    lines[20] = lines[20].replace(";", ",;")
    lines[30] = lines[30].rsplit(",", 1)[0] + ","
    lines[40] = "33,Jogging,0," + lines[40].split(",", 3)[3]
    recording = read(write(tmp_path / "raw.txt", "\n".join(lines)))
    assert (recording.subject, recording.duration_s) == ("33", 6)
    assert noted(recording, "Dropped 1 row")
    assert_true_signal(recording, ["acc"], tolerance=0.1)


ARDUINO = text_of("aX,aY,aZ,gX,gY,gZ", acc(T) / G, np.degrees(gyro(T))).splitlines()


def test_arduino_needs_a_rate_and_splits_its_captures(tmp_path):
    lines = [*ARDUINO[:101], "", *ARDUINO[101:150], "", *ARDUINO[150:201], "", *ARDUINO[201:]]
    path = write(tmp_path / "punch.csv", "Accelerometer sample rate = 119 Hz\r\n\r\n" + "\r\n".join(lines))
    with pytest.raises(InputError, match=r"no clock.*--rate"):
        read(path)
    recording = read(path, ReadOptions(rate=50))
    assert [len(segment.values) for segment in recording.segments] == [100, 100, 100]
    assert_true_signal(recording)


def test_arduino_ide_time_stamps_come_in_bunches(tmp_path):
    stamps = DATES.strftime("%H:%M:%S.%f").str[:-3][np.r_[0, np.arange(len(T)) // 3 * 3]]
    recording = read(write(tmp_path / "log.txt", "\n".join(map(" -> ".join, zip(stamps, ARDUINO, strict=True)))))
    assert recording.rate_hz == 50
    assert_true_signal(recording)


def test_arduino_plotter_pairs(tmp_path):
    text = "".join(f"ax:{x:.5f}\tay:{y:.5f}\taz:{z:.5f}\n" for x, y, z in acc(T))
    assert_true_signal(read(write(tmp_path / "log.txt", "Started\n" + text), ReadOptions(rate=50)), ["acc"])


@pytest.mark.parametrize("name", ["WristMotion.csv", "Headphone.csv"])
@pytest.mark.parametrize("standardised", [False, True])
def test_sensor_loggers_watch_and_headphones(tmp_path, name, standardised):
    path = write(tmp_path / name, wrist_motion(1.0, *((1, 1) if standardised else (G, -1))))
    write(tmp_path / "Metadata.csv", f"version,platform,standardisation\n3,ios,{standardised}\n")
    for place in (path, tmp_path):
        np.testing.assert_allclose(values_of(read(place), "acc").mean(axis=0), [-G, 0, G], atol=0.01)
    sensor_logger(tmp_path, "ios", Accelerometer=-linear(T), Gravity=-gravity(T))
    assert noted(read(tmp_path), f"Did not read {name}")


def test_a_watchs_export_is_labelled_by_its_folder(tmp_path):
    for label in ("knead", "whisk"):
        write(tmp_path / f"{label}-2024-01-05_10-00-00/WristMotion.csv", wrist_motion(0))
    assert read_labelled(tmp_path)[0].labels == ("knead", "whisk")


def test_acceleration_beside_gravity_is_judged_along_it(tmp_path):
    down, header = np.tile([0, 0, 1.0], (len(T), 1)), "t,accX,accY,accZ,gravX,gravY,gravZ"
    swing = linear(T, 0.3) / G + np.array([0.9, 0, 0])
    for values in (swing, swing + down):
        recording = read(write(tmp_path / "a.csv", text_of(header, T, values, down)))
        np.testing.assert_allclose(values_of(recording, "acc"), (swing + down) * G, atol=1e-4)


def test_phyphox_dates_each_stretch_between_its_pauses(tmp_path):
    write(tmp_path / "Accelerometer.csv", text_of(PHYPHOX["Accelerometer"][0], T, acc(T)))
    rows = [
        "START,0,1700000000,2023-11-14 23:13:20.000 UTC+01:00",
        "START,2,1700000060,2023-11-14 23:14:20.000 UTC+01:00",
    ]
    write(tmp_path / "meta/time.csv", "\n".join(["event,experiment time,system time,system time text", *rows]))
    starts = [segment.start_time.isoformat() for segment in read(tmp_path).segments]
    assert starts[0] == "2023-11-14T23:13:20+01:00" and starts[1].startswith("2023-11-14T23:14:20")


def test_wisdms_key_is_found_above_the_folder(tmp_path):
    write(tmp_path / "activity_key.txt", "walking = A\n")
    rows = text_of(None, [1600] * len(T), ["A"] * len(T), np.rint(T * 1e9), acc(T)).replace("\n", ";\n")
    path = write(tmp_path / "raw/watch/accel/data_1600_accel_watch.txt", rows)
    for place in (path, path.parent, path.parents[1]):
        assert read_labelled(place)[0].labels == ("walking",)
