"""The live page in headless Chromium, against Python. Needs `chromium`, npm and the `browser` extra."""

import shutil
import threading
from contextlib import ExitStack
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import pytest

from har_tf import recordings
from har_tf.export.web import write_site
from har_tf.inference import Stream, predict_timeline
from tests.bundles import ACC_GYRO, LABELS, acted, motion, recording_of, write_bundle

pytestmark = pytest.mark.slow

IPHONE = "Mozilla/5.0 (iPhone; CPU iPhone OS 18_0 like Mac OS X) AppleWebKit/605.1.15 Mobile/15E148 Safari/604.1"
COLLECT = """window.answers = [];
addEventListener("har-prediction", ({detail}) => answers.push({...detail, values: [...detail.values]}))"""
INJECT = """rows => {
  for (const [ms, x, y, z, alpha, beta, gamma] of rows) {
    const rotationRate = {alpha, beta, gamma};
    const event = new DeviceMotionEvent("devicemotion", {accelerationIncludingGravity: {x, y, z}, rotationRate});
    dispatchEvent(Object.defineProperty(event, "timeStamp", {value: ms}));
  }
}"""
WAKE_LOCK = """refuse => {
  Object.assign(window, {refuse, calls: []});
  const ask = DeviceMotionEvent.requestPermission;
  DeviceMotionEvent.requestPermission = () => (calls.push("permission"), ask());
  navigator.wakeLock.request = async () => {
    calls.push("lock");
    if (window.refuse) throw new DOMException("", "NotAllowedError");
    return (window.lock = {released: false, release: () => calls.push("release")});
  };
}"""


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        only_this_machine = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
        yield playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=["--disable-gpu", "--disable-quic", only_this_machine]
        )


@pytest.fixture
def visit(browser, tmp_path, monkeypatch):
    """Opens a bundle's site below the server's root. The page must raise nothing, and ask no other host."""
    monkeypatch.delenv("HAR_TF_OFFLINE")  # the first site fetches LiteRT.js
    server = ThreadingHTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path))
    threading.Thread(target=server.serve_forever, daemon=True).start()
    site = f"http://127.0.0.1:{server.server_port}/site/"
    faults = []

    def open_page(bundle, replay=None, permission="granted", **device):
        write_site(bundle, tmp_path / "site", replay=replay)
        page = closing.enter_context(browser.new_page(viewport={"width": 360, "height": 800}, **device))
        page.set_default_timeout(120_000)
        page.on("pageerror", lambda error: faults.append(error))
        page.on("request", lambda request: request.url.startswith((site, "blob:")) or faults.append(request.url))
        page.add_init_script(COLLECT)
        if device.get("user_agent") == IPHONE:
            answer = f"navigator.userActivation.isActive ? '{permission}' : 'denied'"
            page.add_init_script(f"DeviceMotionEvent.requestPermission = async () => {answer}")
        page.goto(site)
        await_status(page, "Ready")
        return page

    with server, ExitStack() as closing:
        yield open_page
        server.shutdown()
    assert not faults


def await_status(page, text):
    page.locator("#status.problem").or_(page.locator("#status", has_text=text)).wait_for()
    assert text in page.inner_text("#status")


def inject(page, times, values, sign=1):
    page.get_by_text("Stop sensors").wait_for()
    page.evaluate(INJECT, np.column_stack([times * 1000, sign * values[:, :3], np.degrees(values[:, 3:])]).tolist())


def live_answers(page, times, values, sign=1):
    page.click("#live")
    inject(page, times, values, sign)
    page.click("#live")
    await_status(page, "Stopped")
    return page.evaluate("answers")


def compare(answers, bundle, times, values):
    stream = Stream(bundle, channels=ACC_GYRO)
    expected = stream.push_events(times, values) + stream.flush()
    assert len(answers) == len(expected) > 20
    np.testing.assert_allclose([a["start"] for a in answers], [p.start_s for p in expected], 0, 1e-6)
    np.testing.assert_allclose([a["values"] for a in answers], [p.window.ravel() for p in expected], 0, 2e-5)
    np.testing.assert_allclose([a["probabilities"] for a in answers], [p.probabilities for p in expected], 0, 0.1)
    assert np.mean([a["label"] == p.label for a, p in zip(answers, expected, strict=True)]) >= 0.99


