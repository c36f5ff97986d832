"""Labelled windows: what splits, models and scores all work on."""

import hashlib
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from har_tf.data.channels import Channel, columns_of
from har_tf.errors import InputError
from har_tf.files import read_json, write_json

_PER_WINDOW = ("x", "y", "subject", "recording", "start_s")


@dataclass(frozen=True)
class Origin:
    """Where windows came from, for reports and model cards."""

    name: str  # a data set's registry name, or the name of the user's folder
    public: bool = False  # True for a data set of the registry, whose published splits then apply
    partial: bool = False  # part of a public data set: its scores are labelled so
    citation: str = ""
    terms: str = ""
    notes: tuple[str, ...] = ()  # what was read, repaired and assumed
    preparation: str = ""  # which paper's way of preparing a public data set
    gestures: tuple[str, ...] = ()  # the labels that are single movements, whose windows are centred on them

    def __str__(self) -> str:
        return f"{self.name} (partial copy)" if self.partial else self.name


@dataclass(frozen=True, eq=False)
class Windows:
    """Raw windows `x` of shape (count, time, channels), with a label, person, recording and start for each."""

    x: NDArray[np.float32]
    y: NDArray[np.int64]  # indices into `labels`
    subject: NDArray[np.str_]  # empty where unknown
    recording: NDArray[np.str_]
    start_s: NDArray[np.float64]  # within the recording
    labels: tuple[str, ...]
    channels: tuple[Channel, ...]
    rate_hz: float
    hop: int  # samples from one window's start to the next
    origin: Origin

    def __len__(self) -> int:
        return len(self.x)

    @property
    def window(self) -> int:
        return int(self.x.shape[1])

    @property
    def channel_names(self) -> list[str]:
        return [channel.name for channel in self.channels]

    def take(self, rows: NDArray[Any] | slice) -> "Windows":
        """The windows at these indices, or under this mask."""
        return replace(self, **{field: getattr(self, field)[rows] for field in _PER_WINDOW})

    def select(self, names: Sequence[str]) -> "Windows":
        """Only these channels, in this order. A sensor (`gyro`) or position (`torso`) stands for all its channels."""
        columns = columns_of(self.channels, names)
        if columns == list(range(len(self.channels))):
            return self
        return replace(self, x=self.x.take(columns, axis=2), channels=tuple(self.channels[c] for c in columns))

    def digest(self) -> str:
        """A fingerprint of the samples, labels and people, whatever file they were read from."""
        fingerprint = hashlib.sha256(repr((self.x.shape, self.labels, self.channel_names, self.rate_hz)).encode())
        fingerprint.update(np.ascontiguousarray(self.x).data)
        fingerprint.update(repr((self.y.tolist(), self.subject.tolist())).encode())
        return fingerprint.hexdigest()[:16]

    def save(self, folder: Path) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        for field in _PER_WINDOW:
            np.save(folder / f"{field}.npy", getattr(self, field), allow_pickle=False)
        write_json(
            folder / "windows.json",
            {
                "labels": self.labels,
                "channels": [asdict(channel) for channel in self.channels],
                "rate_hz": self.rate_hz,
                "hop": self.hop,
                "origin": asdict(self.origin),
            },
        )

    @classmethod
    def load(cls, folder: Path) -> "Windows":
        """Read what `save` wrote. Samples are mapped, not copied, so parallel workers share them."""
        mend = "restore it, or train into a new folder"
        about = read_json(folder / "windows.json", mend)
        try:
            arrays = {f: np.load(folder / f"{f}.npy", mmap_mode="r" if f == "x" else None) for f in _PER_WINDOW}
            return cls(
                **arrays,
                labels=tuple(about["labels"]),
                channels=tuple(Channel(**channel) for channel in about["channels"]),
                rate_hz=about["rate_hz"],
                hop=about["hop"],
                origin=Origin(**{name: _tuple_if_list(value) for name, value in about["origin"].items()}),
            )
        except (OSError, ValueError, KeyError, EOFError, TypeError, AttributeError) as error:
            raise InputError(f"The windows in {folder} are damaged; {mend}.") from error


def _tuple_if_list(value: Any) -> Any:
    return tuple(value) if isinstance(value, list) else value
