import csv
import json
import os

import numpy as np
import pytest
from typer.testing import CliRunner

from har_tf.cli.main import app
from tests.bundles import LABELS, acted, run_without_tensorflow, write_bundle, write_csv

PREDICT = ["predict", "day.csv", "--model", "bundle"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_bundle(tmp_path / "bundle")
    write_csv("day.csv", acted(*LABELS))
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
        (["--events", "--per-window"], "not both"),
        (["--timezone", "Mars/Olympus"], "such as Europe/Berlin"),
        (["--not-worn-minutes", "-1"], "1 or more, or 0"),
    ],
)
def test_mistakes_are_explained(flags, message):
    assert message in str(run(*PREDICT, *flags).exception)


def test_several_files_make_one_table_and_each_note_is_told_once(command, folder):
    write_csv("=run.csv", acted("running"))
    status, out, err = command(*PREDICT, "=run.csv", "--out", "-", "--plot", "t.svg")
    assert status == 0 and out.startswith("start,end,label,confidence,file\n")
    rows = [(row["file"], row["label"]) for row in csv.DictReader(out.splitlines())]
    assert rows == [*(("day.csv", label) for label in LABELS), ("'=run.csv", "running")]
    assert err.count("Android's signs") == 1
    assert all(name in (folder / "t.svg").read_text() for name in ("day.csv", "=run.csv"))


def test_one_bad_file_does_not_cost_the_others_their_timelines(command, folder):
    write_csv("short.csv", acted("still", seconds=1))
    status, _, err = command("predict", "short.csv", *PREDICT[1:], "--out", "t.csv")
    assert status == 2 and "Left out short.csv" in err and "1 of the 2 files" in err
    assert (folder / "t.csv").read_text().count(",day.csv") == 3


def test_json_is_printed_and_written_but_never_under_a_csv_name(command, folder):
    _, out, _ = command(*PREDICT, "--json", "--out", "t.json")
    (answer,) = json.loads(out)["recordings"]
    assert (folder / "t.json").read_text() == out
    assert [span["label"] for span in answer["spans"]] == list(LABELS)
    assert sum(answer["seconds_per_label"].values()) == pytest.approx(30) and answer["start_time"] is None
    command(*PREDICT, "--json", "--out", "t.csv")
    assert (folder / "t.csv").read_text().startswith("start,end")


def test_csv_under_a_json_name_gets_a_notice(command, folder):
    assert "t.json holds CSV" in command(*PREDICT, "--out", "t.json")[2]
    assert (folder / "t.json").read_text().startswith("start,end")


def test_a_walk_two_days_later_keeps_its_place_and_its_date(command):
    first = 1709335800  # 2024-03-01 23:30 UTC, which is the next day in Berlin
    times = first + np.concatenate([np.arange(500) / 50, 2 * 86400 + np.arange(500) / 50])
    write_csv("day.csv", acted("walking", "running"), times)

    def starts(*flags):
        return [row["start"] for row in csv.DictReader(command(*PREDICT, "--out", "-", *flags)[1].splitlines())]

    assert starts() == ["0.000", "172800.000"]
    assert starts("--dates") == ["2024-03-01T23:30:00.000+00:00", "2024-03-03T23:30:00.000+00:00"]
    assert starts("--timezone", "Europe/Berlin") == ["2024-03-02T00:30:00.000+01:00", "2024-03-04T00:30:00.000+01:00"]
    days = command(*PREDICT, "--timezone", "Europe/Berlin")[1].partition("Time per day (Europe/Berlin)\n")[2]
    assert [line.split() for line in days.splitlines()] == [
        ["walking", "running"],
        ["2024-03-02", "10.0", "s", "-"],
        ["2024-03-04", "-", "10.0", "s"],
    ]


def test_dates_that_a_file_lacks_are_not_made_up(command):
    _, out, err = command(*PREDICT, "--dates", "--out", "-")
    assert out.splitlines()[1].startswith("0.000,") and "has no date" in err


def test_events_come_as_rows_and_counts_in_every_form(command, folder):
    write_bundle(folder / "bundle", hop=12, labels=["unknown", "wave", "punch"], gestures=["wave", "punch"])
    write_csv("day.csv", acted(*["still", "still", "walking", "still", "still"] * 2, seconds=2))
    _, out, err = command(*PREDICT, "--events", "--out", "-", "--plot", "t.png")
    assert out.startswith("time,label,confidence\n") and "Counts: wave 2, punch 0." in err
    assert [float(row["time"]) for row in csv.DictReader(out.splitlines())] == pytest.approx([5, 15], abs=0.3)
    assert json.loads(command(*PREDICT, "--events", "--json")[1])["recordings"][0]["counts"] == {"wave": 2, "punch": 0}
    assert command(*PREDICT, "--events")[1].split()[-5:] == ["Counts", "wave", "2", "punch", "0"]
    assert "--events gives a row" in command(*PREDICT)[2]
    assert "give --model" in command("predict", "day.csv", "--events")[2]


def test_a_code_page_without_the_labels_letters_loses_nothing(folder):
    write_bundle(folder / "bundle", labels=["покой", "ходьба", "бег"])
    windows = {"env": os.environ | {"PYTHONIOENCODING": "cp1252"}, "encoding": "utf-8", "check": True}
    assert r"\u0431\u0435\u0433" in run_without_tensorflow(*PREDICT, **windows).stdout
    assert ",бег," in run_without_tensorflow(*PREDICT, "--out", "-", **windows).stdout


def test_verify_passes_a_whole_bundle_and_gives_a_damaged_one_a_single_line(folder):
    assert "12 test windows give their stored answers" in run("verify", "bundle").stdout
    (folder / "bundle/model.tflite").write_bytes(b"")
    done = run_without_tensorflow("verify", "bundle")
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    assert "checksum" in done.stderr
