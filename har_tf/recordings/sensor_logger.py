"""Sensor Logger: a file for each sensor, and `Metadata` that tells whose signs they have."""

from itertools import pairwise

from har_tf.errors import InputError
from har_tf.recordings.evidence import profile
from har_tf.recordings.names import squashed
from har_tf.recordings.options import ReadOptions
from har_tf.recordings.sources import Source
from har_tf.recordings.streams import Stream
from har_tf.recordings.tables import small_table
from har_tf.recordings.units import METRES, RADIANS, G

NAME = "Sensor Logger"


def is_metadata(source: Source) -> bool:
    return squashed(source.path.name.split(".")[0]) == "metadata"


def _metadata(sides: list[Source]) -> dict[str, str]:
    for source in filter(is_metadata, sides):
        rows = small_table(source)
        for names, values in pairwise(rows):
            if "platform" in map(squashed, names):
                return {squashed(name): value.lower() for name, value in zip(names, values, strict=False)}
    return {}


def adjust(streams: list[Stream], sides: list[Source], options: ReadOptions, notes: list[str]) -> None:
    about = _metadata(sides)
    platform = about.get("platform") if about.get("platform") in ("ios", "android") else ""
    if {about.get("standardisation"), about.get("standardization")} & {"true", "1"}:
        platform = "android"
    names = {stream: squashed(stream.family or stream.path.name) for stream in streams}
    shown = {stream: profile(stream).sure_gravity_unit for stream in streams if "acc" in stream.sensor}
    # Only iOS writes g, and only Android has a total or an uncalibrated acceleration in m/s².
    likely = "ios" if G in shown.values() else "android" if METRES in shown.values() else ""
    if not (platform or likely or options.platform) and any(stream.sensor == "gravity" for stream in streams):
        raise InputError(
            f"{streams[0].path} comes without Metadata.csv, which tells whose signs it has; "
            "put that back, or give --platform android or --platform ios."
        )
    for stream in streams:
        stream.platform, stream.likely_platform = platform or "", likely
        if stream.sensor == "acc" and "total" not in names[stream] and not stream.raw:
            stream.sensor = "linear_acc"  # what the app calls Accelerometer
        if stream.sensor == "acc" and stream.raw and "ios" in (platform, likely):
            stream.app_unit = METRES if shown[stream] == METRES else G
        elif stream.sensor:
            stream.app_unit = {"gyro": RADIANS, "mag": None}.get(stream.sensor, METRES)
