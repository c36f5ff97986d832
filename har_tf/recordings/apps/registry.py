"""Which app wrote a table, by its header, and what that tells about units and signs."""

import re

from har_tf.recordings.apps import phyphox, physics_toolbox, sensor_logger, wisdm
from har_tf.recordings.files.archives import SourceFile
from har_tf.recordings.files.tables import Table
from har_tf.recordings.options import ReadOptions
from har_tf.recordings.signals.names import squashed
from har_tf.recordings.signals.traces import Trace
from har_tf.recordings.signals.units import METRES, RADIANS, G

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


def adjust(app: str, traces: list[Trace], sides: list[SourceFile], options: ReadOptions, notes: list[str]) -> None:
    if app in _ADJUSTERS:
        _ADJUSTERS[app](traces, sides, options, notes)
    core_motion = any("useracc" in trace.family for trace in traces)
    for trace in traces:
        if app in ("AndroSensor", "MetaWear", wisdm.NAME):
            trace.platform = "android"
        if app == "SensorLog":
            trace.platform = "ios"
            trace.app_unit = {"gyro": RADIANS, "mag": None}.get(trace.sensor, G)
        elif app == wisdm.NAME:
            trace.sensor = trace.sensor or "acc"
            trace.app_unit = RADIANS if trace.sensor == "gyro" else METRES
        elif core_motion:
            trace.likely_platform = "ios"
