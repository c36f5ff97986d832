import json
import re
from dataclasses import replace

import numpy as np
import pytest

from har_tf.evaluation.comparison import Comparison
from har_tf.evaluation.evaluation import Evaluation, Protocol
from har_tf.evaluation.report import write_report

HOSTILE = "<script>$\\bad{$"


def answering(wrong_by_person, members=1, people="123456", **protocol):
    """Ten windows a person, of which the first few are answered wrongly."""
    y = np.tile([0, 1], 5 * len(people))
    wrong = np.concatenate([np.arange(10) < count for count in wrong_by_person])
    probabilities = np.tile(0.1 + 0.8 * np.eye(2)[y ^ wrong], (members, 1, 1))
    about = Protocol(**{"data": "toy", "split": "official", "part": "test", **protocol})
    return Evaluation("net", about, ("walk", HOSTILE), y, np.repeat(list(people), 10), probabilities, (0, 1)[:members])


def test_ensemble_averages_probabilities_not_votes():
    members = np.array([[[0.4, 0.6]], [[0.4, 0.6]], [[1.0, 0.0]]])
    evaluation = Evaluation("net", Protocol("toy", "", "all"), ("a", "b"), np.array([0]), np.array([""]), members)
    assert evaluation.accuracy == 1
    assert evaluation.to_json()["member_spread"]["accuracy"]["mean"] == pytest.approx(1 / 3)


def test_scores_come_with_their_split_flags_and_published_figures():
    published = {"source": "A paper", "accuracy": 0.9725, "by_person": {"2": 0.9801}}
    evaluation = replace(answering([0, 1, 2, 3, 4, 5], leaky=True, partial=True), published=published)
    text = evaluation.summary()
    assert text.startswith("net on toy (partial copy), test part, split official (leaky)")
    assert re.search(r"accuracy +75.00% +55.37% to 94.63% +97.25%", text)
    assert re.search(r"\n2 +10 +90.00% +98.01%", text)
    assert json.loads(json.dumps(evaluation.to_json(), allow_nan=False))["leaky"] is True


def test_folds_are_pooled_and_kept_apart():
    folds = {"a": answering([0, 2], people="12"), "b": answering([7], people="3")}
    pooled = Evaluation.pooled(folds, "kfold:2")
    assert pooled.accuracy == pytest.approx(21 / 30)
    assert [scores["accuracy"] for scores in pooled.by_fold().values()] == pytest.approx([0.9, 0.3])
    assert "2 folds: mean 60.00%" in pooled.summary()


def test_comparison_pairs_people_and_says_when_it_cannot():
    runs = {
        "base": answering([1, 2, 3, 4, 5, 6], members=2),
        "better": answering([0] * 6, members=2),
        "strangers": answering([0, 0], people="78"),
        "elsewhere": answering([0] * 6, data="other"),
    }
    _, better, strangers, elsewhere = (run["against_first"] for run in Comparison(runs).to_json()["runs"])
    assert better["difference"] == pytest.approx(0.35)
    assert better["paired"] == {"over": "people", "pairs": 6, "ahead": 6, "p": pytest.approx(2 / 64)}
    assert better["rank_sum"]["over"] == "seeds"
    assert strangers["paired"] is elsewhere["paired"] is None
    assert "elsewhere on other, test part" in Comparison(runs).summary()


def test_report_is_self_contained_and_keeps_labels_as_text(tmp_path):
    evaluation = answering([0, 1, 2, 0, 0, 0], members=2)
    history = [{"loss": 1.0, "accuracy": 0.5}, {"loss": 0.5, "accuracy": 0.8}]
    curve = {"title": "Threshold", "x_label": "t", "y_label": "accuracy", "x": [0, 1], "series": {"v": [0.5, 0.6]}}
    records = [{"stages": {"gaf": {"history": history}}, "curves": [curve]}] * 2
    features = np.random.default_rng(0).normal(size=(60, 4))
    write_report(tmp_path / "report.html", evaluation, records, features)
    page = (tmp_path / "report.html").read_text()
    titles = re.findall(r'<img alt="([^"]+)"[^>]* src="data:image/png', page)
    assert [title.split()[0] for title in titles] == ["Confusion", "Confidence", "t-SNE", "Learning", "Threshold"]
    assert "<script" not in page and "&lt;script&gt;" in page
    assert "http" not in re.sub(r"base64,[^\"]+", "", page)
