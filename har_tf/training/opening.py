"""From a plan to its run folder: starting one, or going on with the one that is there."""

import filecmp
import logging
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass, replace
from pathlib import Path

import numpy as np
from filelock import FileLock, Timeout

from har_tf import __version__, models
from har_tf.data.splits import Split
from har_tf.data.windows import Windows
from har_tf.errors import InputError
from har_tf.files import atomic_folder, write_json
from har_tf.models.own import OwnModel
from har_tf.training import backends
from har_tf.training.layout import FORMAT, MANIFEST_FILE, PARTS, is_run
from har_tf.training.run import Run
from har_tf.training.schemes import CHECKPOINT_FILE, KEEPS
from har_tf.training.settings import TENSORFLOW, Settings
from har_tf.training.start import has_replaced

_LOCK = ".lock"
_ELSEWHERE = "choose another --out, or replace it with --force"
log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Plan:
    """A run that has been checked but not yet written."""

    folder: Path
    settings: Settings
    windows: Windows
    split: Split
    start: Path | None = None
    stated: frozenset[str] = frozenset()  # the options that the user gave
    own: OwnModel | None = None
    tensorboard: bool = False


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


def open_or_create(plan: Plan, force: bool = False) -> Run:
    """Within `claimed`: go on with the run in the plan's folder if it can become the planned one, or start one."""
    folder = plan.folder
    found = Run(folder) if is_run(folder) and not force else None
    settings = _under_its_rules(found, plan) if found else plan.settings
    has_work = any(path.is_file() for path in folder.glob("members/**/*"))
    if settings.scheme != "classical" and (not found or found.unfinished() or found.settings.differences(settings)):
        _check_backend(found if has_work else None, settings)
    if found and has_work:
        _go_on(found, settings)
    elif not found or found.settings.differences(settings):  # a run with no finished epoch has nothing to lose
        found, settings = None, plan.settings
        _start(plan)
    unwritten = found.newer_options.keys() - plan.stated if found else set()
    options = {name: value for name, value in settings.options.items() if name not in unwritten}
    written = asdict(replace(settings, options=options))
    if settings.backend == TENSORFLOW:  # so that earlier releases still open the run
        del written["backend"]
    manifest = {
        "format": FORMAT,
        "har_tf": __version__,
        "settings": written,
        "split": {name: value for name, value in vars(plan.split).items() if name not in PARTS},
        "tensorboard": plan.tensorboard or bool(found and found.tensorboard),
    }
    write_json(folder / MANIFEST_FILE, manifest)
    run = Run(folder)
    for member in run.unfinished() if plan.own else ():
        assert plan.own
        plan.own.save_untrained(run.part("train"), settings.seed + member, run.untrained_file(member))
    return run


def _check_backend(begun: Run | None, settings: Settings) -> None:
    """Called when there is training to do, before anything is changed."""
    if begun and (former := begun.settings.backend) != settings.backend:
        raise InputError(
            f"{begun.folder} began on {former}, and a run resumes only on the back end that began it; "
            f"give --backend {former}, {_ELSEWHERE}."
        )
    backends.check_installed(settings.backend)


def obstacle(earlier: Settings, later: Settings) -> str:
    """Why a checkpoint written under the earlier settings cannot go on under the later ones; empty if it can.

    Training is the same whichever weights are kept, and a longer run begins as a shorter one does.
    """
    longer = later.epochs > earlier.epochs
    if earlier.scheme in ("network", "assisted", "own") and later.scheme == earlier.scheme:
        comparable = replace(
            later, epochs=min(later.epochs, earlier.epochs), options=later.options | {"keep": earlier.options["keep"]}
        )
    else:
        comparable = replace(later, epochs=earlier.epochs) if longer and earlier.scheme == "staged" else later
    if differences := earlier.differences(comparable):
        return f"holds a run with other settings ({'; '.join(differences[:2])})"
    cannot_grow = f"holds a run of {earlier.epochs} epochs that cannot grow to {later.epochs}, since"
    if longer and earlier.scheme == "staged":
        return f"{cannot_grow} each stage learned from the end of the one before"
    if longer and models.get(earlier.model).rate_follows_length(earlier.options):
        return f"{cannot_grow} its learning rate's schedule depends on its length"
    return ""


