"""The two short tables that sum the results up: the papers' claims, and the README's headlines."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import yaml

from har_tf.errors import InputError
from har_tf.evaluation.metrics import percent
from har_tf.evaluation.tables import Cell, Table
from har_tf.reproduce.results import training_of
from tools.result_tables import Entry, int8_cell, measured_cell

_FOLDER = Path("experiments/summaries")
_VERDICTS = ("holds", "does not hold", "cannot be tested here")


def verdicts(root: Path, entries: Sequence[Entry]) -> str:
    def figure(reference: re.Match[str]) -> str:
        recipe, row, *stage = reference[1].split("/")
        entry = _measured(f"{recipe}/{row}", entries)
        scores = entry.result["by_stage"][stage[0]] if stage else entry.result["measured"]
        return percent(scores[entry.row.metric])

    rows: list[list[Cell]] = []
    for claim in _read(root, "verdicts"):
        if claim["verdict"] not in _VERDICTS:
            raise InputError(f"{claim['verdict']!r} is no verdict; choose among {', '.join(_VERDICTS)}.")
        measured = re.sub(r"\{(.+?)\}", figure, claim["measured"])
        rows.append([claim["paper"], claim["claim"], claim["published"], measured, f"**{claim['verdict']}**"])
    return Table(["Paper", "Claim", "Published", "Measured", "Verdict"], rows).markdown() if rows else ""


def headlines(root: Path, entries: Sequence[Entry]) -> str:
    rows: list[list[Cell]] = []
    for line in _read(root, "headlines"):
        entry = _measured(line["row"], entries)
        published = entry.row.published.overall.get(entry.row.metric)
        training = training_of(entry.result).partition(", ")[2]
        rows.append([line.get("name", entry.system), published, measured_cell(entry), int8_cell(entry), training])
    return Table(["On UCI HAR's official test people", "Published", "Measured", "int8", "Training"], rows).markdown()


def _read(root: Path, name: str) -> list[dict[str, Any]]:
    path = root / _FOLDER / f"{name}.yaml"
    return list(yaml.safe_load(path.read_text(encoding="utf-8"))) if path.exists() else []


def _measured(reference: str, entries: Sequence[Entry]) -> Entry:
    for entry in entries:
        if f"{entry.recipe.name}/{entry.row.id}" == reference and entry.result:
            return entry
    raise InputError(f"{_FOLDER} names {reference}, which has no result; measure it, or take it out.")
