"""Parsed arrays, kept in the user's cache so that a second load is quick. A spoilt entry is simply parsed again."""

import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path

import numpy as np
from platformdirs import user_cache_path

from har_tf import __version__
from har_tf.data.channels import Channel
from har_tf.data.recording import Recording, Segment
from har_tf.data.windows import Windows
from har_tf.datasets.data_set import Content
from har_tf.errors import InputError
from har_tf.files import atomic_folder, read_json, write_json


def cache_folder() -> Path:
    return Path(os.environ.get("HAR_TF_CACHE") or user_cache_path("har-tf", appauthor=False))


def cached(key: str, parse: Callable[[], Content]) -> Content:
    folder = cache_folder() / "parsed" / f"{key}-{__version__}"
    with suppress(OSError, ValueError, KeyError, EOFError, TypeError):
        return Windows.load(folder) if (folder / "windows.json").exists() else _load_recordings(folder)
    content = parse()
    with (
        suppress(OSError, InputError),
        atomic_folder(folder) as scratch,
    ):  # a cache that cannot be written costs only time
        if isinstance(content, Windows):
            content.save(scratch)
        else:
            _save_recordings(content, scratch)
    return content


def _save_recordings(recordings: list[Recording], folder: Path) -> None:
    segments = [segment for recording in recordings for segment in recording.segments]
    np.save(folder / "values.npy", np.concatenate([segment.values for segment in segments]))
    np.save(folder / "labels.npy", np.concatenate([np.asarray(segment.label_ids) for segment in segments]))
    described = [
        vars(r)
        | {"channels": [asdict(c) for c in r.channels], "segments": [(s.start_s, len(s.values)) for s in r.segments]}
        for r in recordings
    ]
    write_json(folder / "recordings.json", {"recordings": described})


def _load_recordings(folder: Path) -> list[Recording]:
    described = read_json(folder / "recordings.json", "parse it again")["recordings"]
    values, labels = np.load(folder / "values.npy"), np.load(folder / "labels.npy")
    recordings, at = [], 0
    for about in described:
        segments = []
        for start_s, length in about["segments"]:
            segments.append(Segment(values[at : at + length], start_s, labels[at : at + length]))
            at += length
        channels = tuple(Channel(**channel) for channel in about["channels"])
        recordings.append(
            Recording(
                about["name"],
                channels,
                about["rate_hz"],
                tuple(segments),
                about["subject"],
                tuple(about["labels"]),
                tuple(about["notes"]),
            )
        )
    return recordings
