"""Any table with recognisable columns, however it was saved."""

import gzip
import json
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from har_tf.errors import InputError
from har_tf.recordings import ReadOptions, read
from har_tf.recordings.files import delimited
from tests.motion import (
    SIX,
    G,
    acc,
    assert_true_signal,
    clock,
    gravity,
    gyro,
    linear,
    noted,
    sensors_of,
    six,
    text_of,
    values_of,
    write,
)

T = clock()
CLEAN = text_of(",".join(["time_s", *SIX]), T, six(T))
HEADER, BODY = CLEAN.split("\n", 1)


def names(*patterns, axes="xyz"):
    return ",".join(pattern.format(axis) for pattern in patterns for axis in axes)


@pytest.mark.parametrize(
    "patterns",
    [
        ("a{}", "g{}"),
        ("a_{}", "w_{}"),
        ("A{}1", "G{}1"),
        ("accel_{}", "gyro_{}"),
        ("Acc {} [g]", "Gyr {} [°/s]"),
        ("acc_{}_g", "gyro_{}_dps"),
        ("{}_acc", "{}_gyro"),
        ("{}Accl", "{}Gyro"),
        ("Accelerometer.{}", "Gyroscope.{}"),
        ("acceleration_{}", "angular_velocity_{}"),
        ("field.linear_acceleration.{}", "field.angular_velocity.{}"),
        ("accelerationIncludingGravity.{}", "rotationRate.{}"),
        ("total_acc_{}", "body_gyro_{}"),
        ("torso_acc_{}", "torso_gyro_{}"),
        ("Acceleration ({})", "Angular rate ({})"),
        ("raw_acc{}", "raw_gyr{}"),
        ("{}-axis acceleration (g)", "{}-axis rotation (deg/s)"),
        ("Accelerometer{}Raw", "Gyroscope{}Raw"),
        ("Acc{}(g)", "As{}(°/s)"),
        ("{}", "gyro_{}"),
        ("back_{}", "gyro_{}"),
    ],
)
def test_column_names(tmp_path, patterns):
    text = text_of("t," + names(*patterns), T, acc(T) / G, np.degrees(gyro(T)))
    recording = read(write(tmp_path / "a.csv", text))
    assert sensors_of(recording) == ["acc", "gyro"]
    assert_true_signal(recording)


def test_core_motion_with_an_unnamed_index_and_no_clock(tmp_path):
    header = ",attitude.roll,attitude.pitch,attitude.yaw," + names(
        "gravity.{}", "rotationRate.{}", "userAcceleration.{}"
    )
    text = text_of(header, np.arange(len(T)), gyro(T) * 0.3, -gravity(T) / G, gyro(T), -linear(T) / G)
    with pytest.raises(InputError, match="--rate"):
        read(write(tmp_path / "sub_1.csv", text))
    assert_true_signal(read(tmp_path / "sub_1.csv", ReadOptions(rate=50)), ("acc", "gyro", "linear_acc", "gravity"))


def test_several_devices_keep_their_positions(tmp_path):
    header = "time_s," + names("left_wrist_acc_{}", "left_wrist_gyro_{}", "torso_acc_{}")
    recording = read(write(tmp_path / "a.csv", text_of(header, T, six(T), acc(T, 2))))
    assert sensors_of(recording) == ["left_wrist_acc", "left_wrist_gyro", "torso_acc"]
    np.testing.assert_allclose(values_of(recording, "torso_acc"), acc(T, 2), atol=1e-4)


def test_a_long_table_names_the_sensor_of_each_row(tmp_path):
    kinds = ["ACC", "GYRO"] * len(T)
    text = text_of("timestamp,sensor,x,y,z", (T * 1000).repeat(2), kinds, six(T).reshape(-1, 3))
    assert_true_signal(read(write(tmp_path / "a.csv", text)))


def test_json_records_json_lines_and_gzip(tmp_path):
    records = [
        {"t": t, "acc": dict(zip("xyz", row[:3], strict=True)), "gyro": row[3:]}
        for t, row in zip(T, six(T).tolist(), strict=True)
    ]
    assert_true_signal(read(write(tmp_path / "a.json", json.dumps({"device": "a", "samples": records}))))
    assert_true_signal(read(write(tmp_path / "a.jsonl", "\n".join(map(json.dumps, records)))))
    assert_true_signal(read(write(tmp_path / "a.csv.gz", gzip.compress(CLEAN.encode()))))


GERMAN = CLEAN.replace(",", ";").replace(".", ",")
SAVED = {
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 with no mark": CLEAN.encode("utf-16-be"),
    "code page": ("Messung für Jörg\n" + GERMAN).encode("cp1252"),
    "old mac": CLEAN.replace("\n", "\r"),
    "double spaced": CLEAN.replace("\n", "\r\r\n"),
    "unicode minus": GERMAN.replace("-", "−"),
    "quoted decimal commas": re.sub(r"[^;\n]+", r'"\g<0>"', GERMAN).replace(";", ","),
    "capitals and spaces": CLEAN.upper().replace(",", " , "),
    "aligned with spaces": "  " + CLEAN.replace(",", "   ").replace("\n", " \n  "),
    "title": "Walk, 12 May\nRate,50,Hz\n1,2,3\n\n" + CLEAN,
    "comment header": "# " + CLEAN,
    "units row": f"{HEADER}\ns,m/s2,m/s2,m/s2,rad/s,rad/s,rad/s\n{BODY}",
    "group row": f",Accelerometer,,,Gyroscope,,\ntime,x,y,z,x,y,z\n{BODY}",
    "trailing delimiters": CLEAN.replace("\n", ",,,\n") + ",,,,,\n",
    "brackets": re.sub(r"(?<!e)-([\d.e-]+)", r"(\1)", CLEAN),
}


