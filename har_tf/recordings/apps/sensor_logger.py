"""Sensor Logger: a file for each sensor, and `Metadata` that tells whose signs they have."""

from itertools import pairwise

from har_tf.errors import InputError
from har_tf.recordings.files.archives import SourceFile
from har_tf.recordings.files.tables import small_table
from har_tf.recordings.options import ReadOptions
from har_tf.recordings.signals.evidence import profile
from har_tf.recordings.signals.names import squashed
from har_tf.recordings.signals.traces import Trace
from har_tf.recordings.signals.units import METRES, RADIANS, G

NAME = "Sensor Logger"


def is_metadata(source: SourceFile) -> bool:
    return squashed(source.path.name.split(".")[0]) == "metadata"


def _metadata(sides: list[SourceFile]) -> dict[str, str]:
    for source in filter(is_metadata, sides):
        rows = small_table(source)
        for names, values in pairwise(rows):
            if "platform" in map(squashed, names):
                return {squashed(name): value.lower() for name, value in zip(names, values, strict=False)}
    return {}


def adjust(traces: list[Trace], sides: list[SourceFile], options: ReadOptions, notes: list[str]) -> None:
    about = _metadata(sides)
    platform = about.get("platform") if about.get("platform") in ("ios", "android") else ""
    if {about.get("standardisation"), about.get("standardization")} & {"true", "1"}:
        platform = "android"
    names = {trace: squashed(trace.family or trace.path.name) for trace in traces}
    shown = {trace: profile(trace).sure_gravity_unit for trace in traces if "acc" in trace.sensor}
    # Only iOS writes g, and only Android has a total or an uncalibrated acceleration in m/s².
    likely = "ios" if G in shown.values() else "android" if METRES in shown.values() else ""
    if not (platform or likely or options.platform) and any(trace.sensor == "gravity" for trace in traces):
        raise InputError(
            f"{traces[0].path} comes without Metadata.csv, which tells whose signs it has; "
            "put that back, or give --platform android or --platform ios."
        )
    for trace in traces:
        trace.platform, trace.likely_platform = platform or "", likely
        if trace.sensor == "acc" and "total" not in names[trace] and not trace.raw:
            trace.sensor = "linear_acc"  # what the app calls Accelerometer
        if trace.sensor == "acc" and trace.raw and "ios" in (platform, likely):
            trace.app_unit = METRES if shown[trace] == METRES else G
        elif trace.sensor:
            trace.app_unit = {"gyro": RADIANS, "mag": None}.get(trace.sensor, METRES)
