import numpy as np
import pytest

from experiments.pretrained import corpus, limbs, scoring, trials, varied
from experiments.pretrained.corpus import LABELS, Bout

G = 9.80665
TIME = np.arange(1500) / corpus.BOUT_RATE_HZ


def bout(activity="walking", place="wrist", data_set="dsads", subject="1", hz=2.0, columns=6, samples=1500):
    values = np.zeros((samples, columns), np.float32)
    values[:, 2] = G + 3 * np.sin(2 * np.pi * hz * TIME[:samples])
    return Bout(data_set, place, subject, activity, values)


def test_an_activity_and_a_place_get_their_share_however_long_they_were_recorded():
    bouts = [bout(), bout(samples=500), bout(place="chest", samples=300), bout("running", samples=200)]
    walking = 0.32 / (0.32 + 0.06)
    expected = [walking * 7 / 8 * 3 / 4, walking * 7 / 8 / 4, walking / 8, 1 - walking]
    assert varied.chances(bouts) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("activity", "vigour", "in_pocket", "fitting"),
    [
        ("walking", 3, False, {"walking"}),
        ("walking", 0.1, False, {"walking", "still"}),
        ("stairs", 3, True, {"upstairs", "downstairs"}),
        ("still", 2, False, {"still"}),
        ("still", 5, False, {"still", "other"}),
        ("everyday", 4, False, {"other"}),
        ("everyday", 4, True, {"still", "other"}),
        ("cycling", 1, False, {"still", "other"}),
    ],
)
def test_the_labels_that_fit_a_window(activity, vigour, in_pocket, fitting):
    (row,) = varied.fitting_labels(np.array([activity]), np.array([vigour]), np.array([in_pocket]))
    assert set(np.array(LABELS)[row]) == fitting


def test_varied_windows_keep_gravity_a_plausible_cadence_and_a_missing_gyroscope():
    source = varied.Varied([bout(columns=3)])
    x, fitting = source.draw(400, np.random.default_rng(0))
    walking = x[fitting[:, LABELS.index("walking")]]
    assert x.shape == (400, 96, 6) and 370 < len(walking) < 400  # the rest is noise
    assert np.linalg.norm(walking[:, :, :3].mean(axis=1), axis=1) == pytest.approx(G, abs=1.2)
    bounce = walking[:, :, 2] - walking[:, :, 2].mean(axis=1, keepdims=True)
    cadences = np.abs(np.fft.rfft(bounce, 1000)).argmax(axis=1) * varied.RATE_HZ / 1000
    assert 1.2 < cadences.min() < 1.6 and 2.3 < cadences.max() < 2.8
    assert not walking[:, :, 3:].any()
    assert np.array_equal(x, source.draw(400, np.random.default_rng(0))[0])


def test_a_swinging_limb_feels_what_a_pendulum_does():
    angle, length, pulse = 0.4 * np.sin(2 * np.pi * TIME), 0.5, 2 * np.pi
    rate, zero = 0.4 * pulse * np.cos(pulse * TIME), np.zeros_like(TIME)
    at_rest = np.stack([zero, zero, zero + G], axis=1)
    felt = limbs._on_limb(at_rest, 0 * at_rest, (np.degrees(angle), zero, zero), [0, 0, -length])
    forward, along = G * np.sin(angle) - length * pulse**2 * angle, G * np.cos(angle) + length * rate**2
    assert felt == pytest.approx(np.stack([forward, zero, along, zero, -rate, zero], axis=1)[1:-1], abs=0.03)


def test_a_simulated_copy_is_left_out_with_its_person():
    bouts = [bout(place="chest", subject=name) for name in "12"]
    for each in bouts:
        each.values[:, 0] = np.cos(4 * np.pi * TIME)
    bouts.append(bout(data_set="selfback", columns=3))
    made = limbs.simulated(bouts, 0)
    barred = dict(trials.trials("anywhere", bouts))
    assert {each.activity for each in made if each.person not in barred["without-dsads"]} == {"cycling"}
    assert barred["without-test-people"] == {("dsads", "1"), ("selfback", "1")} and not barred["all"]
    assert all(np.isfinite(each.values).all() for each in made)


def test_the_open_recipe_never_learns_from_the_other_data_sets():
    bouts = [bout(data_set=name) for name in corpus.DATA_SETS]
    barred = [people for _, people in trials.trials("anywhere-cc-by", bouts)]
    assert len(barred) == 5 and all({("uci-har", "1"), ("usc-had", "1")} <= people for people in barred)


def test_mean_recall_is_over_rest_and_the_gaits():
    seconds = {
        "still": {"still": 30, "other": 10},
        "stairs": {"upstairs": 1, "downstairs": 1, "walking": 6},
        "jumping": {"still": 1, "other": 2, "running": 7},
    }
    assert scoring.mean_recall({"seconds": seconds}) == (0.75 + 0.25) / 2
    assert scoring.right("jumping", seconds["jumping"]) == 0.3