@pytest.mark.parametrize("form", SAVED)
def test_a_file_as_people_save_it_equals_the_clean_one(tmp_path, form):
    clean, saved = read(write(tmp_path / "a.csv", CLEAN)), read(write(tmp_path / "b.txt", SAVED[form]))
    assert (saved.rate_hz, saved.channels, len(saved.segments)) == (50, clean.channels, 1)
    np.testing.assert_array_equal(saved.segments[0].values, clean.segments[0].values)
    assert not noted(saved, "Dropped")


def test_damaged_rows_are_counted_wherever_a_block_ends(tmp_path, monkeypatch):
    lines = CLEAN.splitlines()
    lines[1] = lines[1].replace(",", ",#", 1)
    lines[50] = lines[50] + lines[51]
    lines[100] = '"' + lines[100][:20]
    lines[150] = HEADER
    lines[200] = lines[200].rsplit(",", 1)[0] + ",inf"
    path = write(tmp_path / "a.csv", "\n".join(lines))
    for size in (1 << 20, 700):
        monkeypatch.setattr(delimited, "_BLOCK_CHARACTERS", size)
        recording = read(path)
        assert noted(recording, "Dropped 5 rows")
        assert_true_signal(recording, start=0.02, tolerance=0.1)


@pytest.mark.parametrize(
    ("header", "flag"),
    [
        (None, "time_ms,acc_x,acc_y,acc_z,-,gyro_x,gyro_y,gyro_z"),
        ("n,a,b,c,temp,d,e,f", "t,ax,ay,az,temp,gx,gy,gz"),
        ("n,a,b,c,temp,d,e,f", "time=n,acc_x=a,acc_y=b,acc_z=c,gyro_x=d,gyro_y=7,f=gyro_z"),
        ("n,a,b,c,temp,d,e,f", "n,a,b,c,d,e,f"),
    ],
)
def test_the_columns_flag(tmp_path, header, flag):
    path = write(tmp_path / "a.csv", text_of(header, T * 1000, acc(T), T, gyro(T)))
    with pytest.raises(InputError, match="--columns"):
        read(path)
    assert_true_signal(read(path, ReadOptions(columns=flag)))


@pytest.mark.parametrize(
    ("content", "flag", "message"),
    [
        ("", None, "is empty"),
        (HEADER, None, "no rows of samples"),
        (bytes(range(256)) * 9, None, "no rows of samples"),
        (CLEAN.replace(".", ","), None, "both decimal mark and delimiter"),
        (text_of("t,acc_x,acc_y,other", T, acc(T)), None, "no column acc_z"),
        ('{"payload": {"values": 3}}', None, "lacks interval_ms"),
        ('[{"x": 1', None, "damaged or incomplete JSON"),
        (b"\xd0\xcf\x11\xe0 no workbook", None, "not a readable Excel"),
        (CLEAN, "acc_x,acc_y", "has 2 names but a.csv has 7 columns"),
        (CLEAN, "acc_x=nothing", "which a.csv lacks"),
        (CLEAN, "t,acc_x,acc_y,acc_q,-,-,-", "does not know 'acc_q'"),
    ],
    ids=lambda value: str(value)[:12].encode("ascii", "replace").decode() if isinstance(value, str) else "",
)
def test_refusals_name_the_cause(tmp_path, content, flag, message):
    with pytest.raises(InputError, match=message):
        read(write(tmp_path / "a.csv", content), ReadOptions(columns=flag))


@settings(max_examples=60, deadline=None, derandomize=True)
@given(
    st.lists(st.tuples(st.integers(0, 1500), st.integers(0, 60), st.text('\n",;-.e09 x\0é', max_size=6)), max_size=5)
)
def test_any_damage_gives_finite_samples_or_one_line(tmp_path_factory, edits):
    text = CLEAN[:1500]
    for at, length, inserted in edits:
        text = text[:at] + inserted + text[at + length :]
    try:
        recording = read(write(tmp_path_factory.getbasetemp() / "damaged.csv", text))
    except InputError as error:
        assert "\n" not in str(error)
    else:
        assert all(np.isfinite(segment.values).all() for segment in recording.segments)


@pytest.mark.parametrize("rows", [slice(0, 1), slice(150, 151), slice(None)])
def test_a_line_break_within_a_label(tmp_path, monkeypatch, rows):
    labels = np.full(len(T), "slow walk", object)
    labels[rows] = "slow\nwalk"
    monkeypatch.setattr(delimited, "_BLOCK_CHARACTERS", 3000)
    for header, columns in [("label,time_s,{}", (labels, T, six(T))), ("time_s,{},label", (T, six(T), labels))]:
        recording = read(write(tmp_path / "a.csv", text_of(header.format(",".join(SIX)), *columns)))
        assert (recording.labels, recording.duration_s) == (("slow walk",), 6)
        assert_true_signal(recording)


@pytest.mark.parametrize(
    ("line", "believed"),
    [
        ("# Sampling rate: 50 Hz", True),
        ("fs=50", True),
        ("SampleRate (Hz),50", True),
        ("Cutoff frequency: 50 Hz", False),
    ],
)
def test_a_rate_above_the_header(tmp_path, line, believed):
    path = write(tmp_path / "a.csv", f"{line}\n" + text_of(",".join(SIX), six(T)))
    assert read(path, ReadOptions(rate=25)).rate_hz == 25
    if believed:
        assert_true_signal(read(path))
    else:
        with pytest.raises(InputError, match="--rate"):
            read(path)
