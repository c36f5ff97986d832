"""Tables of labelled intervals: start, end and label, and perhaps the file and the person."""

import re
from dataclasses import dataclass
from pathlib import PurePosixPath

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from har_tf.errors import InputError
from har_tf.recordings.files.archives import SourceFile
from har_tf.recordings.files.tables import small_table
from har_tf.recordings.files.text import DELIMITERS, decode, has_decimal_comma, is_number, numbers, split
from har_tf.recordings.signals.clocks import DAY_S, UNITS, TextClock
from har_tf.recordings.signals.names import LABEL, SIGNAL, SUBJECT, column_named, plain, squashed
from har_tf.recordings.signals.traces import Trace, tidy_tag
from har_tf.recordings.signals.units import TIME, unit_named

_SUFFIX = r"(time|timestamp|at)?(in)?(s|sec|secs|seconds|ms|us|ns|min|sample|row|index|idx|frame)?"
_ROLES = {
    "start": rf"(label|time|t)?(start|begin|from|onset|first){_SUFFIX}",
    "end": rf"(label|time|t)?(end|stop|to|until|offset|finish|last){_SUFFIX}",
    "duration": rf"(duration|length){_SUFFIX}",
    "file": r"(file|recording|session|source|path|csv)(name|id|path)?",
}
_ROWS = "rows"


@dataclass(frozen=True)
class Interval:
    table: PurePosixPath
    start: float
    end: float
    label: str
    file: str
    subject: str
    unit: float | str | None  # seconds a tick, _ROWS, or None if the table does not say


def _roles(row: list[str]) -> dict[str, int]:
    found: dict[str, int] = {}
    for index, name in enumerate(row):
        role = next((role for role, pattern in _ROLES.items() if re.fullmatch(pattern, squashed(name))), None)
        found.setdefault(role or column_named(name).role, index)
    return found if {"start", LABEL} <= set(found) and {"end", "duration"} & set(found) and SIGNAL not in found else {}


def is_interval_table(source: SourceFile) -> bool:
    lines = decode(source.head(2048), []).splitlines()[:10]
    likely = (line for line in lines if re.search("start|begin|from|onset|first", line, re.I))
    return any(_roles(split(line, delimiter)) for line in likely for delimiter in DELIMITERS[:-1])


def is_prediction(source: SourceFile) -> bool:
    """A timeline that `predict` wrote is no ground truth, until someone renames it as labels."""
    return "label" not in source.path.name.lower() and "confidence" in decode(source.head(200), []).lower()


def read_intervals(source: SourceFile) -> list[Interval]:
    rows = small_table(source)
    top = next((index for index, row in enumerate(rows) if _roles(row)), None)
    if top is None:
        raise InputError(f"The header of {source.path} does not fit its rows; save it as CSV: start, end, label.")
    roles, header = _roles(rows[top]), rows[top]
    cells = {role: [row[i] if i < len(row) else "" for row in rows[top + 1 :]] for role, i in roles.items()}
    until = "end" if "end" in roles else "duration"
    written = cells["start"] + cells[until]
    times = []
    for column in (pd.Series(cells[role], dtype="str") for role in ("start", until)):
        as_number = numbers(column, has_decimal_comma(written))
        as_text = [TextClock(elapsed=True).add(column).seconds()] if np.isnan(as_number).any() else []
        times.append(np.fmin.reduce([as_number, *as_text]))
    starts, ends = times[0], times[1] + (times[0] if until == "duration" else 0)
    last_word = plain(header[roles["start"]]).split("_")[-1]
    stated = unit_named(last_word, TIME)
    unit: float | str | None = stated.size if stated else None
    if not all(map(is_number, written)):
        unit = 1.0
    elif re.search("sample|row|index|idx|frame", last_word):
        unit = _ROWS
    for index in np.flatnonzero(~(ends >= starts))[:1]:
        raise InputError(
            f"{source.path} has an interval from {cells['start'][index]!r} to {cells[until][index]!r}; "
            "give a start and a later end, in seconds or as times."
        )
    files, people = (cells.get(role, [""] * len(starts)) for role in ("file", SUBJECT))
    return [
        Interval(source.path, start, end, tidy_tag(label), file, tidy_tag(person), unit)
        for start, end, label, file, person in zip(starts, ends, cells[LABEL], files, people, strict=True)
    ]


def _clocks(trace: Trace, unit: float | str | None) -> list[tuple[str, NDArray[np.float64], float]]:
    """The ways in which a table may count time, the likeliest first: a name, each row's time, and seconds a tick."""
    if unit == _ROWS:
        return [("rows", np.arange(len(trace.times), dtype=np.float64), 1.0)]
    times = pd.Series(trace.times).ffill().bfill().to_numpy()
    first, calendar = float(np.median(times[:3])) - float(np.median(np.diff(times[:9]))), times + trace.calendar_offset
    stated = unit if isinstance(unit, float) else None
    ways = [("seconds from the first sample", times - first, stated or 1.0)]
    ways += [
        ("the recording's own clock", times, size) for size in ([stated] if stated else [1, trace.clock_size or 1])
    ]
    if calendar[0] > 9e8:
        ways += [("dates", calendar, size) for size in ([stated] if stated else [unit.size for unit in UNITS])]
        ways.append(("times of day", calendar - calendar[0] // DAY_S * DAY_S, stated or 1.0))
    return ways


def label_rows(trace: Trace, intervals: list[Interval], notes: list[str]) -> pd.Categorical | None:
    """Each row's label, or None if no interval falls within the recording. An interval stops short of its end."""
    bounds = np.array([(interval.start, interval.end) for interval in intervals])

    def fit(way: tuple[str, NDArray[np.float64], float]) -> float:
        inside = np.clip(bounds * way[2], way[1].min(), way[1].max())
        return round(float(np.diff(inside).sum() / max(np.diff(bounds * way[2]).sum(), 1e-9)), 2)

    way = max(_clocks(trace, intervals[0].unit), key=fit)
    name, clock, size = way
    labels = ["", *dict.fromkeys(interval.label for interval in intervals if interval.label)]
    codes = np.zeros(len(clock), np.int32)
    order = np.argsort(clock, kind="stable")
    for interval, (first, last) in zip(intervals, np.searchsorted(clock[order], bounds * size - 1e-6), strict=True):
        rows, code = order[first:last], labels.index(interval.label)
        clashing = codes[rows][(codes[rows] != 0) & (codes[rows] != code)]
        if len(clashing) > 1 and code:
            raise InputError(
                f"In {interval.table}, {interval.label!r} from {interval.start:g} to {interval.end:g} overlaps "
                f"{labels[clashing[0]]!r}; give each moment one label."
            )
        codes[rows] = code
    if not codes.any():
        return None
    notes.append(f"Took labels from {intervals[0].table}, whose starts and ends are in {name}.")
    if fit(way) < 0.9:
        notes.append(f"Only {fit(way):.0%} of the time in {intervals[0].table} lies within {trace.path}; check it.")
    return pd.Categorical.from_codes(codes, labels)
