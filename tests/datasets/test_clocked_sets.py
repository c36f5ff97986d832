"""SelfBACK, WISDM 2019 and Oxford's walks, whose samples carry their own times."""

import numpy as np
import pytest

from har_tf import datasets
from har_tf.data import splits
from har_tf.errors import InputError
from tests.datasets.copies import text, written, zipped


def wave(times, hz=1.0):
    return np.sin(2 * np.pi * hz * times)


def selfback_file(level, rate_hz=97, extra=""):
    ms = np.round(np.arange(6 * rate_hz) * 1000 / rate_hz).astype(int)
    stamps = np.datetime64("2016-04-13T23:59:57.000") + ms
    rows = (
        f"{str(at).replace('T', ' ')},{x},0,{level}{extra}\n" for at, x in zip(stamps, wave(ms / 1000), strict=True)
    )
    return f"time,x,y,z{extra and ',class'}\n{''.join(rows)}".encode()


def wisdm_file(person, blocks):
    """`blocks` maps a letter to its times. x is a wave of 1 Hz, and y one of 23 Hz."""
    rows = (
        f"{person},{letter},{round(t * 1e9)},{wave(t)},{wave(t, 23)},9.8;\n"
        for letter, ts in blocks.items()
        for t in ts
    )
    return "".join(rows).encode()


def wisdm_copy(people, device="watch", sensors=("accel", "gyro")):
    blocks = {"A": 900 + np.arange(420) / 20, "R": 100 + np.arange(420) / 20}
    return {
        f"raw/{device}/{sensor}/data_{person}_{sensor}_{device}.txt": wisdm_file(person, blocks)
        for person in people
        for sensor in sensors
    }


def test_selfback_follows_its_clock_and_counts_nobody_twice(tmp_path):
    files = {
        "raw/9_class/wrist34/jogging/026.csv": selfback_file(1),
        "raw/9_class/wrist50/jogging/026.csv": selfback_file(1),
        "raw/9_class/wrist50/lying/070.csv": selfback_file(1, 103, ",lying"),
        "raw/6_class/wrist34/jogging/026.csv": selfback_file(5),
        "raw/9_class/thigh34/jogging/026.csv": selfback_file(-1),
    }
    recordings = datasets.read(written(tmp_path, files))
    assert [(each.name, each.subject) for each in recordings] == [("jogging/026", "026"), ("lying/070", "070")]
    for (segment,) in (each.segments for each in recordings):
        expected = 9.80665 * np.c_[wave(times := np.arange(len(segment.values)) / 100), 0 * times, 1 + 0 * times]
        np.testing.assert_allclose(segment.values, expected, atol=0.01)
    thigh = datasets.load(f"{tmp_path}:thigh")
    assert (thigh.labels, thigh.x[0, 0, 2].round(1)) == (("jogging",), pytest.approx(-9.8))


@pytest.mark.parametrize("folder", ["thigh34", "selfBACK/t"])
def test_a_copy_of_only_the_thighs_needs_no_preparation(tmp_path, folder):
    origin = datasets.load(written(tmp_path, {f"{folder}/sitting/026.csv": selfback_file(1)}) / folder).origin
    assert (str(origin), origin.preparation) == ("selfback (partial copy)", "thigh")


def test_wisdm_joins_sensors_by_time_at_any_rate_and_splits_at_gaps(tmp_path):
    fast = 50 + np.r_[np.arange(1000), np.arange(1500, 2500)] / 100
    files = {
        "watch/accel/data_1600_accel_watch.txt": wisdm_file(1600, {"C": np.r_[fast, fast], "A": fast}),
        "watch/gyro/data_1600_gyro_watch.txt": wisdm_file(1600, {"C": 52 + np.arange(600) / 20}),
    }
    (recording,) = datasets.read(written(tmp_path, files))
    assert (recording.name, recording.rate_hz) == ("stairs/1600", 20)
    assert [(each.start_s, len(each.values)) for each in recording.segments] == [(0, 160), (13, 200)]
    acc_x, acc_y, _, gyro_x, *_ = recording.segments[0].values[10:-10].T
    np.testing.assert_allclose([acc_x, gyro_x], [wave(np.arange(10, 150) / 20)] * 2, atol=0.01)
    assert np.abs(acc_y).max() < 0.02  # 23 Hz would fold down to 3 Hz


def test_a_part_of_wisdm_loads_by_name_says_so_and_splits_by_person(tmp_path, monkeypatch):
    files = wisdm_copy([1600, 1601, 1602]) | wisdm_copy([1603], sensors=["accel"]) | wisdm_copy([1604], "phone")
    monkeypatch.setenv(
        "HAR_TF_DATA", str(written(tmp_path, {"wisdm-2019.zip": zipped({"wisdm-dataset.zip": zipped(files)})}))
    )
    windows = datasets.load("wisdm-2019")
    assert (windows.x.shape, windows.labels) == ((12, 200, 6), ("walking", "clapping"))
    assert str(windows.origin) == "wisdm-2019 (partial copy)"
    assert "Left out person 1603" in windows.origin.notes[0]
    assert splits.make(windows).description.startswith("by person")
    assert set(datasets.load("wisdm-2019:phone").subject) == {"1604"}


def test_wisdms_accelerometers_can_be_read_alone(tmp_path):
    windows = datasets.load(written(tmp_path, wisdm_copy([1600])) / "raw/watch/accel")
    assert windows.channel_names == ["acc_x", "acc_y", "acc_z"]


def test_oxford_leaves_handling_unlabelled_and_knows_places_in_any_case(tmp_path):
    times = np.arange(6001) / 200
    table = text(np.c_[times * 1e9 + 5e12, times * 0 + 3, times, wave(times), times * 0], ",", "\r\n", "%.15g")
    names = ("Pixel_Ana_Hard_BackPocket_1", "Samsung_Ben_Hard_Backpocket_2", "Pixel_Ana_Carpet_InHand_1")
    written(tmp_path, {f"optimisation/data/{name}/accelerometer.csv": table for name in names})
    assert len(datasets.read(tmp_path)) == 3
    windows = datasets.load(f"{tmp_path}:back-pocket")
    assert (windows.labels, set(windows.subject)) == (("walking",), {"Ana", "Ben"})
    assert 9.4 < windows.x[:, :, 0].min() < windows.x[:, :, 0].max() < 20.6  # acc_x is the time


@pytest.mark.parametrize("content", [b"", b"a,b\n1,2\n", b"time,x,y,z\nnoon,1,2,3\n", bytes(range(256))])
@pytest.mark.parametrize(
    "name",
    ["wrist34/lying/026.csv", "watch/accel/data_1600_accel_watch.txt", "Pixel_Ana_Hard_Purse_1/accelerometer.csv"],
)
def test_a_damaged_file_is_named(tmp_path, name, content):
    with pytest.raises(InputError, match=f"{name.rpartition('/')[2]} in .*get a whole copy"):
        datasets.load(written(tmp_path, {name: content}))
