"""A copy of a data set as a set of named files, whether it is a folder, a zip, zips within those, or one file."""

import hashlib
import io
import os
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path, PurePosixPath

import numpy as np
from numpy.typing import NDArray

from har_tf.errors import InputError
from har_tf.files import read_json, write_json

_LARGEST_MEMBER = 2 * 2**30
_MOST_FILES = 100_000
# Publishers nest one archive in another. Other inner zips, such as phones' exports, are not opened here.
_INNER_ARCHIVE = re.compile(
    r"(?i).*(data ?set|uci.?har|hapt|usc.?had|pamap|dsads|skoda|opportunity|activity.recognition|sports.activ).*\.zip"
)


@dataclass(frozen=True)
class _File:
    stamp: object  # changes when the content does
    read: Callable[[], bytes]


class Source:
    """Nothing is unpacked to disk, so no member can land outside a folder.

    What inner archives hold is remembered in `listings`, since listing PAMAP2's means inflating 700 MB.
    """

    def __init__(self, path: Path, listings: Path) -> None:
        self.path, self._listings = path, listings
        self._files: dict[str, _File] = {}
        with self._reading(""):
            if path.is_dir():
                self._add_folder(path)
            elif path.suffix.lower() == ".zip" or (zipfile.is_zipfile(path) and path.suffix.lower() != ".npz"):
                self._add_archive(zipfile.ZipFile(path), "")
            elif path.suffix.lower() == ".rar":
                raise InputError(f"{path} is a RAR archive, which Python cannot open; unpack it, and give the folder.")
            else:
                self._add_file(path)

    def matching(self, pattern: str) -> list[tuple[str, re.Match[str]]]:
        """The files whose paths end as `pattern` says, in order. Of copies of one file, the first."""
        expression = re.compile(rf"(?:^|/){pattern}$")
        found: dict[str, tuple[str, re.Match[str]]] = {}
        for name in sorted(self._files):
            if match := expression.search(name):
                found.setdefault(match[0].lstrip("/"), (name, match))
        return list(found.values())

    def read(self, name: str) -> bytes:
        with self._reading(name):
            return self._files[name].read()

    def table(self, name: str, columns: int, delimiter: str | None = None) -> NDArray[np.float64]:
        """A text file of numbers with that many columns."""
        content = self.read(name)
        try:
            values = np.loadtxt(io.BytesIO(content), delimiter=delimiter, ndmin=2) if content.strip() else None
        except ValueError:
            values = None
        if values is None or values.shape[1] != columns:
            raise self.damaged(name, f"is not a whole table of {columns} numbers a row")
        return values

    def damaged(self, name: str, problem: str) -> InputError:
        return InputError(f"{PurePosixPath(name).name} in {self.path} {problem}; get a whole copy of the data set.")

    def fingerprint(self) -> str:
        return hashlib.sha256(repr([(n, f.stamp) for n, f in sorted(self._files.items())]).encode()).hexdigest()[:16]

    def _add_folder(self, folder: Path) -> None:
        for parent, folders, names in os.walk(folder):
            folders[:] = [name for name in folders if not _is_litter(name)]
            for path in (Path(parent, name) for name in names if not _is_litter(name)):
                if _INNER_ARCHIVE.fullmatch(path.name) and zipfile.is_zipfile(path):
                    self._add_archive(zipfile.ZipFile(path), f"{path.absolute().as_posix()}/")
                elif path.is_file():
                    self._add_file(path)
            if len(self._files) > _MOST_FILES:
                raise InputError(f"{folder} holds over {_MOST_FILES:,} files; give the data's own folder.")

    def _add_file(self, path: Path) -> None:
        status = path.stat()
        self._files[path.absolute().as_posix()] = _File((status.st_size, status.st_mtime_ns), path.read_bytes)

    def _add_archive(self, archive: zipfile.ZipFile, prefix: str) -> None:
        for member, stamp in _members(archive).items():
            name = prefix + member.replace("\\", "/")
            file = _File(tuple(stamp), partial(self._read_member, lambda: archive, member))
            if _INNER_ARCHIVE.fullmatch(name.rpartition("/")[2]):
                self._add_inner_archive(file, f"{name}/", self._listings / f"{stamp[0]}-{stamp[1]}.json")
            else:
                self._files[name] = file

    def _add_inner_archive(self, file: _File, prefix: str, listing: Path) -> None:
        opened = cache(lambda: zipfile.ZipFile(io.BytesIO(file.read())))
        try:
            members = read_json(listing, "list it again")
        except InputError:
            members = _members(opened())
            with suppress(OSError, InputError):
                write_json(listing, members)
        for member, stamp in members.items():
            self._files[prefix + member.replace("\\", "/")] = _File(
                tuple(stamp), partial(self._read_member, opened, member)
            )

    def _read_member(self, opened: Callable[[], zipfile.ZipFile], member: str) -> bytes:
        archive = opened()
        if archive.getinfo(member).file_size > _LARGEST_MEMBER:
            raise self.damaged(member, f"unpacks to over {_LARGEST_MEMBER >> 30} GB")
        return archive.read(member)

    @contextmanager
    def _reading(self, name: str) -> Iterator[None]:
        try:
            yield
        except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError) as error:
            raise InputError(
                f"{self.path} is truncated or not a readable zip archive; download or copy it again."
            ) from error
        except OSError as error:
            raise InputError(
                f"Cannot read {name or self.path} ({error.strerror}); check the path and its permissions."
            ) from error


def _members(archive: zipfile.ZipFile) -> dict[str, list[int]]:
    """Each file's size and checksum."""
    return {
        member.filename: [member.file_size, member.CRC]
        for member in archive.infolist()
        if not member.is_dir() and not any(map(_is_litter, re.split(r"[/\\]", member.filename)))
    }


def _is_litter(name: str) -> bool:
    return name == "__MACOSX" or (name.startswith(".") and name not in (".", ".."))
