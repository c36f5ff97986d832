"""A table's rows as one trace of timed samples for each sensor, still in the file's units."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import PurePosixPath
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pandas.api.types import union_categoricals

from har_tf.errors import InputError
from har_tf.recordings.apps import arduino
from har_tf.recordings.files.tables import Table
from har_tf.recordings.files.text import count, listing, numbers
from har_tf.recordings.options import ReadOptions
from har_tf.recordings.signals.clocks import TextClock, clock_unit, is_counter, is_too_coarse, tells_time
from har_tf.recordings.signals.columns import clock_for, is_text, tag_column, ticks_of, triads
from har_tf.recordings.signals.names import (
    CLOCK,
    LABEL,
    QUANTITY,
    SENSOR,
    SIGNAL,
    SUBJECT,
    TAKE,
    TURNS,
    Column,
    sensor_of_file,
)
from har_tf.recordings.signals.units import Unit

MAX_ROWS = 50_000_000


@dataclass(eq=False)
class Trace:
    """Three axes of one sensor, in row order."""

    path: PurePosixPath
    family: str  # its columns' name less the axis; empty for a bare x, y and z
    sensor: str  # what names suggest, until the signal has been heard
    position: str
    values: NDArray[np.float32]
    times: NDArray[np.float64]  # seconds; NaN where a row has no readable time
    unit: Unit | None  # as the header states it
    tags: dict[str, pd.Categorical] = field(default_factory=dict)  # each row's label, subject and take
    runs: NDArray[np.int32] | None = None  # changes where the file marks a pause
    clock_size: float | None = None  # seconds a tick; None if there is no clock
    calendar_offset: float = 0.0  # added to `times`, it gives seconds since 1970 where the file knows them
    app_unit: Unit | None = None  # what the app that wrote it always uses
    platform: str = ""  # whose signs it has, where the app settles that
    likely_platform: str = ""  # the same, where `--platform` may overrule
    turns: bool = False  # its axes are named yaw, pitch and roll
    raw: bool = False  # uncalibrated or misnamed, so used only if nothing better is there

    def take(self, rows: NDArray[Any]) -> "Trace":
        tags = {role: column[rows] for role, column in self.tags.items()}
        runs = None if self.runs is None else self.runs[rows]
        return replace(self, values=self.values[rows], times=self.times[rows], tags=tags, runs=runs)

    @property
    def title(self) -> str:
        return f"{self.path} ({self.family})" if self.family else str(self.path)


@dataclass
class _Rows:
    signals: list[NDArray[np.float32]]
    clocks: dict[int, NDArray[np.float64]]
    tags: dict[str, pd.Categorical]
    blank: NDArray[np.bool_]
    sampled: NDArray[np.bool_]  # a sample was taken, even if it is lost; false for a line of words


def tidy_tag(tag: str) -> str:
    tag = " ".join(unicodedata.normalize("NFC", tag).split())
    return "" if tag.lower() in ("nan", "n/a", "#n/a") else re.sub(r"^(-?\d+)[.,]0+$", r"\1", tag)


def _categories(column: pd.Series) -> pd.Categorical:
    codes, written = pd.factorize(column)
    merged, names = pd.factorize(pd.Index([*map(tidy_tag, written), ""], dtype="str"))
    return pd.Categorical.from_codes(merged[codes], names)


def _load(table: Table, sensors: list[list[int]], clocks: set[int], tags: dict[str, int]) -> _Rows:
    """Only the columns of use are kept, in their smallest form, so that memory follows the samples and not the text."""
    texts = {index: TextClock() for index in clocks if is_text(table, index)}
    signals: list[list[NDArray[np.float32]]] = [[] for _ in sensors]
    ticks: dict[int, list[NDArray[np.float64]]] = {index: [] for index in clocks - set(texts)}
    names: dict[str, list[pd.Categorical]] = {role: [] for role in tags}
    blank, sampled = [], []
    for frame in table.frames([*texts, *tags.values()]):
        for parts, triad in zip(signals, sensors, strict=True):
            parts.append(np.stack([numbers(frame[i], table.decimal_comma) for i in triad], axis=1, dtype=np.float32))
        for index, clock in texts.items():
            clock.add(frame[index])
        for index, readings in ticks.items():
            readings.append(numbers(frame[index], table.decimal_comma))
        for role, index in tags.items():
            names[role].append(_categories(frame[index]))
        empty = np.asarray(np.isnan(signals[0][-1]).all(axis=1))
        sampled.append(~empty)
        sampled[-1][empty] = pd.to_numeric(frame[0][empty], errors="coerce").notna().to_numpy()
        empty[empty] = frame[empty].isna().all(axis=1).to_numpy()
        blank.append(empty)
        if sum(map(len, blank)) > MAX_ROWS:
            raise InputError(f"{table.path} has more than the limit of {MAX_ROWS:,} rows; cut it into shorter files.")
    if not blank:
        raise InputError(f"No row of {table.path} fits its header; export it again.")
    return _Rows(
        [np.concatenate(signals.pop(0)) for _ in sensors],
        {i: np.concatenate(parts) for i, parts in ticks.items()} | {i: clock.seconds() for i, clock in texts.items()},
        {role: union_categoricals(parts) for role, parts in names.items()},
        np.concatenate(blank),
        np.concatenate(sampled),
    )


def _usable_rows(table: Table, rows: _Rows, notes: list[str]) -> list[NDArray[np.bool_]]:
    """For each sensor, the rows that have its three numbers. Sensors may take turns, so an empty three is no damage."""
    present = [np.isfinite(values).sum(axis=1, dtype=np.int8) for values in rows.signals]
    whole = [numbers_in_row == 3 for numbers_in_row in present]
    heard = [index for index, mask in enumerate(whole) if mask.any()]
    used = np.logical_or.reduce(whole)
    broken = np.logical_or.reduce([present[index] % 3 > 0 for index in heard or range(len(whole))])
    if not heard or broken.sum() + table.overlong_rows > max(10, used.sum()):
        line = table.first_line + 1 + int(np.argmax(broken))
        raise InputError(f"Most rows of {table.path} lack a number for x, y or z (see line {line}); export it again.")
    damaged = broken | ~(used | rows.blank)
    if dropped := int(damaged.sum()) + table.overlong_rows:
        where = "" if table.overlong_rows else f" (first: line {table.first_line + 1 + int(np.argmax(damaged))})"
        notes.append(f"Dropped {count(dropped, 'row')} of {table.path.name} with missing or unreadable values{where}.")
    return whole


def _seconds(
    table: Table, columns: list[Column], index: int, ticks: NDArray[np.float64], options: ReadOptions, notes: list[str]
) -> float | None:
    """Scale a clock to seconds in place and return its tick, or None if it is no clock after all."""
    stated = columns[index].unit
    if not tells_time(ticks) or np.isnan(ticks).mean() > 0.95:
        return None
    if is_text(table, index):
        return None if is_too_coarse(ticks) else 1.0
    if np.nanmin(ticks) > 9e8 and len(np.unique(ticks[:1000])) < 3 and len(ticks) > 1000:
        return None  # a date that a spreadsheet has cut to six digits
    if stated is None and is_counter(ticks):
        return None
    name = f"{table.header[index]!r} of {table.path}" if index < len(table.header) else f"of {table.path}"
    unit, note = clock_unit(ticks, stated, options.rate, name)
    ticks *= unit.size
    if is_too_coarse(ticks):
        return None
    notes += [note] if note else []
    return unit.size


def _calendar_offset(table: Table, columns: list[Column], clock: int, size: float) -> float:
    """From a clock that counts from the start to one beside it that tells the date."""
    own = ticks_of(table, clock)[:1] * size
    others = (i for i, column in enumerate(columns) if column.role == CLOCK and i != clock and (own < 9e8).any())
    dates = (tick * scale for i in others for tick in ticks_of(table, i)[:1] for scale in (1, 1e-3, 1e-6, 1e-9))
    return next((float(date - own[0]) for date in dates if 9e8 < date < 4.2e9), 0.0)


def traces_of(table: Table, columns: list[Column], options: ReadOptions, notes: list[str]) -> list[Trace]:
    sensors = triads(table, columns)
    clocks = [clock_for(table, columns, triad) for triad in sensors]
    tagged = {role: tag_column(table, columns, role) for role in (LABEL, SUBJECT, TAKE, SENSOR)}
    wanted = {index for index in clocks if index is not None}
    rows = _load(table, sensors, wanted, {role: index for role, index in tagged.items() if index is not None})
    notes += table.notes
    taken = {index for triad in sensors for index in triad}
    named = zip(table.header, columns, strict=False)
    unknown = [
        name for i, (name, column) in enumerate(named) if name and column.role in ("", SIGNAL) and i not in taken
    ]
    if unknown and not table.app:
        notes.append(f"Did not use {listing(unknown, 6)}; --columns can name them.")
    usable = _usable_rows(table, rows, notes)
    sizes = {index: _seconds(table, columns, index, ticks, options, notes) for index, ticks in rows.clocks.items()}
    traces: list[Trace] = []
    for triad, clock, values, whole in zip(sensors, clocks, rows.signals, usable, strict=True):
        column = columns[triad[0]]
        if not whole.any():
            notes.append(f"Left out {column.sensor or 'x, y, z'} of {table.path.name}: a column has no numbers.")
            continue
        bare = not (column.sensor or column.position)
        trace = Trace(
            table.path,
            "" if bare else column.family,
            column.sensor or _sensor_of_bare(table.path, column.unit),
            column.position,
            values,
            np.empty(0),
            column.unit,
            dict(rows.tags),
            turns=column.axis in TURNS,
            raw=bool(re.search("uncal|gyrorotation", column.family + table.path.name.lower())),
        )
        if clock is not None and (size := sizes[clock]):
            trace.times, trace.clock_size = rows.clocks[clock], size
            trace.calendar_offset = _calendar_offset(table, columns, clock, size)
        else:
            _count_rows(trace, rows, np.logical_or.reduce(usable), options, notes)
        traces += _by_sensor(trace if whole.all() else trace.take(whole))
    return traces


def _count_rows(trace: Trace, rows: _Rows, used: NDArray[np.bool_], options: ReadOptions, notes: list[str]) -> None:
    """Times for a file with no clock. A damaged sample keeps its place in time; a line of words has none."""
    if used.sum() < 2:
        raise InputError(f"{trace.path} has only one sample; record for longer.")
    if options.rate is None:
        unusable = " that tells the time" if rows.clocks else ""
        raise InputError(f"{trace.path} has no clock{unusable}; give its samples a second with --rate.")
    trace.times = (np.cumsum(used | rows.sampled) - 1) / options.rate
    notes.append(f"There is no clock; took the rate of {options.rate:g} Hz from --rate.")
    if rows.blank.any():
        trace.runs = arduino.captures(rows.blank)
        if trace.runs is not None:
            notes.append(f"Took blank lines to part {trace.runs[-1] + 1} captures that do not follow on.")
        elif inner := int(np.sum(~np.trim_zeros(~rows.blank))):
            notes.append(f"Took the samples to follow on across {count(inner, 'blank line')}.")


def _sensor_of_bare(path: PurePosixPath, unit: Unit | None) -> str:
    """For x, y and z: the file's name, or else its folder's, as far as the unit agrees."""
    sensor = sensor_of_file(path.name) or sensor_of_file(path.parent.name)
    if unit is None or QUANTITY.get(sensor) == unit.quantity:
        return sensor
    return next(sensor for sensor, quantity in QUANTITY.items() if quantity == unit.quantity)


def _by_sensor(trace: Trace) -> Iterator[Trace]:
    """Part a long table, in which a column names the sensor of each row."""
    names = trace.tags.pop(SENSOR, None)
    sensors = {} if names is None or trace.family else {name: sensor_of_file(name) for name in names.categories}
    if not any(sensors.values()):
        yield trace
    for name, sensor in sensors.items():
        if sensor and (rows := np.asarray(names == name)).any():
            part = replace(trace.take(rows), sensor=sensor, family=name.lower(), raw="uncal" in name.lower())
            if part.clock_size is None:
                raise InputError(f"{trace.path} mixes sensors in its rows but has no clock; export it with times.")
            yield part
