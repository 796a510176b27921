"""A result's JSON, stated once. `to_dict` and the schemas of the HTTP API both follow from it.

    class Permission(Shaped):
        ...
        _shape = Shape("permitted message clause", message="text")

Each key holds the attribute of its name, unless the shape gives another source. The schema takes
the key's type from that attribute's annotation, and its description from its docstring. A plain
dataclass needs no shape: inside a result, it gives all of its fields.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import fields, is_dataclass
from enum import Enum
from functools import cache
from operator import attrgetter
from types import MethodType, NoneType
from typing import Any, ClassVar, NamedTuple

import numpy as np

from hazard.text import Language, Text

Source = str | Callable[[Any], Any]

_PLAIN = frozenset({str, int, float, bool, NoneType})


class Key(NamedTuple):
    """One key of a shape.

    Attributes:
        source: An attribute, a dotted path to one, or a function of the result. A method is
            called with the language.
        about: Its description, where the source's own does not fit.
        kind: Its type, where the source's annotation is missing or too wide.
        decimals: What its numbers are rounded to.
        optional: Whether it is left out, and not null, when it has no value.
    """

    source: Source = ""
    about: str = ""
    kind: Any = None
    decimals: int | None = None
    optional: bool = False


class Shape:
    """The keys of a JSON object in order, between spaces. `*name` stands for all keys of `name`."""

    def __init__(self, *names: str, **keys: Source | Key) -> None:
        self.keys: dict[str, Key] = {}
        for name in " ".join(names).split():
            given = keys.pop(name, Key())
            key = given if isinstance(given, Key) else Key(given)
            self.keys[name] = key._replace(source=key.source or name.removeprefix("*"))
        if keys:
            raise TypeError(f"not among the names of this shape: {', '.join(keys)}")
        self._readers = [
            (name, attrgetter(key.source) if isinstance(key.source, str) else key.source)
            for name, key in self.keys.items()
        ]
        self._special = {
            name: key
            for name, key in self.keys.items()
            if key.optional or key.decimals is not None or name.startswith("*")
        }

    def __add__(self, more: Shape) -> Shape:
        keys = self.keys | more.keys
        return Shape(*keys, **keys)

    def members(self, result: object, **given: object) -> dict[str, Any]:
        """Each key's value in `result`. `given` holds those that depend on an argument."""
        found: dict[str, Any] = {
            name: given[name] if name in given else read(result) for name, read in self._readers
        }
        if not self._special:
            return found
        members: dict[str, Any] = {}
        for name, value in found.items():
            if (key := self._special.get(name)) is None:
                members[name] = value
            elif name.startswith("*"):
                members |= value._shape.members(value)
            elif key.decimals is not None:
                members[name] = np.round(value, key.decimals) + 0.0  # which also makes -0.0 plain
            elif value is not None:
                members[name] = value
        return members


class Shaped:
    """A result with a JSON form. A subclass's `_shape` adds to that of its base."""

    __slots__ = ()
    _shape: ClassVar[Shape] = Shape()

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        if "_shape" in vars(cls):
            cls._shape = super(cls, cls)._shape + cls._shape  # type: ignore[misc]

    def to_dict(self, language: Language = "en") -> dict[str, Any]:
        """The object that `--json` prints and the HTTP API returns.

        Args:
            language: Of the messages, "en" or "id".

        Returns:
            Plain values, ready for JSON. What is not known is None.
        """
        document: dict[str, Any] = plain(self, language)
        return document


def plain(value: Any, language: Language) -> Any:
    """`value` as JSON holds it, with its sentences in one language."""
    if type(value) in _PLAIN:
        return value
    if type(value) is dict:
        return {str(name): plain(member, language) for name, member in value.items()}
    if type(value) in (list, tuple):
        return [plain(item, language) for item in value]
    return plain(opened(language, value), language)


def opened(language: Language, value: object) -> Any:
    """One step of `plain`, for an encoder that goes through lists and mappings by itself."""
    kind: type = type(value)
    return _opener(kind)(value, language)


@cache
def _opener(kind: type) -> Callable[[Any, Language], Any]:
    if issubclass(kind, Shaped):
        return lambda result, _: kind._shape.members(result)
    if issubclass(kind, Text):
        return kind.say
    if issubclass(kind, Enum):
        return lambda member, _: member.value
    if issubclass(kind, np.ndarray | np.generic):
        return lambda numbers, _: numbers.tolist()
    if issubclass(kind, Mapping):
        return lambda items, _: dict(items)
    if kind is MethodType:
        return lambda method, language: method(language)
    names = [field.name for field in fields(kind)] if is_dataclass(kind) else None
    if not (names := names or getattr(kind, "_fields", None)):
        raise TypeError(f"{kind.__name__} has no JSON form")
    shape = Shape(*names)
    return lambda record, _: shape.members(record)
