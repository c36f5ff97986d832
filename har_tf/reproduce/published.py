"""The published figures that belong beside a run's score."""

from collections.abc import Sequence
from contextlib import suppress
from functools import wraps
from pathlib import Path
from typing import Any

from har_tf.data import splits
from har_tf.errors import InputError
from har_tf.evaluation import scoring
from har_tf.evaluation.evaluation import Evaluation
from har_tf.reproduce import recipe as recipes
from har_tf.training.run import Run


@wraps(scoring.evaluate)
def evaluate(source: Any, data: Any = None, *, published: Any = None, **others: Any) -> Evaluation:
    # The public `evaluate`: it passes in the shipped recipes' figures, unless the caller has others.
    is_run = isinstance(source, Run) or (isinstance(source, str | Path) and not scoring.is_bundle(Path(source)))
    if is_run and data is None and published is None:
        published = published_for(scoring.open_runs(source if isinstance(source, Run) else Path(source)))
    return scoring.evaluate(source, data, published=published, **others)


def published_for(runs: Sequence[Run]) -> dict[str, Any]:
    """The figures of the shipped recipe's row that these runs are a trial of, if there is one."""
    run, origin = runs[0], runs[0].windows.origin
    split = run.split.name if len(runs) == 1 else scoring.cross_validation_name(runs)
    matches = []
    for path in recipes.recipe_files() if origin.public else ():
        with suppress(InputError):  # a recipe that is being edited must not stop the scoring of a run
            recipe = recipes.load(path)
            matches += [(recipe, row) for row in recipe.rows if row.published.overall and _is_trial_of(row, run, split)]
    if not matches:
        return {}
    recipe, row = max(matches, key=lambda match: (len(match[1].options), len(match[1].published.to_json())))
    return recipe.published(row)


def _is_trial_of(row: recipes.Row, run: Run, split: str) -> bool:
    origin = run.windows.origin
    if (
        (row.model, row.data, row.part, row.not_run) != (run.settings.model, origin.name, "test", "")
        or row.preparation not in (None, origin.preparation)
        or (isinstance(row.window, int) and row.window != run.windows.window)
        or any(run.settings.options.get(name) != value for name, value in row.options.items())
    ):
        return False
    # Training on the validation people too leaves the test people as they are.
    wanted = (row.split or "default").removesuffix("+all")
    return split.removesuffix("+all") == (splits.make(run.windows).name if wanted == "default" else wanted)
