import csv
import json

import pytest

from tests.bundles import run_without_tensorflow
from tests.movements import curls, rest, squats, walk, write


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write("gym.csv", rest(4), curls(10), rest(25), squats(6), rest(4))
    write("walk.csv", rest(6), walk(50), rest(6))
    return tmp_path


def rows_of(text):
    return list(csv.DictReader(text.splitlines()))


def test_sets_become_a_summary_a_table_and_a_picture_without_tensorflow(folder):
    done = run_without_tensorflow("count", "gym.csv", "--out", "sets.csv", "--plot", "sets.svg")
    assert done.returncode == 0, done.stderr
    assert done.stdout.endswith("16 repetitions in 2 sets.\n")
    assert [(row["label"], row["count"]) for row in rows_of((folder / "sets.csv").read_text())] == [
        ("", "10"),
        ("", "6"),
    ]
    assert "2.  6 repetitions" in (folder / "sets.svg").read_text()


def test_json_has_each_repetitions_time(command, folder):
    status, out, _ = command("count", "gym.csv", "--json", "--out", "sets.json")
    found = json.loads(out)
    assert status == 0 and found == json.loads((folder / "sets.json").read_text())
    assert (found["total"], found["unit"], [len(each["times"]) for each in found["sets"]]) == (
        16,
        "repetition",
        [10, 6],
    )


def test_two_commands_lead_from_examples_to_named_sets(command, folder):
    for label, movement in {"curl": curls(10, seed=5), "squat": squats(9, seed=5)}.items():
        (folder / "lifts" / label).mkdir(parents=True)
        write(folder / "lifts" / label / "1.csv", movement)
    assert command("teach", "lifts", "--out", "model")[0] == 0
    status, out, _ = command("count", "gym.csv", "--model", "model")
    assert status == 0 and out.endswith("16 repetitions in 2 sets: curl 10, squat 6.\n")


def test_steps_come_with_their_cadence(command):
    (row,) = rows_of(command("count", "walk.csv", "--steps", "--out", "-")[1])
    assert (row["label"], int(row["count"]), float(row["cadence"])) == (
        "walking",
        pytest.approx(50, abs=1),
        pytest.approx(110, abs=2),
    )


def test_no_repetition_is_a_count_of_zero(command, folder):
    write("rest.csv", rest(20))
    assert command("count", "rest.csv", "--out", "none.csv", "--plot", "none.png")[:2] == (0, "0 repetitions.\n")
    assert (folder / "none.csv").read_text() == "start,end,label,confidence,count,cadence\n"


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--out", "walk.csv"], "--force"),
        (["--out", "gym.csv", "--force"], "must be different files"),
        (["--plot", "sets.doc"], ".png, .svg or .pdf"),
        (["--model", "acc-gyro"], "gyroscope"),
    ],
)
def test_mistakes_get_one_line(command, flags, message):
    status, out, err = command("count", "gym.csv", *flags)
    assert (status, out, err.count("\n")) == (2, "", 1) and message in err


def test_predict_adds_steps_to_its_rows_and_json(command):
    rows = rows_of(command("predict", "walk.csv", "--steps", "--out", "-")[1])
    steps = [int(row["steps"]) for row in rows]
    assert steps == [0, pytest.approx(50, abs=1), 0]
    (found,) = json.loads(command("predict", "walk.csv", "--steps", "--json")[1])["recordings"]
    assert (found["steps"], found["steps_per_day"]) == (steps[1], {"day 1": steps[1]})


def test_predict_summarises_each_file_and_day(command, folder):
    write("table.csv", rest(90))
    flags = "--not-worn-minutes", "1", "--summary", "days.csv", "--out", "timelines.csv"
    status, out, _ = command("predict", "walk.csv", "table.csv", *flags)
    walked, unworn = rows_of((folder / "days.csv").read_text())
    assert status == 0 and "Minutes by file and day" in out
    assert (walked["file"], walked["day"], int(walked["steps"])) == ("walk.csv", "day 1", pytest.approx(50, abs=1))
    # A window that only overlaps the walk may be called walking, which moves each end by up to half a window.
    assert float(walked["walking_minutes"]) == pytest.approx(50 / 110, abs=3.84 / 60)
    assert float(walked["worn_minutes"]) == pytest.approx(50 / 110 + 0.2, abs=0.002)
    assert (unworn["steps"], unworn["worn_minutes"], unworn["not_worn_minutes"]) == ("0", "0.000", "1.500")
    assert (folder / "timelines.csv").read_text().startswith("start,end,label,confidence,file\n")
