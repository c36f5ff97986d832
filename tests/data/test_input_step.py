from dataclasses import replace

import numpy as np
import pytest

from har_tf import evaluate, export_bundle, train
from har_tf.data.input_step import standardised_by_person
from har_tf.errors import InputError
from tests.helpers import toy_windows

WINDOWS = toy_windows(72, 32)


def test_a_persons_own_gain_and_offset_vanish():
    person = WINDOWS.subject.astype(np.float32)[:, None, None]
    plain, distorted = (standardised_by_person(replace(WINDOWS, x=x)) for x in (WINDOWS.x, WINDOWS.x * person + person))
    np.testing.assert_allclose(distorted.x, plain.x, atol=1e-4)
    np.testing.assert_allclose(plain.x[plain.subject == "2"].std(axis=(0, 1)), 1, atol=1e-4)


def test_people_must_be_known():
    with pytest.raises(InputError, match="needs to know whose windows"):
        standardised_by_person(replace(WINDOWS, subject=np.full(72, "")))


def test_such_a_run_is_labelled_and_is_not_exported(tmp_path):
    options = {"filters": [4, 4, 4], "statistics": "person"}
    run = train("perceptionnet", WINDOWS, tmp_path / "run", runs=1, epochs=1, options=options)
    own, given = evaluate(run), evaluate(run, WINDOWS)
    assert "own statistics" in own.summary()
    assert "own statistics" in given.summary()
    np.testing.assert_allclose(given.probabilities, own.probabilities, atol=1e-5)
    with pytest.raises(InputError, match="each person's own statistics"):
        export_bundle(run, tmp_path / "bundle")
