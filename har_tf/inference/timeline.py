"""A whole recording to a timeline of activities."""

import logging
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date, tzinfo
from itertools import pairwise
from os import PathLike, fspath
from statistics import fmean
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from har_tf import recordings
from har_tf.data.recording import NOT_WORN, Recording, Segment
from har_tf.data.resample import check_rate
from har_tf.display import format_duration, html_card
from har_tf.errors import InputError
from har_tf.inference.bundle import DEFAULT_NAME, PRETRAINED, Bundle
from har_tf.inference.dates import Calendar, time_zone
from har_tf.inference.detector import show_movement
from har_tf.inference.predictor import Predictor
from har_tf.inference.smoothing import centred_mean, check_confidence, decide, neighbours
from har_tf.inference.training_input import InputTally
from har_tf.inference.wear import unworn_stretches
from har_tf.inference.windowing import Windower, sources_of
from har_tf.progress import progress

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

log = logging.getLogger(__name__)
_NO_DATES = Calendar()


class Span(NamedTuple):
    """A label over a stretch of time.

    Attributes
    ----------
    start_s, end_s : float
        Seconds from the start of the recording.
    label : str
        One of the model's labels, `unknown` or `not_worn`.
    confidence : float
        The mean probability of the best class, from 0 to 1; always 1 for `not_worn`.

    Examples
    --------
    >>> start_s, end_s, label, confidence = timeline.spans[0]
    """

    start_s: float
    end_s: float
    label: str
    confidence: float


@dataclass(frozen=True, eq=False)
class Timeline:
    """What a model made of one recording. `predict_timeline` returns it.

    Attributes
    ----------
    bundle : Bundle
        The model.
    spans : tuple of Span
        In order of time. Equal labels are merged, but never across a gap.
    windows : tuple of Span
        One for each window, so they overlap.
    probabilities : ndarray of shape (windows, classes)
        The model's own, before smoothing. Columns follow `bundle.labels`.
    name : str
        The recording's.
    notes : tuple of str
        What was done to fit the recording to the model, and what to beware of. `recording.notes` tell how it was read.
    recording : Recording or None
        What was labelled.
    calendar : Calendar
        `calendar.dated` says whether the file has dates; if so, `calendar.times(start_s, end_s)` gives a span's.
    sources : tuple of str
        The recorded channels that the model used.
    moving : ndarray of shape (windows,), or None
        Whether each window moves enough to hold a gesture.

    Examples
    --------
    >>> timeline = har_tf.predict_timeline("walk.zip")
    >>> timeline.seconds_per_label()
    {'walking': 31.6, 'running': 28.4}
    """

    bundle: Bundle
    spans: tuple[Span, ...]
    windows: tuple[Span, ...]
    probabilities: NDArray[np.float32]
    name: str = ""
    notes: tuple[str, ...] = ()
    recording: Recording | None = None
    calendar: Calendar = _NO_DATES
    sources: tuple[str, ...] = ()
    moving: NDArray[np.bool_] | None = None

    def seconds_per_label(self) -> dict[str, float]:
        """The time spent in each activity.

        Returns
        -------
        dict of str to float
            Seconds by label, the longest first.

        Examples
        --------
        >>> minutes_walked = timeline.seconds_per_label().get("walking", 0) / 60
        """
        seconds: dict[str, float] = defaultdict(float)
        for span in self.spans:
            seconds[span.label] += span.end_s - span.start_s
        return dict(Counter(seconds).most_common())

    def seconds_per_day(self) -> dict[str, dict[str, float]]:
        """The time spent in each activity on each day that has data.

        Returns
        -------
        dict of str to dict of str to float
            Seconds by day and label. Days run from midnight to midnight and are named like `2024-03-01`. Without
            dates they are 24 hours from the start, and are named like `day 1`.

        Examples
        --------
        >>> week = pandas.DataFrame(timeline.seconds_per_day()).T
        """
        labels = self.seconds_per_label()
        days: dict[date, dict[str, float]] = defaultdict(lambda: dict.fromkeys(labels, 0.0))
        for span in self.spans:
            for part in self.calendar.by_day(span.start_s, span.end_s):
                days[part.day][span.label] += part.seconds
        return {self.calendar.name_of(day): days[day] for day in sorted(days)}

    def to_frame(self, per_window: bool = False) -> "pd.DataFrame":
        """The timeline as a table.

        Parameters
        ----------
        per_window : bool
            One row for each window, not for each span, with a column `p_LABEL` for each class's probability.

        Returns
        -------
        pandas.DataFrame
            Columns `start_s`, `end_s`, `label` and `confidence`; with dates, also `start_time` and `end_time`.

        Examples
        --------
        >>> timeline.to_frame().query("label == 'running'")
        """
        import pandas as pd

        spans = self.windows if per_window else self.spans
        frame = pd.DataFrame(spans, columns=Span._fields)
        if self.calendar.dated:
            zone = self.calendar.start_times[0].tzinfo  # a column has one zone, though a file's offset may change
            times = [self.calendar.times(span.start_s, span.end_s) for span in spans]
            for column, moments in zip(("start_time", "end_time"), zip(*times, strict=True), strict=True):
                frame[column] = pd.to_datetime(moments, utc=True).tz_convert(zone)
        if per_window:
            frame[[f"p_{label}" for label in self.bundle.labels]] = self.probabilities
        return frame

    def plot(self, path: str | PathLike[str] | None = None) -> "Figure":
        """Draw the signals over the activities or, for a recording of several days, a row for each day.

        Parameters
        ----------
        path : str or path, optional
            Also save the picture here, as PNG, SVG or PDF.

        Returns
        -------
        matplotlib.figure.Figure

        Examples
        --------
        >>> timeline.plot("timeline.png")
        """
        from har_tf.plots.style import save
        from har_tf.plots.timeline import draw_timelines

        return save(draw_timelines([self]), path)

    def __repr__(self) -> str:
        seconds = self.seconds_per_label()
        totals = [f"{label} {format_duration(total)}" for label, total in seconds.items()]
        more = ", ..." if len(totals) > 3 else ""
        return f"<Timeline of {self.name!r}, {len(self.spans):,} span(s): {', '.join(totals[:3])}{more}>"

    def _repr_html_(self) -> str:
        facts = {"model": self.bundle.path.name}
        facts |= {f"time {label}": format_duration(total) for label, total in self.seconds_per_label().items()}
        rows = [[*self.calendar.stamps(s.start_s, s.end_s), s.label, f"{s.confidence:.0%}"] for s in self.spans]
        return html_card(f"Timeline of {self.name}", facts, [["start", "end", "label", "confidence"], *rows])


