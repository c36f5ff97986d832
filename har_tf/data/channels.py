"""Named channels in the one convention: m/s² with gravity and Android's signs, rad/s, µT."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from har_tf.errors import InputError

STANDARD_GRAVITY = 9.80665
AXES = ("x", "y", "z")
UNITS = {"acc": "m/s^2", "linear_acc": "m/s^2", "gravity": "m/s^2", "gyro": "rad/s", "mag": "uT"}
_NAME = re.compile(rf"(?:(?P<position>.+?)_)??(?P<sensor>{'|'.join(UNITS)})_(?P<axis>[xyz])")


@dataclass(frozen=True)
class Channel:
    """One signal. `axis` is empty for a scalar such as heart rate, `position` when there is one device."""

    sensor: str
    axis: str = ""
    position: str = ""
    unit: str = ""

    @property
    def name(self) -> str:
        """`acc_x`, `torso_gyro_z`, `heart_rate`."""
        return "_".join(part for part in (self.position, self.sensor, self.axis) if part)

    @classmethod
    def named(cls, name: str) -> "Channel":
        """The channel that a standard name stands for; any other name is a scalar of unknown unit."""
        match = _NAME.fullmatch(name)
        if match is None:
            return cls(name)
        return cls(match["sensor"], match["axis"], match["position"] or "", UNITS[match["sensor"]])


def triaxial(*sensors: str, position: str = "") -> tuple[Channel, ...]:
    """The x, y and z channels of each sensor in turn."""
    return tuple(Channel(sensor, axis, position, UNITS.get(sensor, "")) for sensor in sensors for axis in AXES)


def triads(channels: Sequence[Channel]) -> list[tuple[int, int, int]]:
    """The column indices (x, y, z) of every sensor that has all three axes, in order of appearance."""
    found: dict[tuple[str, str], dict[str, int]] = {}
    for index, channel in enumerate(channels):
        found.setdefault((channel.position, channel.sensor), {})[channel.axis] = index
    return [(axes["x"], axes["y"], axes["z"]) for axes in found.values() if set(AXES) <= set(axes)]


def columns_of(channels: Sequence[Channel], wanted: Sequence[str]) -> list[int]:
    """Column indices for channel names. A sensor (`gyro`) or a body position (`torso`) stands for all its channels."""
    columns: list[int] = []
    for name in wanted:
        matches = [index for index, channel in enumerate(channels) if channel.name == name] or [
            index
            for index, channel in enumerate(channels)
            if name in (channel.sensor, channel.position, f"{channel.position}_{channel.sensor}")
        ]
        if not matches:
            present = ", ".join(dict.fromkeys(c.name.removesuffix(f"_{c.axis}") for c in channels))
            raise InputError(f"The data has no channel {name!r}; record that sensor, or choose among: {present}.")
        columns += [index for index in matches if index not in columns]
    return columns
