import keras
import numpy as np
import pytest

from har_tf import train
from har_tf.training.faults import fault_of
from har_tf.training.norms import Norms
from har_tf.training.schemes import Outputs
from tests.helpers import toy_windows

WINDOWS = toy_windows(72, 32)


def test_settling_gives_the_datas_statistics_and_changes_nothing_else():
    norm, dropout = keras.layers.BatchNormalization(), keras.layers.Dropout(0.5)
    model = keras.Sequential([keras.Input((32, 6)), norm, dropout])
    seed = dropout.seed_generator.state.numpy()
    norms = Norms(model, WINDOWS, 72)
    norms.settle()
    np.testing.assert_allclose(norm.moving_mean, WINDOWS.x.mean(axis=(0, 1)), rtol=1e-3)
    np.testing.assert_allclose(norm.moving_variance, WINDOWS.x.var(axis=(0, 1)), rtol=1e-3)
    assert norm.momentum == 0.99 and np.array_equal(dropout.seed_generator.state, seed)
    assert norms.are_young(1000) and not norms.are_young(2000)


@pytest.mark.parametrize("settle", [True, pytest.param(False, marks=pytest.mark.slow)])
def test_a_short_run_saves_the_network_that_it_trained_or_says_that_it_did_not(tmp_path, settle):
    run = train("compact", WINDOWS, tmp_path, epochs=20, options={"widths": [16, 16, 16], "settle_norms": settle})
    record, part = run.record(0), run.part("train")
    accuracy = np.mean(run.classifier(0).outputs(part.x).probabilities.argmax(axis=1) == part.y)
    assert record["history"][-1]["accuracy"] > 0.9
    assert (accuracy > 0.9, record["fault"] == "") == (settle, settle)


@pytest.mark.parametrize(
    ("answers", "said"),
    [
        (WINDOWS.y, ""),
        (0 * WINDOWS.y + 1, "calls every training window class 1"),
        (WINDOWS.y % 2, "right on 67% of its training windows, where its training curve says 95%"),
    ],
)
def test_faults(answers, said):
    class Fixed:
        def outputs(self, x):
            return Outputs(np.eye(3)[answers])

    fault = fault_of(Fixed(), WINDOWS, {"history": [{"accuracy": 0.95}, {"accuracy": 0.1}], "kept_epoch": 1})
    assert said in fault and bool(said) == bool(fault)
