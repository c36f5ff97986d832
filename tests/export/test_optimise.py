"""tfmot runs in the exporter's child process alone, so these tests go through whole exports."""

import os
import sys

import numpy as np
import pytest
from ai_edge_litert.interpreter import Interpreter

import har_tf
from har_tf import models
from har_tf.export.twin import twin_of
from har_tf.layers.saving import load_network
from tests.helpers import toy_windows

SMALL = {
    "perceptionnet": {"filters": [8, 12, 12], "kernel": 5, "fusion_kernel": 5, "dropout": 0.1, "epsilon": 1e-5},
    "compact": {"widths": [8, 16, 16]},
    "cnn-imu-2": {"filters": 8, "dense_units": [32, 32], "dropout": 0.1, "learning_rate": 0.003},
}


@pytest.mark.parametrize("name", SMALL)
def test_the_twin_computes_what_the_original_does(name):
    windows, rng = toy_windows(8, 32), np.random.default_rng(0)
    model = models.build(name, windows, **SMALL[name])
    for weight in model.weights:
        weight.assign_add(rng.uniform(-0.2, 0.2, weight.shape))
    expected = model(windows.x).numpy()
    assert expected.std(axis=0).max() > 1e-3
    for for_int8 in (False, True):
        np.testing.assert_allclose(twin_of(model, for_int8)(windows.x), expected, atol=1e-5)


def zeros_in_largest_int8_weights(bundle):
    interpreter = Interpreter(model_content=bundle.model_bytes)
    weights = [
        t
        for t in interpreter.get_tensor_details()
        if t["dtype"] == np.int8 and len(t["shape"]) > 1 and t["shape"][0] > 1
    ]
    inner = [t for t in weights if t["shape"][-1] >= 8]
    return (interpreter.get_tensor(max(inner, key=lambda t: t["shape"].prod())["index"]) == 0).mean()


@pytest.mark.slow
def test_pruning_then_qat_gives_a_sparse_int8_file_and_leaves_this_process_alone(compact_run, tmp_path):
    bundle = har_tf.export_bundle(compact_run, tmp_path / "bundle", qat=True, prune=0.5)
    kernel = load_network(bundle.path / "float/member-00.keras").get_layer("block3_mix").kernel.numpy()
    assert (kernel == 0).mean() == pytest.approx(0.5, abs=0.01)
    assert zeros_in_largest_int8_weights(bundle) >= 0.49
    assert bundle.manifest["verification"]["int8_accuracy"] > 0.9
    assert not {entry["op"] for entry in bundle.manifest["float_ops"]} & {"CONV_2D", "DEPTHWISE_CONV_2D"}
    assert "tensorflow_model_optimization" not in sys.modules
    assert "TF_USE_LEGACY_KERAS" not in os.environ


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "runs", "options"),
    [
        ("perceptionnet", 2, {"qat": True, "io": "int8"}),
        ("cnn-imu-2", 1, {"prune": 0.6}),
        ("cnn-imu-2", 1, {"qat": True}),
    ],
)
def test_other_families(name, runs, options, tmp_path):
    run = har_tf.train(
        name,
        toy_windows(180, 32),
        tmp_path / "run",
        runs=runs,
        epochs=8,
        jobs=1,
        options=SMALL[name] | {"batch_size": 8},
    )
    bundle = har_tf.export_bundle(run, tmp_path / "bundle", **options)
    assert bundle.manifest["verification"]["int8_accuracy"] > 0.9
    assert har_tf.Predictor(bundle).types == {"int8" if "io" in options else "float32"}
    assert (zeros_in_largest_int8_weights(bundle) >= 0.59) == ("prune" in options)
    assert not {entry["op"] for entry in bundle.manifest["float_ops"]} & {"CONV_2D", "FULLY_CONNECTED"}