def jittery():
    """About 60 Hz, with a repeated time, a small step back, a gap and a clock reset."""
    times = np.cumsum(np.random.default_rng(0).uniform(0.01, 0.023, 2000))
    values = motion(times, np.interp(times, [0, 6, 8, 17, 19], [0, 0, 2.5, 2.5, 7]))
    times[100], times[200] = times[99], times[190]
    times[800:] += 3
    times[:1500] += 900
    return times, values


@pytest.mark.parametrize(
    ("changes", "device", "sign"),
    [
        ({}, {}, 1),
        ({"gestures": ["running"], "hop": 12}, {}, 1),
        ({"rate_hz": 31.7, "hop": 13}, {"user_agent": IPHONE}, -1),
        ({"channels": ["linear_acc_x", "linear_acc_y", "linear_acc_z", "gravity_z", "gyro_y", "gyro_x"]}, {}, 1),
    ],
)
def test_motion_events_give_pythons_answers(visit, tmp_path, changes, device, sign):
    bundle = write_bundle(tmp_path / "bundle", **changes)
    compare(live_answers(visit(bundle, **device), *jittery(), sign), bundle, *jittery())


def test_chromiums_own_sensor_path_keeps_axes_and_units(visit, tmp_path):
    page = visit(write_bundle(tmp_path / "bundle"))
    devtools = page.context.new_cdp_session(page)
    readings = {"accelerometer": (1, 2, 9), "linear-acceleration": (0, 0, 0), "gyroscope": (0.5, -1, 2)}
    for sensor in readings:
        devtools.send("Emulation.setSensorOverrideEnabled", {"enabled": True, "type": sensor})
    page.click("#live")
    for sensor, xyz in readings.items():
        reading = {"xyz": dict(zip("xyz", xyz, strict=True))}
        devtools.send("Emulation.setSensorOverrideReadings", {"type": sensor, "reading": reading})
    page.wait_for_function("answers.length")
    assert page.evaluate("answers[0].values.slice(-6)") == pytest.approx([1, 2, 9, 0.5, -1, 2], abs=0.06)


def test_a_refused_permission_is_explained(visit, tmp_path):
    page = visit(write_bundle(tmp_path / "bundle"), permission="denied", user_agent=IPHONE)
    page.evaluate(WAKE_LOCK, False)
    page.click("#live")
    await_status(page, "Motion access was refused")
    assert page.evaluate("calls") == ["lock", "permission", "release"]


def test_the_wake_lock_comes_before_the_dialog_and_a_refusal_shows_until_it_is_granted(visit, tmp_path):
    page = visit(write_bundle(tmp_path / "bundle"), user_agent=IPHONE)
    page.evaluate(WAKE_LOCK, True)
    page.click("#live")
    inject(page, *jittery(), sign=-1)
    assert page.evaluate("calls.slice(0, 2)") == ["lock", "permission"]
    assert page.get_by_text("refused to keep the screen on").is_visible()
    page.evaluate("refuse = false")
    page.click("#asleep")
    page.locator("#asleep").wait_for(state="hidden")
    page.evaluate("lock.released = true; calls.length = 0; document.dispatchEvent(new Event('visibilitychange'))")
    page.click("#live")
    assert page.evaluate("calls") == ["lock", "release"]


def test_a_models_own_unknown_is_shown_once_and_not_offered_as_an_activity(visit, tmp_path):
    page = visit(write_bundle(tmp_path / "bundle", labels=["still", "walking", "unknown"]))
    assert live_answers(page, *jittery())[-1]["label"] == "unknown"
    assert page.locator("#scores span").all_inner_texts() == ["still", "walking", "unknown"]
    assert page.locator("#labels option").all_text_contents() == ["still", "walking"]


