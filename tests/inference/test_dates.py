from datetime import UTC, date, datetime, timedelta

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from har_tf.inference.dates import Calendar, time_zone
from tests.bundles import recording_of

MINUTE = np.zeros((60, 6), np.float32)


def calendar(start, zone=None, starts_s=(0,)):
    recording = recording_of(*((start_s, MINUTE) for start_s in starts_s), rate_hz=1, start=start)
    return Calendar.of(recording, zone and time_zone(zone))


@pytest.mark.parametrize(
    ("start", "zone", "expected"),
    [
        ("2024-07-01T10:00:00.0006+00:00", None, "2024-07-01T10:00:01.501+00:00"),
        ("2024-07-01T10:00+02:00", None, "2024-07-01T10:00:01.500+02:00"),
        ("2024-07-01T10:00+02:00", "america/new_york", "2024-07-01T04:00:01.500-04:00"),
        ("2024-07-01T10:00+00:00", "UTC-3:30", "2024-07-01T06:30:01.500-03:30"),
        ("2024-07-01T10:00", None, "2024-07-01T10:00:01.500"),
        ("2024-07-01T10:00", "Europe/Berlin", "2024-07-01T10:00:01.500+02:00"),
    ],
)
def test_a_zone_converts_a_time_that_has_one_and_places_one_that_has_none(start, zone, expected):
    assert calendar(datetime.fromisoformat(start), zone).stamps(0, 1.5)[1] == expected


def test_local_is_this_computers_zone():
    start = datetime(2024, 7, 1, tzinfo=UTC)
    assert calendar(start, "local").stamps(0, 1)[0] == start.astimezone().isoformat(timespec="milliseconds")


def test_a_devices_clock_runs_on_through_a_change_to_summer_time_but_a_later_session_is_local():
    dates = calendar(
        datetime(2024, 3, 31, 1, 58), "Europe/Berlin", starts_s=(0, 550, 1100, 1650, 2200, 2750, 3300, 3850, 86400)
    )
    assert dates.stamps(3850, 3851)[0] == "2024-03-31T04:02:10.000+02:00"  # the device says 03:02:10
    assert dates.stamps(86400, 86401)[0] == "2024-04-01T01:58:00.000+02:00"


@pytest.mark.parametrize(("day", "hours"), [(date(2024, 3, 31), 23), (date(2024, 10, 27), 25)])
def test_a_day_on_which_the_clocks_change_has_its_true_length(day, hours):
    start = datetime(day.year, day.month, day.day - 1, 12)
    parts = list(calendar(start, "Europe/Berlin").by_day(0, 48 * 3600))
    assert [part.seconds / 3600 for part in parts] == [12, hours, 36 - hours]
    assert parts[1][:3] == (day, 0, 86400)


@settings(max_examples=30, derandomize=True, deadline=None)
@given(st.integers(0, 365 * 1440), st.integers(1, 5000), st.sampled_from(["America/Santiago", "Australia/Lord_Howe"]))
def test_days_agree_with_pandas(first_minute, minutes, zone):
    start = datetime(2023, 1, 1, tzinfo=UTC) + timedelta(minutes=first_minute)
    expected = pd.Series(pd.date_range(start, periods=minutes, freq="min").tz_convert(zone).date).value_counts()
    assert {p.day: p.seconds / 60 for p in calendar(start, zone).by_day(0, 60 * minutes)} == expected.to_dict()


def test_without_dates_days_are_counted_from_the_start():
    dates = calendar(None, "Europe/Berlin")
    assert [(dates.name_of(p.day), p.seconds) for p in dates.by_day(86000, 172800)] == [
        ("day 1", 400),
        ("day 2", 86400),
    ]
    assert dates.stamps(1, 2.5) == (1, 2.5)
