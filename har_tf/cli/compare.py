"""`har-tf compare`."""

import json
from pathlib import Path
from typing import Annotated

import typer


def compare(
    runs: Annotated[
        list[Path], typer.Argument(metavar="RUN...", help="Runs, or folders of folds. The first is the baseline.")
    ],
    part: Annotated[
        str | None,
        typer.Option(metavar="validation|test", help="[default: test if all have been evaluated, else validation]"),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the table and the tests as JSON.")] = False,
) -> None:
    """Put runs side by side, with a paired test over people."""
    from har_tf.evaluation.scoring import compare_runs

    comparison = compare_runs(runs, part)
    print(json.dumps(comparison.to_json(), indent=1) if as_json else comparison.summary())
