"""A table's rows as one trace of timed samples for each sensor, still in the file's units."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from datetime import UTC
from pathlib import PurePosixPath
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pandas.api.types import union_categoricals

from har_tf.errors import InputError
from har_tf.recordings.apps import arduino
from har_tf.recordings.files.tables import Table
from har_tf.recordings.files.text import count, listing, numbers
from har_tf.recordings.options import ReadOptions
from har_tf.recordings.signals.clocks import (
    SPREADSHEET_DAYS,
    SPREADSHEET_ORIGIN_S,
    UNITS,
    Calendar,
    TextClock,
    as_text,
    clock_unit,
    is_counter,
    is_date,
    is_too_coarse,
    tells_time,
    usual_step,
    zone_of,
)
from har_tf.recordings.signals.columns import clock_for, is_text, tag_column, ticks_of, triads
from har_tf.recordings.signals.names import (
    CLOCK,
    LABEL,
    QUANTITY,
    SENSOR,
    SIGNAL,
    STEP,
    SUBJECT,
    TAKE,
    TURNS,
    Column,
    sensor_of_file,
)
from har_tf.recordings.signals.units import Unit

MAX_ROWS = 130_000_000
_RANGE = re.compile(r"(?:^|_)(ln|low_?noise|wr|wide_?range)(?=_|$)")  # of two accelerometers in one device


class Usual(NamedTuple):
    """What recordings of one kind have shown together."""

    unit: Unit | None
    gravity: bool = False


@dataclass(eq=False)
class Trace:
    """Three axes of one sensor, in row order."""

    path: PurePosixPath
    family: str  # its columns' name less the axis; empty for a bare x, y and z
    sensor: str  # what names suggest, until the signal has been heard
    position: str
    values: NDArray[np.float32]
    times: NDArray[np.float64]  # seconds; NaN where a row has no readable time
    unit: Unit | None  # as the header states it; once converted, the one that it was in
    tags: dict[str, pd.Categorical] = field(default_factory=dict)  # each row's label, subject and take
    runs: NDArray[np.int32] | None = None  # changes where the file marks a pause
    clock_size: float | None = None  # seconds a tick; None if there is no clock
    calendar: Calendar = field(default_factory=Calendar)
    app_unit: Unit | None = None  # what the app that wrote it always uses
    platform: str = ""  # whose signs it has, where the app settles that
    likely_platform: str = ""  # the same, where `--platform` may overrule
    turns: bool = False  # its axes are named yaw, pitch and roll
    raw: bool = False  # uncalibrated or misnamed, so used only if nothing better is there
    stated: bool = False  # the user or the app has said whether it holds gravity
    usual: Usual | None = None

    def take(self, rows: NDArray[Any]) -> "Trace":
        tags = {role: column[rows] for role, column in self.tags.items()}
        runs = None if self.runs is None else self.runs[rows]
        return replace(self, values=self.values[rows], times=self.times[rows], tags=tags, runs=runs)

    @property
    def title(self) -> str:
        return f"{self.path} ({self.family})" if self.family else str(self.path)


@dataclass
class Place:
    """How far a table has been read, where it is read in parts."""

    rows: int = 0
    seconds: float = 0.0  # if there is no clock


@dataclass
class _Rows:
    signals: list[NDArray[np.float32]]
    clocks: dict[int, NDArray[np.float64]]
    texts: dict[int, TextClock]
    tags: dict[str, pd.Categorical]
    blank: NDArray[np.bool_]
    sampled: NDArray[np.bool_]  # a sample was taken, even if it is lost; false for a line of words


def labels_in(trace: Trace) -> set[str]:
    return set(trace.tags[LABEL].unique()) - {""} if LABEL in trace.tags else set()


def tag_by_time(tagged: Trace, role: str, other: Trace) -> pd.Categorical:
    """For each row of another trace, the tag of the last row at or before its time."""
    if len(other.times) == len(tagged.times):
        return tagged.tags[role]
    order = np.argsort(tagged.times, kind="stable")[: np.isfinite(tagged.times).sum()]
    return tagged.tags[role][order[(tagged.times[order].searchsorted(other.times, "right") - 1).clip(0)]]


def carry_labels(traces: list[Trace], lead: Trace) -> None:
    """A label column counts, whichever of a recording's files holds it."""
    labelled = (trace for trace in traces if trace.path != lead.path and labels_in(trace))
    if not labels_in(lead) and (holder := next(labelled, None)):
        lead.tags[LABEL] = tag_by_time(holder, LABEL, lead)


