import logging
import os
from pathlib import Path

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from har_tf import datasets, recordings
from har_tf.inference import Bundle, Predictor, predict_timeline
from har_tf.training.start import Start
from tests.bundles import recording_of

NEW = ("anywhere", "anywhere-gyro", "anywhere-cc-by")


def around_gravity(deviation, seconds=30):
    return np.random.default_rng(0).normal([3, -4, 8.4, 0, 0, 0], deviation, (50 * seconds, 6)).astype(np.float32)


@pytest.mark.parametrize("name", NEW)
def test_it_is_small_keeps_the_five_labels_in_their_places_and_can_be_fine_tuned(name):
    bundle = Bundle.open(name)
    assert bundle.labels == (*Bundle.open("acc").labels, "other") and len(bundle.model_bytes) <= 100_000
    assert Start.open(name).model == "compact"


def test_the_cc_by_bundle_learned_from_no_data_set_with_other_terms():
    learned_from = Bundle.open("anywhere-cc-by").manifest["training"]["data"].split(" + ")
    assert len(learned_from) == 4 and all("CC BY 4.0" in datasets.get(name).terms for name in learned_from)


@pytest.mark.parametrize("sensors", [("acc", "gyro"), ("acc", "mag")])
def test_the_default_needs_only_an_accelerometer(caplog, sensors):
    caplog.set_level(logging.INFO)
    assert predict_timeline(recording_of((0, around_gravity(0.02)), sensors=sensors)).bundle.path.name == "anywhere"
    assert "pretrained 'anywhere' model" in caplog.text


@pytest.mark.parametrize("name", NEW)
@pytest.mark.parametrize(("deviation", "label"), [(0.002, "still"), (0.05, "still"), (1, "other"), (4, "other")])
def test_rest_is_still_and_noise_is_other(name, deviation, label):
    timeline = predict_timeline(recording_of((0, around_gravity(deviation))), name)
    assert [span.label for span in timeline.spans] == [label] and not timeline.notes


@pytest.mark.parametrize("name", NEW)
def test_turning_the_device_changes_no_answer(name):
    predictor, rng = Predictor(name), np.random.default_rng(0)
    phases = 2 * np.pi * (rng.uniform(1, 3, (50, 1, 1)) * np.arange(96)[:, None] / 25 + rng.random((50, 1, 6)))
    x = np.sin(phases) * rng.uniform(0, 3, (50, 1, 6)) + rng.normal([0, 0, 9.8, 0, 0, 0], 0.3, (50, 96, 6))
    x = x[:, :, : len(predictor.bundle.channels)]
    turned = (x.reshape(50, -1, 3) @ Rotation.random(50, rng=0).as_matrix()).reshape(x.shape)
    assert np.abs(predictor.predict(x) - predictor.predict(turned)).mean() < 0.005


@pytest.mark.real_data
@pytest.mark.skipif("HAR_TF_RECORDINGS" not in os.environ, reason="HAR_TF_RECORDINGS is not set")
@pytest.mark.parametrize(
    ("file", "label"),
    [("label0_walking", "walking"), ("label1_up", "upstairs"), ("label1_down", "downstairs"), ("label4", "other")],
)
def test_a_strangers_watch(file, label):
    seconds = predict_timeline(recordings.read(Path(os.environ["HAR_TF_RECORDINGS"], f"sensorlog_ios/1/{file}.csv")))
    seconds = seconds.seconds_per_label()
    assert seconds[label] > 0.8 * sum(seconds.values())


@pytest.mark.real_data
@pytest.mark.skipif("HAR_TF_RECORDINGS" not in os.environ, reason="HAR_TF_RECORDINGS is not set")
@pytest.mark.parametrize("name", ["anywhere", "anywhere-cc-by"])
def test_heavy_squats_at_a_low_rate_are_not_stairs(name):
    (file,) = Path(os.environ["HAR_TF_RECORDINGS"], "metawear/1").glob("*squat*Accelerometer*")
    seconds = predict_timeline(recordings.read(file), name).seconds_per_label()
    assert seconds["other"] > 0.9 * sum(seconds.values())


@pytest.mark.real_data
def test_a_ten_second_flight_of_stairs_survives_smoothing():
    """HAPT's test people were never trained on."""
    if not (path := Path(os.environ.get("HAR_TF_DATA", ""), "hapt-test-subjects.zip")).exists():
        pytest.skip("hapt-test-subjects.zip is not in $HAR_TF_DATA")
    found = []
    for recording in datasets.read(path, preparation="basic"):
        (segment,) = recording.segments
        walking, up, down = (
            segment.values[segment.label_ids == recording.labels.index(name)][:500]
            for name in ("walking", "upstairs", "downstairs")
        )
        if min(map(len, (walking, up, down))) == 500:
            timeline = predict_timeline(recording_of((0, np.concatenate([walking, up, walking, down, walking]))))
            found += [timeline.seconds_per_label().get(name, 0) > 5 for name in ("upstairs", "downstairs")]
    assert len(found) > 30 and np.mean(found) > 0.9
