"""The details file: what the engineer adds to the tables of ETABS."""

from __future__ import annotations

import json
import os
import re
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from hazard.building.building_file import read_keys
from hazard.building.etabs.storeys import UNKNOWN_STOREY
from hazard.building.model import DIRECTIONS
from hazard.building.questions import MissingInput
from hazard.building.verdicts import sentences
from hazard.errors import InvalidInputError
from hazard.io.refusals import listed
from hazard.text import Language, Text, quoted
from hazard.validation import without_blanks

Details = Mapping[str, Any] | str | os.PathLike[str] | None

_FORMS = {
    "boolean": Text("Write true or false."),
    "choices": Text('For several, write ["A", "B"].'),
}
_BAD_DETAILS = Text(
    "In `details`, storeys must be a list of entries that each have a name, and x and y must hold "
    "keys with values."
)


def read_details(details: Details) -> dict[str, Any]:
    """Its keys, without those that are not yet filled in."""
    given = details if isinstance(details, Mapping) else read_keys(details) if details else {}
    _check_directions(given)
    return dict(_filled_in(given))


def _check_directions(given: Mapping[str, Any]) -> None:
    if not all(isinstance(given.get(direction, {}), Mapping) for direction in DIRECTIONS):
        raise InvalidInputError(_BAD_DETAILS, "details")


def _filled_in(given: Any) -> Any:
    if isinstance(given, Mapping):
        return {key: _filled_in(value) for key, value in without_blanks(given).items()}
    return list(map(_filled_in, given)) if isinstance(given, list) else given


def is_given(details: Mapping[str, Any], key: str) -> bool:
    """For a key such as "x.force_scale", which the same key at the top also gives."""
    table, _, name = key.rpartition(".")
    inner = details.get(table) if table else details
    is_shared = table in DIRECTIONS and name in details
    return is_shared or (isinstance(inner, Mapping) and name in inner)


def overlay(document: dict[str, Any], given: Mapping[str, Any]) -> None:
    """Put the user's keys over the workbook's. A shared key replaces that of each direction too."""
    _check_directions(given)
    for key, value in given.items():
        if key == "storeys" and key in document:
            storeys = {storey["name"]: storey for storey in document[key]}
            if not isinstance(value, list) or not all(isinstance(e, Mapping) for e in value):
                raise InvalidInputError(_BAD_DETAILS, "details")
            for entry in value:
                if (name := str(entry.get("name", ""))) not in storeys:
                    message = UNKNOWN_STOREY.format(name=quoted(name), names=listed(list(storeys)))
                    raise InvalidInputError(message, "details")
                overlay(storeys[name], {**entry, "name": name})
        elif key in DIRECTIONS:
            document.setdefault(key, {}).update(value)
        else:
            document[key] = value
            if key == "floor" and "weight_kn" not in given:
                document.pop("weight_kn", None)
            for direction in (d for d in DIRECTIONS if key not in given.get(d, ())):
                document.get(direction, {}).pop(key, None)


def details_toml(
    given: Mapping[str, Any], missing: Sequence[MissingInput], language: Language = "en"
) -> str:
    """A details file with what is known so far, and a blank for each thing that is missing."""

    def comment(text: Text | None) -> list[str]:
        sentence = " ".join(text.say(language).split()) if text else ""
        return [f"# {line}" for line in textwrap.wrap(sentence[:1].upper() + sentence[1:], 98)]

    lines = comment(
        Text("Put each answer between its quotes. One that is left blank counts as not given.")
    )
    lines += ["", *_assignments(given)] if given else []
    for each in missing:
        form = _FORMS.get(each.form)
        choices = Text("Choices: {choices}.").format(choices=listed(each.choices, 200))
        name = Text("{name}.").format(name=each.name)
        lines += ["", *comment(sentences(name, each.hint, choices if each.choices else None, form))]
        if each.form != "results" and each.key not in dict(_flat(given)):
            lines.append(f'{each.key} = ""')
    return "\n".join(lines) + "\n"


def _flat(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in table.items():
        path = prefix + (key if re.fullmatch(r"[\w-]+", key, re.ASCII) else _written(key))
        yield from _flat(value, f"{path}.") if isinstance(value, Mapping) else [(path, value)]


def _assignments(table: Mapping[str, Any]) -> list[str]:
    """Dotted keys and no [headers], so that a line can be added anywhere."""
    return [f"{key} = {_written(value)}" for key, value in _flat(table)]


def _written(value: Any) -> str:
    if isinstance(value, Mapping):
        return f"{{ {', '.join(_assignments(value))} }}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_written, value))}]"
    return json.dumps(value, ensure_ascii=False, default=str)
