"""Which files make up one recording: an app's folder, a workbook's sheets, or files that differ only in sensor."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath

from har_tf.errors import InputError
from har_tf.recordings.apps import edge_impulse, phyphox, registry, sensor_logger, wisdm
from har_tf.recordings.files.archives import SourceFile
from har_tf.recordings.files.documents import as_text
from har_tf.recordings.files.sources import file_sources, list_sources
from har_tf.recordings.files.tables import Table, sniff
from har_tf.recordings.files.text import listing
from har_tf.recordings.labels.intervals import is_interval_table
from har_tf.recordings.options import ReadOptions
from har_tf.recordings.signals.columns import EXAMPLE, describe, triads
from har_tf.recordings.signals.names import Column, sensor_of_file, without_sensor

_KEYS = (edge_impulse.LABELS_FILE, wisdm.KEY_FILE)
_SUFFIXES = re.compile(r"(\.(csv|tsv|txt|dat|log|jsonl?|cbor|xlsx?))+$", re.I)
_OTHER_SENSORS = re.compile(
    r"(orientation|(game)?[ _]?rotation[ _]?vector|attitude|quaternions?|location|barometer|pressure|light"
    r"|proximity|microphone|pedometer|battery|brightness|network"
    r"|annotation|tags|heartrate|wristmotion|headphone|watch[a-z]+|metadata.*)",
    re.I,
)


@dataclass(eq=False)
class Export:
    """The tables of one recording, and the side files that lie with them."""

    name: PurePosixPath
    tables: list[tuple[Table, list[Column]]] = field(default_factory=list)
    sides: list[SourceFile] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @property
    def is_folder(self) -> bool:
        return self.name == self.tables[0][0].path.parent


@dataclass
class Contents:
    exports: list[Export]
    sides: list[SourceFile]  # every file that is not a sensor's table
    skipped: list[str]  # why files that may have been meant as recordings are not


def stem(name: str) -> str:
    return _SUFFIXES.sub("", name)


def _is_sensors_own(name: str) -> bool:
    """Named after its sensor and nothing else, as in an app's folder."""
    return bool(sensor_of_file(name)) and not without_sensor(stem(name))


def _home(source: SourceFile) -> PurePosixPath:
    folder = source.path.parent
    return folder.parent if folder.name.lower() == "meta" else folder


def _companions(path: Path) -> list[SourceFile]:
    """What belongs with a single file: its export's metadata, and the other sensors of an accelerometer's session."""
    found = [path.parent / name for name in ("Metadata.csv", "meta/time.csv", wisdm.KEY_FILE)]
    session = without_sensor(stem(path.name))
    if sensor_of_file(path.name) == "acc" and re.search(r"\d", session):
        found += [
            file
            for file in sorted(path.parent.iterdir())
            if sensor_of_file(file.name) not in ("", "acc") and without_sensor(stem(file.name)) == session
        ]
    files = [file for file in found if file.is_file() and file != path]
    return [s for file in files for s in file_sources(file, PurePosixPath(file.relative_to(path.parent).as_posix()))]


def _why_not(source: SourceFile, table: Table | None) -> str:
    if not source.head(1):
        return f"{source.path} is empty; give a file with samples"
    if not (table and table.header) and (
        _OTHER_SENSORS.fullmatch(stem(source.path.name)) or source.path.name in (*_KEYS, "time.csv", "device.csv")
    ):
        return f"{source.path} is a side file with no motion samples; give the folder that it lies in"
    if table is None:
        return f"{source.path} has no rows of samples; give a recording with three numbers or more a row"
    if not table.header:
        return f"{source.path} has {table.width} columns and no header; name them in order, as in {EXAMPLE}"
    return (
        f"{source.path} has no x, y and z of a motion sensor among its columns ({listing(table.header, 8)}); "
        f"name them in order, as in {EXAMPLE}"
    )


def survey(path: Path, options: ReadOptions) -> Contents:
    """Find the recordings under a path, reading only the head of each text file."""
    sources = list_sources(path)
    if path.is_file() and [source.path.name for source in sources] == [path.name]:
        sources += _companions(path)
    tables: list[tuple[Table, list[Column]]] = []
    sides: list[SourceFile] = []
    unread: list[tuple[SourceFile, Table | None]] = []
    texts: list[tuple[SourceFile, str]] = []
    for source in sources:
        if source.path.name in _KEYS:
            sides.append(source)
        elif found := as_text(source):
            texts += found
        else:
            unread.append((source, None))
    app_folders = {text.path.parent for text, _ in texts if _is_sensors_own(text.path.name)}
    for text, app in texts:
        other = _OTHER_SENSORS.fullmatch(stem(text.path.name)) or _home(text) != text.path.parent
        if (other and _home(text) in app_folders) or is_interval_table(text):
            sides.append(text)
            continue
        table = sniff(text)
        columns = describe(table, options.columns) if table else []
        if table and triads(table, columns):
            table.app = app or table.app or registry.app_of(table)
            tables.append((table, columns))
        else:
            sides.append(text)
            unread.append((text, table))
    if not tables:
        if not sources:
            raise InputError(f"{path} holds no recording; check the path.")
        nearest = max(unread, key=lambda pair: pair[1] is not None, default=(sources[0], None))
        raise InputError(f"{_why_not(*nearest)}.")
    exports = _grouped(tables, sides)
    if len(tables) == 1 and _is_sensors_own(path.name) and path.is_file():
        exports[0].notes.append(f"Only {path.name} was read; give its folder to read the other sensors too.")
    homes = {export.name for export in exports}
    strays = [pair for pair in unread if _home(pair[0]) not in homes]
    return Contents(exports, sides, [_why_not(*pair) for pair in strays])


def _grouped(tables: list[tuple[Table, list[Column]]], sides: list[SourceFile]) -> list[Export]:
    beside: dict[PurePosixPath, list[SourceFile]] = defaultdict(list)
    for side in sides:
        beside[_home(side)].append(side)
    exports: dict[tuple[str, ...], Export] = {}
    for table, columns in tables:
        folder, name = table.path.parent, stem(table.path.name)
        one_sensor = len(triads(table, columns)) == 1
        marks = sensor_logger.is_metadata if table.app == sensor_logger.NAME else phyphox.is_time_log
        if any(map(marks, beside[folder])) and (one_sensor or table.app == phyphox.NAME):
            key, title = (*folder.parts, ""), folder
        elif one_sensor and any(map(sensor_of_file, (name, folder.name))):
            parts = [part for part in folder.parts if without_sensor(part) or not sensor_of_file(part)]
            session = without_sensor(name)
            key, title = (*parts, session), PurePosixPath(*parts, name if session else "")
        else:
            key, title = (*table.path.parts, "", ""), folder / name
        exports.setdefault(key, Export(title, sides=beside[folder])).tables.append((table, columns))
    return list(exports.values())