def finite_axes(values: NDArray[np.float32]) -> NDArray[np.int8]:
    """How many of each row's three are numbers. NumPy is slow to sum along so short an axis."""
    x, y, z = np.isfinite(values).view(np.int8).T
    return np.asarray(x + y + z)


def tidy_tag(tag: str) -> str:
    tag = " ".join(unicodedata.normalize("NFC", tag).split())
    return "" if tag.lower() in ("nan", "n/a", "#n/a") else re.sub(r"^(-?\d+)[.,]0+$", r"\1", tag)


def _categories(column: pd.Series) -> pd.Categorical:
    codes, written = pd.factorize(column)
    merged, names = pd.factorize(pd.Index([*map(tidy_tag, written), ""], dtype="str"))
    return pd.Categorical.from_codes(merged[codes], names)


class _Plan:
    """The columns of a table that are of use."""

    def __init__(self, table: Table, columns: list[Column]) -> None:
        self.sensors = triads(table, columns)
        self.clocks = [clock_for(table, columns, triad) for triad in self.sensors]
        self.step = next((index for index, column in enumerate(columns) if column.role == STEP), None)
        tagged = {role: tag_column(table, columns, role) for role in (LABEL, SUBJECT, TAKE, SENSOR)}
        self.tags = {role: index for role, index in tagged.items() if index is not None}
        self.timing = {index for index in (*self.clocks, self.step) if index is not None}
        self.text_clocks = [index for index in self.timing if is_text(table, index)]


def frames_of(table: Table, columns: list[Column]) -> Iterator[pd.DataFrame]:
    plan = _Plan(table, columns)
    return table.frames(list(plan.tags.values()), plan.text_clocks)


def _load(table: Table, plan: _Plan, frames: Iterable[pd.DataFrame]) -> _Rows:
    """Only the columns of use are kept, in their smallest form, so that memory follows the samples and not the text."""
    sensors, clocks, tags = plan.sensors, plan.timing, plan.tags
    texts = {index: TextClock(day_first=table.day_first) for index in plan.text_clocks}
    signals: list[list[NDArray[np.float32]]] = [[] for _ in sensors]
    ticks: dict[int, list[NDArray[np.float64]]] = {index: [] for index in clocks - set(texts)}
    names: dict[str, list[pd.Categorical]] = {role: [] for role in tags}
    blank, sampled = [], []
    for frame in frames:
        for parts, triad in zip(signals, sensors, strict=True):
            parts.append(np.stack([numbers(frame[i], table.decimal_comma) for i in triad], axis=1, dtype=np.float32))
        for index, clock in texts.items():
            clock.add(frame[index])
        for index, readings in ticks.items():
            readings.append(numbers(frame[index], table.decimal_comma))
        for role, index in tags.items():
            names[role].append(_categories(frame[index]))
        empty = np.asarray(finite_axes(signals[0][-1]) == 0)
        sampled.append(~empty)
        if empty.any():
            lost = frame[empty].apply(as_text)
            sampled[-1][empty] = pd.to_numeric(lost[0], errors="coerce").notna().to_numpy()
            empty[empty] = lost.isna().all(axis=1).to_numpy()
        blank.append(empty)
        if sum(map(len, blank)) > MAX_ROWS:
            raise InputError(f"{table.path} has more than the limit of {MAX_ROWS:,} rows; cut it into shorter files.")
    if not blank:
        raise InputError(f"No row of {table.path} fits its header; export it again.")
    return _Rows(
        [np.concatenate(signals.pop(0)) for _ in sensors],
        {i: np.concatenate(parts) for i, parts in ticks.items()} | {i: clock.seconds() for i, clock in texts.items()},
        texts,
        {role: union_categoricals(parts) for role, parts in names.items()},
        np.concatenate(blank),
        np.concatenate(sampled),
    )


