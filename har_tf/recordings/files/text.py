"""Text and numbers as people's programs save them."""

import codecs
import csv
import io
import re
import unicodedata
from collections.abc import Iterator

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from har_tf.errors import InputError
from har_tf.recordings.files.archives import SourceFile, check_size
from har_tf.recordings.files.sources import MAX_UNPACKED_BYTES

WHITESPACE = " "
DELIMITERS = (",", ";", "\t", "|", WHITESPACE)
_MAX_LINE = 1 << 20
_STRAY = re.compile("[\udc80-\udcff]")
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_NUMBER = re.compile(
    r"[-+(]?(\d{1,3}([,.' ]\d{3})+([.,]\d*)?|\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?[-)]?;?|[-+]?(nan|inf|infinity|∞)", re.I
)


def wide_encoding(head: bytes) -> str | None:
    """UTF-16 or UTF-32, by its mark or by its zero bytes."""
    marked = next((name for mark, name in _MARKS.items() if head.startswith(mark)), None)
    even, odd = head[0:400:2], head[1:400:2]
    if marked is None and odd.count(0) > 0.8 * len(odd) and 0 not in even:
        return "utf-16-le"
    if marked is None and even.count(0) > 0.8 * len(even) and 0 not in odd:
        return "utf-16-be"
    return marked


def decode(raw: bytes, notes: list[str]) -> str:
    if wide := wide_encoding(raw):
        return raw.decode(wide, errors="replace")
    try:
        return raw.decode("utf-8-sig")
    except UnicodeDecodeError:
        text = raw.decode("utf-8-sig", errors="surrogateescape")
        strays = _STRAY.findall(text)
        if 4 * len(strays) < len(text) - len(text.encode("ascii", errors="ignore")):  # UTF-8 but for an edit elsewhere
            return _STRAY.sub(lambda byte: bytes([ord(byte[0]) - 0xDC00]).decode("cp1252", errors="replace"), text)
        encoding = _code_page(raw)
        notes.append(f"The text is not UTF-8; guessed {encoding}. Save it as UTF-8 if names look wrong.")
        return raw.decode(encoding, errors="replace")


def _code_page(raw: bytes) -> str:
    """Lone accents, ² and µ are too little for statistics, and nearly always Western."""
    if not re.search(rb"[\x80-\xff]{3}", raw):
        return "cp1252"
    from charset_normalizer import from_bytes

    words = dict.fromkeys(re.findall(rb"[^,;\t\n]*[\x80-\xff][^,;\t\n]*", raw[:_MAX_LINE]))
    best = from_bytes(b" ".join(words), cp_isolation=["cp1251", "cp1252", "cp932", "gbk", "cp949", "cp1253"]).best()
    return best.encoding if best else "cp1252"


def blocks(source: SourceFile, size: int, notes: list[str]) -> Iterator[str]:
    """The text in pieces of whole lines, with one kind of line end and of minus."""
    wide = wide_encoding(source.head(400))
    done = 0
    with source.open() as stream:
        text = io.TextIOWrapper(stream, wide or "latin-1", errors="replace")
        while block := text.read(size):
            rest = text.readline(_MAX_LINE)
            if len(rest) == _MAX_LINE:
                raise InputError(f"{source.path} has a line of over a million characters; save it with a sample a row.")
            block += rest
            done += len(block)
            check_size(source.path, done, MAX_UNPACKED_BYTES, "cut it into shorter recordings")
            if not block.isascii():
                block = block if wide else decode(block.encode("latin-1"), notes)
                block = block.replace("−", "-").replace("\ufeff", "").replace("\xa0", " ").replace("\u202f", " ")
            yield block.replace("\0", "")


def split(line: str, delimiter: str) -> list[str]:
    """A line's cells, without the empty ones at its end."""
    if delimiter == WHITESPACE:
        line = " ".join(line.split())
    plain = '"' not in line or len(line) > csv.field_size_limit()
    found = line.split(delimiter) if plain else next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    cells = [cell.strip() for cell in found]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def is_number(cell: str) -> bool:
    return _NUMBER.fullmatch(cell) is not None


def has_decimal_comma(cells: list[str]) -> bool:
    last_marks = [re.sub(r"[^.,]", "", cell)[-1:] for cell in cells if is_number(cell)]
    return last_marks.count(",") > last_marks.count(".")


def numbers(column: pd.Series, decimal_comma: bool) -> NDArray[np.float64]:
    """A column as finite numbers, with NaN for whatever is not one."""
    if column.dtype.kind not in "fiu":
        column = _parsed(column.astype("str"), *(",." if decimal_comma else ".,"))
    values = column.to_numpy(np.float64, na_value=np.nan)
    return np.where(np.abs(values) < 1e30, values, np.nan)


def _parsed(text: pd.Series, point: str, other: str) -> pd.Series:
    values = pd.to_numeric(text, errors="coerce").astype(float) if point == "." else pd.Series(np.nan, text.index)
    odd = text[values.isna() & text.notna()].map(lambda cell: unicodedata.normalize("NFKC", cell).strip(" \t;"))
    if odd.empty:
        return values
    odd = odd.str.replace(r"^\((.*)\)$|^(.*)-$|^[–—](.*)$", r"-\1\2\3", regex=True)
    odd = odd.str.replace(r"(?<=\d)[ '’](?=\d{3}\b)|^'", "", regex=True)
    odd = odd.where(~odd.str.fullmatch(rf"\d{{1,3}}(\{point}\d{{3}}){{2,}}"), odd.str.replace(point, ""))
    marked = odd[odd.str.contains(other, regex=False) & odd.map(is_number)]
    thousands = marked.str.fullmatch(rf"-?[1-9]\d{{0,2}}(\{other}\d{{3}})+(\{point}\d+)?").all()
    odd = odd.str.replace(other, "" if thousands else ".").str.replace(point, ".")
    return values.fillna(pd.to_numeric(odd, errors="coerce").astype(float))


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def listing(names: list[str], most: int = 4) -> str:
    return ", ".join(name if len(name) < 70 else f"{name[:28]}…{name[-36:]}" for name in names[:most]) + (
        f" and {len(names) - most} more" if names[most:] else ""
    )
