import json
from dataclasses import replace

import numpy as np
import pytest

from har_tf import Bundle, InputError, Run, Windows, cross_validate, export_bundle, train
from tests.bundles import write_bundle
from tests.helpers import toy_windows

TOY = toy_windows(72, 32, people=4)
# A fifth of the labels are wrong, so that people and models differ.
WINDOWS = replace(TOY, y=np.where(np.random.default_rng(0).random(72) < 0.2, 0, TOY.y))
MODELS = {"Bayes": "naive-bayes", "a small/forest": "random-forest"}
HOW = {"options": {"a small/forest": {"trees": 3}}, "jobs": 1}


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    return tmp_path_factory.mktemp("bench")


@pytest.fixture(scope="module")
def result(out):
    return cross_validate(MODELS, WINDOWS, out, **HOW)


def test_each_person_is_scored_by_a_model_that_never_met_them(result, out):
    assert list(result.table().index) == list(MODELS) and len(result.scores) == 8
    scores = result.scores.set_index(["model", "person"])["accuracy"]
    for fold, person in enumerate("1234"):
        bayes, forest = (Run(out / name / f"fold-{fold}") for name in ("Bayes", "a-small-forest"))
        assert bayes.split.train.tolist() == forest.split.train.tolist()
        assert set(forest.part("test").subject) == {person} and person not in forest.part("train").subject
        answers = forest.classifier(0).outputs(forest.part("test").x).probabilities.argmax(axis=1)
        assert scores["a small/forest", person] == pytest.approx(np.mean(answers == forest.part("test").y))
    assert scores.nunique() > 2


def test_the_same_call_trains_only_what_is_missing(result, out):
    lost, *kept = sorted(out.rglob("member.json"))
    lost.unlink()
    times = [path.stat().st_mtime_ns for path in kept]
    assert cross_validate(MODELS, WINDOWS, out, epochs=5, **HOW).table().equals(result.table())
    assert lost.exists() and [path.stat().st_mtime_ns for path in kept] == times


def test_the_command_gives_the_same_and_replaces_nothing_unasked(result, out, command, tmp_path):
    assert json.loads(command("compare", out, "--json")[1]) == result.to_json()
    status, text, _ = command("compare", out / "Bayes", out / "a-small-forest", "--json", "--out", tmp_path)
    assert [run["mean"] for run in json.loads(text)["runs"]] == result.table()["mean"].tolist()
    assert status == 0 and (tmp_path / "comparison.tex").exists()
    status, _, error = command("compare", out, "--out", tmp_path)
    assert status == 2 and "--force" in error


def test_the_command_takes_bundles(command, tmp_path):
    bundle = Bundle.open(write_bundle(tmp_path / "bundle"))
    toy = toy_windows(72, bundle.window, classes=len(bundle.labels), people=4)
    windows = replace(toy, labels=bundle.labels)
    run = train("naive-bayes", windows, tmp_path / "run", split="test=1,2")
    np.savez(
        tmp_path / "new.npz", x=toy.x + 1, y=np.array(bundle.labels)[toy.y], subject=np.char.add("new", toy.subject)
    )
    new_data = ["--data", tmp_path / "new.npz", "--columns", "acc,gyro"]
    for flags, people in (([], 2), (new_data, 4)):
        runs = json.loads(command("compare", run.folder, bundle.path, "--json", *flags)[1])["runs"]
        assert "int8" in runs[1]["model"] and runs[1]["against_first"]["paired"]["pairs"] == people
    status, _, error = command("compare", bundle.path, bundle.path)
    assert status == 2 and "--data" in error


@pytest.mark.slow
def test_a_bundle_finds_its_test_windows_where_people_are_not_named(command, tmp_path):
    windows = Windows.from_arrays(TOY.x, TOY.y, rate_hz=50)
    run = train("compact", windows, tmp_path / "run", epochs=10, options={"widths": [8, 8], "batch_size": 4}, jobs=1)
    bundle = export_bundle(run, tmp_path / "bundle", accept_loss=True)
    runs = json.loads(command("compare", run.folder, bundle.path, "--json")[1])["runs"]
    assert [(each["split"], each["part"]) for each in runs] == [("time", "test")] * 2


@pytest.mark.slow
def test_your_own_function_is_compared_under_its_name(tmp_path, command):
    import keras

    def linear(train):
        scaled = keras.layers.Normalization(mean=train.x.mean(), variance=train.x.var(), axis=None)
        return keras.Sequential([scaled, keras.layers.Flatten(), keras.layers.Dense(3, activation="softmax")])

    result = cross_validate([linear, "naive-bayes"], WINDOWS, tmp_path, "kfold:2", epochs=2, jobs=2)
    assert list(result.table().index) == ["linear", "naive-bayes"]
    assert json.loads(command("compare", tmp_path, "--json")[1]) == result.to_json()


def test_a_split_with_no_test_part_is_scored_on_validation(tmp_path):
    result = cross_validate("naive-bayes", WINDOWS, tmp_path, "validation=1,2")
    assert "validation part" in result.summary() and result.scores["person"].tolist() == ["1", "2"]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"models": []}, "no model"),
        ({"models": ["svm", "svm"]}, "share the name svm"),
        ({"models": ["naive-bayes", "smv"]}, "no model 'smv'"),
        ({"windows": WINDOWS.x}, "from_arrays"),
        ({"windows": Windows.from_arrays(TOY.x, TOY.y, rate_hz=50)}, "for arrays, with subject"),
        ({"options": {"trees": 3}}, "keys are the models' names: naive-bayes"),
        ({"metric": "auc"}, "choose among accuracy"),
        ({"split": "people:100/0/0"}, "holds nothing out"),
    ],
)
def test_mistakes_are_refused_before_anything_is_written(tmp_path, changes, message):
    with pytest.raises(InputError, match=message):
        cross_validate(**{"models": ["naive-bayes"], "windows": WINDOWS, "out": tmp_path, **changes})
    assert not list(tmp_path.iterdir())


def test_other_results_in_the_folder_are_kept(result, out, tmp_path):
    with pytest.raises(InputError, match="another split"):
        cross_validate(MODELS, WINDOWS, out, "kfold:2")
    (tmp_path / "scores.csv").write_text("mine")
    with pytest.raises(InputError, match=r"scores\.csv exists"):
        cross_validate(MODELS, WINDOWS, tmp_path)


def test_train_points_here_for_many_folds(tmp_path):
    with pytest.raises(InputError, match=r"har_tf\.cross_validate"):
        train("naive-bayes", WINDOWS, tmp_path, split="loso")
