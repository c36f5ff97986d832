import numpy as np
import pandas as pd
import pytest

from har_tf import InputError, Windows, make_split
from tests.helpers import toy_windows

X = np.random.default_rng(0).normal(size=(4, 16, 6))
Y = [0, 1, 0, 1]


@pytest.mark.parametrize(
    ("y", "labels", "indices"),
    [
        ([10, -1, 2, 10], ("-1", "2", "10"), [2, 0, 1, 2]),
        (np.array([[2.0], [1.0], [2.0], [1.0]]), ("1", "2"), [1, 0, 1, 0]),
        (pd.Series(["walk", "run", "walk", "sit"], dtype="category"), ("run", "sit", "walk"), [2, 0, 2, 1]),
        (np.array([b"b", b"a", b"a", b"b"]), ("a", "b"), [1, 0, 0, 1]),
        (np.array([True, False, True, True]), ("False", "True"), [1, 0, 1, 1]),
    ],
)
def test_labels_are_text_or_any_integers(y, labels, indices):
    windows = Windows.from_arrays(X, y, rate_hz=50)
    assert (windows.labels, windows.y.tolist()) == (labels, indices)


@pytest.mark.parametrize(
    ("channels", "names"),
    [
        (None, "signal1 signal2 signal3 signal4 signal5 signal6"),
        (["linear_acc", "wrist_gyro"], "linear_acc_x linear_acc_y linear_acc_z wrist_gyro_x wrist_gyro_y wrist_gyro_z"),
        ("ecg, gyro,a,b", "ecg gyro_x gyro_y gyro_z a b"),
    ],
)
def test_channels_are_named_one_by_one_or_by_sensor(channels, names):
    assert Windows.from_arrays(X, Y, rate_hz=50, channels=channels).channel_names == names.split()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"x": X.transpose(0, 2, 1)}, r"axes look swapped.*transpose\(0, 2, 1\)"),
        ({"x": X.transpose(0, 2, 1), "channels": ["acc", "gyro"]}, "axes are swapped"),
        ({"x": X.transpose(1, 0, 2)}, "axes look swapped"),
        ({"x": X[:, :, 0]}, r"shape \(4, 16\), not \(count, time, channels\)"),
        ({"x": X[:0], "y": []}, "empty"),
        ({"x": np.where(np.arange(4)[:, None, None] == 2, np.nan, X)}, r"NaN.*x\[2\]"),
        ({"x": X * 1e300}, "infinite"),
        ({"x": X * 1j}, "real numbers"),
        ({"x": [X[0], X[1], X[2][:9], X[3]]}, r"unequal lengths, as \(16, 6\) and \(9, 6\)"),
        ({"y": Y[:3]}, "x and y have unequal lengths, 4 and 3"),
        ({"subject": [1, 2]}, "x and subject have unequal lengths"),
        ({"y": np.eye(4)}, "argmax"),
        ({"y": [0, 1, np.nan, 1]}, r"y\[2\] is NaN"),
        ({"y": pd.array([0, None, 1, 1])}, r"y\[1\] is NaN"),
        ({"y": [0.5, 1, 0, 1]}, "continuous"),
        ({"channels": ["acc"]}, "6 channels on its last axis, and 3 are named"),
        ({"channels": ["acc", "acc"]}, "same name"),
        ({"rate_hz": 0}, "rate_hz cannot be 0"),
        ({"rate_hz": None}, "rate_hz cannot be None"),
    ],
)
def test_mistakes_name_their_cause(changes, message):
    with pytest.raises(InputError, match=message):
        Windows.from_arrays(**{"x": X, "y": Y, "rate_hz": 50, **changes})


def test_named_channels_may_outnumber_the_samples():
    assert Windows.from_arrays(X[:, :4], Y, rate_hz=50, channels=list("abcdef")).window == 4


def test_acceleration_in_g_is_warned_of_and_left_alone(caplog):
    toy = toy_windows()
    assert not Windows.from_arrays(toy.x, toy.y, rate_hz=50, channels=toy.channel_names).origin.notes
    windows = Windows.from_arrays(toy.x / 9.8, toy.y, rate_hz=50, channels=toy.channel_names)
    assert "convert it to m/s²" in caplog.text
    np.testing.assert_array_equal(windows.x, toy.x / 9.8)


def test_a_split_is_by_person_or_says_that_it_leaks():
    toy = toy_windows()
    named, nameless = (Windows.from_arrays(toy.x, toy.y, who, rate_hz=50) for who in (toy.subject.astype(float), None))
    assert set(named.subject) == set("123456")
    assert (make_split(named).name, make_split(named).leaky, make_split(nameless).leaky) == ("people", False, True)


def test_windows_show_themselves_briefly_and_keep_labels_as_text(tmp_path):
    windows = Windows.from_arrays(X, ["<b>", "$x", "<b>", "<b>"], list("aabb"), rate_hz=50, channels=["gyro", "mag"])
    assert repr(windows) == "<Windows of arrays: x (4, 16, 6) at 50 Hz, 2 classes, 2 people>"
    assert len(repr(make_split(toy_windows(3000, 2)))) < 200
    assert "&lt;b&gt;" in windows._repr_html_() and "<b>" not in windows._repr_html_()
    assert windows.to_frame().value_counts(["subject", "label"])["b", "<b>"] == 2
    figure = windows.plot(tmp_path / "windows.png")
    assert [axes.get_title("left") for axes in figure.axes] == ["$x (1)", "<b> (3)", "", ""]
    np.testing.assert_allclose(figure.axes[2].lines[0].get_ydata(), X[1, :, 3], rtol=1e-6)
    assert (tmp_path / "windows.png").read_bytes().startswith(b"\x89PNG")
