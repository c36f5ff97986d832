"""The files under a path. Archives are read in place and never unpacked, so no member can land anywhere."""

import gzip
import io
import os
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, cast

from har_tf.errors import InputError

MAX_ARCHIVE_BYTES = 2 << 30
MAX_UNPACKED_BYTES = 4 << 30  # of one archive, and of one file
MAX_DOCUMENT_BYTES = 256 << 20  # JSON, CBOR, Excel and a zip within a zip are held in memory whole
MAX_FILES = 100_000
MAX_COMPRESSION = 200  # sensor text shrinks about 3 to 20 times
_SMALL_BYTES = 64 << 20  # may be compressed any number of times
_MAX_NESTING = 2
_LITTER = re.compile(
    r"\..*|~\$.*|__macosx|thumbs\.db|desktop\.ini|(readme|licen[cs]e)\b.*"
    r"|.*\.(md|pdf|docx?|html?|png|jpe?g|gif|svg|heic|mp[34]|m4a|mov|wav|caf|py|ipynb|ya?ml|arff)",
    re.IGNORECASE,
)
_DAMAGE = (OSError, EOFError, zipfile.BadZipFile, zlib.error, NotImplementedError, RuntimeError)


@dataclass(frozen=True)
class Source:
    """One file. Its path is relative to what the user gave, and an archive counts as a folder."""

    path: PurePosixPath
    opener: Callable[[], IO[bytes]]

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        try:
            with self.opener() as stream:
                yield stream
        except _DAMAGE as error:
            cause = getattr(error, "strerror", None) or "it is damaged or locked with a password"
            raise InputError(f"Cannot read {self.path} ({cause}); export or copy it again.") from error

    def head(self, size: int) -> bytes:
        with self.open() as stream:
            return stream.read(size)

    def whole(self) -> bytes:
        content = self.head(MAX_DOCUMENT_BYTES + 1)
        check_size(self.path, len(content), MAX_DOCUMENT_BYTES, "export it as CSV, or in shorter parts")
        return content


def check_size(name: object, size: int, limit: int, mend: str) -> None:
    if size > limit:
        raise InputError(f"{name} is larger than the limit of {limit / 2**20:,.0f} MiB; {mend}.")


def text_source(path: PurePosixPath, text: str) -> Source:
    return Source(path, partial(io.BytesIO, text.encode(errors="replace")))


def is_workbook(archive: zipfile.ZipFile) -> bool:
    return "xl/workbook.xml" in archive.namelist()


def _refuse(error: OSError) -> None:
    raise InputError(f"Cannot list {error.filename} ({error.strerror}); make it readable, or move it away.")


def list_sources(path: Path) -> list[Source]:
    """Every file of a folder or archive but its litter, or the one file that the path names."""
    if not path.exists():
        raise InputError(f"{path} does not exist; check the path.")
    if not path.is_dir():
        return list(file_sources(path, PurePosixPath(path.name)))
    sources: list[Source] = []
    seen = {path.resolve()}
    for folder, folders, names in os.walk(path, onerror=_refuse, followlinks=True):
        fresh = {Path(folder, name).resolve(): name for name in folders if not _LITTER.fullmatch(name)}
        folders[:] = sorted(name for target, name in fresh.items() if target not in seen)  # links may loop
        seen.update(fresh)
        for file in (Path(folder, name) for name in sorted(names) if not _LITTER.fullmatch(name)):
            if file.is_file():
                sources += file_sources(file, PurePosixPath(file.relative_to(path).as_posix()))
        _check_count(path, len(sources))
    return sources


def file_sources(file: Path, name: PurePosixPath) -> Iterator[Source]:
    if not file.is_file():
        raise InputError(f"{file} is not an ordinary file; save the recording to a file and give that.")
    source = Source(name, lambda: file.open("rb"))
    magic = source.head(4)
    if magic.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        check_size(name, file.stat().st_size, MAX_ARCHIVE_BYTES, "unpack it and give the folder")
        yield from _members(source, file, _Allowance(file.stat().st_size), depth=1)
    elif magic.startswith(b"\x1f\x8b"):
        with source.open() as stream:  # the last four bytes declare the size; reading checks the true one
            stream.seek(-4, os.SEEK_END)
            _Allowance(file.stat().st_size).spend(name, [int.from_bytes(stream.read(4), "little")])
        yield Source(name.with_suffix(""), lambda: cast(IO[bytes], gzip.open(file)))  # noqa: SIM115
    else:
        check_size(name, file.stat().st_size, MAX_UNPACKED_BYTES, "cut it into shorter recordings")
        yield source


class _Allowance:
    """What an archive may still unpack to, archives within it included."""

    def __init__(self, packed: int) -> None:
        self.limit = min(MAX_UNPACKED_BYTES, max(_SMALL_BYTES, packed * MAX_COMPRESSION))
        self.size = self.files = 0

    def spend(self, name: PurePosixPath, sizes: list[int]) -> None:
        self.size += sum(sizes)
        self.files += len(sizes)
        check_size(f"Unpacked, {name}", self.size, self.limit, "if you trust it, unpack it and give the folder")
        _check_count(name, self.files)


def _check_count(name: object, count: int) -> None:
    if count > MAX_FILES:
        raise InputError(f"{name} holds more than the limit of {MAX_FILES:,} files; give a part of it.")


def _open_member(content: Path | IO[bytes], member: zipfile.ZipInfo) -> IO[bytes]:
    with zipfile.ZipFile(content) as archive:
        return archive.open(member)


def _members(source: Source, content: Path | IO[bytes], allowance: _Allowance, depth: int) -> Iterator[Source]:
    try:
        archive = zipfile.ZipFile(content)
    except (*_DAMAGE, ValueError) as error:
        raise InputError(f"{source.path} is a damaged or incomplete zip; export or copy it again.") from error
    # zipfile stops at a member's declared size, so a false one gains nothing.
    allowance.spend(source.path, [member.file_size for member in archive.infolist()])
    if is_workbook(archive):
        yield source
        return
    if depth > _MAX_NESTING:
        raise InputError(f"{source.path} lies more than {_MAX_NESTING} archives deep; unpack the outer one.")
    reopen = isinstance(content, Path) and len(archive.infolist()) < 100  # a folder may hold more zips than handles
    for member in sorted(archive.infolist(), key=lambda member: member.filename):
        name = PurePosixPath(member.filename.replace("\\", "/"))
        if name.is_absolute() or ".." in name.parts or re.match(r"[A-Za-z]:/", str(name)):
            raise InputError(f"{source.path} has a member outside its folder ({member.filename!r}); zip it again.")
        if member.is_dir() or any(_LITTER.fullmatch(part) for part in name.parts):
            continue
        opener = partial(_open_member, content, member) if reopen else partial(archive.open, member)
        inner = Source(source.path.with_suffix("") / name, opener)
        if inner.head(4) == b"PK\x03\x04":
            yield from _members(inner, io.BytesIO(inner.whole()), allowance, depth + 1)
        else:
            yield inner
