import numpy as np
import pytest
from scipy import stats
from sklearn import metrics

from har_tf.evaluation.metrics import Scores
from har_tf.evaluation.statistics import rank_sum_p, signed_rank_p

LABELS = ("a", "b", "c", "d", "e")


@pytest.mark.parametrize("seed", range(8))
def test_scores_are_scikit_learns(seed):
    rng = np.random.default_rng(seed)
    y = rng.choice([0, 1, 2, 4], 90, p=[0.5, 0.3, 0.15, 0.05])  # "d" is never true, but is sometimes answered
    answers = np.where(rng.random(90) < 0.6, y, rng.integers(0, 4, 90))
    subject = rng.choice(["2", "10", "ann"], 90)
    scores, present = Scores.of(answers[None], y, subject, LABELS), np.unique(y)

    expected = {
        "accuracy": metrics.accuracy_score(y, answers),
        "mean_iou": metrics.jaccard_score(y, answers, labels=present, average="macro"),
    }
    for kind in ("weighted", "macro"):
        values = metrics.precision_recall_fscore_support(y, answers, labels=present, average=kind, zero_division=0)
        expected |= dict(zip((f"{kind}_precision", f"{kind}_recall", f"{kind}_f1"), values, strict=False))
    assert scores.overall == pytest.approx(expected)
    iou = metrics.jaccard_score(y, answers, labels=present, average=None)
    assert [of["iou"] for of in scores.by_class.values()] == pytest.approx(iou)
    assert (scores.confusion == metrics.confusion_matrix(y, answers, labels=range(5))).all()
    assert list(scores.by_person) == ["2", "10", "ann"]
    assert scores.by_person["10"]["accuracy"] == pytest.approx((answers == y)[subject == "10"].mean())
    assert all(0 <= low <= scores.overall[name] <= high <= 1 for name, (low, high) in scores.intervals.items())


def test_interval_is_students_when_people_have_equal_counts():
    right = np.array([12, 14, 15, 17, 13])
    answers = np.concatenate([np.arange(20) >= count for count in right]).astype(int)
    scores = Scores.of(answers[None], np.zeros(100, int), np.repeat(list("12345"), 20), LABELS)
    assert scores.intervals["accuracy"] == pytest.approx(stats.ttest_1samp(right / 20, 0).confidence_interval())


@pytest.mark.parametrize("people", [["1"] * 4, [""] * 4, ["", "", "1", "2"]])
def test_no_interval_without_several_known_people(people):
    assert not Scores.of(np.array([[0, 1, 1, 0]]), np.array([0, 1, 0, 1]), np.array(people), LABELS).intervals


def test_several_classifiers_give_their_mean():
    scores = Scores.of(np.array([[0, 1, 0, 1], [0, 0, 0, 0]]), np.array([0, 1, 0, 1]), np.array(list("1122")), LABELS)
    assert scores.overall["accuracy"] == 0.75
    assert scores.by_class["b"] == {"windows": 2, "precision": 0.5, "recall": 0.5, "f1": 0.5, "iou": 0.5}


def test_rank_tests_against_counted_orderings():
    high, low = [0.91, 0.93, 0.95, 0.97, 0.99], [0.80, 0.81, 0.82, 0.83, 0.84]
    assert rank_sum_p(high, low) == pytest.approx(2 / 252)  # 2 of the C(10, 5) orderings are this extreme
    assert signed_rank_p(high, low) == pytest.approx(2 / 32)
    assert signed_rank_p(high, high) == rank_sum_p([1.0, 1.0], [1.0, 1.0]) == 1