def predict_timeline(
    recording: Recording | str | PathLike[str],
    bundle: Bundle | str | PathLike[str] | None = None,
    *,
    smooth: bool = True,
    min_confidence: float = 0.0,
    timezone: str | tzinfo | None = None,
    not_worn_minutes: float = 60.0,
) -> Timeline:
    """Label a whole recording.

    Parameters
    ----------
    recording : Recording, str or path
        A file, zip or export's folder; or what `read_recording` returned, for a file that needs `ReadOptions`.
    bundle : Bundle, str or path, optional
        A folder from `export_bundle`, or a pretrained model's name. By default, `anywhere`.
    smooth : bool
        Average each window's probabilities with its neighbours'.
    min_confidence : float
        From 0 to 1. Below it, a window is `unknown`.
    timezone : str or tzinfo, optional
        Where dates and days are reckoned: `Europe/Berlin`, `UTC`, `+02:00` or `local`. By default, as in the file.
    not_worn_minutes : float
        A device that does not stir for this long is `not_worn`. 0 leaves every window to the model.

    Returns
    -------
    Timeline

    Raises
    ------
    InputError
        If the recording cannot be read, lacks a sensor that the model needs, or is too short or too slow for it.

    Examples
    --------
    >>> timeline = har_tf.predict_timeline("week.cwa", timezone="Europe/London")
    >>> timeline.to_frame()
    >>> timeline.plot("week.png")
    """
    settings = Settings(smooth, min_confidence, None if timezone is None else time_zone(timezone), not_worn_minutes)
    bundle = None if bundle is None else Bundle.open(bundle)
    if not isinstance(recording, Recording):
        recording = recordings.read(fspath(recording))
    timeline = label_recording(recording, bundle, settings)
    for note in timeline.notes:
        log.log(logging.WARNING if note.startswith("Warning") else logging.INFO, note)
    return timeline


@dataclass(frozen=True)
class Settings:
    """`predict_timeline`'s options, checked before any file is read."""

    smooth: bool
    min_confidence: float
    zone: tzinfo | None
    not_worn_minutes: float

    def __post_init__(self) -> None:
        check_confidence(self.min_confidence)
        if not (self.not_worn_minutes == 0 or self.not_worn_minutes >= 1):
            raise InputError(
                f"{self.not_worn_minutes:g} minutes cannot tell that a device is not worn; give 1 or more, or 0."
            )


def pretrained_for(recording: Recording) -> Bundle:
    """The bundle that labels `recording` unasked: the same for all, since a gyroscope does not help everywhere."""
    return Bundle.open(PRETRAINED / DEFAULT_NAME)


