"""The building file: TOML, or JSON with the same keys."""

from __future__ import annotations

import json
import os
import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from hazard.building.model import Building
from hazard.errors import InvalidInputError, LimitExceededError, UnreadableFileError
from hazard.io.decoding import decode
from hazard.text import Text, quoted
from hazard.validation import adapter_of, located, validated

MAX_BYTES = 1_000_000
WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")  # how they start


def parse_building(document: Mapping[str, Any]) -> Building:
    """Make a building from the keys of a building file.

    Args:
        document: The keys, which are the fields of `Building`. An unknown one is refused by name.

    Returns:
        The building, with every key checked.
    """
    return validated(Building, document)


def read_keys(path: str | os.PathLike[str]) -> dict[str, Any]:
    """The keys of a TOML or JSON file, not yet checked."""
    with located(quoted(Path(path).name)):
        try:
            with Path(path).open("rb") as file:
                raw = file.read(MAX_BYTES + 1)
        except OSError as error:
            raise UnreadableFileError(
                Text("The file cannot be opened: {cause}.").format(cause=error.strerror), "building"
            ) from None
        if raw.startswith(WORKBOOKS):
            raise UnreadableFileError(Text("This is a workbook, not TOML or JSON."), "building")
        if not raw:
            raise UnreadableFileError(Text("The file is empty."), "building")
        if len(raw) > MAX_BYTES:
            raise LimitExceededError(Text("A building file is at most 1 MB."), "building")
        try:
            text = decode(raw, Path(path).name)
        except UnreadableFileError:  # only a name or a comment can be in another script
            text = decode(raw, Path(path).name, "latin-1")
        return dict(_parse(text))


def building_document(building: Building) -> dict[str, Any]:
    """The keys of a JSON building file that reads back as `building`."""
    return dict(adapter_of(Building).dump_python(building, mode="json", exclude_defaults=True))


def _parse(text: str) -> Any:
    text = text.replace("\xa0", " ")
    is_json = text.lstrip().startswith("{")
    try:
        return json.loads(text, object_pairs_hook=_once_each) if is_json else tomllib.loads(text)
    except InvalidInputError:
        raise
    except (ValueError, RecursionError) as error:
        cause = quoted(error, 150).strip('"')
        message = Text("This is not valid {form}: {cause}.").format(
            form="JSON" if is_json else "TOML", cause=cause
        )
        if re.search(r"[=:] *-?[\d.]+,\d", text):
            message += Text("Write numbers with a decimal point and no thousands mark.")
        elif re.search(r"[=:] *[“”‘’]", text):
            message += Text('Use straight quotes (").')
        raise UnreadableFileError(message, "building") from None


def _once_each(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    document: dict[str, Any] = {}
    for key, value in pairs:
        if key in document:
            raise InvalidInputError(
                Text("{key} is given twice.").format(key=quoted(key)), "building"
            )
        document[key] = value
    return document
