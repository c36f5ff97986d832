"""phyphox: Android's signs on every phone, and pauses that show only in `meta/time.csv`."""

import numpy as np
import pandas as pd

from har_tf.recordings.files.archives import SourceFile
from har_tf.recordings.files.tables import small_table
from har_tf.recordings.files.text import has_decimal_comma, numbers
from har_tf.recordings.options import ReadOptions
from har_tf.recordings.signals.names import squashed
from har_tf.recordings.signals.traces import Trace

NAME = "phyphox"


def is_time_log(source: SourceFile) -> bool:
    name = squashed(source.path.name.split(".")[0])
    return name == "metadatatime" or (name == "time" and source.path.parent.name.lower() == "meta")


def adjust(traces: list[Trace], sides: list[SourceFile], options: ReadOptions, notes: list[str]) -> None:
    logs = list(filter(is_time_log, sides))
    starts = [row[1] for log in logs for row in small_table(log) if len(row) > 1 and row[0].upper() == "START"]
    resumed = numbers(pd.Series(starts[1:], dtype="str"), has_decimal_comma(starts))
    for trace in traces:
        trace.platform = "android"
        if len(resumed):
            times = pd.Series(trace.times).ffill().bfill().to_numpy()
            trace.runs = np.searchsorted(np.sort(resumed), times).astype(np.int32)
    if not logs:
        notes.append("There is no meta/time.csv, so any pause in the recording cannot be seen.")
