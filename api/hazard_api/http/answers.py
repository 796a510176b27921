"""The schemas of answers, derived from the library's results: see `hazard.shapes`."""

from __future__ import annotations

import inspect
import re
from collections.abc import Iterator, Mapping, Sequence
from enum import Enum
from functools import cache, cached_property, reduce
from operator import or_
from types import UnionType
from typing import (
    Annotated,
    Any,
    Literal,
    NamedTuple,
    NotRequired,
    Union,
    get_args,
    get_origin,
    get_type_hints,
)

from pydantic import BaseModel, Field, create_model

from hazard.arrays import Floats
from hazard.shapes import Key, Shape, Shaped, Source
from hazard.text import Text

Category = Literal["A", "B", "C", "D", "E", "F"]
Direction = Literal["x", "y"]

# A schema is named after its class, as `ReadingOut` is. These were released under other names.
_NAMES = {
    "Check": "CheckRowOut",
    "DriftCheck": "DriftOut",
    "LateralForce": "ShearOut",
    "MatchedSuite": "MatchingOut",
    "ModalAnalysis": "ModalOut",
    "NamedLevel": "LevelOut",
    "PerformanceMatrix": "MatrixOut",
    "ResponseHistory": "HistoryOut",
    "ResponseSpectrum": "ResponseOut",
    "ScaledMotion": "MotionOut",
    "ScaledSuite": "ScalingOut",
    "SiteResult": "LookupOut",
    "SoilClassification": "SoilOut",
    "SuiteCheck": "CheckOut",
    "DesignStorey": "DesignStorey",
    "DesignValues": "DesignValues",
    "IntensityMeasures": "IntensityMeasures",
    "ModalStorey": "ModalStorey",
    "StoreyDrift": "StoreyDrift",
    "StoreyForce": "StoreyForce",
    "StoreyPeaks": "StoreyPeaks",
}
# Wherever a result has one of these keys, its `str` is one of a few words.
_WORDS: dict[str, Any] = {
    **dict.fromkeys(("category", "sdc", "sdc_low", "sdc_high", "sdc_min", "sdc_max"), Category),
    "direction": Direction,
}
_ATTRIBUTE = re.compile(r"^    (\w+): (.*(?:\n        .*)*)", re.MULTILINE)


class _Member(NamedTuple):
    kind: Any
    about: str


@cache
def answer(result: type) -> Any:
    """The model of `result.to_dict()`, for a route's `response_model`."""
    keys: dict[str, Any] = {}
    for name, key, member in _keys(result):
        kind = _in_json(key.kind or member.kind, result)
        if name in _WORDS and kind in (str, str | None):
            kind = _WORDS[name] if kind is str else _WORDS[name] | None
        about = Field(description=_for_json(key.about or member.about) or None)
        keys[name] = (kind, about)
        if key.optional or get_origin(member.kind) is NotRequired:
            keys[name] = (kind, Field(None, description=about.description))
    return create_model(_name(result), __doc__=_for_json(_summary(result)), **keys)


def _name(result: type) -> str:
    return _NAMES.get(result.__name__, f"{result.__name__}Out")


def _keys(result: type) -> Iterator[tuple[str, Key, _Member]]:
    shape = result._shape if issubclass(result, Shaped) else Shape(*get_type_hints(result))
    for name, key in shape.keys.items():
        member = _Member(None, "") if key.kind and key.about else _member(result, key.source)
        if name.startswith("*"):
            yield from _keys(member.kind)
        else:
            yield name, key, member


def _member(owner: type, source: Source) -> _Member:
    """The type and the description of what `source` reads."""
    if not isinstance(source, str):
        return _Member(get_type_hints(source).get("return"), _summary(source))
    name, _, rest = source.partition(".")
    hints = get_type_hints(owner, include_extras=True)
    if name in hints:
        member = _Member(hints[name], _attributes(owner).get(name, ""))
    else:
        found = getattr(owner, name)
        if isinstance(found, property | cached_property):
            found = found.fget if isinstance(found, property) else found.func
        member = _member(owner, found)
    return _member(member.kind, rest) if rest else member


def _in_json(kind: Any, within: type) -> Any:
    """What `hazard.shapes.plain` makes of a value of this type."""
    if kind == Floats:
        return list[float]
    origin = get_origin(kind)
    if origin is None:
        if kind is within:
            return _name(kind)
        is_ours = kind.__module__.startswith("hazard") and not issubclass(kind, Enum | BaseModel)
        return str if kind is Text else answer(kind) if is_ours else kind
    if origin is Annotated:
        return _in_json(get_args(kind)[0], within)
    if origin is Literal:
        return kind
    parts = [_in_json(part, within) for part in get_args(kind) if part is not ...]
    if origin is NotRequired:
        return parts[0]
    if origin in (UnionType, Union):
        return reduce(or_, parts)
    if issubclass(origin, Mapping):
        return dict[parts[0], parts[1]]  # type: ignore[valid-type]
    if issubclass(origin, Sequence):
        return list[parts[0]]  # type: ignore[valid-type]
    raise TypeError(f"{kind} in {within.__name__} has no JSON form")


def _attributes(owner: type) -> dict[str, str]:
    """What the `Attributes:` of its docstring, and of its bases', say of each field."""
    docstrings = (inspect.cleandoc(base.__doc__ or "") for base in reversed(owner.__mro__))
    return {name: about for text in docstrings for name, about in _ATTRIBUTE.findall(text)}


def _summary(thing: object) -> str:
    return inspect.cleandoc(thing.__doc__ or "").partition("\n\n")[0]


def _for_json(about: str) -> str:
    about = re.sub(r"(^|\. )None\b", r"\1Null", " ".join(about.split()))
    return re.sub(r"\bNone\b", "null", about)
