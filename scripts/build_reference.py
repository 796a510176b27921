"""Write docs/reference.md from the docstrings of the public names."""

from __future__ import annotations

import inspect
import re
from collections.abc import Iterator
from enum import Enum
from functools import cached_property
from itertools import groupby
from pathlib import Path
from typing import Any

import griffe

import hazard
from hazard.quantities import TERMS
from scripts.loopback import keep_to_loopback

PAGE = Path(__file__).parents[1] / "docs/reference.md"

# By the package that defines a name. Any other name is shared by several subjects.
SUBJECTS = {
    "sites": "Sites",
    "positions": "Positions",
    "batch": "Site lists",
    "io": "Reading files",
    "soil": "Soil",
    "building": "Buildings",
    "records": "Records",
    "dynamics": "The storey model",
    "mapping": "Making maps",
    "atlas": "Installed maps",
    "standard": "The standard",
    "shared": "Shared types",
    "errors": "Errors",
}
_INTRODUCTION = """\
# Python reference

Every name here is an attribute of `hazard`, and so is `__version__`. A message names an argument
between backticks. `python scripts/build_reference.py` writes this page from the docstrings."""
_LISTS = {"parameters": "argument", "attributes": "field", "raises": "error"}


def sections_of(thing: Any) -> list[griffe.DocstringSection]:
    docstring = griffe.Docstring(inspect.cleandoc(thing.__doc__ or ""))
    return docstring.parse(
        "google", warnings=False, returns_named_value=False, returns_multiple_items=False
    )


def members_of(kind: type) -> dict[str, Any]:
    """The methods and properties that the class itself offers to users: those it documents."""
    kinds = (property, cached_property, classmethod)
    return {
        name: member
        for name, member in vars(kind).items()
        if name[0] != "_"
        and (inspect.isfunction(member) or isinstance(member, kinds))
        and member.__doc__
    }


def reference() -> str:
    def subject(name: str) -> int:
        package = getattr(hazard, name).__module__.split(".")[1]
        return list(SUBJECTS).index(package if package in SUBJECTS else "shared")

    names = sorted(dir(hazard), key=lambda name: (subject(name), name[0].isupper(), name))
    blocks = [_INTRODUCTION]
    for index, group in groupby(names, subject):
        blocks.append(f"## {list(SUBJECTS.values())[index]}")
        for name in group:
            blocks += _entry(name, getattr(hazard, name))
    rows = [(f"`{key}`", t.symbol, t.unit, t.name.en, t.name.id) for key, t in TERMS.items()]
    blocks += ["## Symbols", _table(("name", "symbol", "unit", "English", "Indonesian"), rows)]
    return "\n\n".join(blocks) + "\n"


def _entry(name: str, thing: Any) -> Iterator[str]:
    yield f"### {name}"
    if not isinstance(thing, type):
        yield f"`{_call(name, thing)}`"
    elif issubclass(thing, Exception):
        yield f"A kind of {' and '.join(f'`{base.__name__}`' for base in thing.__bases__)}."
    yield from _described(thing)
    if isinstance(thing, type):
        if issubclass(thing, Enum):
            shown = [repr(m.value) if isinstance(m, str) else m.name for m in thing]
            yield f"Values: {', '.join(f'`{value}`' for value in shown)}."
        rows = [
            (f"`{_call(key, member) if callable(member) else key}`", _in_one_line(member))
            for key, member in members_of(thing).items()
        ]
        if rows:
            yield _table(("method or property", "meaning"), rows)


def _described(thing: Any) -> Iterator[str]:
    for section in sections_of(thing):
        kind = section.kind.value
        if kind in _LISTS:
            rows = [(f"`{_label(item)}`", item.description) for item in section.value]
            yield _table((_LISTS[kind], "meaning"), rows)
        elif kind in ("returns", "yields"):
            yield f"{kind.capitalize()}: {_joined(section.value[0].description)}"
        elif kind == "text":
            yield section.value


def _label(item: Any) -> str:
    return str(getattr(item, "name", None) or item.annotation)


def _in_one_line(member: Any) -> str:
    parts = []
    for section in sections_of(member):
        if section.kind.value == "text":
            parts.append(section.value)
        elif section.kind.value in ("parameters", "raises"):
            parts += [f"`{_label(item)}`: {item.description}" for item in section.value]
        elif section.kind.value == "returns":
            parts.append(f"Returns: {section.value[0].description}")
    return " ".join(parts)


def _call(name: str, function: Any) -> str:
    """The signature with its plain defaults; the tables say what each argument takes."""
    signature = inspect.signature(function)
    shown: list[str] = []
    for parameter in signature.parameters.values():
        if parameter.kind is parameter.KEYWORD_ONLY and not any(s[0] == "*" for s in shown):
            shown.append("*")
        default = parameter.default
        written = str(parameter.replace(annotation=parameter.empty, default=parameter.empty))
        if default is not parameter.empty:
            default = default.value if isinstance(default, Enum) else default
            plain = default is None or isinstance(default, str | int | float | tuple)
            written += f"={default!r}" if plain else "=…"
        shown.append(written)
    returned = signature.return_annotation
    arrow = "" if returned is signature.empty else f" -> {getattr(returned, '__name__', returned)}"
    return f"{name}({', '.join(s for s in shown if s != 'self')}){arrow}"


def _joined(text: str) -> str:
    return re.sub(r"\s*\n\s*", " ", text)


def _table(header: tuple[str, ...], rows: list[Any]) -> str:
    lines = [header, ("---",) * len(header), *rows]
    cells = ([_joined(cell).replace("|", r"\|") for cell in line] for line in lines)
    return "\n".join(f"| {' | '.join(line)} |" for line in cells)


if __name__ == "__main__":
    keep_to_loopback()
    PAGE.write_text(reference(), encoding="utf-8")