def _under_its_rules(run: Run, plan: Plan) -> Settings:
    """An option that came after the run began keeps the value that describes it, unless the user gives another.

    A run that began from a pretrained model goes on from its own copy, even if the package now has newer weights.
    """
    if run.settings.model != plan.settings.model:
        return plan.settings
    unstated = {name: value for name, value in run.newer_options.items() if name not in plan.stated}
    settings = replace(plan.settings, options=plan.settings.options | unstated)
    if plan.start and has_replaced(plan.start, run.settings.start_digest):
        return replace(settings, start_digest=run.settings.start_digest)
    return settings


def _go_on(run: Run, settings: Settings) -> None:
    """Mark as unfinished the members that must learn more, keep other weights, or be saved again."""
    if reason := obstacle(run.settings, settings):
        raise InputError(f"{run.folder} {reason}; {_ELSEWHERE}.")
    finished = [member for member in range(run.settings.runs) if member not in run.unfinished()]
    changes = run.settings.differences(settings)
    for member in range(run.settings.runs) if changes else ():
        has_checkpoint = (run.member_folder(member) / CHECKPOINT_FILE).exists()
        if member in finished and not has_checkpoint:
            raise InputError(
                f"{run.folder} holds a run with other settings ({changes[0]}), and its member {member} has no "
                f"checkpoint left to go on from; {_ELSEWHERE}."
            )
    for member in finished:
        if damaged := run.damaged_file(member):
            log.warning("%s is damaged or missing; making it again.", damaged)
        if damaged or changes:
            _reopen(run, member)


def _reopen(run: Run, member: int) -> None:
    """Only what follows from the checkpoint goes. The record goes first, so a kill leaves an unfinished member."""
    run.record_file(member).unlink()
    folder = run.member_folder(member)
    for keep in KEEPS:
        shutil.rmtree(folder / keep, ignore_errors=True)
    for part in PARTS:
        (folder / f"{part}.npz").unlink(missing_ok=True)
    _drop_scores(run.folder)


def _start(plan: Plan) -> None:
    """A former run is removed only once the new windows have been written."""
    with atomic_folder(plan.folder / "data") as scratch:
        plan.windows.save(scratch)
        _share_samples(scratch / "x.npy", plan.folder)
        for part in PARTS:
            np.save(scratch / f"{part}.npy", getattr(plan.split, part))
        if plan.start is not None:
            shutil.copyfile(plan.start, scratch / "start.keras")
        _remove_run(plan.folder)


def _remove_run(folder: Path) -> None:
    """The windows are moved aside first. Windows refuses that while a file is open, and then nothing is lost."""
    with tempfile.TemporaryDirectory(prefix=".partial-", dir=folder, ignore_cleanup_errors=True) as aside:
        try:
            (folder / "data").rename(Path(aside, "data"))
        except FileNotFoundError:
            pass
        except PermissionError as error:
            raise InputError(
                f"The run in {folder} cannot be replaced while a program has its files open, so it is unchanged; "
                "close that program, or choose another --out."
            ) from error
        shutil.rmtree(folder / "members", ignore_errors=True)
        _drop_scores(folder)
        (folder / MANIFEST_FILE).unlink(missing_ok=True)


def _share_samples(samples: Path, folder: Path) -> None:
    """The folds of a cross-validation hold the same windows, so let them be one file where the system can."""
    first = folder.with_name("fold-0") / "data" / samples.name
    with suppress(OSError):
        if folder.name.startswith("fold-") and filecmp.cmp(first, samples, shallow=False):
            (link := samples.with_suffix(".link")).hardlink_to(first)
            link.replace(samples)


def _drop_scores(folder: Path) -> None:
    for suffix in ("", *(f"-{keep}" for keep in KEEPS)):
        for name in (f"validation{suffix}.json", f"test{suffix}.json", f"report{suffix}.html"):
            (folder / name).unlink(missing_ok=True)
