import csv

import numpy as np
import pytest
from typer.testing import CliRunner

from har_tf.cli.main import app
from tests.bundles import ACC_GYRO, LABELS, acted, run_without_tensorflow, write_bundle

PREDICT = ["predict", "day.csv", "--model", "bundle"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_bundle(tmp_path / "bundle")
    table = np.column_stack([np.arange(1500) / 50, acted(*LABELS)])
    np.savetxt("day.csv", table, fmt="%.5f", delimiter=",", header=",".join(["time_s", *ACC_GYRO]), comments="")
    return tmp_path


def run(*arguments):
    return CliRunner().invoke(app, arguments)


def test_a_file_becomes_a_table_a_summary_and_a_picture_without_tensorflow(folder):
    done = run_without_tensorflow(*PREDICT, "--out", "t.csv", "--plot", "t.png")
    assert done.returncode == 0, done.stderr
    assert all(text in done.stdout for text in ("Time per activity", *LABELS))
    assert [row["label"] for row in csv.DictReader((folder / "t.csv").read_text().splitlines())] == list(LABELS)
    assert (folder / "t.png").read_bytes().startswith(b"\x89PNG")


def test_one_row_a_window_on_standard_output():
    rows = list(csv.DictReader(run(*PREDICT, "--per-window", "--no-smooth", "--out", "-").stdout.splitlines()))
    assert [(float(row["start"]), float(row["end"])) for row in rows] == [(n, n + 2) for n in range(29)]


def test_an_output_is_replaced_only_with_force(folder):
    (folder / "t.csv").write_text("mine")
    assert "--force" in str(run(*PREDICT, "--out", "t.csv").exception)
    assert (folder / "t.csv").read_text() == "mine"
    assert run(*PREDICT, "--out", "t.csv", "--force").exit_code == 0
    assert (folder / "t.csv").read_text().startswith("start,end,label,confidence\n")


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--out", "day.csv", "--force"], "must be different files"),
        (["--out", "bundle", "--force"], "not an ordinary file"),
        (["--out", "day.csv/t.csv"], "Cannot write"),
        (["--plot", "t.doc"], r".png, .svg or .pdf"),
        (["--min-confidence", "80"], "from 0 to 1"),
    ],
)
def test_mistakes_are_explained(flags, message):
    assert message in str(run(*PREDICT, *flags).exception)


def test_verify_passes_a_whole_bundle_and_gives_a_damaged_one_a_single_line(folder):
    assert "12 test windows give their stored answers" in run("verify", "bundle").stdout
    (folder / "bundle/model.tflite").write_bytes(b"")
    done = run_without_tensorflow("verify", "bundle")
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    assert "checksum" in done.stderr
