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
    from har_tf import models
    from har_tf.models.options import shown

    if model is None:
        from har_tf import datasets

        names = {"models": models.names(), "datasets": list(datasets.names())}
        print(json.dumps(names) if as_json else "\n".join(f"{kind}:\n  " + "\n  ".join(names[kind]) for kind in names))
        return
    preset = models.get(model)
    options, declared = preset.resolve(), preset.declared
    if as_json:
        budgets = {name: vars(budget) for name, budget in preset.budgets.items()}
        about = {name: {"help": option.help, "takes": option.takes} for name, option in declared.items()}
        print(json.dumps({"citation": preset.citation, "options": options, "about": about, "budgets": budgets}))
        return
    print(f"{model}: {preset.citation}\noptions, for --set OPTION=VALUE:")
    for name, option in declared.items():
        print(f"  {name}={shown(options[name])}\n      {option.help} Give {option.takes}.")
    print("budgets:")
    for name, budget in preset.budgets.items():
        print(
            f"  {name}: --runs {budget.runs} --epochs {budget.epochs}", *(f"{k}={v}" for k, v in budget.options.items())
        )
