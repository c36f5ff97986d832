"""A whole recording to a timeline of activities."""

import csv
import io
import logging
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from os import PathLike
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from har_tf.data.recording import Recording, Segment
from har_tf.data.resample import check_rate
from har_tf.errors import InputError
from har_tf.inference.bundle import PRETRAINED, PRETRAINED_NAMES, Bundle
from har_tf.inference.predictor import Predictor
from har_tf.inference.smoothing import centred_mean, check_confidence, decide, neighbours
from har_tf.inference.windowing import Windower, sources_of

log = logging.getLogger(__name__)


class Span(NamedTuple):
    """A label over a stretch of time, in seconds from the start of the recording."""

    start_s: float
    end_s: float
    label: str
    confidence: float


@dataclass(frozen=True, eq=False)
class Timeline:
    bundle: Bundle
    spans: tuple[Span, ...]  # equal labels merged, never across a gap
    windows: tuple[Span, ...]  # one for each window, so they overlap
    probabilities: NDArray[np.float32]  # (windows, classes), before smoothing

    def seconds_per_label(self) -> dict[str, float]:
        """The longest first."""
        seconds: Counter[str] = Counter()
        for span in self.spans:
            seconds.update({span.label: span.end_s - span.start_s})
        return dict(seconds.most_common())


def pretrained_for(recording: Recording) -> Bundle:
    """The pretrained bundle that uses the most of what was recorded."""
    present = {channel.name for channel in recording.channels}
    for name in PRETRAINED_NAMES:
        bundle = Bundle.open(PRETRAINED / name)
        if set(bundle.channel_names) <= present:
            log.info("Using the pretrained %r model, picked by the sensors in the file.", name)
            break
    return bundle


def predict_timeline(
    recording: Recording,
    bundle: Bundle | str | PathLike[str] | None = None,
    *,
    smooth: bool = True,
    min_confidence: float = 0.0,
) -> Timeline:
    """Label a recording, by default with a pretrained model. Below `min_confidence` a window is "unknown"."""
    check_confidence(min_confidence)
    predictor = Predictor(pretrained_for(recording) if bundle is None else bundle)
    bundle = predictor.bundle
    sources = _sources(recording, bundle)
    window_s, hop_s = bundle.window / bundle.rate_hz, bundle.hop / bundle.rate_hz
    spans: list[Span] = []
    windows: list[Span] = []
    raw, too_short = [], []
    for segment in recording.segments:
        duration_s = len(segment.values) / recording.rate_hz
        probabilities = _probabilities(segment, recording, sources, predictor)
        if not len(probabilities):
            too_short.append(duration_s)
            continue
        scores = centred_mean(probabilities, neighbours(bundle)) if smooth else probabilities
        labels, confidence = decide(scores, bundle.labels, min_confidence)
        starts = segment.start_s + np.arange(len(labels)) * hop_s
        windows += map(Span, starts.tolist(), (starts + window_s).tolist(), labels, confidence.tolist())
        # A window speaks for the hop around its middle; the outer ones also for the stretch's ends.
        edges = np.array([segment.start_s, *(starts[1:] + (window_s - hop_s) / 2), segment.start_s + duration_s])
        spans += _merged(edges, labels, confidence)
        raw.append(probabilities)
    if not raw:
        raise InputError(
            f"{recording.name} is too short: its longest unbroken stretch is {max(too_short, default=0):.3g} s and "
            f"the model's window is {window_s:.3g} s; record for longer."
        )
    if too_short:
        log.info("Left out %.1f s in %d stretch(es) shorter than one window.", sum(too_short), len(too_short))
    return Timeline(bundle, tuple(spans), tuple(windows), np.concatenate(raw))


def _sources(recording: Recording, bundle: Bundle) -> list[str]:
    """The recorded channel behind each of the model's, after telling the user how they are made to fit."""
    notices = check_rate(recording.name, recording.rate_hz, bundle.rate_hz)
    sources = sources_of(bundle.channels, [channel.name for channel in recording.channels], recording.name)
    if derived := [name for name in bundle.channel_names if name not in sources]:
        notices.append(f"Derived {', '.join(derived)} from the accelerometer with a gravity filter.")
    for notice in notices:
        log.info(notice)
    return sources


def _probabilities(
    segment: Segment, recording: Recording, sources: list[str], predictor: Predictor
) -> NDArray[np.float32]:
    names = [channel.name for channel in recording.channels]
    columns = [names.index(source) for source in sources]
    windower = Windower(predictor.bundle, sources, recording.rate_hz)
    parts = [
        predictor.predict(windower.push(segment.values[start : start + Windower.BLOCK, columns]))
        for start in range(0, len(segment.values), Windower.BLOCK)
    ]
    return np.concatenate([*parts, predictor.predict(windower.finish())])


def _merged(edges: NDArray[np.float64], labels: NDArray[np.object_], confidence: NDArray[np.float64]) -> list[Span]:
    firsts = [0, *(1 + np.flatnonzero(labels[1:] != labels[:-1]))]
    return [
        Span(float(edges[first]), float(edges[stop]), labels[first], float(confidence[first:stop].mean()))
        for first, stop in zip(firsts, [*firsts[1:], len(labels)], strict=True)
    ]


def spans_as_csv(spans: Iterable[Span]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(["start", "end", "label", "confidence"])
    writer.writerows((f"{s.start_s:.3f}", f"{s.end_s:.3f}", _as_text(s.label), f"{s.confidence:.3f}") for s in spans)
    return text.getvalue()


def _as_text(label: str) -> str:
    """A leading apostrophe keeps a spreadsheet from running a label as a formula."""
    label = " ".join(label.splitlines())
    return f"'{label}" if label.lstrip().startswith(("=", "+", "-", "@")) else label


def format_duration(seconds: float) -> str:
    """`8.3 s`, `4 min 05 s`, `2 h 07 min`."""
    if seconds < 59.95:
        return f"{seconds:.1f} s"
    if seconds < 3599.5:
        return "{} min {:02} s".format(*divmod(round(seconds), 60))
    return "{} h {:02} min".format(*divmod(round(seconds / 60), 60))
