import http.server
import logging
import threading
from dataclasses import replace
from hashlib import sha256

import numpy as np
import pytest

from har_tf import datasets
from har_tf.datasets import uci_har
from har_tf.datasets.cache import cache_folder
from har_tf.errors import InputError
from tests.datasets import copies

WHOLE = copies.zipped(copies.uci_har())


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
@pytest.mark.parametrize("form", ["folder", "inner zip", "nested zip", "unpacked outer zip"])
def test_every_form_gives_the_same_windows_in_the_one_convention(tmp_path, form, newline):
    files = copies.uci_har(newline) | {"__MACOSX/UCI HAR Dataset/test/._y_test.txt": b"\0"}
    outer = {"UCI HAR Dataset.zip": copies.zipped(files), "UCI HAR Dataset.names": b""}
    if form in ("folder", "unpacked outer zip"):
        path = copies.written(tmp_path, files if form == "folder" else outer)
    else:
        path = (
            copies.written(tmp_path, {"download": copies.zipped(files if form == "inner zip" else outer)}) / "download"
        )
    for windows in (datasets.load(path), datasets.load(path)):  # parsed, then cached
        assert windows.x.shape == (5, 128, 9)
        np.testing.assert_allclose(windows.x[1, 7, [0, 3, 8]], [9.80665, 1.3, 1.8 * 9.80665], rtol=1e-6)
        assert [windows.labels[label] for label in windows.y] == [
            "walking",
            "upstairs",
            "downstairs",
            "sitting",
            "standing",
        ]
        assert windows.subject.tolist() == ["1", "27", "3", "2", "4"]
        assert "the published figure is 10,299" in windows.origin.notes[0]


def without(ending):
    return {name: content for name, content in copies.uci_har().items() if not name.endswith(ending)}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (WHOLE[: len(WHOLE) // 2], "truncated or not a readable zip"),
        (copies.zipped(copies.hapt()), "holds HAPT, not UCI HAR"),
        (copies.zipped({"cat.jpg": b"meow"}), "does not hold UCI HAR"),
        (copies.zipped(without("body_gyro_z_test.txt")), "only part of UCI HAR"),
        (copies.zipped(without("/y_test.txt")), "lacks y_test.txt"),
        (copies.zipped(copies.uci_har() | {"UCI HAR Dataset/test/y_test.txt": b"1\n"}), "disagree in length"),
    ],
    ids=["truncated", "look-alike", "other", "partial", "no labels", "short labels"],
)
def test_a_bad_archive_gets_one_line(tmp_path, monkeypatch, content, message):
    monkeypatch.setenv("HAR_TF_DATA", str(copies.written(tmp_path, {"uci-har.zip": content})))
    with pytest.raises(InputError, match=message):
        datasets.load("uci-har")


def test_offline_it_says_where_to_put_the_file():
    with pytest.raises(InputError, match=f"save it as {cache_folder() / 'uci-har.zip'}"):
        datasets.load("uci-har")


def test_it_cannot_be_cut_otherwise(tmp_path):
    with pytest.raises(InputError, match="comes cut into windows of 128"):
        datasets.load(copies.written(tmp_path, copies.uci_har()), window="1s")


def test_failed_downloads_leave_the_cache_clean_and_a_good_one_is_kept(monkeypatch, caplog):
    caplog.set_level(logging.INFO)
    large = copies.zipped(copies.uci_har() | {"padding": np.random.default_rng(0).bytes(3 * 2**20)})
    other = copies.zipped(copies.hapt())
    replies = [(503, b"busy", 4), (200, b"<html>", 6), (200, WHOLE[:999], len(WHOLE)), (200, WHOLE[:999], 999)]
    replies += [(200, other, len(other)), (200, large, len(large))]

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            status, body, promised = replies.pop(0)
            self.send_response(status)
            self.send_header("Content-Length", str(promised))
            self.end_headers()
            self.wfile.write(body)

    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        local = replace(
            uci_har.DATA_SET, url=f"http://127.0.0.1:{server.server_port}/", sha256=sha256(large).hexdigest()
        )
        monkeypatch.setattr(uci_har, "DATA_SET", local)
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.delenv("HAR_TF_OFFLINE")
        for message in (
            "answered 503",
            "other than the whole zip",
            "connection broke",
            "the whole zip",
            "wrong checksum",
        ):
            with pytest.raises(InputError, match=f"{message}.*save it as"):
                datasets.load("uci-har")
            assert not list(cache_folder().iterdir())
        assert len(datasets.load("uci-har")) == 5
        server.shutdown()
    assert "prohibits commercial use" in caplog.text
    assert "2 of 3 MB" in caplog.text
    assert len(datasets.load("uci-har")) == 5
