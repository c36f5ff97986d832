import json
import shutil

import pytest

from har_tf import Run
from har_tf.inference import Bundle, Predictor
from tests.bundles import run_without_tensorflow


@pytest.mark.slow
def test_the_command_leaves_tensorflow_to_its_child_and_owns_up_to_float_ops(compact_run, tmp_path):
    done = run_without_tensorflow("export", str(compact_run.folder), "--out", str(tmp_path / "b"), "--io", "int8")
    assert done.returncode == 0, done.stderr
    bundle = Bundle.open(tmp_path / "b")
    assert Predictor(bundle).types == {"int8"}
    assert f"{len(bundle.model_bytes):,} bytes" in done.stdout
    assert "Left in float: front_end" in done.stdout
    assert "must still compute those layers in float" in done.stdout


def test_weights_that_a_run_cannot_have_are_refused(compact_run, tmp_path, command):
    status, _, errors = command("export", compact_run.folder, "--out", tmp_path / "b", "--keep", "first")
    assert (status, "--keep cannot be 'first'" in errors) == (2, True)


@pytest.mark.slow
def test_keep_chooses_the_weights_that_are_converted(compact_run, tmp_path, command):
    run = Run(shutil.copytree(compact_run.folder, tmp_path / "run"))
    network = run.classifier(0).network
    network.layers[-1].set_weights([weights[..., ::-1] for weights in network.layers[-1].get_weights()])
    (run.member_folder(0) / "best").mkdir(exist_ok=True)
    network.save(run.member_folder(0) / "best" / "model.keras")
    run.record_file(0).write_text(json.dumps(run.record(0) | {"spare": {"best": {"kept_epoch": 1}}}))
    assert command("export", run.folder, "--out", tmp_path / "b", "--keep", "best")[0] == 0
    validation = run.part("validation")
    assert (Predictor(tmp_path / "b").predict(validation.x).argmax(axis=1) == 2 - validation.y).mean() > 0.9
