"""Research wearables' own files."""

import gzip
import json
import os
from pathlib import Path

import numpy as np
import pytest

from har_tf.recordings import read
from har_tf.recordings.apps import wearables
from tests.devices import START, write_cwa, write_geneactiv
from tests.motion import G, acc, assert_true_signal, clock, gyro, noted, six, text_of, values_of, write
from tests.recordings.strangers import ACTIGRAPH, XYZ, movesense_packets

ROUNDING = 0.025  # m/s²; the devices count 1/256 g


@pytest.mark.parametrize("part_bytes", [1 << 20, 4096])
def test_an_axivity_keeps_its_true_rate_and_its_date(tmp_path, monkeypatch, part_bytes):
    monkeypatch.setattr(wearables, "_PART_BYTES", part_bytes)
    t = np.arange(2880) / 98.0
    for signal, sensors in [(acc(t), ["acc"]), (six(t), ["acc", "gyro"])]:
        recording = read(write_cwa(tmp_path / "a.cwa", [signal], rate_hz=98))
        assert (recording.rate_hz, [segment.start_time for segment in recording.segments]) == (98, [START])
        assert_true_signal(recording, sensors, tolerance=ROUNDING)


def test_a_packed_and_damaged_cwa(tmp_path):
    content = bytearray(write_cwa(tmp_path / "a.cwa", [acc(clock(12, 100))]).read_bytes())
    content[1024 + 4 * 512 + 100] ^= 1
    recording = read(write(tmp_path / "a.cwa.gz", gzip.compress(content[:-100])))
    assert [(round(s.start_s, 2), len(s.values)) for s in recording.segments] == [(0, 480), (6, 480)]
    assert noted(recording, "damaged blocks")
    assert_true_signal(recording, ["acc"], tolerance=ROUNDING)


def test_a_geneactiv_in_parts_with_its_zone(tmp_path, monkeypatch):
    monkeypatch.setattr(wearables, "_PART_BYTES", 10_000)
    recording = read(write_geneactiv(tmp_path / "a.bin", [acc(clock(90, 100))]))
    assert [segment.start_time.isoformat() for segment in recording.segments] == ["2024-03-01T23:59:50-05:00"]
    assert recording.duration_s == 90
    assert_true_signal(recording, ["acc"], tolerance=ROUNDING)


def test_actigraph_says_which_of_its_numbers_is_the_day(tmp_path):
    t = clock(4, 30)
    stamps = [f"2/1/2020 10:00:{second:06.3f}" for second in t]
    for rows in (text_of(XYZ, acc(t) / G), text_of(f"Timestamp,{XYZ}", stamps, acc(t) / G)):
        recording = read(write(tmp_path / "a.csv", ACTIGRAPH + rows))
        assert (recording.rate_hz, recording.segments[0].start_time.isoformat()) == (30, "2020-01-02T10:00:00")


def test_xsens_mt_counts_tenths_of_a_millisecond(tmp_path):
    t = clock(3, 100)
    rows = text_of("SampleTimeFine,Acc_X,Acc_Y,Acc_Z,Gyr_X,Gyr_Y,Gyr_Z", 5e5 + t * 1e4, six(t), sep="\t")
    assert_true_signal(read(write(tmp_path / "a.txt", "// General information:\n" + rows)))


def test_movesense_with_a_list_for_each_sensor(tmp_path):
    t = clock(8, 52)
    lists = {"acc": {"ArrayAcc": acc(t).tolist()}, "gyro": {"ArrayGyro": np.degrees(gyro(t)).tolist()}}
    data = [{name: packet} for name, sensor in lists.items() for packet in movesense_packets(t, **sensor)]
    recording = read(write(tmp_path / "a.json", json.dumps({"data": data})))
    assert recording.rate_hz == 52
    assert_true_signal(recording, tolerance=0.02)


@pytest.mark.real_data
@pytest.mark.skipif("HAR_TF_RECORDINGS" not in os.environ, reason="HAR_TF_RECORDINGS is not set")
@pytest.mark.parametrize("name", ["ax3_sample.cwa", "ax6_sample.cwa", "gnactv_sample.bin"])
def test_real_files_against_another_decoder(name):
    folder = Path(os.environ["HAR_TF_RECORDINGS"], "research_devices")
    recording, expected = read(folder / name), np.load(folder / f"{name.partition('_')[0]}_data.npz")
    np.testing.assert_allclose(values_of(recording, "acc"), expected["accel"] * G, atol=1e-3)
    if "gyro" in expected:
        np.testing.assert_allclose(values_of(recording, "gyro"), np.radians(expected["gyro"]), atol=1e-4)
    starts = [np.datetime64(s.start_time.replace(tzinfo=None), "us").astype(float) / 1e6 for s in recording.segments]
    times = [
        start + np.arange(len(s.values)) / recording.rate_hz
        for start, s in zip(starts, recording.segments, strict=True)
    ]
    np.testing.assert_allclose(np.concatenate(times), expected["time"], rtol=0, atol=0.11)
