"""Synthetic data for testing code. It never yields a reported accuracy."""

import numpy as np

from har_tf.data.channels import STANDARD_GRAVITY, triaxial
from har_tf.data.windows import Origin, Windows


def toy_windows(count=180, window=128, classes=3, people=6, channels=None, rate_hz=50.0, seed=0):
    """An easy task: each class has its own frequency, amplitude and offset."""
    channels = channels or triaxial("acc", "gyro")
    rng = np.random.default_rng(seed)
    y = np.arange(count) % classes
    person = (np.arange(count) // classes) % people
    time = np.arange(window)[None, :, None] / rate_hz
    level = (1 + y)[:, None, None]
    phase = rng.uniform(0, 2 * np.pi, (count, 1, len(channels)))
    x = (
        level * np.sin(2 * np.pi * 1.5 * level * time + phase)
        + level
        + rng.normal(0, 0.1, (count, window, len(channels)))
    )
    x += STANDARD_GRAVITY * np.array([c.sensor == "acc" and c.axis == "z" for c in channels])
    return Windows(
        x=x.astype(np.float32),
        y=y,
        subject=np.array([str(p + 1) for p in person]),
        recording=np.array([f"{p + 1}/{label}" for p, label in zip(person, y, strict=True)]),
        start_s=np.arange(count) // (classes * people) * (window // 2) / rate_hz,
        labels=tuple(f"class {label}" for label in range(classes)),
        channels=channels,
        rate_hz=rate_hz,
        hop=window // 2,
        origin=Origin("toy"),
    )
