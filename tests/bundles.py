"""A tiny real bundle, and signals for it. Its hand-set weights tell activities apart by how much the signal moves."""

import hashlib
import json
import subprocess
import sys
import warnings
from datetime import timedelta
from functools import cache

import numpy as np

from har_tf.data.channels import STANDARD_GRAVITY, Channel, triaxial
from har_tf.data.recording import Recording, Segment
from har_tf.inference.predictor import LiteModel
from har_tf.runtime import load_tensorflow, silenced

LABELS = ("still", "walking", "running")
VIGOUR = {"still": 0.0, "walking": 2.5, "running": 7.0}
ACC_GYRO = [channel.name for channel in triaxial("acc", "gyro")]
WINDOW = 100


def motion(times, vigour):
    """Six smooth channels at these times, each unlike the others. `vigour` is one number, or one for each time."""
    times = np.asarray(times)[:, None]
    swing = np.sin(2 * np.pi * 2 * times + np.arange(6)) + 0.2 * np.sin(2 * np.pi * 0.37 * np.arange(1, 7) * times)
    values = np.reshape(vigour, (-1, 1)) * swing * [1, 0.8, 1.2, 0.3, 0.2, 0.1]
    return (values + STANDARD_GRAVITY * np.array([0, 0.6, 0.8, 0, 0, 0])).astype(np.float32)


def acted(*activities, seconds=10, rate_hz=50.0):
    """The activities one after another, evenly spaced."""
    vigour = np.repeat([VIGOUR[activity] for activity in activities], round(seconds * rate_hz))
    return motion(np.arange(len(vigour)) / rate_hz, vigour)


def recording_of(*segments, rate_hz=50.0, sensors=("acc", "gyro"), start=None):
    """Segments are (start_s, values). `start` is the date and time of second 0."""
    parts = tuple(Segment(v, s, start_time=start and start + timedelta(seconds=s)) for s, v in segments)
    return Recording("acted.csv", triaxial(*sensors), rate_hz, parts)


def write_csv(path, values, times=None):
    table = np.column_stack([np.arange(len(values)) / 50 if times is None else times, values])
    np.savetxt(path, table, fmt="%.5f", delimiter=",", header=",".join(["time_s", *ACC_GYRO]), comments="")
    return path


def _examples(channels):
    return np.stack([motion(np.arange(WINDOW) / 50 + v, v)[:, :channels] for v in np.linspace(0, 9, 12)])


@cache
def _converted(channels, int8):
    load_tensorflow()
    import tensorflow as tf

    change = np.zeros((5, 1, channels, 2 * channels), np.float32)
    change[0, 0] = np.hstack([np.eye(channels), -np.eye(channels)])
    change[4, 0] = -change[0, 0]
    slopes = np.outer(np.arange(2 * channels) % channels < 3, [-1.5, 0, 1]).astype(np.float32)

    @tf.function(input_signature=[tf.TensorSpec([1, WINDOW, channels])], autograph=False)
    def network(x):
        moves = tf.nn.relu(tf.nn.conv2d(tf.reshape(x, [1, WINDOW, 1, channels]), change, 1, "VALID"))
        return tf.nn.softmax(tf.reduce_mean(moves, axis=[1, 2]) @ slopes + [3.5, 0, -8.5])

    converter = tf.lite.TFLiteConverter.from_concrete_functions([network.get_concrete_function()], network)
    converter.optimizations = [tf.lite.Optimize.DEFAULT]
    converter.representative_dataset = lambda: ([window[None]] for window in _examples(channels))
    if int8:
        converter.inference_input_type = converter.inference_output_type = tf.int8
    with silenced(), warnings.catch_warnings(action="ignore"):
        content = converter.convert()
    if not int8:
        return content, {"type": "float32"}
    interpreter = LiteModel(content)._interpreter
    quantisation = [
        *interpreter.get_input_details()[0]["quantization"],
        *interpreter.get_output_details()[0]["quantization"],
    ]
    keys = ("input_scale", "input_zero_point", "output_scale", "output_zero_point")
    return content, {"type": "int8", **dict(zip(keys, quantisation, strict=True))}


def write_bundle(folder, channels=ACC_GYRO, int8=False, **changes):
    """`changes` replace entries of model.json. The network is converted once a session for each shape and interface."""
    content, io = _converted(len(channels), int8)
    manifest = {
        "format": 1,
        "model": "custom",
        "rate_hz": 50,
        "window": WINDOW,
        "hop": 50,
        "labels": LABELS,
        "channels": [{"name": name, "unit": Channel.named(name).unit} for name in channels],
        "sha256": hashlib.sha256(content).hexdigest(),
        "io": io,
    }
    windows = _examples(len(channels))
    answers = {"windows": windows.tolist(), "probabilities": LiteModel(content, io).predict(windows).tolist()}
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "model.tflite").write_bytes(content)
    (folder / "model.json").write_text(json.dumps(manifest | changes))
    (folder / "test_windows.json").write_text(json.dumps(answers))
    return folder


def run_without_tensorflow(*arguments, **options):
    """Run `har-tf` in a process where importing TensorFlow or Keras is an error."""
    script = "import sys; sys.modules.update(tensorflow=None, keras=None); import har_tf.__main__"
    return subprocess.run([sys.executable, "-c", script, *arguments], capture_output=True, text=True, **options)


def phone_events(seed=0):
    """(sensor, time, x, y, z) as a phone delivers them: own clocks, jitter, repeats, steps back, gaps and a reset."""
    rng = np.random.default_rng(seed)
    events = []
    for sensor, rate_hz, late_s, silent in (("acc", 104, 0, (12, 13.5)), ("gyro", 59, 0.2, (21, 21.4))):
        times = late_s + np.cumsum(rng.uniform(0.5, 1.5, 32 * rate_hz)) / rate_hz
        times = times[(times < 30.5) & ((times < silent[0]) | (times > silent[1]))]
        values = motion(times, np.interp(times, [0, 6, 8, 17, 19], [0, 0, 2.5, 2.5, 7]))
        stamps = times.copy()
        stamps[50::97], stamps[70::131] = stamps[49::97][: len(stamps[50::97])], stamps[70::131] - 0.05
        stamps += np.where(times < 26, 5000, 0)
        rows = values[:, :3] if sensor == "acc" else values[:, 3:]
        events += [
            (t, (sensor, stamp, *row)) for t, stamp, row in zip(times, stamps.tolist(), rows.tolist(), strict=True)
        ]
    return [event for _, event in sorted(events)]
