"""What every model of the registry promises. A new model joins by its registry line; `SMALL` makes it quick."""

import numpy as np
import pytest

from har_tf import models
from har_tf.data.channels import triaxial
from har_tf.export.checking import Check
from har_tf.export.convert import quantise
from har_tf.export.flatbuffer import operations
from har_tf.export.graph import freeze
from har_tf.inference.predictor import LiteModel
from har_tf.training import schemes
from tests.helpers import toy_windows

NETWORKS = [name for name in models.names() if models.get(name).build]
EPOCHS, WINDOW = 12, 32
WINDOWS = {"deepconvlstm": 22}  # where WINDOW is too slow or too short
_CNN = {"filters": 8, "dense_units": [32, 32], "dropout": 0.1, "learning_rate": 0.003}
_EARLY_FUSION = {"filters": [8, 8, 8], "dense_units": 32, "dropout": 0.1, "learning_rate": 0.01}
_RESIDUAL = {"width": 0.06, "image_size": 8, "learning_rate": 0.01, "augment": ""}
SMALL = {
    "perceptionnet": {"filters": [8, 8, 8], "kernel": 5, "fusion_kernel": 5, "dropout": 0.1, "epsilon": 1e-5},
    "compact": {"widths": [8, 16]},
    **dict.fromkeys(["cnn", "cnn-2", "cnn-3", "cnn-imu", "cnn-imu-3"], _CNN),
    "cnn-imu-2": _CNN | {"scaling": "range"},
    "deep-2d-cnn": {"filters": [4, 8, 8, 16], "dense_units": [16, 16], "learning_rate": 0.01},
    "cnn-ef": _EARLY_FUSION,
    "cnn-ef-fft": _EARLY_FUSION,
    "deepconvlstm": {"filters": 4, "units": 16, "dropout": 0.1, "learning_rate": 0.01},
    "resnet-1d": _RESIDUAL | {"transform": "scattering"},
    "resnet-2d": _RESIDUAL,
    "multi-stage": _RESIDUAL | {"transforms": ["raw", "recurrence"]},
}
SLOW = ("resnet-1d", "resnet-2d", "multi-stage", "cnn-2", "cnn-3", "cnn-imu", "cnn-imu-3", "cnn-ef", "dcnn-plus")
# With two transforms, two-stage is the same code and network as multi-stage. tests/training has their difference.
MODELS = [
    pytest.param(name, marks=pytest.mark.slow) if name in SLOW else name
    for name in models.names()
    if name != "two-stage"
]


def toy(name, count=96, seed=0):
    windows = toy_windows(count, WINDOWS.get(name, WINDOW), seed=seed)
    preset = models.get(name)
    return windows.select(preset.channels(windows.channels, preset.resolve()))


def small_options(name):
    preset = models.get(name)
    batches = {"batch_size": 8} if "batch_size" in preset.resolve() else {}
    return preset.resolve(changes=batches | SMALL.get(name, {}))


@pytest.mark.parametrize("name", MODELS)
def test_learns_reloads_and_exports(name, tmp_path):
    preset, train, unseen = models.get(name), toy(name), toy(name, 30, seed=1)
    scheme = schemes.get(preset.scheme)
    job = schemes.Job(preset, small_options(name), train, train.take(slice(0)), EPOCHS, 0, tmp_path, lambda *_: None)
    classifier, _ = scheme.fit(job)
    probabilities = classifier.outputs(unseen.x).probabilities
    assert probabilities.shape == (30, 3)
    assert probabilities.sum(axis=1) == pytest.approx(1, abs=1e-4)
    assert (probabilities.argmax(axis=1) == unseen.y).mean() >= 0.9

    reloaded = scheme.load(tmp_path)
    assert reloaded.outputs(unseen.x).probabilities == pytest.approx(probabilities, abs=1e-5)

    if reloaded.network is None:
        assert reloaded.export_note
    else:
        in_float = reloaded.network(unseen.x).numpy()
        check = Check(unseen.x, unseen.y, in_float)
        file = quantise(freeze([reloaded.network], train.x.shape[1:]), train.x, check)
        in_int8 = check.answers(file)
        ops = [(op, floating) for op, _, floating in operations(file.content)]
        assert not {op for op, _ in ops} & {"CUSTOM", "WHILE", "VAR_HANDLE"}
        assert not any(floating for op, floating in ops if op == "CONV_2D")
        assert np.array_equal(*LiteModel(file.content).predict(unseen.x[[0, 1, 0]])[::2])
        assert (in_int8.argmax(axis=1) == in_float.argmax(axis=1)).mean() >= 0.95
        assert np.abs(in_int8 - in_float).mean() < 0.05


@pytest.mark.parametrize("name", NETWORKS)
def test_the_seed_decides_the_first_weights(name):
    first, again, other = (
        np.concatenate([w.ravel() for w in models.build(name, toy(name), seed, **small_options(name)).get_weights()])
        for seed in (1, 1, 2)
    )
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)


@pytest.mark.parametrize("name", NETWORKS)
@pytest.mark.parametrize(("window", "devices"), [(24, 0), (125, 3)])
def test_builds_for_a_lone_accelerometer_and_for_several_devices(name, window, devices):
    worn = sum((triaxial("acc", "gyro", "mag", position=f"limb{number}") for number in range(devices)), ())
    windows, options = toy_windows(10, window, 5, channels=worn or triaxial("acc")), small_options(name)
    windows = windows.select(models.get(name).channels(windows.channels, options))
    model = models.build(name, windows, **options)
    assert model.input_shape == (None, window, len(windows.channels))
    assert model.output_shape == (None, 5)


@pytest.mark.parametrize(
    ("name", "window", "channels", "classes", "count"),
    [("perceptionnet", 128, 6, 6, 485_382), ("deep-2d-cnn", 100, 40, 9, 466_313), ("cnn-ef", 128, 6, 6, 1_278_334)],
)
def test_parameter_counts(name, window, channels, classes, count):
    windows = toy_windows(9, window, classes, channels=(triaxial("acc", "gyro") * 7)[:channels])
    assert models.build(name, windows).count_params() == count
