import copy
import gc

import numpy as np
import pytest
from sklearn.base import clone
from sklearn.model_selection import GridSearchCV, GroupKFold, cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer
from sklearn.utils.estimator_checks import parametrize_with_checks

from har_tf import Classifier, InputError
from tests.helpers import toy_windows

TOY = toy_windows(72, 32, people=4)


@pytest.mark.slow
def test_a_network_learns_and_its_copy_outlives_it():
    y = np.array([10, -1, 2])[TOY.y]
    options = {"widths": [8, 8], "batch_size": 8}
    classifier = Classifier(model="compact", rate_hz=50, epochs=15, options=options).fit(TOY.x, y)
    assert classifier.classes_.tolist() == [-1, 2, 10] and classifier.score(TOY.x, y) > 0.9
    probabilities, twin, folder = classifier.predict_proba(TOY.x), copy.deepcopy(classifier), classifier.run_.folder
    del classifier
    gc.collect()
    assert not folder.exists()
    np.testing.assert_allclose(twin.predict_proba(TOY.x), probabilities, atol=1e-6)


def test_pipelines_searches_and_grouped_folds_work():
    y = np.array(["10", "9", "100"])[TOY.y]  # as text, these sort otherwise than as numbers
    classifier = Classifier("naive-bayes")
    pipeline = make_pipeline(FunctionTransformer(lambda x: x[..., :1]), clone(classifier))
    assert cross_val_score(pipeline, TOY.x, y, groups=TOY.subject, cv=GroupKFold(2)).min() > 0.9
    search = GridSearchCV(pipeline, {"classifier__runs": np.arange(1, 3)}, cv=GroupKFold(2), error_score="raise")
    assert search.fit(TOY.x, y, groups=TOY.subject).predict(TOY.x).tolist() == y.tolist()


def test_channels_that_the_model_does_not_take_are_dropped_in_predicting_too():
    classifier = Classifier("naive-bayes", channels=["mag", "gyro"]).fit(TOY.x, TOY.y)
    assert classifier.score(TOY.x * [0, 0, 0, 1, 1, 1], TOY.y) == 1
    with pytest.raises(InputError, match=r"give \(32, 6\)"):
        classifier.predict(TOY.x[:, :16])


class OnRows(Classifier):
    """scikit-learn's checks bring only tables, so each row becomes a window that holds its values level."""

    def fit(self, X, y):
        return super().fit(as_windows(X), y)

    def predict_proba(self, X):
        return super().predict_proba(as_windows(X))

    def __sklearn_tags__(self):
        tags = super().__sklearn_tags__()
        tags.input_tags.two_d_array = True
        return tags


def as_windows(rows):
    rows = np.asarray(rows)
    return np.repeat(rows[:, None], 32, axis=1) if rows.ndim == 2 else rows


ONLY_FOR_TABLES = {
    **dict.fromkeys(("check_n_features_in", "check_n_features_in_after_fitting"), "a window has no features"),
    **{f"check_estimator_sparse_{kind}": "a sparse array is a table" for kind in ("tag", "array", "matrix")},
    **dict.fromkeys(
        ("check_dtype_object", "check_estimators_empty_data_messages", "check_fit2d_predict1d"),
        "it is refused, but not in the words that scikit-learn has for tables",
    ),
}


@pytest.mark.slow
@parametrize_with_checks(
    [OnRows("random-forest", options={"trees": 10})], expected_failed_checks=lambda _: ONLY_FOR_TABLES
)
def test_scikit_learns_checks(estimator, check):
    check(estimator)
