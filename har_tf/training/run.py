"""A run folder: its settings, the windows and split that it was given, and a folder for each member."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from filelock import FileLock, Timeout

from har_tf import __version__
from har_tf.data.splits import Split
from har_tf.data.windows import Windows
from har_tf.errors import InputError
from har_tf.files import atomic_folder, read_json, write_json
from har_tf.training import schemes
from har_tf.training.schemes import Classifier

FORMAT = 1
PARTS = ("train", "validation", "test")
_MANIFEST, _LOCK = "run.json", ".lock"
_MEND = "restore it, or train into a new folder"
# Options that a model gained after its first release, with the values that describe the runs written before.
_ADDED_OPTIONS: dict[str, dict[str, Any]] = {
    "perceptionnet": {"statistics": "channel"},
    "dcnn": {
        "add_linear": False,
        "centre_signals": True,
        "image_statistics": "whole",
        "gain": 0.0,
        "schedule": "constant",
    },
}


@dataclass(frozen=True)
class Settings:
    """All that decides a run's weights. Member i is seeded with `seed + i`."""

    model: str
    scheme: str
    options: dict[str, Any]
    epochs: int
    runs: int
    seed: int
    split: str
    data_digest: str
    budget: str
    start_digest: str = ""  # of the weights that fine-tuning starts from

    def differences(self, other: "Settings") -> list[str]:
        """Why `other` cannot continue this run. More members can; the budget's name decides nothing by itself."""
        mine, theirs = ({**asdict(s), **s.options, "options": None, "budget": None} for s in (self, other))
        theirs["runs"] = min(self.runs, other.runs)
        return [
            f"other {name.removesuffix('_digest')}"
            if name.endswith("_digest")
            else f"{name} {value}, not {theirs.get(name)}"
            for name, value in mine.items()
            if value != theirs.get(name)
        ]


class Run:
    """Open an existing run folder. It holds its own copy of the windows, so it works wherever it is moved."""

    def __init__(self, folder: str | Path) -> None:
        self.folder = Path(folder)
        if not is_run(self.folder):
            raise InputError(f"{self.folder} is not a run folder; give the --out of `har-tf train`.")
        manifest = read_json(self.folder / _MANIFEST, _MEND)
        try:
            if manifest["format"] > FORMAT:
                raise InputError(
                    f"{self.folder} has run format {manifest['format']}, newer than {FORMAT}; upgrade har-tf."
                )
            written = Settings(**manifest["settings"])
            self.settings = replace(written, options=_ADDED_OPTIONS.get(written.model, {}) | written.options)
            self._split_about: dict[str, Any] = manifest["split"]
        except (KeyError, TypeError) as error:
            raise InputError(f"{self.folder / _MANIFEST} is damaged; {_MEND}.") from error

    @cached_property
    def windows(self) -> Windows:
        return Windows.load(self.folder / "data")

    @cached_property
    def split(self) -> Split:
        try:
            rows = {part: np.load(self.folder / "data" / f"{part}.npy") for part in PARTS}
        except (OSError, ValueError, EOFError) as error:
            raise InputError(f"The split in {self.folder / 'data'} is damaged; {_MEND}.") from error
        return Split(**self._split_about, **rows)

    def part(self, name: str) -> Windows:
        """The `train`, `validation` or `test` windows."""
        return self.windows.take(getattr(self.split, name))

    @property
    def start_file(self) -> Path:
        """The network that fine-tuning starts from, in a run that has one."""
        return self.folder / "data" / "start.keras"

    def member_folder(self, member: int) -> Path:
        return self.folder / "members" / f"{member:02d}"

    def record_file(self, member: int) -> Path:
        """Written last, so a member that has one is finished."""
        return self.member_folder(member) / "member.json"

    def unfinished(self) -> list[int]:
        return [member for member in range(self.settings.runs) if not self.record_file(member).exists()]

    def record(self, member: int) -> dict[str, Any]:
        """A finished member's seed, times and learning curves."""
        return read_json(self.record_file(self._finished(member)), _MEND)

    def classifier(self, member: int) -> Classifier:
        return schemes.get(self.settings.scheme).load(self.member_folder(self._finished(member)))

    def _finished(self, member: int) -> int:
        if not 0 <= member < self.settings.runs:
            raise InputError(f"{self.folder} has no member {member}; choose from 0 to {self.settings.runs - 1}.")
        if not self.record_file(member).exists():
            raise InputError(f"{self.folder} is not fully trained; repeat its `har-tf train` command to resume it.")
        return member


def is_run(folder: Path) -> bool:
    return (folder / _MANIFEST).is_file()


@contextmanager
def claimed(folder: Path) -> Iterator[None]:
    """Keep other commands out of a run folder. The system drops the lock with the process, however that ends."""
    if folder.exists() and not is_run(folder) and (folder.is_file() or _holds_other_things(folder)):
        raise InputError(f"{folder} exists and is not a run folder; choose another --out.")
    lock = FileLock(folder / _LOCK)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        lock.acquire(timeout=0)
    except Timeout as error:
        raise InputError(f"{folder} is in use by another command; wait for it, or choose another folder.") from error
    except OSError as error:
        raise InputError(f"Cannot write in {folder} ({error.strerror}); choose another --out.") from error
    try:
        yield
    finally:
        lock.release()


def _holds_other_things(folder: Path) -> bool:
    """Anything but what a start that was killed before its manifest leaves behind."""
    return any(
        entry.name != _LOCK and not entry.name.startswith(".partial-") and not (entry / "windows.json").is_file()
        for entry in folder.iterdir()
    )


def open_or_create(
    folder: Path, settings: Settings, windows: Windows, split: Split, start: Path | None = None, force: bool = False
) -> Run:
    """Within `claimed`: continue the run in `folder` if it has these settings, or else start one."""
    is_kept = is_run(folder) and not force
    differences = Run(folder).settings.differences(settings) if is_kept else []
    # A run that was refused before its first epoch, for a slip in an option, has nothing to lose.
    if differences and any(path.is_file() for path in folder.glob("members/**/*")):
        raise InputError(
            f"{folder} holds a run with other settings ({'; '.join(differences[:2])}); "
            "choose another --out, or replace it with --force."
        )
    if differences or not is_kept:
        shutil.rmtree(folder / "members", ignore_errors=True)
        for outdated in [*folder.glob("validation.*"), *folder.glob("test.*"), folder / "report.html"]:
            outdated.unlink(missing_ok=True)
        (folder / _MANIFEST).unlink(missing_ok=True)
        with atomic_folder(folder / "data") as scratch:
            windows.save(scratch)
            for part in PARTS:
                np.save(scratch / f"{part}.npy", getattr(split, part))
            if start is not None:
                shutil.copyfile(start, scratch / "start.keras")
    about_split = {name: value for name, value in vars(split).items() if name not in PARTS}
    manifest = {"format": FORMAT, "har_tf": __version__, "settings": asdict(settings), "split": about_split}
    write_json(folder / _MANIFEST, manifest)
    return Run(folder)
