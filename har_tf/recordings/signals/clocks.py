"""A clock column as seconds, whether it counts in s, ms, µs or ns, or is text."""

import warnings

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from har_tf.errors import InputError
from har_tf.recordings.signals.units import MICROSECONDS, MILLISECONDS, NANOSECONDS, SECONDS, TIME, Unit

DAY_S = 86_400.0
UNITS = (SECONDS, MILLISECONDS, MICROSECONDS, NANOSECONDS)
_SPREADSHEET_DAYS = Unit("days", TIME, DAY_S)
_EPOCH_S = (9e8, 4.2e9)  # 1998 to 2103
_TEXT = (
    r"(?i)^\s*(?:(?P<days>\d+) days?,? )?(?:(?P<date>.*?\d)(?:,?\s+|[T_]))??"
    r"(?:(?P<hour>\d{1,2})(?P<mark>[:.-])(?P<minute>\d\d?)(?P=mark)(?P<second>\d\d?)|(?P<m>\d{1,3}):(?P<s>\d\d))"
    r"(?:(?P<point>[.,:_])(?P<fraction>\d+))?\s*(?P<half>[AP]M)?\s*(?:Z|UTC|GMT|[A-Z]{3,4})?"
    r"(?:(?P<sign>[-+])(?P<zone_hour>\d\d?):?(?P<zone_minute>\d\d)?)?\s*$"
)


class TextClock:
    """Dates and times of day, a piece of the column at a time. Dates wait for the end, when all of them are known."""

    def __init__(self, elapsed: bool = False) -> None:
        self._elapsed = elapsed  # then 1:30 is a minute and a half, not half past one
        self._seconds: list[NDArray[np.float64]] = []
        self._dates: list[tuple[NDArray[np.intp], NDArray[np.intp], list[str]]] = []
        self._period = 0.0

    def add(self, text: pd.Series) -> "TextClock":
        text = text.reset_index(drop=True)
        seconds = np.full(len(text), np.nan)
        if text.head(20).str.match(r"\d{4}-\d\d-\d\d[ T]\d\d:").any():
            # AndroSensor puts a colon before the milliseconds.
            colon = text.head(20).str.contains(r":\d\d:\d\d:\d{3}$").any()
            iso = text.str.replace(r":(?=\d{3}$)", ".", regex=True) if colon else text
            moments = pd.to_datetime(iso, format="ISO8601", utc=True, errors="coerce")
            seconds = np.array((moments - pd.Timestamp(0, tz="UTC")).dt.total_seconds(), np.float64)
        rows = np.flatnonzero(np.isnan(seconds) & text.notna().to_numpy())
        if len(rows):
            parts = text.iloc[rows].str.extract(_TEXT)
            seconds[rows] = _time_of_day(parts, self._elapsed)
            codes, dates = pd.factorize(parts["date"])
            self._dates.append((rows + sum(map(len, self._seconds)), codes, list(dates)))
            if dates.empty and 2 * len(rows) > len(text):
                self._period = DAY_S if parts["hour"].notna().any() else 3600.0
        self._seconds.append(seconds)
        return self

    def seconds(self) -> NDArray[np.float64]:
        seconds = np.concatenate(self._seconds)
        midnights = _midnights(list(dict.fromkeys(date for _, _, dates in self._dates for date in dates)))
        for rows, codes, dates in self._dates:
            seconds[rows] += np.array([*(midnights[date] for date in dates), 0.0])[codes]
        if self._period:  # a time of day starts again at midnight
            known = np.flatnonzero(np.isfinite(seconds))
            seconds[known[1:]] += self._period * np.cumsum(np.diff(seconds[known]) < -0.95 * self._period)
        return seconds


def _time_of_day(parts: pd.DataFrame, elapsed: bool) -> NDArray[np.float64]:
    def number(name: str) -> pd.Series:
        return pd.to_numeric(parts[name], errors="coerce").astype(float)

    half = parts["half"].fillna("").str.upper()
    hour = number("hour").where(half == "", number("hour") % 12 + 12 * (half == "PM"))
    digits = parts["fraction"].fillna("").str.len()
    digits = digits.where(parts["point"] != ":", digits.clip(lower=3))  # after a colon, 5 means 5 ms
    of_hours = parts["fraction"].isna() & (parts["date"].notna() | (not elapsed))
    short = (60 * number("m") + number("s")) * np.where(of_hours, 60, 1)
    whole = (3600 * hour + 60 * number("minute") + number("second")).fillna(short)
    zone = (3600 * number("zone_hour") + 60 * number("zone_minute").fillna(0)).fillna(0)
    total = whole + number("fraction").fillna(0) / 10.0**digits - zone.where(parts["sign"] != "-", -zone)
    return np.asarray(total + DAY_S * number("days").fillna(0), np.float64)


