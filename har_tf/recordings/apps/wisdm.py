"""WISDM's raw text: `user,activity,nanoseconds,x,y,z;` with no header."""

import re

from har_tf.recordings.files.archives import SourceFile
from har_tf.recordings.files.text import decode, is_number

NAME = "WISDM raw text"
KEY_FILE = "activity_key.txt"


def header_for(rows: list[list[str]], width: int) -> list[str]:
    """Column names, if most rows have WISDM's shape. Some copies have lost their clock."""
    shape = [True, False, *[True] * (width - 2)]
    fitting = [row for row in rows if list(map(is_number, row)) == shape and not re.search(r"\d[:-]\d", row[1])]
    if width not in (5, 6) or 2 * len(fitting) < len(rows) or 2 * len({row[0] for row in fitting}) > len(rows) + 2:
        return []
    return ["subject", "label", *(["time_ns"] if width == 6 else []), "x", "y", "z"]


def one_record_a_line(block: str) -> str:
    return re.sub(r";[ \t]*\n?", "\n", block)


def activity_names(key: SourceFile) -> dict[str, str]:
    """The 2019 set's letters, from lines such as `walking = A`."""
    return {letter: name for name, letter in re.findall(r"(\w+) *= *(\w+)", decode(key.head(1 << 16), []))}
