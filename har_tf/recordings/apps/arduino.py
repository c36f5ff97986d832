"""Serial logs: the IDE's time stamps, the plotter's `name:value` pairs, and captures between blank lines."""

import re

import numpy as np
from numpy.typing import NDArray

STAMP = re.compile(r"^(\d\d:\d\d:\d\d[.,:]\d+) -> ?", re.M)
KEY = re.compile(r"([A-Za-z][\w.]*(?: [XYZxyz])?) ?[:=][ \t]*(?=[-+]?\.?\d)")
SENSOR_RATE = re.compile(r"^\w+ sample rate = .*", re.M)  # says little, since a sketch may print fewer samples
_SHORTEST_CAPTURE = 10


def keys_of(lines: list[str]) -> list[str]:
    """The names, if most lines are the same `name:value` pairs."""
    found = [tuple(KEY.findall(line)) for line in lines]
    usual = max(set(found), key=found.count)
    return list(usual) if len(usual) >= 3 and 2 * found.count(usual) > len(found) else []


def captures(blank: NDArray[np.bool_]) -> NDArray[np.int32] | None:
    """Each row's capture, if blank lines part the rows into captures of one length. Stray blank lines part nothing."""
    block = np.cumsum(blank)[~blank]
    starts = np.flatnonzero(np.diff(block, prepend=-1))
    lengths = np.diff(starts, append=len(block))
    usual = int(np.bincount(lengths, weights=lengths).argmax())
    whole = lengths == usual
    if usual < _SHORTEST_CAPTURE or whole.sum() < 2 or 2 * usual * whole.sum() < len(block):
        return None
    first_row = np.zeros(len(blank), bool)
    first_row[np.flatnonzero(~blank)[starts[1:][whole[1:] | whole[:-1]]]] = True
    return np.cumsum(first_row, dtype=np.int32)
