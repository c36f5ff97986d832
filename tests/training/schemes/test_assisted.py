import numpy as np
import pytest

from har_tf.classical import anguita
from har_tf.classical.feature_selection import importances
from har_tf.training.schemes import assisted, classical
from har_tf.training.train import train
from tests.helpers import toy_windows

PAIRS = [(0, 1), (0, 2), (1, 2)]


def test_equation_4_by_hand():
    # Sample variances of 1/3 and 1/12.
    assert assisted.equation_4(np.array([[1, 0, 0], [0.5, 0.5, 0]])) == pytest.approx((3 + 12) / 2)


@pytest.mark.parametrize(
    ("probabilities", "decisions", "threshold", "expected"),
    [
        ([0.9, 0.06, 0.04], [-1, -1, -1], 10, [0.9, 0.06, 0.04]),  # sure, so the SVMs have no say
        ([0.6, 0.39, 0.01], [1, -1, -1], 10, [0.6, 0.39, 0.01]),  # the favourite wins, and the third is too unlikely
        ([0.6, 0.39, 0.01], [-1, -1, -1], 10, [0.39, 0.6, 0.01]),
        ([0.6, 0.35, 0.05], [-1, 1, -1], 10, [0.05, 0.35, 0.6]),  # the third meets the new leader, not the favourite
        ([0.05, 0.35, 0.6], [-1, 1, 1], 10, [0.05, 0.6, 0.35]),
    ],
)
def test_challenges_by_hand(probabilities, decisions, threshold, expected):
    assert assisted.settled(np.array([probabilities]), np.array([decisions]), PAIRS, threshold).tolist() == [expected]


def test_the_svms_mend_an_untrained_network_and_see_only_unsure_windows(tmp_path, monkeypatch):
    run = train("dcnn-plus", toy_windows(90, 32), tmp_path, epochs=1, options={"learning_rate": 1e-9})
    classifier, test = run.classifier(0), run.part("test")
    accuracy, cost = (curve["series"]["validation"] for curve in run.record(0)["curves"])
    assert accuracy[0] < 70 < 95 < accuracy[-1]
    assert cost == sorted(cost)

    seen, features = [], classical.FeatureClassifier.features
    monkeypatch.setattr(
        classical.FeatureClassifier, "features", lambda self, x: seen.append(len(x)) or features(self, x)
    )
    own = np.sort(classifier.network(test.x), axis=1)
    classifier.threshold = np.mean(np.sort(own[:, -1] / own[:, -2])[4:6])
    classifier.outputs(test.x)
    assert seen == [5]


def test_importance_finds_the_telling_features_even_when_they_are_copies():
    x = np.random.default_rng(0).normal(size=(400, 12))
    x[:, 7] = x[:, 2]
    found = importances(x, 3 * (x[:, 2] > 0), trees=20, seed=0)
    assert found[[2, 7]].min() > 5 * np.delete(found, [2, 7]).max()


def test_chosen_features_are_the_same_columns_and_skip_the_other_work(monkeypatch):
    windows = toy_windows(6)
    names, every = anguita.names(windows.channels), anguita.features(windows.x, windows.channels, 50)
    only = ["fBodyGyro-kurtosis()-Y", "tGravityAcc-min()-X", "tBodyAcc-correlation()-X,Z"]
    monkeypatch.setattr(anguita, "burg", None)
    chosen = anguita.features(windows.x, windows.channels, 50, only)
    np.testing.assert_array_equal(chosen, every[:, [names.index(name) for name in only]])
