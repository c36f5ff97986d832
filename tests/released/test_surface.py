"""Programs written for the release keep working: its names, arguments, imports, commands, flags and options."""

import json
import subprocess
import sys
from functools import reduce
from importlib import import_module
from pathlib import Path

import pytest

from har_tf import datasets, models, released
from tests.released.conftest import RELEASE
from tests.released.make_fixtures import commands, parameters

SURFACE = json.loads((RELEASE / "surface.json").read_text())
POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")


@pytest.mark.parametrize("name", SURFACE["names"])
def test_a_public_name_takes_its_arguments_in_their_order_with_their_defaults(name):
    module, _, path = name.partition(":")
    assert path.partition(".")[0] in import_module(module).__all__
    then, now = SURFACE["names"][name], parameters(reduce(getattr, path.split("."), import_module(module)))
    by_name = {argument: (kind, default) for argument, kind, default in now}
    for place, (argument, kind, default) in enumerate(then):
        assert by_name[argument][0] in (kind, "POSITIONAL_OR_KEYWORD")
        # A default that is a dataclass may have gained fields at its end.
        assert default in (None, by_name[argument][1]) or by_name[argument][1].startswith(f"{default[:-1]},")
        assert kind not in POSITIONAL or now[place][0] == argument
    required = {argument for argument, kind, default in now if default is None and not kind.startswith("VAR")}
    assert required <= {argument for argument, _, _ in then}


@pytest.mark.parametrize("line", [*SURFACE["imports"], "from har_tf.datasets.uci_har import released_features"])
def test_an_import_that_the_docs_showed(line):
    exec(line, names := {})
    assert names.keys() - {"__builtins__"}


@pytest.mark.parametrize("name", SURFACE["commands"])
def test_a_command_has_its_flags_and_needs_no_more(name):
    then, now = SURFACE["commands"][name], commands()[name]
    assert then.keys() <= now.keys()
    assert {flag for flag, needed in now.items() if needed} <= {flag for flag, needed in then.items() if needed}


@pytest.mark.parametrize("name", SURFACE["options"])
def test_a_model_has_its_options_at_their_values_and_new_ones_describe_older_runs(name):
    preset = models.get(name)
    for budget, then in SURFACE["options"][name].items():
        now = preset.resolve(budget)
        assert then.items() <= now.items()
        assert all(preset.declared[added].before is not None for added in now.keys() - then.keys())


def test_every_data_set_is_still_there():
    assert set(SURFACE["datasets"]) <= set(datasets.names())


@pytest.mark.parametrize("former", released.MOVED)
def test_a_former_path_gives_the_same_things(former):
    old, present = import_module(f"har_tf.{former}"), import_module(f"har_tf.{released.MOVED[former][0]}")
    names = [name for name in vars(present) if not name.startswith("_") and name != "har_tf"]
    assert names and all(getattr(old, name) is getattr(present, name) for name in names)
    assert not hasattr(old, "never_there")


@pytest.mark.slow
def test_the_former_command_of_the_results_page():
    command = [sys.executable, "-m", "har_tf.experiments.page", "--help"]
    assert "--check" in subprocess.check_output(command, cwd=Path(__file__).parents[2], text=True)
