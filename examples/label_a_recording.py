"""A recording as a timeline, by the pretrained model. Give a file of your own, or one is made up."""

import sys

import numpy as np

import har_tf

if len(sys.argv) > 1:
    path = sys.argv[1]
else:
    # Half a minute at rest, then half a minute of bouncing at a walker's pace.
    path, time = "made-up.csv", np.arange(3000) / 50
    bounce = (time > 30)[:, None] * np.sin(2 * np.pi * 1.8 * time[:, None] + [1, 2, 0]) * [1, 2, 3]
    acceleration = np.random.default_rng(0).normal([0, 0, 9.8], 0.03, (3000, 3)) + bounce
    np.savetxt(path, np.c_[time, acceleration], "%.3f", ",", header="time,acc_x,acc_y,acc_z", comments="")

timeline = har_tf.predict_timeline(path)
print(timeline.to_frame())
timeline.plot("timeline.png")
