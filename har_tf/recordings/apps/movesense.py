"""Movesense's JSON: packets of a few samples with the time of the first, however the recording app has wrapped them."""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import PurePosixPath
from typing import Any

import numpy as np

from har_tf.errors import InputError

NAME = "Movesense"
_SENSORS = {
    "arrayacc": ("Accelerometer", "m/s2"),
    "arraygyro": ("Gyroscope", "deg/s"),
    "arraymagn": ("Magnetometer", "uT"),
}
_MOST_DEPTH = 6


def _packets(content: Any, depth: int = 0) -> Iterator[dict[str, Any]]:
    if isinstance(content, dict):
        fields = {str(key).lower(): value for key, value in content.items()}
        if not fields.keys().isdisjoint(_SENSORS):
            yield fields
            return
        content = list(content.values())
    if isinstance(content, list) and depth < _MOST_DEPTH:
        for item in content:
            if isinstance(item, dict | list):
                yield from _packets(item, depth + 1)


def sensor_rows(path: PurePosixPath, content: Any) -> dict[str, list[list[Any]]]:
    """A header and rows for each sensor; nothing if the document is not Movesense's."""
    packets: dict[str, list[dict[str, Any]]] = defaultdict(list)
    for packet in _packets(content):
        for key in filter(packet.get, _SENSORS):
            packets[key].append(packet)
    try:
        return {_SENSORS[key][0]: _rows(key, found) for key, found in packets.items()}
    except (KeyError, TypeError, ValueError) as error:
        raise InputError(f"A packet of {path} lacks its Timestamp, or an x, y or z; export it again.") from error


def _rows(key: str, packets: list[dict[str, Any]]) -> list[list[Any]]:
    starts = np.array([packet.get("timestamp_ms") or packet["timestamp"] for packet in packets], np.float64)
    steps = np.diff(starts) / [len(packet[key]) for packet in packets[:-1]]
    # Times are whole milliseconds, so the mean of the usual steps is finer than their median.
    usual = steps[np.abs(steps - np.median(steps)) <= 0.2 * np.abs(np.median(steps))] if len(steps) else steps
    step = usual.mean() if len(usual) else 0.0
    rows: list[list[Any]] = [["time (ms)", *(f"{axis} ({_SENSORS[key][1]})" for axis in "xyz")]]
    for start, packet in zip(starts, packets, strict=True):
        rows += [[start + index * step, *(sample[axis] for axis in "xyz")] for index, sample in enumerate(packet[key])]
    return rows
