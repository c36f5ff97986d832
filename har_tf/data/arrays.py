"""Checking the arrays that a user brings, for `Windows.from_arrays`."""

from collections.abc import Sequence
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from har_tf.data.channels import STANDARD_GRAVITY, UNITS, Channel, triads, triaxial
from har_tf.display import printable
from har_tf.errors import InputError

_SHAPE = "(count, time, channels)"


def rate_of(rate_hz: Any) -> float:
    given = np.ravel(rate_hz)
    if given.shape != (1,) or given.dtype.kind not in "iuf" or not 0 < given[0] < np.inf:
        raise InputError(f"rate_hz cannot be {printable(repr(rate_hz), 30)}; give the samples a second, such as 50.")
    return float(given[0])


def samples_of(x: ArrayLike) -> NDArray[np.float32]:
    """A finite float32 copy of shape (count, time, channels)."""
    try:
        if np.iscomplexobj(x):
            raise TypeError
        with np.errstate(over="ignore"):
            samples = np.array(x, np.float32, order="C")
    except (ValueError, TypeError) as error:
        raise InputError(_why_no_array(x)) from error
    if samples.ndim != 3:
        mend = "cut it into windows, or add an axis for one channel with x[..., None]"
        raise InputError(f"x has shape {samples.shape}, not {_SHAPE}; {mend if samples.ndim < 3 else 'reshape it'}.")
    if not samples.size:
        raise InputError(f"x is empty, with shape {samples.shape}; give {_SHAPE} with at least one of each.")
    if len(spoilt := np.flatnonzero(~np.isfinite(samples).all(axis=(1, 2)))):
        raise InputError(
            f"x has NaN or infinite values in {len(spoilt):,} of its windows, first in x[{spoilt[0]}]; "
            "fill them in, or leave those windows out."
        )
    return samples


def _why_no_array(x: Any) -> str:
    try:
        shapes = list(dict.fromkeys(np.shape(window) for window in x))
    except (ValueError, TypeError):
        shapes = []
    if len(shapes) > 1:
        return f"The windows of x have unequal lengths, as {shapes[0]} and {shapes[1]}; cut or pad them to one shape."
    return f"x is not an array of real numbers with rows of equal lengths; give one of shape {_SHAPE}."


def channels_of(names: Sequence[str | Channel] | str | None, shape: tuple[int, ...]) -> tuple[Channel, ...]:
    """A sensor's name (`gyro`) stands for its three axes. Unnamed signals are numbered."""
    _, time, width = shape
    swap = "give x.transpose(0, 2, 1)"
    if names is None:
        if time < width:
            raise InputError(
                f"x has shape {shape}, with more channels than samples, so its axes look swapped; for {_SHAPE} {swap}, "
                "or name the channels if it is right."
            )
        return tuple(Channel(f"signal{number}") for number in range(1, width + 1))
    listed = [name.strip() for name in names.split(",")] if isinstance(names, str) else list(names)
    channels = [name if isinstance(name, Channel) else Channel.named(str(name)) for name in listed]
    if len(channels) != width:
        channels = [axis for channel in channels for axis in _axes_of(channel)]
    if len(channels) == time != width:
        raise InputError(f"x has shape {shape} for {time} channels, so its axes are swapped; for {_SHAPE} {swap}.")
    if len(channels) != width:
        raise InputError(f"x has {width} channels on its last axis, and {len(channels)} are named; name each once.")
    if len({channel.name for channel in channels} - {""}) < width:
        raise InputError("Some channels have the same name, or none; give each its own, as acc_x or wrist_gyro_z.")
    return tuple(channels)


def _axes_of(channel: Channel) -> tuple[Channel, ...]:
    x_axis = Channel.named(f"{channel.name}_x")
    return triaxial(x_axis.sensor, position=x_axis.position) if x_axis.sensor in UNITS else (channel,)


def classes_of(y: ArrayLike, shape: tuple[int, ...]) -> tuple[tuple[str, ...], NDArray[np.int64]]:
    """The labels in order, numbers by their value, and each window's index among them."""
    names = names_of("y", y, shape)
    if len(missing := np.flatnonzero(names == "")):
        raise InputError(f"y[{missing[0]}] is NaN or empty; label every window, or leave that one out.")
    labels = sorted(set(names.tolist()))
    if all(label.removeprefix("-").isdecimal() for label in labels):
        labels.sort(key=int)
    index = {label: number for number, label in enumerate(labels)}
    return tuple(labels), np.array([index[name] for name in names.tolist()], np.int64)


def names_of(what: str, values: ArrayLike, shape: tuple[int, ...]) -> NDArray[np.str_]:
    """Text for each window of an x of this shape; empty where the value is missing."""
    given = np.asarray(values, object)
    if given.ndim == 2 and given.shape[1] == 1:
        given = given[:, 0]
    if given.ndim != 1:
        one_hot = f", as {what}.argmax(axis=1) does from one-hot rows" if what == "y" and given.ndim == 2 else ""
        raise InputError(f"{what} has shape {given.shape}; give one value for each window{one_hot}.")
    if len(given) != shape[0]:
        mend = f"x's axes look swapped, and must be {_SHAPE}" if len(given) in shape[1:] else "give one for each window"
        raise InputError(f"x and {what} have unequal lengths, {shape[0]:,} and {len(given):,}; {mend}.")
    return np.array([_name(what, value) for value in given])


def _name(what: str, value: Any) -> str:
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    if isinstance(value, str | bool | np.bool_):
        return str(value)
    if not isinstance(value, Real):  # None, or pandas' NA
        return "" if value is None or str(value) == "<NA>" else str(value)
    if np.isnan(float(value)):
        return ""
    if not float(value).is_integer():
        raise InputError(f"{what} holds the continuous value {value}; give text or whole numbers.")
    return str(int(value))  # type: ignore[call-overload]


def unit_notes(x: NDArray[np.float32], channels: Sequence[Channel]) -> tuple[str, ...]:
    """A warning where what is named `acc` is plainly not in m/s² with gravity."""
    for columns in triads(channels):
        if channels[columns[0]].sensor == "acc":
            size = float(np.median(np.linalg.norm(x[:: 1 + len(x) // 1000][..., columns], axis=2)))
            if not STANDARD_GRAVITY / 2 < size < STANDARD_GRAVITY * 3:
                return (
                    f"Warning: acc has a usual size of {size:.3g}, and gravity is 9.81 m/s². Training and comparing "
                    "work as it is, but convert it to m/s² before you export a model or score a pretrained one.",
                )
    return ()
