from har_tf.inference import Bundle, Predictor
from tests.bundles import run_without_tensorflow


def test_the_command_leaves_tensorflow_to_its_child_and_owns_up_to_float_ops(compact_run, tmp_path):
    done = run_without_tensorflow("export", str(compact_run.folder), "--out", str(tmp_path / "b"), "--io", "int8")
    assert done.returncode == 0, done.stderr
    bundle = Bundle.open(tmp_path / "b")
    assert Predictor(bundle).types == {"int8"}
    assert f"{len(bundle.model_bytes):,} bytes" in done.stdout
    assert "Left in float: front_end" in done.stdout
    assert "must still compute those layers in float" in done.stdout
