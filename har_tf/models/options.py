"""An option is declared once. Its checks, `har-tf list MODEL` and docs/models.md all come from that declaration."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from har_tf.errors import InputError

Options = Mapping[str, Any]  # name -> value


@dataclass(frozen=True)
class Allowed:
    """The values that an option takes, or each item of a list."""

    words: str  # completes "give ..."
    holds: Callable[[Any], bool]


def one_of(*values: Any) -> Allowed:
    return Allowed(f"one of {', '.join(map(str, values))}", lambda value: value in values)


POSITIVE = Allowed("a number above 0", lambda value: 0 < value < math.inf)
NOT_NEGATIVE = Allowed("a number from 0", lambda value: 0 <= value < math.inf)
SHARE = Allowed("a number from 0 to under 1", lambda value: 0 <= value < 1)
SWITCH = Allowed("true or false", lambda value: True)


@dataclass(frozen=True)
class Option:
    """Its type is its default's. An empty list holds whole numbers."""

    default: Any
    allowed: Allowed
    help: str
    length: int | None = None  # of a list; by default any, but not empty unless the default is
    distinct: int = 0  # a list needs at least this many items, all different
    # For an option that came after its model's release: the value that describes the runs written without it.
    before: Any = None

    def at(self, default: Any) -> "Option":
        """The same option with another default."""
        return replace(self, default=default)

    @property
    def takes(self) -> str:
        """What it accepts, in words."""
        item = self.allowed.words
        if self._item_type is int:
            item = item.replace("a number", "a whole number")
        if not isinstance(self.default, list):
            return item
        if self.distinct:
            return f"{self.distinct} or more different names, each {item}"
        return f"{self.length or 'some'} numbers, each {item}"

    def read(self, name: str, given: Any) -> Any:
        """The value, or the text of one, as the default's type."""
        try:
            value = self._typed(given)
        except (KeyError, ValueError) as error:
            raise InputError(
                f"Option {name} cannot be {given!r}; give a value like its default, {shown(self.default) or '3,3'}."
            ) from error
        if not self._accepts(value):
            raise InputError(f"Option {name} cannot be {value!r}; give {self.takes}.")
        return value

    @property
    def _item_type(self) -> type:
        if isinstance(self.default, list):
            return type(self.default[0]) if self.default else int
        return type(self.default)

    def _typed(self, given: Any) -> Any:
        if isinstance(self.default, bool):
            return {"true": True, "false": False}[str(given).lower()]
        if not isinstance(self.default, list):
            return self._item_type(str(given))
        if isinstance(given, str):
            given = [item.strip() for item in given.split(",")] if given else []
        return [self._item_type(str(item)) for item in (given if isinstance(given, list | tuple) else [given])]

    def _accepts(self, value: Any) -> bool:
        if not isinstance(value, list):
            return self.allowed.holds(value)
        long_enough = len(value) == self.length if self.length else bool(value or not self.default)
        different_enough = not self.distinct or self.distinct <= len(value) == len(set(value))
        return long_enough and different_enough and all(map(self.allowed.holds, value))


def shown(value: Any) -> str:
    """As it is written after --set."""
    if isinstance(value, list):
        return ",".join(map(str, value))
    return str(value).lower() if isinstance(value, bool) else str(value)
