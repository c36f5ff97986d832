import json
from dataclasses import replace

import numpy as np
import pytest

from har_tf.data.windows import Origin
from har_tf.errors import InputError
from har_tf.evaluation.scoring import evaluate, report_validation
from har_tf.training.train import train
from tests.helpers import toy_windows

TINY = {"epochs": 2, "jobs": 1, "options": {"filters": [8, 16, 16], "batch_size": 4, "dropout": 0, "keep": "last"}}


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """Toy signals under UCI HAR's name and people, so that the shipped recipe matches."""
    windows = replace(toy_windows(people=30), origin=Origin("uci-har", public=True))
    return train("perceptionnet", windows, tmp_path_factory.mktemp("run"), split="official", runs=2, **TINY)


def test_validation_report_leaves_the_test_people_alone(run):
    evaluation = report_validation(run)
    assert list(evaluation.scores.by_person) == ["27", "29", "30"] and not evaluation.published
    assert evaluation.members[0]["accuracy"] == pytest.approx(run.record(0)["history"][-1]["validation_accuracy"])
    assert json.loads((run.folder / "validation.json").read_text())["part"] == "validation"
    assert not list(run.folder.rglob("test.json")) and not list(run.folder.rglob("test.npz"))


def test_evaluate_scores_the_test_people_beside_the_paper(run, command):
    status, out, _ = command("evaluate", run.folder, "--json")
    scores, test = json.loads(out), run.part("test")
    answers = np.mean([run.classifier(member).network(test.x) for member in range(2)], axis=0).argmax(axis=1)
    assert status == 0 and scores == json.loads((run.folder / "test.json").read_text())
    assert scores["accuracy"] == pytest.approx((answers == test.y).mean()) and len(set(answers)) > 1
    page = (run.folder / "report.html").read_text()
    assert all(text in page for text in ("97.25%", "90.95%", "t-SNE", "Learning curves", "split official"))
    assert evaluate(run, run.windows).accuracy == pytest.approx(scores["accuracy"])

    status, out, _ = command("compare", run.folder, run.folder / ".." / run.folder.name)
    assert status == 0 and "test part" in out and "+0.00 points. Ahead on 0 of 9 people" in out


def test_keras_model_is_scored_on_the_windows_given(run):
    model, test = run.classifier(0).network, run.part("test")
    assert evaluate(model, test).accuracy == pytest.approx((np.argmax(model(test.x), axis=1) == test.y).mean())
    with pytest.raises(InputError, match="select its channels"):
        evaluate(model, test.select(["acc"]))
    with pytest.raises(InputError, match="scored on Windows"):
        evaluate(model)


def test_a_split_with_nothing_held_out_says_so(tmp_path):
    run = train("perceptionnet", toy_windows(), tmp_path, split="people:100/0/0", runs=1, **TINY)
    evaluation = report_validation(run)
    assert evaluation.accuracy is None and "no validation part" in evaluation.summary()
    assert 'alt="Learning curves"' in (tmp_path / "report.html").read_text()
    with pytest.raises(InputError, match="has no test part"):
        evaluate(run)


def test_other_things_are_refused(tmp_path, command):
    for source, message in ((tmp_path, "neither a run nor a bundle"), (tmp_path / "absent", "does not exist")):
        status, _, errors = command("evaluate", source)
        assert status == 2 and message in errors and errors.count("\n") == 1


def test_an_evaluation_and_its_run_show_themselves_briefly(run, tmp_path):
    scored = evaluate(run, run.windows, published={"source": "<b>Mine</b>", "accuracy": 0.5})
    frame = scored.to_frame()
    assert (frame.label == frame.predicted).mean() == pytest.approx(scored.accuracy)
    assert "50.00%" in scored._repr_html_() and "&lt;b&gt;Mine" in scored._repr_html_()
    assert f"{scored.accuracy:.2%}" in repr(scored) and len(repr(scored)) < 200
    assert "2 of 2 members trained" in repr(run) and "official" in run._repr_html_()
    assert scored.plot(tmp_path / "confusion.png").axes and (tmp_path / "confusion.png").exists()
