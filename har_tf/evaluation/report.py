"""One self-contained HTML page for an evaluation."""

import base64
import io
from collections.abc import Iterator, Mapping, Sequence
from importlib.resources import files
from pathlib import Path
from typing import Any

import jinja2
from matplotlib.figure import Figure

from har_tf import __version__
from har_tf.evaluation.evaluation import Evaluation
from har_tf.evaluation.metrics import Array
from har_tf.files import write_text
from har_tf.plots import scores as figures

_DPI = 120


def write_report(
    path: Path,
    evaluation: Evaluation,
    records: Sequence[Mapping[str, Any]] = (),
    features: Array | None = None,
    facts: Mapping[str, str] | None = None,
) -> None:
    """`records` are the members' (their `history`, `stages` and `curves` are drawn); `features` go to t-SNE."""
    with figures.styled():
        drawn = [*_score_figures(evaluation, features), *_training_figures(records)]
        pictures = [(title, _png(figure), round(figure.get_figwidth() * 96)) for title, figure in drawn]
    template = files(__package__).joinpath("report.html").read_text(encoding="utf-8")
    page = jinja2.Template(template, autoescape=True, trim_blocks=True, lstrip_blocks=True).render(
        evaluation=evaluation,
        tables={name: table.cells() for name, table in evaluation.tables().items()},
        pictures=pictures,
        facts=facts or {},
        version=__version__,
    )
    write_text(path, page)


def _score_figures(evaluation: Evaluation, features: Array | None) -> Iterator[tuple[str, Figure]]:
    y, labels = evaluation.y, evaluation.labels
    if not len(y):
        return
    yield "Confusion matrix", figures.confusion_matrix(evaluation.scores.confusion, labels)
    yield "Confidence", figures.confidence(evaluation.probabilities, y, labels)
    if features is not None and (embedded := figures.embedding(features, y, labels)):
        whose = " (first member)" if len(evaluation.members) > 1 else ""
        yield f"t-SNE of the last hidden layer{whose}", embedded


def _training_figures(records: Sequence[Mapping[str, Any]]) -> Iterator[tuple[str, Figure]]:
    histories: dict[str, list[figures.History]] = {}
    curves: dict[str, list[Mapping[str, Any]]] = {}
    for record in records:
        stages = {f"Learning curves: {name}": stage for name, stage in record.get("stages", {}).items()}
        for title, stage in (stages or {"Learning curves": record}).items():
            if stage.get("history"):
                histories.setdefault(title, []).append(stage["history"])
        for each in record.get("curves", []):
            curves.setdefault(each["title"], []).append(each)
    yield from ((title, figures.learning_curves(members)) for title, members in histories.items())
    yield from ((title, figures.curve(members)) for title, members in curves.items())


def _png(figure: Figure) -> str:
    content = io.BytesIO()
    figure.savefig(content, format="png", dpi=_DPI)
    return base64.b64encode(content.getvalue()).decode()
