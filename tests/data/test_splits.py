from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from har_tf.data import splits
from har_tf.data.windows import Origin
from har_tf.errors import InputError
from tests.helpers import toy_windows

UCI_LIKE = replace(toy_windows(360, 8, people=30), origin=Origin("uci-har", public=True))


def people(windows, split):
    return [set(windows.subject[rows].tolist()) for rows in (split.train, split.validation, split.test)]


def nameless(windows):
    return replace(windows, subject=np.full(len(windows), ""))


def test_the_official_split_has_the_papers_people():
    train, validation, test = people(UCI_LIKE, splits.make(UCI_LIKE))
    assert (len(train), validation) == (18, {"27", "29", "30"})
    assert test == {"2", "4", "9", "10", "12", "13", "18", "20", "24"}
    everyone = splits.make(UCI_LIKE, "default+all")
    assert (everyone.name, people(UCI_LIKE, everyone)) == ("official+all", [train | validation, set(), test])


def test_a_users_own_data_keeps_its_validation_people():
    assert len(splits.make(toy_windows(), "default+all").validation)


@pytest.mark.parametrize("name", ["loso", "kfold:4", "random-kfold:5"])
def test_folds_test_every_window_once(name):
    folds = [splits.make(UCI_LIKE, fold) for fold in splits.folds(UCI_LIKE, name)]
    assert sorted(np.concatenate([fold.test for fold in folds])) == list(range(360))
    assert {fold.leaky for fold in folds} == {name.startswith("random")}
    assert all(len(fold.validation) for fold in folds)


def test_folds_for_choosing_never_touch_the_test_people():
    folds = [splits.make(UCI_LIKE, fold) for fold in splits.folds(UCI_LIKE, "cv:3")]
    training = splits.make(UCI_LIKE, "official+all").train.tolist()
    assert sorted(np.concatenate([fold.validation for fold in folds])) == training
    assert all(sorted([*fold.train, *fold.validation]) == training and not len(fold.test) for fold in folds)


def test_by_person_nobody_is_in_two_parts_and_every_class_is_trained_on():
    rng = np.random.default_rng(0)
    for _ in range(40):
        windows = toy_windows(240, 2, classes=4, people=int(rng.integers(2, 12)))
        windows = windows.take((windows.y != 3) | (windows.subject == "1") | (rng.random() < 0.5))
        split = splits.make(windows, seed=int(rng.integers(99)))
        assert split.name == "people"
        assert not any(one & other for one, other in combinations(people(windows, split), 2))
        assert set(windows.y[split.train]) == {0, 1, 2, 3}
        assert len(split.validation)


def test_without_people_it_splits_by_recording():
    windows = nameless(toy_windows())
    split = splits.make(windows)
    recordings = [set(windows.recording[rows]) for rows in (split.train, split.validation, split.test)]
    assert "by recording" in str(split)
    assert [len(each) for each in recordings] == [12, 3, 3]
    assert not any(one & other for one, other in combinations(recordings, 2))


@pytest.mark.parametrize("count", [15, 30, 300])
def test_with_one_recording_a_class_it_splits_by_time_and_no_sample_is_shared(count):
    windows = toy_windows(count, 8, people=1)
    split = splits.make(windows)
    assert "leaky: by time" in str(split)
    for one, other in combinations((split.train, split.validation, split.test), 2):
        same_recording = windows.recording[one][:, None] == windows.recording[other]
        assert (np.abs(windows.start_s[one][:, None] - windows.start_s[other])[same_recording] >= 8 / 50 - 1e-9).all()
    assert set(windows.y[split.train]) == set(windows.y[split.validation]) == {0, 1, 2}


def test_a_person_on_both_sides_is_refused_unless_declared():
    rows = np.arange(360)
    mixed = splits.Split("mine", rows[:200], rows[:0], rows[200:], "by row")
    with pytest.raises(InputError, match="has person 1 in both training and test"):
        splits.check(UCI_LIKE, mixed)
    splits.check(UCI_LIKE, replace(mixed, leaky=True))


def test_a_missing_class_is_warned_of(caplog):
    windows = toy_windows()
    splits.make(windows.take((windows.subject != "2") | (windows.y != 1)), "test=2;validation=3")
    assert "the test part of the split has no class 1" in caplog.text


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("official", "no split 'official' for toy"),
        ("test=9", "no person '9'"),
        ("test=1;validation=1", "each person once"),
        ("kfold:9:0", "needs 9 people"),
        ("people:80/30/10", "make 100"),
        ("loso", "6 folds; name one, as loso:1"),
    ],
)
def test_refusals(name, message):
    with pytest.raises(InputError, match=message):
        splits.make(toy_windows(), name)