def _usable_rows(table: Table, rows: _Rows, first_line: int, notes: list[str]) -> list[NDArray[np.bool_]]:
    """For each sensor, the rows that have its three numbers. Sensors may take turns, so an empty three is no damage."""
    present = [finite_axes(values) for values in rows.signals]
    whole = [numbers_in_row == 3 for numbers_in_row in present]
    heard = [index for index, mask in enumerate(whole) if mask.any()]
    used = np.logical_or.reduce(whole)
    broken = np.logical_or.reduce([present[index] % 3 > 0 for index in heard or range(len(whole))])
    if not heard or broken.sum() + table.overlong_rows > max(10, used.sum()):
        line = first_line + int(np.argmax(broken))
        raise InputError(f"Most rows of {table.path} lack a number for x, y or z (see line {line}); export it again.")
    damaged = broken | ~(used | rows.blank)
    if dropped := int(damaged.sum()) + table.overlong_rows:
        where = "" if table.overlong_rows else f" (first: line {first_line + int(np.argmax(damaged))})"
        notes.append(f"Dropped {count(dropped, 'row')} of {table.path.name} with missing or unreadable values{where}.")
    table.overlong_rows = 0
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
    unit, note = clock_unit(ticks, stated, table.tick, options.rate or table.rate_hz, name)
    ticks *= unit.size
    if is_too_coarse(ticks):
        return None
    notes += [note] if note else []
    return unit.size


def _calendar(table: Table, columns: list[Column], clock: int | None, size: float, rows: _Rows) -> Calendar:
    """From the clock itself, from one beside it that tells the date, or from the start that the file states."""
    calendar = Calendar([table.start or 0.0], [(0.0, None if table.local_clock else UTC)], table.zone)
    if clock is None:
        return calendar
    own = next(iter(ticks_of(table, clock)), 0.0) * size
    if clock in rows.texts:
        calendar.zones = rows.texts[clock].zones
    if size == SPREADSHEET_DAYS.size:
        return replace(calendar, offsets=[SPREADSHEET_ORIGIN_S], zones=[(0.0, None)])
    if is_date(own):
        return replace(calendar, offsets=[0.0])
    others = [index for index, column in enumerate(columns) if column.role == CLOCK and index != clock]
    for other in sorted(others, key=lambda index: is_text(table, index)):
        ticks = ticks_of(table, other)[:1]
        for date in filter(is_date, (tick * scale for tick in ticks for scale in (1, 1e-3, 1e-6, 1e-9))):
            zone = zone_of(table.sample_of(other).iloc[0]) if is_text(table, other) else UTC
            return replace(calendar, offsets=[float(date - own)], zones=[(0.0, zone)])
    return replace(calendar, offsets=[table.start - own if table.start else 0.0])


