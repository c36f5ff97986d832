"""From a folder, zip or file to labelled recordings."""

import math
import unicodedata
from collections import Counter, defaultdict
from dataclasses import replace
from pathlib import Path, PurePosixPath

import numpy as np
import pandas as pd

from har_tf.data.recording import UNLABELLED, Recording
from har_tf.errors import InputError
from har_tf.recordings.apps import edge_impulse
from har_tf.recordings.exports import Contents, Export, stem, survey
from har_tf.recordings.files.documents import load_json
from har_tf.recordings.files.sources import list_sources
from har_tf.recordings.files.text import listing
from har_tf.recordings.labels.intervals import Interval, is_interval_table, is_prediction, label_rows, read_intervals
from har_tf.recordings.labels.paths import labels_of, people_of
from har_tf.recordings.options import ReadOptions
from har_tf.recordings.reading import load, takes_of
from har_tf.recordings.signals.alignment import TooShortError, align
from har_tf.recordings.signals.convention import convert
from har_tf.recordings.signals.evidence import plain_rotation_unit, profile
from har_tf.recordings.signals.names import LABEL, SUBJECT, plain
from har_tf.recordings.signals.traces import Trace
from har_tf.recordings.signals.units import Unit

Loaded = dict[Export, list[Trace]]


def read_all(path: Path, options: ReadOptions, unlabelled_too: bool = False) -> list[Recording]:
    only_table = None
    if path.is_file() and len(sources := list_sources(path)) == 1 and is_interval_table(sources[0]):
        path, only_table = path.parent, sources[0].path
    contents = survey(path, options)
    notes = [f"Skipped a file: {why}." for why in contents.skipped]
    loaded = {export: load(export, contents.sides, options) for export in contents.exports}
    shown = _turn_units(loaded)
    loaded = {e: convert(traces, options, e.notes, shown.get(_make(e))) for e, traces in loaded.items()}
    _label_from_edge_impulse(contents, loaded)
    _label_from_intervals(contents, loaded, only_table, notes)
    people = _label_from_paths(loaded, notes)

    recordings: list[Recording] = []
    for export, folder_person in zip(list(loaded), people, strict=True):
        takes = takes_of(loaded.pop(export))
        title = str(export.name) if export.name.parts else stem(path.resolve().name)
        for (person, take), traces in takes.items():
            name = "/".join(filter(None, (title, person, take))) if len(takes) > 1 else title
            try:
                recording = align(name, traces, list(export.notes))
            except TooShortError:
                notes.append(f"Skipped {name}, which has no two samples in a row.")
            else:
                recordings.append(replace(recording, subject=person or folder_person))
    if not recordings:
        raise InputError(f"No recording in {path} has two samples in a row; record for longer.")
    if not unlabelled_too:
        if not any(recording.labels for recording in recordings):
            raise InputError(
                f"Nothing labels the recordings in {path}; put them in a folder for each label, add a label column, "
                "or add a table with the columns file, start, end and label."
            )
        if bare := [recording.name for recording in recordings if not recording.labels]:
            notes.append(f"Skipped what has no label: {listing(bare)}.")
        recordings = [recording for recording in recordings if recording.labels]
    return _harmonised(recordings, notes)


def _make(export: Export) -> tuple[str, ...]:
    """Exports with one header most likely come from one kind of device."""
    return tuple(name for table, _ in export.tables for name in table.header)


def _turn_units(loaded: Loaded) -> dict[tuple[str, ...], Unit]:
    """The gyroscope's unit for each kind of export whose livelier recordings agree on one."""
    shown: dict[tuple[str, ...], set[Unit]] = defaultdict(set)
    for export, traces in loaded.items():
        for gyro in (s for s in traces if s.sensor == "gyro" and not (s.unit or s.app_unit)):
            seen = [profile(trace) for trace in traces if trace.sensor == "acc"]
            movement = max((p.movement * p.gravity_unit.size for p in seen if p.gravity_unit), default=0.0)
            if unit := plain_rotation_unit(profile(gyro), movement):
                shown[_make(export)].add(unit)
    return {make: units.pop() for make, units in shown.items() if len(units) == 1}


def _throughout(trace: Trace, name: str) -> pd.Categorical:
    return pd.Categorical.from_codes(np.zeros(len(trace.times), np.int8), [unicodedata.normalize("NFC", name)])


def _written(traces: list[Trace]) -> set[str]:
    return set(traces[0].tags[LABEL].unique()) - {""} if LABEL in traces[0].tags else set()


def _label_from_edge_impulse(contents: Contents, loaded: Loaded) -> None:
    for side in (side for side in contents.sides if side.path.name == edge_impulse.LABELS_FILE):
        listed = edge_impulse.labelled_rows(side.path, load_json(side))
        for export, (lead, *_) in loaded.items():
            if spans := listed.get(lead.path):
                labels = np.full(len(lead.times), "", object)
                for first, last, label in spans:
                    labels[first : last + 1] = label
                lead.tags[LABEL] = pd.Categorical(labels)
                export.notes.append(f"Took labels from {side.path}.")


