"""Edge Impulse's samples, in JSON or CBOR, and its `info.labels`."""

from pathlib import PurePosixPath
from typing import Any

from har_tf.errors import InputError

NAME = "Edge Impulse"
LABELS_FILE = "info.labels"
_WHOLE_SAMPLE = (0, 2**31)


def is_sample(content: Any) -> bool:
    return isinstance(content, dict) and isinstance(content.get("payload"), dict) and "values" in content["payload"]


def rows(path: PurePosixPath, content: dict[str, Any]) -> list[list[Any]]:
    """A header and rows, with a clock made from the stated interval."""
    payload = content["payload"]
    try:
        names = [f"{sensor['name']} ({sensor.get('units', '')})" for sensor in payload["sensors"]]
        interval = float(payload["interval_ms"])
        return [["time (ms)", *names], *([row * interval, *values] for row, values in enumerate(payload["values"]))]
    except (KeyError, TypeError, ValueError, AttributeError) as error:
        raise InputError(f"{path} lacks interval_ms, sensors or rows of values; export it again.") from error


def labelled_rows(path: PurePosixPath, content: Any) -> dict[PurePosixPath, list[tuple[int, int, str]]]:
    """For each file that `info.labels` lists: the first row, last row and label of its spans."""
    spans: dict[PurePosixPath, list[tuple[int, int, str]]] = {}
    try:
        for entry in content["files"]:
            about = entry["label"]
            whole = [(*_WHOLE_SAMPLE, str(about["label"]))] if "label" in about else []
            parts = [(int(p["startIndex"]), int(p["endIndex"]), str(p["label"])) for p in about.get("labels", [])]
            spans[path.parent / entry["path"]] = parts or whole
    except (KeyError, TypeError, ValueError, AttributeError) as error:
        raise InputError(f"{path} does not list files and their labels; export it again, or remove it.") from error
    return spans