def test_a_file_is_replayed_and_labels_stay_text(visit, tmp_path):
    labels = ["<b>still</b>", "walking" * 12, "running"]
    page = visit(write_bundle(tmp_path / "bundle", labels=labels))
    rows = np.column_stack([np.arange(750) / 50, acted(*LABELS, seconds=5)])

    def choose(names, rows):
        lines = [";".join(names), *(";".join(f"{v:.4f}".replace(".", ",") for v in row) for row in rows), "broken"]
        (tmp_path / "day.csv").write_text("\r\n".join(lines), encoding="utf-8-sig")
        page.set_input_files("#file", tmp_path / "day.csv")

    choose(["Time_s", *ACC_GYRO], rows)
    await_status(page, "14 windows, 1 unreadable rows dropped")
    page.locator("#totals", has_text="running").wait_for()
    assert [item.rsplit(" ", 2)[0] for item in page.locator("#totals li").all_inner_texts()] == labels
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    for names, factors, message in [
        (["time_s", *ACC_GYRO[:5], "other"], 1, "no column gyro_z"),
        (["time_s", *ACC_GYRO], [1, 0.1, 0.1, 0.1, 1, 1, 1], "not m/s² with gravity"),
        (["time_s", *ACC_GYRO], [1000, 1, 1, 1, 1, 1, 1], "too low"),
    ]:
        choose(names, rows * factors)
        page.locator("#status.problem", has_text=message).wait_for()


def test_the_example_breaks_at_a_pause_that_left_no_gap(visit, tmp_path):
    recording = recording_of((0, acted("still", seconds=3.5)), (3.5, acted("running", seconds=3.5)))
    page = visit(write_bundle(tmp_path / "bundle"), replay=recording)
    page.click("#example")
    await_status(page, "Replayed")
    expected = [[0, "still"], [1, "still"], [3.5, "running"], [4.5, "running"]]
    assert page.evaluate("answers.map(a => [a.start, a.label])") == expected
    np.testing.assert_array_equal(page.evaluate("answers[2].values"), recording.segments[1].values[:100].ravel())


def test_recorded_takes_are_read_as_training_data(visit, tmp_path):
    page = visit(write_bundle(tmp_path / "bundle"), user_agent=IPHONE)
    page.fill("#subject", "p7")
    for start, label, vigour in ((100, "still", 0), (200, 'walk, "fast"', 2.5)):
        page.fill("#label", label)
        page.click("#record")
        page.get_by_text("Stop recording").wait_for()
        times = start + np.arange(961) / 60
        inject(page, times, motion(times, vigour), sign=-1)
        page.click("#record")
    with page.expect_download() as download:
        page.click("#save")
    download.value.save_as(tmp_path / "takes.csv")

    assert (tmp_path / "takes.csv").read_text().startswith(f"time_s,{','.join(ACC_GYRO)},label,subject\n")
    takes = [(r, segment) for r in recordings.read_labelled(tmp_path / "takes.csv") for segment in r.segments]
    assert [(r.subject, r.labels[s.label_ids[0]]) for r, s in takes] == [("p7", "still"), ("p7", 'walk, "fast"')]
    assert [len(s.values) / r.rate_hz for r, s in takes] == pytest.approx([10, 10], abs=0.1)
    np.testing.assert_allclose(takes[1][1].values[:30], motion(203 + np.arange(30) / 60, 2.5), atol=0.05)


@pytest.mark.real_data
def test_a_real_recording_as_motion_events_gets_pythons_labels(visit, real_bundle, real_events):
    acc, gyro = (np.array([event[1:] for event in real_events if event[0] == sensor]) for sensor in ("acc", "gyro"))
    times = acc[:, 0]
    values = np.column_stack([acc[:, 1:], *(np.interp(times, gyro[:, 0], axis) for axis in gyro[:, 1:].T)])
    answers = live_answers(visit(real_bundle, user_agent=IPHONE), times, values, sign=-1)
    compare(answers, real_bundle, times, values)


@pytest.mark.real_data
def test_a_real_recording_replayed_gets_the_labels_of_predict(visit, real_bundle, real_recording):
    page = visit(real_bundle, replay=real_recording)
    page.click("#example")
    await_status(page, "Replayed")
    in_browser = np.argmax(page.evaluate("answers.map(a => a.probabilities)"), axis=1)
    in_python = predict_timeline(real_recording, real_bundle).probabilities.argmax(axis=1)
    assert len(in_browser) == len(in_python) > 20
    assert np.mean(in_browser == in_python) >= 0.99