def traces_of(
    table: Table,
    columns: list[Column],
    frames: Iterable[pd.DataFrame],
    place: Place,
    options: ReadOptions,
    notes: list[str],
) -> list[Trace]:
    """From all of a table's frames, or from those that follow `place`, which is moved on."""
    plan = _Plan(table, columns)
    sensors, clocks, rows = plan.sensors, plan.clocks, _load(table, plan, frames)
    notes += table.notes
    taken = {index for triad in sensors for index in triad}
    named = zip(table.header, columns, strict=False)
    unknown = [
        name for i, (name, column) in enumerate(named) if name and column.role in ("", SIGNAL) and i not in taken
    ]
    if unknown and not table.app:
        notes.append(f"Did not use {listing(unknown, 6)}; --columns can name them.")
    usable = _usable_rows(table, rows, table.first_line + 1 + place.rows, notes)
    place.rows += len(rows.blank)
    steps = None if plan.step is None else (columns[plan.step], rows.clocks.pop(plan.step))
    sizes = {index: _seconds(table, columns, index, ticks, options, notes) for index, ticks in rows.clocks.items()}
    notes += [clock.doubt for clock in rows.texts.values() if clock.doubt]
    notes += _unreadable_clocks(table, columns, clocks)
    if not all(sizes.get(clock) for clock in clocks if clock is not None) or None in clocks:
        counted, runs = _counted(table, rows, np.logical_or.reduce(usable), steps, place, options, notes)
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
            _RANGE.sub("", column.position).strip("_"),
            values,
            np.empty(0),
            column.unit,
            dict(rows.tags),
            turns=column.axis in TURNS,
            raw=bool(
                re.search("uncal|gyrorotation", column.family + table.path.name.lower())
                or re.search(r"(^|_)(ln|low_?noise)(_|$)", column.position)
            ),
            stated=column.stated,
        )
        if clock is not None and (size := sizes[clock]):
            trace.times, trace.clock_size = rows.clocks[clock], size
            trace.calendar = _calendar(table, columns, clock, size, rows)
        else:
            trace.times, trace.runs, trace.calendar = counted, runs, _calendar(table, columns, None, 1.0, rows)
        traces += _by_sensor(trace if whole.all() else trace.take(whole))
    return traces


def _unreadable_clocks(table: Table, columns: list[Column], used: list[int | None]) -> list[str]:
    others = [index for index, column in enumerate(columns) if column.role == CLOCK and index not in used]
    return [
        f"Did not use the clock {table.header[index]!r}, whose {table.sample_of(index).iloc[0]!r} is no time."
        for index in others
        if index < len(table.header) and table.sample_of(index).nunique() > 1 and not len(ticks_of(table, index))
    ]


def _summed(steps: NDArray[np.float64], unit: Unit | None) -> NDArray[np.float64] | None:
    """Seconds from a column of the time since the row before, if its unit is plain."""
    usual = float(np.nanmedian(steps)) if np.isfinite(steps).any() else 0.0
    units = [unit] if unit else [unit for unit in UNITS if 1 / 1700 < usual * unit.size < 1 / 0.6]
    if usual <= 0 or len(units) != 1:
        return None
    return np.cumsum(np.where(steps >= 0, steps, usual)) * units[0].size


def _counted(
    table: Table,
    rows: _Rows,
    used: NDArray[np.bool_],
    steps: tuple[Column, NDArray[np.float64]] | None,
    place: Place,
    options: ReadOptions,
    notes: list[str],
) -> tuple[NDArray[np.float64], NDArray[np.int32] | None]:
    """Times and runs for a file with no clock. A damaged sample keeps its place in time; a line of words has none."""
    if used.sum() < 2:
        raise InputError(f"{table.path} has only one sample; record for longer.")
    sampled, rate = used | rows.sampled, options.rate or table.rate_hz
    if rate:
        times = np.cumsum(sampled) / rate
        origin = "--rate" if options.rate else "the file"
        notes.append(f"There is no clock; took the rate of {rate:g} Hz from {origin}.")
    elif steps and (summed := _summed(steps[1][sampled], steps[0].unit)) is not None:
        times = summed[np.maximum(np.cumsum(sampled) - 1, 0)]
        notes.append(f"There is no clock; added up the steps in {steps[0].family!r}.")
    else:
        unusable = " that tells the time" if rows.clocks else ""
        raise InputError(f"{table.path} has no clock{unusable}; give its samples a second with --rate.")
    begun = times[np.argmax(sampled)]
    times, place.seconds = (
        times - begun + place.seconds,
        place.seconds + times[-1] - begun + (1 / rate if rate else usual_step(times)),
    )
    runs = arduino.captures(rows.blank) if rows.blank.any() else None
    if runs is not None:
        notes.append(f"Took blank lines to part {runs[-1] + 1} captures that do not follow on.")
    elif inner := int(np.sum(~np.trim_zeros(~rows.blank))):
        notes.append(f"Took the samples to follow on across {count(inner, 'blank line')}.")
    return times, runs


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
