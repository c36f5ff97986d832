"""WISDM's raw text: `user,activity,nanoseconds,x,y,z;` with no header."""

import re

from har_tf.recordings.sources import Source
from har_tf.recordings.text import decode, is_number

NAME = "WISDM raw text"
KEY_FILE = "activity_key.txt"


def header_for(row: list[str]) -> list[str]:
    """Column names, if the row has WISDM's shape. Some copies have lost their clock."""
    if len(row) not in (5, 6) or not row[0].isdigit() or not row[1][:1].isalpha() or not all(map(is_number, row[2:])):
        return []
    return ["subject", "label", *(["time_ns"] if len(row) == 6 else []), "x", "y", "z"]


def one_record_a_line(block: str) -> str:
    return re.sub(r";[ \t]*\n?", "\n", block)


def activity_names(key: Source) -> dict[str, str]:
    """The 2019 set's letters, from lines such as `walking = A`."""
    return {letter: name for name, letter in re.findall(r"(\w+) *= *(\w+)", decode(key.head(1 << 16), []))}
