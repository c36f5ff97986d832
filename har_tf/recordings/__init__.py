"""Read what phones, watches and boards export, into the one convention."""

from pathlib import Path
from typing import TYPE_CHECKING

from har_tf.recordings.options import ReadOptions

if TYPE_CHECKING:
    from har_tf.data.recording import Recording

__all__ = ["ReadOptions", "read", "read_labelled"]

_NO_FLAGS = ReadOptions()


def read(path: str | Path, options: ReadOptions = _NO_FLAGS) -> "Recording":
    """One recording from a file, an export's folder or a zip, at its own rate. Its notes say what was assumed."""
    from har_tf.recordings.reading import read_one  # pandas loads only once something is read

    return read_one(Path(path), options)


def read_labelled(path: str | Path, options: ReadOptions = _NO_FLAGS) -> "list[Recording]":
    """Every labelled recording in a folder, zip or file, with its person where the data names one."""
    from har_tf.recordings.labelled import read_all

    return read_all(Path(path), options)
