"""From a path to one recording."""

from pathlib import Path

import numpy as np
import pandas as pd

from har_tf.data.channels import Channel
from har_tf.data.recording import Recording, Segment
from har_tf.recordings.options import ReadOptions


def read_one(path: Path, options: ReadOptions) -> Recording:
    table = pd.read_csv(path)
    channels = tuple(c for c in map(Channel.named, table.columns) if c.axis)
    clock = next((name for name in table.columns if name.startswith("time")), None)
    rate = round(1 / float(table[clock].diff().median()), 3) if clock else options.rate or 0.0
    values = table[[c.name for c in channels]].to_numpy(np.float32)
    return Recording(path.stem, channels, rate, (Segment(values),))
