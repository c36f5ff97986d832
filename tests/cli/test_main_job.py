"""The commands as a user types them, in this process so that TensorFlow starts once."""

import json
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import har_tf
from har_tf.cli.main import main
from tests.bundles import ACC_GYRO, acted
from tests.datasets import copies

SMALL = ["--set", "widths=8,16", "--set", "batch_size=8", "--epochs", "8"]


@pytest.fixture
def command(monkeypatch, capsys, tmp_path):
    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["har-tf", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code or 0, *capsys.readouterr()

    monkeypatch.chdir(tmp_path)
    return run


def record(path, *activities, seed=0):
    values = acted(*activities, seconds=16)
    table = pd.DataFrame(values + np.random.default_rng(seed).normal(0, 0.02, values.shape), columns=ACC_GYRO)
    table.insert(0, "time", table.index / 50)
    path.parent.mkdir(parents=True, exist_ok=True)
    table.to_csv(path, index=False)


def test_from_labelled_recordings_to_a_timeline_and_on_to_fine_tuning(command, tmp_path):
    for seed, person in enumerate(["ann", "bo", "cy", "di"]):
        for label in ("still", "running"):
            record(tmp_path / "mine" / person / label / "take.csv", label, seed=seed)
    status, printed, _ = command("train", "compact", "--data", "mine", "--out", "run", "--window", "1s", *SMALL)
    assert status == 0
    assert "validation" in printed
    assert not (tmp_path / "run/test.json").exists()
    assert command("evaluate", "run")[0] == command("export", "run", "--out", "bundle")[0] == 0

    record(tmp_path / "day.csv", "still", "running", seed=9)
    assert command("predict", "day.csv", "--model", "bundle", "--out", "timeline.csv")[0] == 0
    timeline = pd.read_csv(tmp_path / "timeline.csv")
    assert timeline["label"].tolist() == ["still", "running"]
    assert timeline["end"][0] == pytest.approx(16, abs=1.5)

    for person in ("ann", "bo"):
        record(tmp_path / "mine" / person / "walking" / "take.csv", "walking")
    arguments = ["--from", "bundle", "--data", "mine", "--out", "tuned", "--epochs", "1", "--set", "learning_rate=1e-9"]
    assert command("train", "compact", *arguments)[0] == 0
    start, tuned = (har_tf.Run(tmp_path / name).classifier(0).network for name in ("run", "tuned"))
    assert (tuned.input_shape, tuned.output_shape) == ((None, 50, 6), (None, 3))
    np.testing.assert_allclose(tuned.get_layer("stem").kernel, start.get_layer("stem").kernel, atol=1e-6)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("train compcat --data basic-motions --out run", "no model 'compcat'"),
        ("train compact --data uci-har --out run", "save it as"),
        ("train compact --data nowhere --out run", "no file or folder nowhere"),
        ("train compact --data basic-motions --out run --epochs 0", "--epochs cannot be 0"),
        ("train compact --data basic-motions --out run --epochs many", "Invalid value for '--epochs'"),
        ("train compact --data basic-motions --out run --set widths", "OPTION=VALUE"),
        ("train compact --data basic-motions", "Missing option '--out'"),
        ("reproduce perceptionnet-uci --data hapt.zip", "holds HAPT, not UCI HAR"),
        ("reproduce perceptionnet-uci --data half.zip", "truncated"),
        ("export . --out bundle", "is not a run folder"),
    ],
)
def test_a_mistake_exits_2_with_one_line_and_writes_nothing(command, tmp_path, arguments, message):
    copies.written(
        tmp_path, {"hapt.zip": copies.zipped(copies.hapt()), "half.zip": copies.zipped(copies.uci_har())[:900]}
    )
    status, printed, complaint = command(*arguments.split())
    assert (status, printed) == (2, "")
    assert message in complaint.splitlines()[-1]
    assert sorted(entry.name for entry in tmp_path.iterdir()) == ["half.zip", "hapt.zip"]


def test_help_and_list_load_nothing_heavy():
    script = "import sys; sys.modules.update(tensorflow=None, pandas=None, sklearn=None); import har_tf.__main__"
    assert b"train" in subprocess.check_output([sys.executable, "-c", script, "--help"])
    listed = json.loads(subprocess.check_output([sys.executable, "-c", script, "list", "--json"]))
    assert {"perceptionnet", "compact"} <= set(listed["models"])
    assert "uci-har" in listed["datasets"]


def test_every_public_name_exists():
    assert all(callable(getattr(har_tf, name)) for name in har_tf.__all__)


def test_the_readmes_python_example_runs(tmp_path, monkeypatch):
    example = re.search(r"```python\n(.*?)```", (Path(__file__).parents[2] / "README.md").read_text(), re.DOTALL)[1]
    monkeypatch.chdir(tmp_path)
    exec(example, names := {})
    guesses = har_tf.Predictor("my-bundle").predict(names["test"].x).argmax(axis=1)
    assert (guesses == names["test"].y).mean() > 0.7
