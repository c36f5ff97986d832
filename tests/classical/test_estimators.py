import numpy as np
import pytest
from sklearn.datasets import make_blobs
from sklearn.ensemble import RandomForestClassifier
from sklearn.naive_bayes import GaussianNB
from sklearn.svm import SVC

from har_tf.classical.estimators import Forest, NaiveBayes, Scaling, Svm, margins
from har_tf.classical.svm_search import fit_svm
from har_tf.errors import InputError
from tests.helpers import toy_windows


def blobs(classes):
    x, y = make_blobs(200, 5, centers=classes, cluster_std=6, random_state=0)
    return x[:150], y[:150], x[150:]


def reloaded(estimator, folder):
    estimator.save(folder / "estimator.npz")
    return type(estimator).load(folder / "estimator.npz")


@pytest.mark.parametrize("classes", [2, 4])
@pytest.mark.parametrize("gamma", [0.0, 0.01])
def test_svm_decides_as_scikit_learn_does(classes, gamma, tmp_path):
    x, y, new = blobs(classes)
    ours = reloaded(Svm.fit(x, y, 0.5, gamma), tmp_path)
    theirs = SVC(C=0.5, kernel="rbf" if gamma else "linear", gamma=0.01, decision_function_shape="ovo").fit(x, y)
    expected = theirs.decision_function(new)
    assert ours.decisions(new) == pytest.approx(-expected[:, None] if classes == 2 else expected, abs=1e-6)
    unbeaten = margins(ours.decisions(new), classes).max(axis=1) > 0
    assert unbeaten.mean() > 0.9
    assert (ours.probabilities(new, classes).argmax(axis=1) == theirs.predict(new))[unbeaten].all()


def test_forest_and_naive_bayes_match_scikit_learn_and_skip_absent_classes(tmp_path):
    x, y, new = blobs(3)
    for ours, theirs in (
        (Forest.fit(x, 2 * y, 10, 1), RandomForestClassifier(10, random_state=1)),
        (NaiveBayes.fit(x, 2 * y), GaussianNB()),
    ):
        probabilities = reloaded(ours, tmp_path).probabilities(new, 5)
        assert probabilities[:, ::2] == pytest.approx(theirs.fit(x, y).predict_proba(new), abs=1e-6)
        assert not probabilities[:, 1::2].any()


@pytest.mark.parametrize("people", [1, 6])
def test_the_search_rejects_a_kernel_that_only_memorises(people):
    train = toy_windows(90, people=people)
    x = train.y[:, None] + np.random.default_rng(0).normal(0, 0.2, (90, 4))
    assert fit_svm(x, train, [1.0], [1e5, 1.0])[1]["gamma"] == 1.0


def test_scaling_spans_the_training_range_and_ignores_constants():
    x = np.array([[1.0, 5.0], [3.0, 5.0]])
    assert Scaling.fit(x)(x).tolist() == [[-1, 0], [1, 0]]


def test_a_pickle_is_refused(tmp_path):
    np.savez(tmp_path / "scaling.npz", centre=np.array([{}]), gain=np.ones(1))
    with pytest.raises(InputError, match="restore the file"):
        Scaling.load(tmp_path / "scaling.npz")