def label_recording(recording: Recording, bundle: Bundle | None, settings: Settings) -> Timeline:
    """`predict_timeline` for a caller that tells the notes itself."""
    notes = []
    if bundle is None:
        bundle = pretrained_for(recording)
        notes.append(f"Using the pretrained {bundle.path.name!r} model.")
    notes += check_rate(recording.name, recording.rate_hz, bundle.rate_hz)
    sources = sources_of(bundle.channels, [channel.name for channel in recording.channels], recording.name)
    if derived := [name for name in bundle.channel_names if name not in sources]:
        notes.append(f"Derived {', '.join(derived)} from the accelerometer with a gravity filter.")
    unworn = unworn_stretches(recording, sources, 60 * settings.not_worn_minutes) if settings.not_worn_minutes else []

    predictor, tally = Predictor(bundle), InputTally(bundle)
    spans: list[Span] = []
    windows: list[Span] = []
    raw, moving, too_short = [], [], []
    with progress(f"Labelling {recording.name}", recording.duration_s * recording.rate_hz) as advance:
        for segment in recording.segments:
            duration_s = len(segment.values) / recording.rate_hz
            parts = []
            for time_s, block in _window_blocks(segment, recording, sources, bundle, advance):
                parts.append(predictor.predict(block))
                moving.append(show_movement(block, bundle))
                if not any(start_s <= time_s < end_s for start_s, end_s in unworn):
                    tally.add(block)
            probabilities = np.concatenate(parts)
            if not len(probabilities):
                too_short.append(duration_s)
                continue
            labelled = _labelled_windows(probabilities, segment.start_s, bundle, settings, unworn)
            spans += _merged(labelled, segment.start_s + duration_s)
            windows += labelled
            raw.append(probabilities)
    if not raw:
        raise InputError(
            f"{recording.name} is too short: its longest unbroken stretch is {max(too_short, default=0):.3g} s and "
            f"the model's window is {bundle.window / bundle.rate_hz:.3g} s; record for longer."
        )
    if too_short:
        notes.append(f"Left out {sum(too_short):.1f} s in {len(too_short)} stretch(es) shorter than one window.")
    if unworn:
        notes.append(
            f"Where the device did not stir for {settings.not_worn_minutes:g} minutes or more, it is {NOT_WORN}."
        )
    if outside := tally.notice():
        notes.append(outside)
    return Timeline(
        bundle,
        tuple(spans),
        tuple(windows),
        np.concatenate(raw),
        name=recording.name,
        notes=tuple(notes),
        recording=recording,
        calendar=Calendar.of(recording, settings.zone),
        sources=tuple(sources),
        moving=np.concatenate(moving),
    )


def _window_blocks(
    segment: Segment, recording: Recording, sources: list[str], bundle: Bundle, advance: Callable[[float], None]
) -> Iterator[tuple[float, NDArray[np.float32]]]:
    """A few minutes' windows at a time, each lot with the time at which its samples begin."""
    names = [channel.name for channel in recording.channels]
    columns = [names.index(source) for source in sources]
    windower = Windower(bundle, sources, recording.rate_hz)
    time_s = segment.start_s
    for start in range(0, len(segment.values), Windower.BLOCK):
        time_s = segment.start_s + start / recording.rate_hz
        samples = segment.values[start : start + Windower.BLOCK, columns]
        yield time_s, windower.push(samples)
        advance(len(samples))
    yield time_s, windower.finish()


def _labelled_windows(
    probabilities: NDArray[np.float32],
    start_s: float,
    bundle: Bundle,
    settings: Settings,
    unworn: list[tuple[float, float]],
) -> list[Span]:
    scores = centred_mean(probabilities, neighbours(bundle)) if settings.smooth else probabilities
    labels, confidence = decide(scores, bundle.labels, settings.min_confidence)
    starts = start_s + np.arange(len(labels)) * (bundle.hop / bundle.rate_hz)
    ends = starts + bundle.window / bundle.rate_hz
    for first, stop in np.searchsorted((starts + ends) / 2, unworn):
        labels[first:stop], confidence[first:stop] = NOT_WORN, 1.0
    return list(map(Span, starts.tolist(), ends.tolist(), labels, confidence.tolist()))


def _merged(windows: list[Span], end_s: float) -> list[Span]:
    """A window speaks for the hop around its middle; the outer ones also for the segment's ends."""
    firsts = [0, *(row for row in range(1, len(windows)) if windows[row].label != windows[row - 1].label)]
    stops = [*firsts[1:], len(windows)]
    edges = [windows[0].start_s, *((windows[row - 1].end_s + windows[row].start_s) / 2 for row in firsts[1:]), end_s]
    return [
        Span(start_s, stop_s, windows[first].label, fmean(window.confidence for window in windows[first:stop]))
        for first, stop, (start_s, stop_s) in zip(firsts, stops, pairwise(edges), strict=True)
    ]
