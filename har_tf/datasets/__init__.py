"""Public data sets by name or by path, and the one entry that also takes a user's own labelled recordings."""

import logging
from dataclasses import replace
from importlib import import_module
from pathlib import Path

from har_tf import recordings
from har_tf.data.recording import Recording
from har_tf.data.windowing import Length, cut, samples
from har_tf.data.windows import Origin, Windows
from har_tf.datasets.cache import cached
from har_tf.datasets.data_set import Content, DataSet, count_note
from har_tf.datasets.download import download, local_copy
from har_tf.datasets.source import Source
from har_tf.errors import InputError
from har_tf.recordings import ReadOptions

__all__ = ["load", "names"]

# name -> the module whose DATA_SET it is
_MODULES = {
    "uci-har": "uci_har",
    "usc-had": "usc_had",
    "hapt": "hapt",
    "dsads": "dsads",
    "pamap2": "pamap2",
    "opportunity": "opportunity",
    "skoda": "skoda",
    "sho": "sho",
    "order-picking": "order_picking",
    "basic-motions": "basic_motions",
}
log = logging.getLogger(__name__)


def names() -> list[str]:
    return list(_MODULES)


def get(name: str) -> DataSet:
    data_set: DataSet = import_module(f"{__name__}.{_MODULES[name]}").DATA_SET
    return data_set


def at_hand(name: str) -> bool:
    """Whether it loads with no download."""
    return name == "basic-motions" or local_copy(name) is not None


def recognise(data: str | Path) -> str | None:
    """The public data set that a name or a path is; None for anything else."""
    place, _ = _with_preparation(data, None)
    if place in _MODULES:
        return place
    return _recognise(Source(Path(place))) if Path(place).exists() else None


def load(
    data: str | Path,
    *,
    window: Length | None = None,
    hop: Length | None = None,
    rate_hz: float | None = None,
    preparation: str | None = None,
    expect: str | None = None,
    read_options: ReadOptions | None = None,
) -> Windows:
    """Labelled windows from a data set's name (`NAME` or `NAME:PREPARATION`), a copy of one, or your own recordings.

    `window` and `hop` are samples at `rate_hz`, or seconds written as "2.56s". `expect` refuses any other data set.
    """
    content, origin = _read(data, read_options, preparation, expect)
    for note in origin.notes:
        log.log(logging.WARNING if note.startswith("Warning") else logging.INFO, "%s", note)
    if isinstance(content, Windows):
        asked = content.window if window is None else samples(window, content.rate_hz, "--window")
        if asked != content.window or rate_hz not in (None, content.rate_hz):
            raise InputError(
                f"{origin} comes cut into windows of {content.window} samples at {content.rate_hz:g} Hz, and "
                "cannot give others; leave out --window and --rate, or use continuous recordings such as hapt."
            )
        if hop is not None and samples(hop, content.rate_hz, "--hop") != content.hop:
            log.warning("%s comes cut into windows, so its own hop of %d stays.", origin, content.hop)
        return content
    if not origin.public:
        return cut(content, origin=origin, window=window, hop=hop, rate_hz=rate_hz)
    usual = get(origin.name).preparations[origin.preparation]
    if window is None:
        window, hop = f"{usual.window / usual.rate_hz}s", hop or f"{usual.hop / usual.rate_hz}s"
    rate_hz = usual.rate_hz if rate_hz is None else rate_hz
    windows = cut(content, origin=origin, window=window, hop=hop, rate_hz=rate_hz, purity=usual.purity)
    as_published = not origin.partial and (windows.window, windows.hop) == (usual.window, usual.hop)
    # The papers let windows run from one file into the next, which adds a few.
    if as_published and usual.window_count and abs(len(windows) / usual.window_count - 1) > 0.002:
        log.warning("%s", *count_note("windows", len(windows), usual.window_count))
    return windows


def read(data: str | Path, read_options: ReadOptions | None = None, preparation: str | None = None) -> Content:
    """The data as it comes, at its own rate: recordings, or windows where it was published so."""
    return _read(data, read_options, preparation, None)[0]


def open_copy(data: str | Path, expect: str | None = None) -> tuple[Source, str | None]:
    """The files of a name or a path, and the public data set that they are."""
    named = str(data) if str(data) in _MODULES else None
    if named == "basic-motions":
        path = import_module(f"{__name__}.basic_motions").shipped_folder()
    elif named:
        path = local_copy(named) or download(named, get(named))
    elif not (path := Path(data).expanduser()).exists():
        raise InputError(f"There is no file or folder {data}; give a path, or a data set: {', '.join(_MODULES)}.")
    source = Source(path)
    found, wanted = _recognise(source), expect or named
    if wanted and found != wanted:
        holds = f"holds {get(found).title}, not" if found else "does not hold"
        raise InputError(f"{path} {holds} {get(wanted).title}; get that from {get(wanted).url or 'its authors'}.")
    if named and _is_partial(source, named):
        raise InputError(f"{path} is only part of {get(named).title}; get a whole copy, or give this one by its path.")
    return source, found


def _read(
    data: str | Path, read_options: ReadOptions | None, preparation: str | None, expect: str | None
) -> tuple[Content, Origin]:
    place, preparation = _with_preparation(data, preparation)
    source, name = open_copy(place, expect)
    if name is None:
        own = recordings.read_labelled(source.path, read_options or ReadOptions())
        return own, Origin(source.path.absolute().name, notes=_distinct_notes(own))
    data_set = get(name)
    preparation = preparation or next(iter(data_set.preparations))
    if preparation not in data_set.preparations:
        raise InputError(f"{name} has no preparation {preparation!r}; choose among {', '.join(data_set.preparations)}.")

    def parse() -> Content:
        log.info("Reading %s; the next time is quicker.", data_set.title)
        if not len(parsed := data_set.read(source, preparation)):
            raise InputError(f"{source.path} has no files for {name}:{preparation}; get a whole copy.")
        return parsed

    content = cached(f"{name}-{preparation}-{source.fingerprint()}", parse)
    notes = content.origin.notes if isinstance(content, Windows) else _distinct_notes(content)
    origin = Origin(name, True, _is_partial(source, name), data_set.citation, data_set.terms, notes, preparation)
    return (replace(content, origin=origin) if isinstance(content, Windows) else content), origin


def _with_preparation(data: str | Path, preparation: str | None) -> tuple[str, str | None]:
    place, _, suffix = str(data).rpartition(":")
    if not Path(data).exists() and place and (place in _MODULES or Path(place).exists()):
        return place, suffix
    return str(data), preparation


def _recognise(source: Source) -> str | None:
    found = [name for name in _MODULES if source.matching(get(name).files)]
    if len(found) > 1:
        raise InputError(f"{source.path} holds several data sets ({', '.join(found)}); give the path of one.")
    return found[0] if found else None


def _is_partial(source: Source, name: str) -> bool:
    return len(source.matching(get(name).files)) < get(name).file_count


def _distinct_notes(content: list[Recording]) -> tuple[str, ...]:
    """Many recordings mostly say the same; past a screenful, `inspect` has the rest."""
    notes = sorted(
        dict.fromkeys(note for each in content for note in each.notes), key=lambda n: not n.startswith("Warning")
    )
    more = (f"... and {len(notes) - 12} more notes, which `har-tf inspect` shows.",) if len(notes) > 12 else ()
    return (*notes[:12], *more)
