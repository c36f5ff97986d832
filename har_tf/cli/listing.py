"""`har-tf list`."""

import json
from typing import Annotated

import typer


def list_names(
    model: Annotated[
        str | None, typer.Argument(metavar="[MODEL]", help="Show this model's options and budgets.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
) -> None:
    """List the models and data sets, or one model's options."""
    from har_tf import datasets, models

    if model is None:
        names = {"models": models.names(), "datasets": list(datasets.names())}
        print(json.dumps(names) if as_json else "\n".join(f"{kind}:\n  " + "\n  ".join(names[kind]) for kind in names))
        return
    preset = models.get(model)
    options = preset.resolve()
    if as_json:
        budgets = {name: vars(budget) for name, budget in preset.budgets.items()}
        print(json.dumps({"citation": preset.citation, "options": options, "budgets": budgets}))
        return
    print(f"{model}: {preset.citation}\noptions, for --set OPTION=VALUE:")
    for name, value in options.items():
        print(f"  {name}={','.join(map(str, value)) if isinstance(value, list) else value}")
    print("budgets:")
    for name, budget in preset.budgets.items():
        print(
            f"  {name}: --runs {budget.runs} --epochs {budget.epochs}", *(f"{k}={v}" for k, v in budget.options.items())
        )
