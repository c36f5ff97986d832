"""Recording, keeping and saving takes."""

import numpy as np
import pandas as pd
import pytest

from har_tf import recordings
from tests.bundles import ACC_GYRO, motion
from tests.device.web.phone import IPHONE, NEVER_SILENT, RECORD, moving

pytestmark = pytest.mark.slow

TAKES = "#take-groups li:has(b) > div"
REFUSE = "IDBFactory.prototype.open = () => { throw new DOMException('', 'SecurityError') }"
# A take in format 1, which every later release must show, and one from a release yet to come.
STORE = """new Promise((resolve) => indexedDB.open("har-tf").onsuccess = ({target: {result: database}}) => {
  const rows = Float64Array.from({length: 4 * 501}, (_, at) => [at / 200, 0, 1, 9.75][at % 4]);
  const takes = database.transaction("takes", "readwrite").objectStore("takes");
  takes.put({id: "a", format: 1, created: 1.7e12, label: "row", person: "ann", gesture: false, interrupted: false,
             channels: ["acc_x", "acc_y", "acc_z"], rows, seconds: 10});
  takes.put({id: "b", format: 99}).transaction.oncomplete = () => resolve();
})"""


def labels_in(path):
    return pd.read_csv(path).label.unique().tolist()


def test_saved_takes_are_training_data_and_no_two_files_share_one(visit, tmp_path):
    phone = visit(user_agent=IPHONE)
    folder = tmp_path / "takes"
    for label, vigour in (("still", 0), ('walk, "fast"', 2.5), ("run", 7)):
        phone.record(label, *moving(20.1, vigour))
        phone.expect("#record-message", f"Kept 20 s of “{label}”")
        if label != "still":
            phone.go("Takes")
            saved = phone.download("as CSV", folder)
    assert phone.page.is_disabled("#save")
    assert phone.page.evaluate("buzzes") == [[80], [200, 100, 200]] * 3

    assert saved.read_text().startswith(f"time_s,{','.join(ACC_GYRO)},label,subject\n")
    takes = [(r, segment) for r in recordings.read_labelled(folder) for segment in r.segments]
    takes.sort(key=lambda take: take[0].name == saved.stem)  # names from one second sort by their random letters
    assert [r.labels[s.label_ids[0]] for r, s in takes] == ["still", 'walk, "fast"', "run"]
    assert labels_in(saved) == ["run"]
    assert {r.subject for r, _ in takes} == {phone.page.input_value("#subject")} != {""}
    assert [len(s.values) / r.rate_hz for r, s in takes] == pytest.approx([20, 20, 20], abs=0.1)
    first = [motion(105 + (late + np.arange(30)) / 60, 2.5) for late in (1, 2)]  # the countdown ends within a sample
    assert min(np.abs(takes[1][1].values[:30] - each).max() for each in first) < 0.05

    again = phone.download("Download again", tmp_path)  # as after a download that failed
    assert (again.name, again.read_bytes()) == (saved.name, saved.read_bytes())


def test_a_take_is_relabelled_removed_and_restored_across_reloads(visit, tmp_path):
    phone = visit()
    phone.record("sqaut", *moving(20.1))
    phone.record("lunge", *moving(20.1))
    phone.go("Takes")
    phone.download("Save 2 new takes", tmp_path)
    phone.tap("Relabel: sqaut")
    phone.page.fill("#new-label", "=1+1")
    phone.tap("Change")
    phone.expect("#editor-message", "formula")
    phone.page.fill("#new-label", "squat")
    assert phone.texts("#editor-message") == [""]
    phone.page.fill("#new-subject", "Zoë")
    phone.tap("Change")
    phone.tap("Remove: lunge")
    assert len(phone.stored("takes")) == 2

    phone.open().go("Takes")
    assert phone.texts(TAKES)[0].startswith("squat|20 s · Zoë")
    assert phone.page.get_by_text("changed since you saved").is_visible()
    assert labels_in(phone.download("Download again", tmp_path)) == ["squat"]
    phone.tap("Restore: lunge")
    assert labels_in(phone.download("Save 1 new take", tmp_path)) == ["lunge"]
    phone.tap("Remove: lunge")
    phone.page.on("dialog", lambda dialog: dialog.accept())
    phone.tap("Delete: lunge")
    assert [(take["label"], take["format"]) for take in phone.stored("takes")] == [("squat", 1)]


def test_a_screen_lock_or_a_closed_tab_leaves_an_interrupted_take_of_its_true_length(visit):
    phone = visit(script=NEVER_SILENT)
    before, after = moving(2), moving(2, start=407)
    phone.record("locked", *map(np.concatenate, zip(before, after, strict=True)))
    phone.expect("#record-message", "interrupted")
    phone.expect("#record-message", "Kept 2 s of “locked”. That is shorter than a window")
    phone.record("closed", *moving(8.5))
    phone.expect("#timer", "0:08")
    phone.stored("takes")
    phone.page.close()

    phone.open().go("Takes")
    closed, locked = (text.split("|") for text in phone.texts(TAKES))
    assert (closed[0], round(float(closed[1].split()[0])), closed[3:]) == ("closed", 8, ["Interrupted"])
    assert (locked[1][:3], locked[3:]) == ("2 s", ["Interrupted", "Shorter than a window"])


def test_stopping_by_hand_drops_the_handling_and_no_sensors_record_nothing(visit):
    phone = visit()
    phone.go("Teach")
    phone.tap(RECORD)
    phone.expect("#record-message", "Name the movement first")
    phone.page.fill("#label", "wave")
    phone.tap(RECORD)
    phone.expect("#record-message", "No motion sensors answered")
    phone.page.evaluate(NEVER_SILENT)
    for seconds, message in ((2, "Nothing was kept"), (9, "Kept 6 s")):
        phone.record("wave", *moving(seconds))
        phone.tap("Stop")
        phone.expect("#record-message", message)
    assert [round(take["seconds"]) for take in phone.stored("takes")] == [6]


def test_refused_storage_is_said_and_the_take_can_still_be_saved(visit, tmp_path):
    phone = visit(script=REFUSE)
    phone.expect("#storage", "refuses to store")
    phone.record("wave", *moving(20.1))
    phone.go("Takes")
    assert phone.texts(TAKES)[0].endswith("Not stored on this phone")
    assert labels_in(phone.download("Save 1 new take", tmp_path)) == ["wave"]


def test_full_storage_is_said_until_there_is_room(visit):
    phone = visit(ready=False)
    devtools = phone.context.new_cdp_session(phone.page)
    origin = phone.address.removesuffix("/site/")
    devtools.send("Storage.overrideQuotaForOrigin", {"origin": origin, "quotaSize": 1})
    phone.record("wave", *moving(20.1))
    phone.expect("#storage", "Storage is full")
    assert not phone.stored("takes")
    devtools.send("Storage.overrideQuotaForOrigin", {"origin": origin})
    phone.record("row", *moving(20.1))
    phone.page.locator("#storage").wait_for(state="hidden")
    assert sorted(take["label"] for take in phone.stored("takes")) == ["row", "wave"]


def test_format_1_opens_and_a_newer_format_is_left_alone(visit, tmp_path):
    phone = visit()
    phone.page.evaluate(STORE)
    phone.open().go("Takes")
    phone.expect("#storage", "newer version")
    table = pd.read_csv(phone.download("Save 1 new take", tmp_path))
    assert table.iloc[-1].tolist() == [10, 0, 1, 9.75, "row", "ann"]
    assert [take["format"] for take in phone.stored("takes")] == [1, 99]
    assert phone.page.input_value("#subject") == "ann"
