"""Whose code a saved network may use. Opening a file must not run code, so that needs the user's word."""

import hashlib
import os
import sys
from contextlib import suppress
from importlib import import_module
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from types import ModuleType
from typing import Any

import keras

from har_tf.errors import InputError

TRUSTED = "HAR_TF_TRUST"  # modules and .py files, with commas
_KINDS = (
    *(keras.Layer, keras.Loss, keras.Optimizer, keras.Initializer, keras.Regularizer, keras.Metric),
    *(keras.constraints.Constraint, keras.optimizers.schedules.LearningRateSchedule),
)
_given: dict[str, Any] = {}  # classes and functions that the user has handed to this process


def check_trusted(source: str) -> None:
    """`source` is `module:name`."""
    module = source.partition(":")[0]
    if module not in sys.modules and module not in _trusted():
        raise InputError(f"This network needs the code of {source}; if you trust it, set {TRUSTED}={module}.")


def trust(code: str) -> None:
    """Take the user's word for a module or file, here and in the processes that this one starts."""
    os.environ[TRUSTED] = ",".join(dict.fromkeys([*_trusted(), code]))


def give(objects: dict[str, Any]) -> None:
    """Let networks that this process opens use these classes and functions."""
    _given.update(objects)


def custom_objects(given: bool = True) -> dict[str, Any]:
    """What Keras may find by name: the contents of trusted code and, with `given`, what this process alone has."""
    modules = [sys.modules["__main__"]] if given else []
    for code in _trusted():
        with suppress(InputError):  # it may be meant for another run; if not, Keras names what is missing
            modules.append(import_code(code))
    found = {name: thing for module in modules for name, thing in offered_by(module).items()}
    return found | _given if given else found


def offered_by(module: ModuleType) -> dict[str, Any]:
    """Its Keras classes; and its own functions, unless it is the running script, which nobody has vouched for."""
    found = {}
    for name, thing in vars(module).items():
        home = getattr(thing, "__module__", None) or ""
        if isinstance(thing, type):
            if issubclass(thing, _KINDS) and not home.startswith(("keras.", "har_tf.")):
                found[thing.__name__] = thing
        elif callable(thing) and home == module.__name__ != "__main__":
            found[name] = thing
    return found


def import_code(code: str) -> ModuleType:
    """A module by its name, or by the path of its .py file. A file runs once, unless it has changed."""
    try:
        return _import_file(Path(code).resolve()) if code.endswith(".py") else import_module(code)
    except Exception as error:  # a user's code may raise anything
        mend = "mend the file or its path" if code.endswith(".py") else "put it on PYTHONPATH, or give FILE.py"
        raise InputError(f"Cannot import {code} ({type(error).__name__}: {error}); {mend}.") from error


def _import_file(path: Path) -> ModuleType:
    source = path.read_bytes()
    name = f"{path.stem}_{hashlib.sha256(source).hexdigest()[:8]}"
    if name not in sys.modules:
        spec = spec_from_file_location(name, path)
        assert spec
        module = module_from_spec(spec)
        if str(path.parent) not in sys.path:
            sys.path.append(str(path.parent))  # for its neighbours, as when it runs as a script
        sys.modules[name] = module
        try:
            exec(compile(source, path, "exec"), vars(module))
        except BaseException:
            del sys.modules[name]
            raise
    return sys.modules[name]


def _trusted() -> list[str]:
    return [code for code in os.environ.get(TRUSTED, "").split(",") if code]
