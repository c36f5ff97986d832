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
def test_a_short_run_saves_its_datas_statistics_unless_told_not_to(tmp_path, settle):
    run = train("compact", WINDOWS, tmp_path, epochs=5, options={"widths": [8, 8], "settle_norms": settle})
    network = run.classifier(0).network
    norm = network.get_layer("stem_norm")
    inputs = keras.Model(network.input, norm.input)(np.asarray(run.part("train").x)).numpy()
    assert np.allclose(norm.moving_variance, inputs.var(axis=(0, 1, 2)), rtol=0.02) == settle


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
