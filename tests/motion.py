"""A made-up device whose true signal is known at any moment, and files of it. It never yields a reported accuracy."""

import numpy as np
import pandas as pd

G = 9.80665
XYZ = ("x", "y", "z")
SIX = ["acc_x", "acc_y", "acc_z", "gyro_x", "gyro_y", "gyro_z"]


def _waves(t, amplitudes, hertz):
    return np.array(amplitudes) * np.sin(2 * np.pi * np.array(hertz) * np.asarray(t)[:, None] + [0.3, 1.1, 2.0])


def gravity(t):
    down = np.array([0.2, 0.5, 0.8]) + _waves(t, [0.25, 0.15, 0.1], [0.7, 1.1, 0.5])
    return G * down / np.linalg.norm(down, axis=1, keepdims=True)


def linear(t, vigour=1.0):
    return vigour * _waves(t, [1.5, 2.5, 2.0], [1.0, 2.0, 2.0])


def acc(t, vigour=1.0):
    return gravity(t) + linear(t, vigour)


def gyro(t):
    """The turn that moves gravity as it does: dg/dt = g × ω."""
    change = (gravity(np.asarray(t) + 1e-4) - gravity(np.asarray(t) - 1e-4)) / 2e-4
    return np.cross(change, gravity(t)) / G**2


def six(t, vigour=1.0):
    return np.c_[acc(t, vigour), gyro(t)]


def clock(seconds=6.0, rate=50.0, start=0.0):
    return start + np.arange(round(seconds * rate)) / rate


def text_of(header, *columns, **how):
    """CSV text of arrays with one or three columns each. `header` is a comma-separated string, or None."""
    frame = pd.concat([pd.DataFrame(np.asarray(column)) for column in columns], axis=1).round(6)
    return frame.to_csv(index=False, header=header.split(",") if header else False, lineterminator="\n", **how)


def write(path, content, encoding="utf-8"):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
    return path


def write_plain(path, t=None, vigour=1.0, **tags):
    """A file in the one convention, as the web page saves it."""
    t = clock() if t is None else t
    extra = [np.broadcast_to(value, len(t)) for value in tags.values()]
    return write(path, text_of(",".join(["time_s", *SIX, *tags]), t, six(t, vigour), *extra))


def values_of(recording, *sensors):
    names = [channel.name for channel in recording.channels]
    columns = [names.index(f"{sensor}_{axis}") for sensor in sensors for axis in XYZ]
    return np.concatenate([segment.values[:, columns] for segment in recording.segments])


def sensors_of(recording):
    return [channel.name[:-2] for channel in recording.channels[::3]]


def assert_true_signal(recording, sensors=("acc", "gyro"), start=0.0, tolerance=1e-3):
    """Every sample is what the device felt at the time that the recording gives it."""
    t = start + np.concatenate([s.start_s + np.arange(len(s.values)) / recording.rate_hz for s in recording.segments])
    truth = {"acc": acc, "gyro": gyro, "linear_acc": linear, "gravity": gravity}
    for sensor in sensors:
        np.testing.assert_allclose(values_of(recording, sensor), truth[sensor](t), atol=tolerance, err_msg=sensor)


def noted(recording, words):
    return any(words in note for note in recording.notes)
