"""Edge Impulse's samples, in JSON or CBOR, and the files that label them."""

from pathlib import PurePosixPath
from typing import Any

from har_tf.errors import InputError

NAME = "Edge Impulse"
LABEL_FILES = ("info.labels", "structured_labels.labels")  # the later has the last word
Span = tuple[int, int, str]  # the first row, the last row and the label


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


def labelled_rows(path: PurePosixPath, content: Any) -> dict[PurePosixPath, list[Span]]:
    """The spans of each file that is listed. One that is listed as unlabelled has none."""
    try:
        if isinstance(content, list):  # a record a line
            content = {"files": [line["__item"] for line in content if line.get("__key") == "files"]}
        if "structuredLabels" in content:
            return {path.parent / name: _parts(parts) for name, parts in content["structuredLabels"].items()}
        return {path.parent / entry["path"]: _spans(entry.get("label") or {}) for entry in content["files"]}
    except (KeyError, TypeError, ValueError, AttributeError) as error:
        raise InputError(f"{path} does not list files and their labels; export it again, or remove it.") from error


def _parts(parts: list[dict[str, Any]]) -> list[Span]:
    return [(int(part["startIndex"]), int(part["endIndex"]), str(part["label"])) for part in parts]


def _spans(about: dict[str, Any]) -> list[Span]:
    several = about.get("labels")
    if isinstance(several, list):
        return _parts(several)
    if several:
        label = ", ".join(
            str(value) if len(several) == 1 else f"{key}={value}" for key, value in sorted(several.items())
        )
    else:
        label = str(about.get("label", ""))
    return [(0, 2**31, label)] if label and about.get("type") != "unlabeled" else []
