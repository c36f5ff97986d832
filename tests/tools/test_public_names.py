"""The API reference is generated from docstrings, so each must be whole."""

import doctest
import inspect
import re

import har_tf
from tools.public_names import public_names


def section(docstring, heading):
    found = re.search(rf"^{heading}\n-+\n(.*?)(?=^\w[\w ]*\n-+$|\Z)", docstring, re.MULTILINE | re.DOTALL)
    return found[1] if found else ""


def parameters(function):
    try:
        signature = inspect.signature(function)
    except ValueError:  # an exception's constructor is Python's own
        return set()
    return set(signature.parameters) - {"self", "args", "kwargs"}


def faults(name, thing):
    docstring = inspect.cleandoc(thing.__doc__ or "")
    entries = re.findall(
        r"^(\S[^:\n]*)", section(docstring, "Parameters") + section(docstring, "Attributes"), re.MULTILINE
    )
    documented = set(re.findall(r"\w+", " ".join(entries)))
    if missing := parameters(thing) - documented:
        yield f"{name} does not document {', '.join(sorted(missing))}"
    if not (examples := doctest.DocTestParser().get_examples(section(docstring, "Examples"))):
        yield f"{name} has no example"
    for example in examples:
        compile(example.source, name, "exec")
    for method_name in vars(thing) if inspect.isclass(thing) else ():
        method = getattr(thing, method_name, None)
        overrides = any(hasattr(base, method_name) for base in thing.__bases__)
        if callable(method) and not method_name.startswith("_") and not overrides:
            said = set(re.findall(r"\w+", method.__doc__ or ""))
            if not said or parameters(method) - said:
                yield f"{name}.{method_name} lacks a docstring that names all its parameters"


def test_every_public_name_documents_its_parameters_and_has_an_example():
    names = public_names()
    assert set(names["har_tf"]) == set(har_tf.__all__)
    found = [f for module, things in names.items() for name in things for f in faults(f"{module}.{name}", things[name])]
    assert not found, "\n".join(found)


def test_a_missing_parameter_or_example_is_noticed():
    def function(x, y, rate):
        """Words on the rate.

        Parameters
        ----------
        x, y : array
            At that rate.
        """

    assert list(faults("f", function)) == ["f does not document rate", "f has no example"]
