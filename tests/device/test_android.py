"""The Java core against Python's Stream. Needs a JDK, and org.json: Debian's libandroid-json-org-java."""

import base64
import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

from har_tf.inference import Stream
from tests.bundles import ACC_GYRO, phone_events, write_bundle

pytestmark = pytest.mark.slow
CORE = Path(__file__).parents[2] / "export/android/core"
JSON_JAR = os.environ.get("HAR_TF_JSON_JAR", "/usr/share/java/json-android.jar")


@pytest.fixture(scope="module")
def jvm(tmp_path_factory):
    classes = tmp_path_factory.mktemp("classes")
    path = f"{classes}{os.pathsep}{JSON_JAR}"
    javac = ["javac", "-cp", path, "-d", classes]
    subprocess.run([*javac, "--release", "8", "-Xlint:all,-options", "-Werror", *CORE.rglob("*.java")], check=True)
    subprocess.run([*javac, Path(__file__).with_name("Replay.java")], check=True)

    def replay(bundle, vectors):
        (classes / "vectors.json").write_text(json.dumps(vectors))
        command = ["java", "-cp", path, "Replay", bundle, classes / "vectors.json"]
        return subprocess.run(command, capture_output=True, text=True)

    return replay


def compare(jvm, bundle, events, smooth=True, min_confidence=0.0):
    stream = Stream(bundle, channels=ACC_GYRO, smooth=smooth, min_confidence=min_confidence)
    expected = [p for sensor, time, *xyz in events for p in stream.push_events(time, xyz, sensor)] + stream.flush()
    windows, outputs = np.array([p.window for p in expected]), np.array([p.probabilities for p in expected])
    io = stream.bundle.io
    if io["type"] == "int8":
        outputs = np.rint(outputs / io["output_scale"] + io["output_zero_point"]).astype(np.int8)
    vectors = {"events": events, "outputs": [base64.b64encode(row).decode() for row in outputs]}

    done = jvm(stream.bundle.path, vectors | {"smooth": smooth, "min_confidence": min_confidence})
    assert done.returncode == 0, done.stderr
    starts, ends, labels, confidences, tensors = zip(*map(json.loads, done.stdout.splitlines()), strict=True)
    assert list(labels) == [p.label for p in expected]
    np.testing.assert_allclose(
        np.transpose([starts, ends, confidences]), [(p.start_s, p.end_s, p.confidence) for p in expected], 0, 1e-6
    )
    inputs = np.frombuffer(b"".join(map(base64.b64decode, tensors)), io["type"]).reshape(windows.shape)
    if io["type"] == "int8":
        windows = np.clip(windows / io["input_scale"] + io["input_zero_point"], -128, 127)
    np.testing.assert_allclose(inputs, windows, 0, 0.501 if io["type"] == "int8" else 2e-5)
    return labels


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"int8": True},
        {"gestures": ["running"], "hop": 12},
        {"rate_hz": 31.7, "hop": 13},
        {"rate_hz": 400, "hop": 130},
        {"channels": ["gyro_z", "linear_acc_x", "linear_acc_y", "gravity_z", "acc_z", "gyro_x"]},
        {"channels": ACC_GYRO[:3]},
    ],
)
def test_the_core_follows_python_through_jitter_gaps_and_a_reset(jvm, tmp_path, changes):
    assert len(compare(jvm, write_bundle(tmp_path, **changes), phone_events())) > 20


def test_smoothing_off_and_a_least_confidence(jvm, tmp_path):
    assert "unknown" in compare(jvm, write_bundle(tmp_path), phone_events(), smooth=False, min_confidence=0.96)


def test_a_models_own_unknown_and_a_doubtful_window_are_one_label(jvm, tmp_path):
    bundle = write_bundle(tmp_path, labels=["still", "walking", "unknown"])
    assert set(compare(jvm, bundle, phone_events(), min_confidence=0.7)) == {"still", "walking", "unknown"}


def test_the_gradle_wrapper_starts_and_refuses_a_distribution_that_is_not_the_pinned_one(tmp_path):
    project = shutil.copytree(CORE.parent, tmp_path / "android")
    (tmp_path / "gradle.zip").write_bytes(b"not Gradle")
    settings = project / "gradle/wrapper/gradle-wrapper.properties"
    text, replaced = re.subn("(?<=distributionUrl=).*", (tmp_path / "gradle.zip").as_uri(), settings.read_text())
    assert replaced == 1
    settings.write_text(text)
    environment = os.environ | {"GRADLE_USER_HOME": str(tmp_path / "home")}
    done = subprocess.run([project / "gradlew", "--version"], env=environment, capture_output=True, text=True)
    assert done.returncode and "Verification of Gradle distribution failed" in done.stderr


@pytest.mark.parametrize(("changes", "message"), [({"format": 2}, "newer format"), ({"sha256": "0"}, "checksum")])
def test_an_unfit_bundle_is_refused(jvm, tmp_path, changes, message):
    assert message in jvm(write_bundle(tmp_path, **changes), {}).stderr


@pytest.mark.real_data
def test_the_core_cuts_the_same_windows_from_a_real_recording(jvm, real_bundle, real_events):
    assert len(compare(jvm, real_bundle, real_events)) > 20
