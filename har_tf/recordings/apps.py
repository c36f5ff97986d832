"""Which app wrote a table, by its header, and what that tells about units and signs."""

import re

from har_tf.recordings import phyphox, physics_toolbox, sensor_logger, wisdm
from har_tf.recordings.names import squashed
from har_tf.recordings.options import ReadOptions
from har_tf.recordings.sources import Source
from har_tf.recordings.streams import Stream
from har_tf.recordings.tables import Table
from har_tf.recordings.units import METRES, RADIANS, G

# Each pattern must match one whole column name, less its punctuation.
_HEADERS = {
    sensor_logger.NAME: ("secondselapsed", "time", "(accelerometer|totalacceleration)?x"),
    "SensorLog": ("accelerometeraccelerationxg?|motionuseraccelerationxg?",),
    "AndroSensor": ("timesincestartinms",),
    "MetaWear": ("epoch?ms", "xaxis.*"),
    physics_toolbox.NAME: ("time", "gfx.*|(at|atotal)(ms2?)?|wx(rads)?"),
    phyphox.NAME: ("times", "((linear)?acceleration|gyroscope|magneticfield|gravity)?x(ms2|rads|ut)"),
}
_ADJUSTERS = {module.NAME: module.adjust for module in (sensor_logger, phyphox, physics_toolbox)}


def app_of(table: Table) -> str:
    names = [squashed(name) for name in table.header]
    for app, patterns in _HEADERS.items():
        if all(any(re.fullmatch(pattern, name) for name in names) for pattern in patterns):
            return app
    return ""


def adjust(app: str, streams: list[Stream], sides: list[Source], options: ReadOptions, notes: list[str]) -> None:
    if app in _ADJUSTERS:
        _ADJUSTERS[app](streams, sides, options, notes)
    core_motion = any("useracc" in stream.family for stream in streams)
    for stream in streams:
        if app in ("AndroSensor", "MetaWear", wisdm.NAME):
            stream.platform = "android"
        if app == "SensorLog":
            stream.platform = "ios"
            stream.app_unit = {"gyro": RADIANS, "mag": None}.get(stream.sensor, G)
        elif app == wisdm.NAME:
            stream.sensor = stream.sensor or "acc"
            stream.app_unit = RADIANS if stream.sensor == "gyro" else METRES
        elif core_motion:
            stream.likely_platform = "ios"