def _midnights(dates: list[str]) -> dict[str, float]:
    """Day first or month first, whichever keeps the dates closer together; on one day it makes no difference."""
    if not dates:
        return {}
    readings = []
    for day_first in (False, True):
        with warnings.catch_warnings(action="ignore"):
            days = pd.to_datetime(pd.Series(dates), format="mixed", dayfirst=day_first, utc=True, errors="coerce")
        readings.append((days - pd.Timestamp(0, tz="UTC")).dt.total_seconds())
    return dict(zip(dates, min(readings, key=lambda days: days.max() - days.min()), strict=True))


def _first(ticks: NDArray[np.float64]) -> NDArray[np.float64]:
    """Enough readings to judge a clock by."""
    return ticks[np.isfinite(ticks)][:200_000]


def usual_step(ticks: NDArray[np.float64]) -> float:
    """The step from row to row, in the clock's own unit; 0 if it stands still. Gaps and bunched rows do not sway it."""
    ticks = _first(ticks)
    steps = np.abs(np.diff(ticks))
    if not steps.any():
        return 0.0
    reach = max(1, min(50, len(ticks) // 8))
    over_many = float(np.median(np.abs(ticks[reach:] - ticks[:-reach]))) / reach
    moving = np.sort(steps[steps > 0])
    return over_many or float(moving[(len(moving) - 1) // 2] * len(moving) / len(steps))


def tells_time(ticks: NDArray[np.float64]) -> bool:
    """False for a column that stands still, or wavers about one value as the time since the last row does."""
    ticks = _first(ticks)
    steps = np.diff(ticks)
    if not steps.any():
        return False
    return not (0.3 < np.mean(steps[steps != 0] < 0) < 0.7 and len(np.unique(ticks)) < 0.2 * len(ticks))


def is_too_coarse(seconds: NDArray[np.float64]) -> bool:
    """Whether a spreadsheet has rounded the times to minutes, or to six digits, so that many rows share each."""
    steps = np.abs(np.diff(_first(seconds)))
    moving = steps[steps > 0]
    return bool(len(moving) < 0.1 * len(steps) and (len(moving) < 2 or np.median(moving) > 1.5))


def is_counter(ticks: NDArray[np.float64]) -> bool:
    """0, 1, 2 and so on: row numbers, whatever the column is called."""
    ticks = _first(ticks)
    return bool(len(ticks) > 1 and np.mean(np.diff(ticks) == 1) > 0.9 and ticks.max() < _EPOCH_S[0])


def clock_unit(ticks: NDArray[np.float64], stated: Unit | None, rate: float | None, name: str) -> tuple[Unit, str]:
    """The clock's unit, and a note if that is a guess. Units lie a thousand apart, and so do the rates of sensors."""
    step, level = usual_step(ticks), float(np.median(_first(ticks)))

    def rate_in(unit: Unit) -> float:
        return 1 / (step * unit.size)

    dates = [unit for unit in UNITS if _EPOCH_S[0] < level * unit.size < _EPOCH_S[1] and 0.6 < rate_in(unit) < 20_000]
    if stated and 0.01 < rate_in(stated) < (1700 if dates else 20_000):
        return stated, ""
    if dates:
        return dates[0], "" if stated in (None, dates[0]) else f"The clock counts in {dates[0].name}, despite its name."
    likely = [unit for unit in UNITS if 0.6 < rate_in(unit) < 1700]
    if 30_000 < level < 80_000 and step < 2e-5:
        likely = [_SPREADSHEET_DAYS]
    if len(likely) > 1 and rate:
        likely = [min(likely, key=lambda unit: abs(np.log(rate_in(unit) / rate)))]
    if stated and len(likely) != 1:
        return stated, ""
    if len(likely) != 1:
        raise InputError(
            f"The clock {name} steps by {step:g}, which does not tell its unit; "
            "name it with --columns as time_s, time_ms, time_us or time_ns."
        )
    unit = likely[0]
    return unit, f"Guessed from its steps that the clock counts in {unit.name}; --columns can say otherwise."