def _meant(interval: Interval, exports: list[Export]) -> list[Export]:
    """The recordings that an interval may be about: those it names, or else those that lie with its table."""
    folder = interval.table.parent
    near = [export for export in exports if export.tables[0][0].path.is_relative_to(folder)] or exports

    def names(export: Export) -> list[str]:
        return [stem(str(path)).lower() for path in (export.name, *(table.path for table, _ in export.tables))]

    if interval.file:
        wanted = stem(str(PurePosixPath(interval.file.replace("\\", "/")))).lower().removesuffix(".zip")
        exact = [e for e in exports if str(folder / wanted).lower() in names(e)]
        return exact or [e for e in near if any(f"/{name}".endswith(f"/{wanted}") for name in names(e))]
    title = f"_{plain(stem(interval.table.name))}_"
    alike = [export for export in near if f"_{plain(export.name.name)}_" in title]
    theirs = [e for e in near if interval.subject and f"_{plain(interval.subject)}_" in f"_{plain(str(e.name))}_"]
    return [max(alike, key=lambda export: len(export.name.name))] if alike else theirs or near


def _label_from_intervals(
    contents: Contents, loaded: Loaded, only_table: PurePosixPath | None, notes: list[str]
) -> None:
    tables = [side for side in contents.sides if only_table in (None, side.path) and is_interval_table(side)]
    for table in [table for table in tables if only_table is None and is_prediction(table)]:
        tables.remove(table)
        notes.append(f"Skipped {table.path}, a model's timeline; to train on it, put `labels` in its name.")
    mine: dict[Export, list[Interval]] = defaultdict(list)
    meant: dict[tuple[object, ...], list[Export]] = {}
    for interval in (interval for table in tables for interval in read_intervals(table)):
        key = (interval.table, interval.file, interval.subject)
        exports = meant[key] = meant.get(key) or _meant(interval, list(loaded))
        if not exports:
            raise InputError(f"{interval.table} names {interval.file!r}, which is not there; correct the name.")
        if len(exports) > 1 and interval.start < 9e8:  # dates tell recordings apart by themselves
            if not interval.file and all(map(_written, loaded.values())):
                continue
            raise InputError(
                f"{interval.table} could be about any of {listing([str(export.name) for export in exports], 3)}; "
                "give each recording's path in a column named file."
            )
        for export in exports:
            mine[export].append(interval)
    for export, intervals in mine.items():
        lead = loaded[export][0]
        labels = label_rows(lead, intervals, export.notes)
        if labels is None and any(len(meant[i.table, i.file, i.subject]) == 1 for i in intervals):
            raise InputError(
                f"No interval of {intervals[0].table} lies within {lead.path}; give seconds from its first sample."
            )
        if labels is not None:
            lead.tags[LABEL] = labels
            people = {interval.subject for interval in intervals} - {""}
            if len(people) == 1 and SUBJECT not in lead.tags:
                for trace in loaded[export]:
                    trace.tags[SUBJECT] = _throughout(trace, next(iter(people)))


def _label_from_paths(loaded: Loaded, notes: list[str]) -> list[str]:
    """Label by their paths the recordings that nothing else labels, and return each one's person by its path."""
    paths, are_folders = [export.name for export in loaded], all(export.is_folder for export in loaded)
    written = [_written(traces) for traces in loaded.values()]
    labels = ["|".join(sorted(names)) for names in written]
    # An app may write its default label into every file, whatever the folder says.
    one_default = len(set().union(*written)) == 1 and len(paths) > 1 and all(written)
    if one_default or not all(written):
        vigour = [math.log(profile(traces[0]).movement + 1e-3) for traces in loaded.values()]
        trusted = (are_folders and len(paths) > 1) or all(
            export.tables[0][0].app == edge_impulse.NAME for export in loaded
        )
        remarks: list[str] = []
        found = labels_of(paths, vigour, trusted, remarks)
        agrees = all({plain(n) for n in names} == {plain(f)} for names, f in zip(written, found, strict=True) if names)
        if agrees or (one_default and len(set(found)) > 1 and next(iter(written[0])).isdigit()):
            notes += remarks
            labels = found
            for traces, label in zip(loaded.values(), found, strict=True):
                traces[0].tags[LABEL] = _throughout(traces[0], label)
    return people_of(paths, labels, are_folders, notes)


def _folded(name: str) -> str:
    return unicodedata.normalize("NFKC", name).casefold().strip(" .")


def _harmonised(recordings: list[Recording], notes: list[str]) -> list[Recording]:
    """One list of labels for all, one spelling for each label and person, and no name twice."""
    spelling: dict[str, str] = {}
    for label, _ in Counter(label for recording in recordings for label in recording.labels).most_common():
        if spelling.setdefault(_folded(label), label) != label:
            notes.append(f"Took the label {label!r} for {spelling[_folded(label)]!r}.")
    labels = sorted(spelling.values(), key=lambda label: (0, int(label), "") if label.isdecimal() else (1, 0, label))
    index_of = {_folded(label): index for index, label in enumerate(labels)}
    people: dict[str, str] = {}
    seen: Counter[str] = Counter()
    result = []
    for recording in recordings:
        ids = np.array([*(index_of[_folded(label)] for label in recording.labels), UNLABELLED], np.int32)
        seen[recording.name] += 1
        result.append(
            replace(
                recording,
                name=recording.name + (f" ({seen[recording.name]})" if seen[recording.name] > 1 else ""),
                segments=tuple(
                    s if s.label_ids is None else replace(s, label_ids=ids[s.label_ids]) for s in recording.segments
                ),
                subject=people.setdefault(_folded(recording.subject), recording.subject),
                labels=tuple(labels),
                notes=(*recording.notes, *notes),
            )
        )
    return result
