"""NumPy, MATLAB and Parquet files, and formats that are only named."""

import sys

import numpy as np
import pytest
import scipy.io
from arro3.core import Array, DataType, Table
from arro3.io import write_parquet

from har_tf.errors import InputError
from har_tf.recordings import ReadOptions, read, read_labelled
from tests.motion import SIX, acc, assert_true_signal, clock, gyro, noted, six, write, write_plain

T = clock()


def test_named_arrays_lying_either_way(tmp_path):
    arrays = {"acc": acc(T).T, "gyro": gyro(T).astype(">f4"), "fs": 50, "gains": np.ones(3)}
    np.savez_compressed(tmp_path / "a.npz", **arrays)
    scipy.io.savemat(tmp_path / "a.mat", {"imu": arrays | {"note": "left wrist"}})
    np.save(tmp_path / "a.npy", np.rec.fromarrays([T, *six(T).T], names=["time_s", *SIX]))
    for path in tmp_path.iterdir():
        assert_true_signal(read(path))


def test_a_plain_matrix_is_a_table_with_no_header(tmp_path):
    np.save(tmp_path / "a.npy", np.c_[T, acc(T)])
    assert_true_signal(read(tmp_path / "a.npy"), ["acc"])
    scipy.io.savemat(tmp_path / "a.mat", {"data": six(T)})
    with pytest.raises(InputError, match="6 columns and no header"):
        read(tmp_path / "a.mat")
    assert_true_signal(read(tmp_path / "a.mat", ReadOptions(rate=50, columns=",".join(SIX))))


@pytest.mark.parametrize(("zone", "start"), [(None, "22:13:20"), ("Asia/Tokyo", "07:13:20+09:00")])
def test_parquet_with_dates_labels_and_holes(tmp_path, zone, start):
    stamps = Array.from_numpy(np.rint((1.7e9 + T) * 1000).astype(np.int64)).cast(DataType.timestamp("ms", tz=zone))
    columns = {
        name: Array([None, *values[1:]], DataType.float64())
        for name, values in zip(SIX, six(T).T.tolist(), strict=True)
    }
    labels = Array(["sit"] * 100 + [None] * 100 + ["walk"] * 100, DataType.string())
    write_parquet(Table.from_pydict({"timestamp": stamps, **columns, "label": labels}), tmp_path / "a.parquet")
    recording = read(tmp_path / "a.parquet")
    assert (recording.labels, recording.rate_hz) == (("sit", "walk"), 50)
    assert recording.segments[0].start_time.isoformat(timespec="seconds").endswith(start)
    assert_true_signal(recording, start=0.02)


def test_arrays_that_are_no_recording(tmp_path):
    np.save(tmp_path / "windows.npy", np.zeros((4, 5, 3)))
    np.save(tmp_path / "objects.npy", np.array([{}]), allow_pickle=True)
    np.save(tmp_path / "features.npy", gyro(T))
    write(tmp_path / "cut.parquet", b"PAR1" + bytes(50))
    for name, message in [("windows.npy", "ready-cut"), ("objects.npy", "plain arrays"), ("cut.parquet", "damaged")]:
        with pytest.raises(InputError, match=message):
            read(tmp_path / name)
    for label in ("sit", "walk"):
        write_plain(tmp_path / label / "a.csv")
    recordings = read_labelled(tmp_path)
    assert len(recordings) == 2 and noted(recordings[0], "Skipped a file: features.npy")


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("ride", b"\x0e\x10\0\0\0\0\0\0.FIT", "Garmin FIT.*FitCSVTool"),
        ("a.mat", b"MATLAB 7.3 MAT-file", "-v7"),
        ("a.dat", b"\x89HDF\r\n", "HDF5"),
        ("a.pkl", b"\x80\x04", "pickle"),
        ("a.rar", b"Rar!\x1a", "unpack it"),
        ("a.csv", "Created By ActiGraph\nEpoch Period (hh:mm:ss) 00:01:00\n1,2,3\n4,5,6", "counts"),
    ],
)
def test_other_formats_are_named(tmp_path, name, content, message):
    with pytest.raises(InputError, match=message):
        read(write(tmp_path / name, content))


def test_a_missing_library_is_named(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "arro3.io", None)
    with pytest.raises(InputError, match="pip install arro3-io"):
        read(write(tmp_path / "a.parquet", b"PAR1"))
