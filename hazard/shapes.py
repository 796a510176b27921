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
            (name, attrgetter(key.source) if isinstance(key.source, str) else key.source, key)
            for name, key in self.keys.items()
        ]

    def __add__(self, more: Shape) -> Shape:
        keys = self.keys | more.keys
        return Shape(*keys, **keys)

    def fill(self, result: object, language: Language, **given: object) -> dict[str, Any]:
        """The object for `result`. `given` holds the keys that depend on an argument."""
        document: dict[str, Any] = {}
        for name, read, key in self._readers:
            value = given[name] if name in given else read(result)
            if value is None and key.optional:
                continue
            if key.decimals is not None:
                value = np.round(value, key.decimals) + 0.0  # which also makes -0.0 plain
            if type(value) not in _PLAIN:
                value = _converter(type(value))(value, language)
            if name[0] == "*":
                document |= value
            else:
                document[name] = value
        return document


class Shaped:
    """A result with a JSON form. A subclass's `_shape` adds to that of its base."""

    __slots__ = ()
    _shape: ClassVar[Shape] = Shape()

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        if "_shape" in vars(cls):
            cls._shape = super(cls, cls)._shape + cls._shape

    def to_dict(self, language: Language = "en") -> dict[str, Any]:
        """The object that `--json` prints and the HTTP API returns.

        Args:
            language: Of the messages, "en" or "id".

        Returns:
            Plain values, ready for JSON. What is not known is None.
        """
        return self._shape.fill(self, language)


def plain(value: object, language: Language) -> Any:
    """`value` as JSON holds it, with its sentences in one language."""
    return value if type(value) in _PLAIN else _converter(type(value))(value, language)


@cache
def _converter(kind: type) -> Callable[[Any, Language], Any]:
    if issubclass(kind, Shaped) or kind.__name__ == "Notice":
        return kind.to_dict
    if issubclass(kind, Text):
        return kind.say
    if issubclass(kind, Enum):
        return lambda member, _: member.value
    if issubclass(kind, np.ndarray | np.generic):
        return lambda numbers, _: numbers.tolist()
    if issubclass(kind, Mapping):
        return lambda items, language: {str(key): plain(items[key], language) for key in items}
    if kind in (list, tuple):
        return lambda items, language: [plain(item, language) for item in items]
    if kind is MethodType:
        return lambda method, language: plain(method(language), language)
    if is_dataclass(kind):
        return Shape(*(field.name for field in fields(kind))).fill
    if names := getattr(kind, "_fields", None):
        return Shape(*names).fill
    raise TypeError(f"{kind.__name__} has no JSON form")
