"""Your own network beside `compact` and `svm`, leaving one person out. Put your arrays in place of the made-up ones."""

import numpy as np
from keras import Sequential, layers

import har_tf


def mine(train):
    return Sequential([layers.Conv1D(16, 9), layers.ReLU(), layers.GlobalAvgPool1D(), layers.Dense(len(train.labels))])


y, subject = np.arange(360) % 3, np.arange(360) // 60  # three classes, six people
x = np.random.default_rng(0).normal([0, 0, 9.8], 1 + 4 * y[:, None, None], (360, 128, 3))  # (count, time, channels)

windows = har_tf.Windows.from_arrays(x, y, subject, rate_hz=50, channels=["acc"])
result = har_tf.cross_validate([mine, "compact", "svm"], windows, "runs/comparison", split="loso", epochs=50)
print(result)  # result.table() and result.scores are DataFrames
