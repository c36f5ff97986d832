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


def test_inner_folds_test_each_training_person_and_keep_the_validation_people():
    folds = [splits.make(UCI_LIKE, fold) for fold in splits.folds(UCI_LIKE, "inner:3")]
    official = splits.make(UCI_LIKE)
    assert sorted(np.concatenate([fold.test for fold in folds])) == official.train.tolist()
    for fold in folds:
        assert sorted([*fold.train, *fold.test]) == official.train.tolist()
        assert fold.validation.tolist() == official.validation.tolist()
    assert len(splits.make(UCI_LIKE, "inner:3:0+all").train) == len(folds[0].train) + len(official.validation)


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
        ("kfold:1", "too few folds"),
        ("kfold:9:0", "needs 9 people"),
        ("people:80/30/10", "make 100"),
        ("loso", "6 folds; name one, as loso:1"),
    ],
)
def test_refusals(name, message):
    with pytest.raises(InputError, match=message):
        splits.make(toy_windows(), name)


def recorded(*recordings):
    """Half-overlapping windows from (person, class, count) for each recording."""
    people, labels, counts = zip(*recordings, strict=True)
    return replace(
        toy_windows(count=sum(counts), window=8),
        y=np.repeat(labels, counts),
        subject=np.repeat(people, counts),
        recording=np.repeat(np.arange(len(counts)).astype(str), counts),
        start_s=np.concatenate([np.arange(count) * 4 / 50 for count in counts]),
    )


def parts(split):
    return split.train, split.validation, split.test


def test_a_papers_name_stands_for_its_folds():
    assert splits.folds(UCI_LIKE, "multi-stage") == [f"random-kfold:5:{fold}" for fold in range(5)]


@pytest.mark.parametrize(
    ("recordings", "name", "leaky"),
    [
        ([(p, c, 9) for p in "ab" for c in (0, 1)], "people", False),
        ([("a", c, 9) for c in (0, 1) for _ in range(3)], "recording", True),
        ([("", c, 9) for c in (0, 1) for _ in range(2)], "recording", False),
        ([("a", 0, 9), ("a", 0, 9), ("b", 1, 9), ("b", 1, 9)], "recording", True),
        ([("", 0, 20), ("", 1, 20)], "time", True),
        ([("", 2, 20), *[("", c, 1) for c in (0, 1) for _ in range(6)]], "recording", False),
    ],
    ids=["two people", "one person", "nobody named", "a class each", "a recording a class", "clips and one long"],
)
def test_the_default_falls_back_and_says_so(recordings, name, leaky):
    windows = recorded(*recordings)
    split = splits.make(windows)
    assert (split.name, split.leaky) == (name, leaky)
    assert ("not by person" in str(split)) == (name != "people")
    assert set(windows.y[split.validation]) == {0, 1}


@pytest.mark.parametrize("seed", range(60))
def test_on_any_small_data_every_class_trains_and_no_sample_is_in_two_parts(seed):
    rng = np.random.default_rng(seed)
    names = [[""], ["a"], ["a", "b"], ["a", "b", "c", "d"], ["a", "b", ""]][seed % 5]
    windows = recorded(*[(rng.choice(names), rng.integers(3), rng.integers(1, 15)) for _ in range(rng.integers(1, 12))])
    split = splits.make(windows)
    assert set(windows.y[split.train]) == set(windows.y)
    for first, second in combinations(parts(split), 2):
        together = windows.recording[first][:, None] == windows.recording[second]
        apart = np.abs(windows.start_s[first][:, None] - windows.start_s[second])
        assert (apart[together] > 8 / 50 - 1e-9).all()
    assert all(map(np.array_equal, parts(split), parts(splits.make(windows, split.name))))


def test_holding_out_nothing_is_never_silent(caplog):
    splits.make(recorded(("", 0, 1), ("", 1, 1)))
    assert "too little data to hold any out" in caplog.text
    with pytest.raises(InputError, match="a class that nobody else has"):
        splits.make(recorded(("a", 0, 5), ("b", 1, 5)), "people")
