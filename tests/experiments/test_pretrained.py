from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from experiments.pretrained import cards, corpus, exercises, gaits, limbs, network, scoring, takes, trials, varied
from experiments.pretrained.corpus import LABELS, Bout
from har_tf.errors import InputError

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
    source = varied.Varied([bout(place="chest", columns=3)])
    x, fitting = source.draw(400, np.random.default_rng(0))
    walking = x[fitting[:, LABELS.index("walking")]]
    assert x.shape == (400, 96, 6) and 370 < len(walking) < 400  # the rest is noise
    assert np.linalg.norm(walking[:, :, :3].mean(axis=1), axis=1) == pytest.approx(G, abs=1.2)
    bounce = walking[:, :, 2] - walking[:, :, 2].mean(axis=1, keepdims=True)
    cadences = np.abs(np.fft.rfft(bounce, 1000)).argmax(axis=1) * varied.RATE_HZ / 1000
    assert 1.0 < cadences.min() < 1.4 and 2.3 < cadences.max() < 2.9
    assert not walking[:, :, 3:].any()
    assert np.array_equal(x, source.draw(400, np.random.default_rng(0))[0])


def test_a_swinging_limb_feels_what_a_pendulum_does():
    angle, length, pulse = 0.4 * np.sin(2 * np.pi * TIME), 0.5, 2 * np.pi
    rate, zero = 0.4 * pulse * np.cos(pulse * TIME), np.zeros_like(TIME)
    at_rest = np.stack([zero, zero, zero + G], axis=1)
    felt = limbs.on_limb(at_rest, 0 * at_rest, (np.degrees(angle), zero, zero), [0, 0, -length])
    forward, along = G * np.sin(angle) - length * pulse**2 * angle, G * np.cos(angle) + length * rate**2
    assert felt == pytest.approx(np.stack([forward, zero, along, zero, -rate, zero], axis=1)[1:-1], abs=0.03)


def test_a_simulated_copy_is_left_out_with_its_person():
    bouts = [bout(place="chest", subject=name) for name in "12"]
    for each in bouts:
        each.values[:, 0] = np.cos(4 * np.pi * TIME)
    bouts.append(bout(data_set="selfback", columns=3))
    made = gaits.simulated(bouts, 0)
    barred = dict(trials.trials("anywhere", bouts))
    assert made and all(each.person in barred["without-dsads"] for each in made)
    assert barred["without-test-people"] == {("dsads", "1"), ("selfback", "1")} and not barred["all"]
    assert all(np.isfinite(each.values).all() for each in made)


def test_the_open_recipe_never_learns_from_the_other_data_sets():
    bouts = [bout(data_set=name) for name in corpus.DATA_SETS]
    barred = [people for _, people in trials.trials("anywhere-cc-by", bouts)]
    assert len(barred) == 6 and all({("uci-har", "1"), ("usc-had", "1")} <= people for people in barred)


def test_mean_recall_is_over_rest_and_the_gaits():
    seconds = {
        "still": {"still": 30, "other": 10},
        "stairs": {"upstairs": 1, "downstairs": 1, "walking": 6},
        "jumping": {"still": 1, "other": 2, "running": 7},
    }
    assert scoring.mean_recall({"seconds": seconds}) == (0.75 + 0.25) / 2
    assert scoring.right("jumping", seconds["jumping"]) == 0.3


def test_slow_stairs_and_brisk_walks_come_to_overlap_in_pace():
    source = varied.Varied([bout(hz=2.1), bout("upstairs", hz=1.2)])
    x, fitting = source.draw(2000, np.random.default_rng(0))
    bounce = x[:, :, 2] - x[:, :, 2].mean(axis=1, keepdims=True)
    cadences = np.abs(np.fft.rfft(bounce, 1000)).argmax(axis=1) * varied.RATE_HZ / 1000
    walking, upstairs = (cadences[fitting[:, LABELS.index(label)]] for label in ("walking", "upstairs"))
    assert np.mean(walking < 1.6) > 0.2 and np.mean(upstairs > 1.6) > 0.2


def test_a_pause_leaves_most_of_a_window_moving():
    moving = varied._with_a_pause(1000, np.random.default_rng(0))
    assert moving.min() > 0 and moving.max() <= 1
    assert np.mean(moving.min(axis=1) < 0.5) > 0.9 and 0.6 < moving.mean() < 0.8


