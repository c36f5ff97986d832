"""From seconds since a recording's start to dates, times of day and days."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from typing import NamedTuple
from zoneinfo import ZoneInfo, available_timezones

from har_tf.data.recording import Recording
from har_tf.errors import InputError

DAY_S = 86_400.0
_OFFSET = re.compile(r"(?:UTC|GMT)?(?P<sign>[-+])(?P<hours>[01]?\d)(?::?(?P<minutes>[0-5]\d))?", re.IGNORECASE)
_SAME_CLOCK_S = 600  # after a shorter gap, a clock has not been moved to or from summer time
_FIRST_DAY = datetime(2001, 1, 1)  # stands in for the start of a recording without dates


def time_zone(name: str | tzinfo) -> tzinfo:
    """`Europe/Berlin`, `UTC`, `+02:00`, or `local` for this computer's."""
    if isinstance(name, tzinfo):
        return name
    if name.casefold() == "local":
        from dateutil.tz import tzlocal

        return tzlocal()
    if offset := _OFFSET.fullmatch(name):
        ahead = timedelta(hours=int(offset["hours"]), minutes=int(offset["minutes"] or 0))
        return timezone(-ahead if offset["sign"] == "-" else ahead)
    known = {zone.casefold(): zone for zone in available_timezones()}
    if name.casefold() not in known:
        raise InputError(f"There is no time zone {name!r}; give one such as Europe/Berlin, UTC, +02:00 or local.")
    return ZoneInfo(known[name.casefold()])


class PartOfDay(NamedTuple):
    """What falls on one day of a stretch of time. When the clocks change, `seconds` is not `to_s - from_s`."""

    day: date
    from_s: float  # as a clock on the wall shows it
    to_s: float
    seconds: float


@dataclass(frozen=True)
class Calendar:
    """When each segment began. Without dates, days are counted in 24 hours from the start."""

    starts_s: tuple[float, ...] = (0.0,)
    start_times: tuple[datetime, ...] = (_FIRST_DAY,)
    dated: bool = False

    @classmethod
    def of(cls, recording: Recording, zone: tzinfo | None = None) -> "Calendar":
        """Times with a zone are converted to `zone`; times without one are taken to be in it."""
        times: list[datetime] = []
        former_end, former_offset = datetime.min, zone
        for segment in recording.segments:
            start = segment.start_time
            if start is None:
                return cls()
            if zone is not None and start.tzinfo is None:
                goes_on = abs((start - former_end).total_seconds()) < _SAME_CLOCK_S
                former_end = start + timedelta(seconds=len(segment.values) / recording.rate_hz)
                start = start.replace(tzinfo=former_offset if goes_on else zone)
                former_offset = timezone(start.utcoffset() or timedelta())
            times.append(start if zone is None else start.astimezone(zone))
        return cls(tuple(segment.start_s for segment in recording.segments), tuple(times), dated=True)

    @property
    def zone_name(self) -> str:
        """Empty where times have no zone. An abbreviation such as CET would hold for only part of a year."""
        zone = self.start_times[0].tzinfo
        if zone is None:
            return ""
        return str(zone) if isinstance(zone, ZoneInfo | timezone) else "local time"

    def times(self, start_s: float, end_s: float) -> tuple[datetime, datetime]:
        """Both ends of a stretch within one segment, to the millisecond."""
        segment = max(0, bisect_right(self.starts_s, start_s) - 1)
        first, first_s = self.start_times[segment], self.starts_s[segment]
        return _later(first, start_s - first_s), _later(first, end_s - first_s)

    def stamps(self, start_s: float, end_s: float) -> tuple[str, str] | tuple[float, float]:
        """ISO 8601 times if there are dates, and seconds otherwise."""
        if not self.dated:
            return round(start_s, 3), round(end_s, 3)
        start, end = self.times(start_s, end_s)
        return start.isoformat(timespec="milliseconds"), end.isoformat(timespec="milliseconds")

    def by_day(self, start_s: float, end_s: float) -> Iterator[PartOfDay]:
        """A stretch within one segment, cut at each midnight."""
        start, end = self.times(start_s, end_s)
        while start.date() < end.date():
            midnight = datetime.combine(start.date() + timedelta(days=1), time(), start.tzinfo)
            yield PartOfDay(start.date(), _time_of_day(start), DAY_S, _between(start, midnight))
            start = midnight
        if (seconds := _between(start, end)) > 0:
            yield PartOfDay(start.date(), _time_of_day(start), _time_of_day(end), seconds)

    def name_of(self, day: date) -> str:
        return day.isoformat() if self.dated else f"day {(day - _FIRST_DAY.date()).days + 1}"


def _in_utc(moment: datetime) -> datetime:
    """Python adds and subtracts times of one zone as the wall clock shows them, which is wrong when clocks change."""
    return moment if moment.tzinfo is None else moment.astimezone(UTC)


def _later(moment: datetime, seconds: float) -> datetime:
    milliseconds = round(1000 * seconds + moment.microsecond / 1000)
    later = _in_utc(moment).replace(microsecond=0) + timedelta(milliseconds=milliseconds)
    return later if moment.tzinfo is None else later.astimezone(moment.tzinfo)


def _between(start: datetime, end: datetime) -> float:
    return (_in_utc(end) - _in_utc(start)).total_seconds()


def _time_of_day(moment: datetime) -> float:
    return 3600 * moment.hour + 60 * moment.minute + moment.second + moment.microsecond / 1e6
