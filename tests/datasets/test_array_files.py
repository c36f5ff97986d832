import numpy as np
import pytest

from har_tf import InputError, ReadOptions, datasets, make_split
from tests.datasets.copies import written
from tests.helpers import toy_windows

TOY = toy_windows(36, 16)
HEADER = "# a comment\n@problemName Toy\n@timeStamps false\n@univariate false\n@classLabel true Up down\n@data\n"


def ts(*cases, header=HEADER):
    return (header + "\r\n".join(cases)).encode()


def test_an_npz_takes_its_rate_and_channels_from_flags_or_from_itself(tmp_path):
    np.savez(bare := tmp_path / "bare.npz", X=TOY.x, y=np.array(TOY.labels)[TOY.y], subject=TOY.subject.astype(int))
    assert datasets.load(bare, read_options=ReadOptions(50, "acc,gyro")).digest() == TOY.digest()
    assert datasets.load(bare, rate_hz=20).rate_hz == 20
    with pytest.raises(InputError, match="--rate"):
        datasets.load(bare)
    np.savez_compressed(whole := tmp_path / "whole.npz", x=TOY.x, y=TOY.y, rate_hz=25, channels=TOY.channel_names)
    windows = datasets.load(whole)
    assert (windows.rate_hz, windows.channels, str(windows.origin)) == (25, TOY.channels, "whole.npz")
    with pytest.raises(InputError, match="comes cut into windows of 16 samples at 25 Hz"):
        datasets.load(whole, rate_hz=50)


class Trap:
    def __reduce__(self):
        return pytest.fail, ("a pickle was loaded",)


@pytest.mark.parametrize(
    ("arrays", "message"),
    [
        ({"x": TOY.x, "y": np.array([Trap()] * 36)}, "y in .* a pickle, which is never loaded"),
        ({"x": TOY.x, "target": TOY.y}, "no labels y, only x, target"),
        ({"x": TOY.x.transpose(0, 2, 1), "y": TOY.y}, "a.npz: .*swapped"),
    ],
)
def test_a_wrong_npz_is_one_line(tmp_path, arrays, message):
    np.savez(tmp_path / "a.npz", **arrays)
    with pytest.raises(InputError, match=message):
        datasets.load(tmp_path / "a.npz", rate_hz=50)


def test_a_ts_file_has_a_case_on_each_line_and_a_channel_between_colons(tmp_path):
    written(tmp_path, {"a.ts": ts("1,2,3:4,5,6e1:Up", "", "0,0,0:1,1,1:down")})
    windows = datasets.load(tmp_path / "a.ts", rate_hz=10)
    assert windows.x[0].tolist() == [[1, 4], [2, 5], [3, 60]]
    assert [windows.labels[label] for label in windows.y] == ["Up", "down"]


def test_a_folder_of_two_ts_files_keeps_their_split(tmp_path):
    halves = {"Toy_TRAIN.ts": ts(*["1,1:Up", "2,2:down"] * 5), "Toy_TEST.ts": ts("8,8:Up", "9,9:down")}
    windows = datasets.load(written(tmp_path, halves), rate_hz=10)
    split = make_split(windows)
    assert (split.name, windows.x[split.test, 0, 0].tolist(), len(split.validation)) == ("official", [8, 9], 2)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (ts("1,2,3:Up", "1,2:down"), "unequal lengths"),
        (ts("1,2,3:1,2:Up"), "Line 7"),
        (ts("1,?,3:Up"), "NaN"),
        (ts("(0,1),(1,2):Up", header=HEADER.replace("Stamps false", "Stamps true")), "time stamps"),
        (ts("1,2:0.5", header="@targetLabel true\n@data\n"), "no class labels"),
        (b"const typescript = 1;", "no cases"),
        (bytes(range(256)), "no cases"),
    ],
)
def test_a_wrong_ts_file_is_one_line(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        datasets.load(written(tmp_path, {"a.ts": content}) / "a.ts", rate_hz=10)


def test_the_command_trains_on_an_npz_and_scores_one(tmp_path, command):
    np.savez(data := tmp_path / "toy.npz", x=TOY.x, y=TOY.y * 10, subject=TOY.subject)
    assert command("train", "naive-bayes", "--data", data, "--rate", 50, "--out", tmp_path / "run")[0] == 0
    status, out, _ = command("evaluate", tmp_path / "run", "--data", data)
    assert status == 0 and "toy.npz, test part, split people" in out