def test_muon_moves_a_kernel_about_equally_in_every_direction():
    import keras

    from experiments.pretrained.optimizer import KernelMuon

    gradient = np.random.default_rng(0).normal(size=(8, 24)) * np.geomspace(1, 30, 8)[:, None]
    kernel = keras.Variable(np.zeros((2, 1, 4, 24), np.float32))
    KernelMuon(1.0).apply([keras.ops.convert_to_tensor(gradient.reshape(kernel.shape), "float32")], [kernel])
    left, _, right = np.linalg.svd(gradient, full_matrices=False)
    along_each = left.T @ -kernel.numpy().reshape(8, 24) @ right.T / (0.2 * 24**0.5)
    assert along_each == pytest.approx(np.eye(8), abs=0.35)


def test_made_up_repetitions_feel_gravity_and_are_slower_than_steps():
    rng = np.random.default_rng(0)
    sets = np.array([exercises._repetitions(rng)[:, :3] for _ in range(60)])
    magnitude = np.linalg.norm(sets, axis=2)
    assert np.median(magnitude, axis=1) == pytest.approx(G, rel=0.3)
    spectrum = np.abs(np.fft.rfft(magnitude - magnitude.mean(axis=1, keepdims=True)))
    assert np.median(np.fft.rfftfreq(sets.shape[1], 1 / corpus.BOUT_RATE_HZ)[spectrum.argmax(axis=1)]) < 1


def test_every_data_set_is_left_out_once():
    bouts = [bout(data_set=name) for name in (*corpus.DATA_SETS, *takes.CREDITS)]
    left_out = [people for trial, people in trials.trials("anywhere", bouts) if trial != "without-test-people"]
    assert sorted(person for people in left_out for person in people) == sorted(each.person for each in bouts)


def test_takes_become_bouts_at_one_rate(tmp_path):
    with pytest.raises(InputError, match=r"brajdic-steps-takes\.csv"):
        takes.read_takes(tmp_path)
    walks = {"position": ["handbag", "hand_held"], "walk_rows": ["[100 701]", "[-1 -1]"]}
    for name in takes.CREDITS:
        (tmp_path / name).mkdir()
        for file, size in (("1.csv", G), ("2.csv", G * G if name == "gym-counts" else G)):
            pd.DataFrame([[0, 0, size]] * 1001, np.arange(1001) / 100).to_csv(tmp_path / name / file)
        more = {"brajdic-steps": walks, "physio": {"position": ["right_shin", "right_wrist"]}}.get(name, {})
        pd.DataFrame({"file": ["1.csv", "2.csv"], "subject": "p01", **more}).to_csv(tmp_path / f"{name}-takes.csv")
    assert [(b.data_set, b.place, b.activity, len(b.values)) for b in takes.read_takes(tmp_path)] == [
        ("brajdic-steps", "bag", "walking", 301),
        ("gym-counts", "wrist", "exercise", 501),
        *[("mex", "thigh", "exercise", 501)] * 2,
        ("physio", "knee", "exercise", 501),
        ("physio", "wrist", "exercise", 501),
        ("utd-mhad", "wrist", "exercise", 1002),
    ]


def test_a_cards_table_has_each_seeds_mean():
    rows = [
        {
            "data_set": "mex",
            "place": "thigh",
            "people": 2,
            "seed": seed,
            "seconds": {"walking": {"walking": n, "other": 1}},
        }
        for seed, n in enumerate((1, 9))
    ]
    assert cards.table(rows, {"partial": []}).splitlines()[-1] == "| thigh | MEx | 2 | **50.0%, 90.0%** | 70% |"


@pytest.mark.slow
def test_the_recipe_trains_exports_and_scores(tmp_path):
    bouts = [bout(), bout("still", hz=0)]
    job = network.Job(tmp_path / "anywhere", ("acc",), bouts, 20_000)
    (row,) = trials.measure(job, {"left_out": [replace(bouts[0], is_slow=True)]})["left_out"]
    assert scoring.right("slow walking", row["seconds"]["slow walking"]) == scoring.mean_recall(row) == 1
