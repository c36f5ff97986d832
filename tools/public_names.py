"""Every public name: what is in a package's or a module's `__all__`. The API reference and its test both start here."""

import inspect
from importlib import import_module
from pathlib import Path
from typing import Any

import har_tf
from har_tf.runtime import load_tensorflow


def public_names() -> dict[str, dict[str, Any]]:
    """module -> name -> class or function. One with several names is under the first, and `har_tf` comes first."""
    load_tensorflow()
    package = Path(har_tf.__file__).parent
    files = [path for path in package.rglob("*.py") if "\n__all__ = " in path.read_text(encoding="utf-8")]
    modules = [".".join(path.relative_to(package.parent).with_suffix("").parts) for path in files]
    found: dict[str, dict[str, Any]] = {}
    seen: list[Any] = []
    for module in map(import_module, sorted(name.removesuffix(".__init__") for name in modules)):
        for name in module.__all__:
            thing = getattr(module, name)
            if (inspect.isclass(thing) or inspect.isfunction(thing)) and thing not in seen:
                found.setdefault(module.__name__, {})[name] = thing
                seen.append(thing)
    return found
