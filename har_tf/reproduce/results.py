"""A row's result: the small JSON that the results page is made from."""

import logging
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from har_tf import __version__, models
from har_tf.errors import InputError
from har_tf.evaluation.evaluation import Evaluation
from har_tf.files import read_json, write_json
from har_tf.models.preset import BUDGETS
from har_tf.provenance import commit
from har_tf.reproduce.recipe import Recipe, Row
from har_tf.training.run import Run
from har_tf.training.settings import JAX

FORMAT = 1
Result = dict[str, Any]
log = logging.getLogger(__name__)
_TIMED_WINDOWS = 1024
_TRAINED_WITH = ("backend", "device", "precision")
_NOT_DETAILS = ("seed", "machine", "seconds", "cpu_seconds", "fault", *_TRAINED_WITH)


def describe(recipe: Recipe, row: Row, budget: str, runs: Sequence[Run], evaluation: Evaluation) -> Result:
    """`runs` are the row's folds, or its one run."""
    settings, ensemble = runs[0].settings, row.headline == "ensemble"
    records = [run.record(member) for run in runs for member in range(len(evaluation.seeds))]
    full_size = models.get(row.model).resolve("paper", row.at("paper"))
    details = {
        name: value
        for name, value in records[0].items()
        if isinstance(value, int | float | str) and name not in _NOT_DETAILS
    }
    details |= {f"parameters of {name}": of["parameters"] for name, of in records[0].get("stages", {}).items()}
    if row.timed:
        details["microseconds_a_window"] = _microseconds_a_window(runs[0], row.part)
    on_jax = " --backend jax" if settings.backend == JAX else ""
    result: Result = _rounded(
        {
            "format": FORMAT,
            "har_tf": __version__,
            "commit": commit(),
            "trained_by": list(dict.fromkeys(each for record in records for each in record.get("commits", ()))),
            "recipe": recipe.name,
            "id": row.id,
            "system": row.system,
            "model": row.model,
            **vars(evaluation.protocol),
            "folds": len(runs),
            "windows": len(evaluation.y),
            "budget": budget,
            "epochs": settings.epochs,
            "epochs_trained": [len(record["history"]) for record in records if "history" in record],
            "kept_epochs": [record["kept_epoch"] for record in records if "kept_epoch" in record],
            "seeds": list(evaluation.seeds),
            "headline": row.headline,
            "published": row.published.to_json(),
            "measured": evaluation.headline(ensemble).to_json(),
            "ensemble": evaluation.scores.overall,
            "members": [{"seed": s, **of} for s, of in zip(evaluation.seeds, evaluation.members, strict=True)],
            "by_fold": evaluation.by_fold(ensemble),
            "by_stage": evaluation.by_stage(ensemble),
            "curves": records[0].get("curves", []),
            "details": details,
            "command": f"har-tf reproduce {recipe.name} --only {row.id} --budget {budget}{on_jax}",
            "machine": "; ".join(dict.fromkeys(record["machine"] for record in records)),
            **{name: "; ".join(dict.fromkeys(of[name] for of in records if name in of)) for name in _TRAINED_WITH},
            "cpu_seconds": round(sum(record["cpu_seconds"] for record in records), 1),
        }
    )
    shrunk = {name: value for name, value in settings.options.items() if value != full_size.get(name)}
    return result | {"options": settings.options, "budget_options": shrunk}


def training_of(result: Result) -> str:
    seeds, trained = len(result["seeds"]), result.get("epochs_trained") or [result["epochs"]]
    words = [result["budget"], "1 seed" if seeds == 1 else f"{seeds} seeds"]
    if result["headline"] == "ensemble":
        words[1] = f"ensemble of {seeds}"
    if min(trained) < max(trained):
        words.append(f"{min(trained)} to {max(trained)} epochs")
    elif trained[0] > 1:
        words.append(f"{trained[0]} epochs")
    if result.get("backend") == JAX:
        words.append("JAX")
    return ", ".join(words)


def read(path: Path) -> Result:
    mend = "delete it, and reproduce that row again"
    result = read_json(path, mend)
    if result.get("format") != FORMAT or result.get("budget") not in BUDGETS:
        raise InputError(f"{path} is not a result of format {FORMAT}; {mend}.")
    return result


def publish(path: Path, result: Result) -> bool:
    """Write the result, unless a better founded one is there."""
    if path.exists():
        former = read(path)
        shorter = BUDGETS.index(result["budget"]) < BUDGETS.index(former["budget"])
        if shorter or (result["partial"] and not former["partial"]):
            why = f"has the {former['budget']} budget" if shorter else "is from the whole data set"
            log.warning("%s stays as it is: its result %s.", path, why)
            return False
    write_json(path, result)
    return True


def _microseconds_a_window(run: Run, part: str) -> float:
    """CPU time in batches. A call's fixed cost (tracing, for one) is taken off, by timing one window too."""
    classifier, x = run.classifier(0), run.part(part).x
    x = x[[index % len(x) for index in range(_TIMED_WINDOWS + 1)]]

    def seconds(count: int) -> float:
        started = time.process_time()
        classifier.outputs(x[:count])
        return time.process_time() - started

    fixed, whole = min(seconds(1) for _ in range(3)), min(seconds(len(x)) for _ in range(2))
    return round(1e6 * (whole - fixed if whole > fixed else whole) / _TIMED_WINDOWS, 1)


def _rounded(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: _rounded(each) for name, each in value.items()}
    if isinstance(value, list):
        return [_rounded(each) for each in value]
    return round(value, 6) if isinstance(value, float) else value
