"""The building file: TOML, or JSON with the same keys."""

from __future__ import annotations

import json
import os
import re
import tomllib
from collections.abc import Collection, Iterator, Mapping
from dataclasses import MISSING, fields
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from hazard.building.model import (
    MAX_STOREYS,
    R_RANGE,
    TOO_MANY_STOREYS,
    Building,
    Factors2002,
    Storey,
)
from hazard.errors import InvalidInputError, LimitExceededError, UnreadableFileError
from hazard.io.decoding import marked_encoding
from hazard.standard.choices import parse_risk
from hazard.standard.systems import Framing, System, parse_system
from hazard.text import Text, quoted
from hazard.validation import check_number, choose, located

MAX_BYTES = 1_000_000
MAX_NAME = 100

_BUILDING_KEYS = [field.name for field in fields(Building)]
_OWN_SYSTEM_KEYS = ("r", "omega0", "cd", "framing")

_CANNOT_OPEN = Text("The file cannot be opened: {cause}.", "Berkas tidak dapat dibuka: {cause}.")
_TOO_LARGE = Text("A building file is at most 1 MB.", "Berkas bangunan paling besar 1 MB.")
_NOT_PARSED = Text("This is not valid {form}: {cause}.", "Ini bukan {form} yang sah: {cause}.")
_DECIMAL_COMMA = Text(
    "Write numbers with a decimal point and no thousands mark.",
    "Tulis angka dengan titik desimal, tanpa pemisah ribuan.",
)
_CURLY_QUOTES = Text('Use straight quotes (").', 'Gunakan tanda petik lurus (").')
_NOT_A_TABLE = Text("Keys with values were expected.", "Seharusnya berisi kunci dan nilainya.")
_NOT_A_LIST = Text(
    "storeys must be a list: write [[storeys]] above each one.",
    "storeys harus berupa daftar: tulis [[storeys]] di atas tiap tingkat.",
)
_UNKNOWN_KEY = Text("{key} is not a key here.", "{key} bukan kunci di sini.")
_NEAREST_KEY = Text("Did you mean {key}?", "Mungkin maksudnya {key}?")
_KNOWN_KEYS = Text("Use {keys}.", "Gunakan {keys}.")
_MISPLACED_KEY = Text(
    "Move it to the top, above the first line in [brackets].",
    "Pindahkan ke atas, sebelum baris pertama yang [berkurung].",
)
_MISSING_KEY = Text("{key} is missing.", "{key} belum diisi.")
_REPEATED_KEY = Text("{key} is given twice.", "{key} diisi dua kali.")
_BAD_NAME = Text(
    f"name must be text of at most {MAX_NAME} characters.",
    f"name harus berupa teks, paling banyak {MAX_NAME} karakter.",
)
_WHOLE_COUNT = Text("count must be a whole number.", "count harus bilangan bulat.")
_REPEATED_DISPLACEMENT = Text(
    "Storeys with a displacement cannot share a count; list each one.",
    "Tingkat yang memiliki perpindahan tidak dapat memakai count; tulis satu per satu.",
)
_ENTRY = Text("storeys, entry {number}", "storeys, isian ke-{number}")
_OWN_SYSTEM = Text("your own system", "sistem Anda sendiri")


def read_building(path: str | os.PathLike[str]) -> Building:
    """Read a building file. Its content, not its name, says whether it is TOML or JSON."""
    with located(quoted(Path(path).name)):
        try:
            with Path(path).open("rb") as file:
                raw = file.read(MAX_BYTES + 1)
        except OSError as error:
            raise UnreadableFileError(
                _CANNOT_OPEN.format(cause=error.strerror), "building"
            ) from None
        if len(raw) > MAX_BYTES:
            raise LimitExceededError(_TOO_LARGE, "building")
        return parse_building(_parse(_decode(raw)))


def parse_building(document: Mapping[str, Any]) -> Building:
    """A building from the keys of a building file. An unknown key is refused by name."""
    given = _keys_of(document, Building)
    given["system"] = _system(given["system"])
    given["storeys"] = tuple(_storeys(given["storeys"]))
    given["name"] = _name(given.get("name", ""))
    if "risk" in given:
        given["risk"] = parse_risk(given["risk"]).name
    if "sni2002" in given:
        with located("sni2002"):
            given["sni2002"] = Factors2002(**_keys_of(given["sni2002"], Factors2002))
    return Building(**given)


def _decode(raw: bytes) -> str:
    """Notepad writes UTF-8 with or without a mark, UTF-16, or the Windows code page."""
    if encoding := marked_encoding(raw):
        return raw.decode(encoding, errors="replace")
    try:
        return raw.decode()
    except UnicodeDecodeError:
        return raw.decode("cp1252", errors="replace")


def _parse(text: str) -> Any:
    text = re.sub(r"\r\n?", "\n", text).replace("\xa0", " ").removesuffix("\x1a")
    is_json = text.lstrip().startswith("{")
    try:
        return json.loads(text, object_pairs_hook=_once_each) if is_json else tomllib.loads(text)
    except InvalidInputError:
        raise
    except (ValueError, RecursionError) as error:
        cause = quoted(error, 150).strip('"')
        message = _NOT_PARSED.format(form="JSON" if is_json else "TOML", cause=cause)
        if re.search(r"[=:] *-?[\d.]+,\d", text):
            message += _DECIMAL_COMMA
        elif re.search(r"[=:] *[“”‘’]", text):
            message += _CURLY_QUOTES
        raise UnreadableFileError(message, "building") from None


def _once_each(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    document: dict[str, Any] = {}
    for key, value in pairs:
        if key in document:
            raise InvalidInputError(_REPEATED_KEY.format(key=quoted(key)), "building")
        document[key] = value
    return document


def _keys_of(document: object, kind: type, *more: str) -> dict[str, Any]:
    required = [field.name for field in fields(kind) if field.default is MISSING]
    return _checked_keys(document, [*(field.name for field in fields(kind)), *more], required)


def _checked_keys(
    document: object, known: Collection[str], required: Collection[str]
) -> dict[str, Any]:
    if not isinstance(document, Mapping):
        raise InvalidInputError(_NOT_A_TABLE, "building")
    for key in document:
        if key not in known:
            message = _UNKNOWN_KEY.format(key=quoted(key)) + _hint(str(key), known)
            raise InvalidInputError(message, "building")
    given = {key: value for key, value in document.items() if value is not None}
    for key in required:
        if key not in given:
            raise InvalidInputError(_MISSING_KEY.format(key=key), key)
    return given


def _hint(key: str, known: Collection[str]) -> Text:
    # In TOML, a key below a [table] line belongs to that table.
    if key in _BUILDING_KEYS:
        return _MISPLACED_KEY
    near = get_close_matches(key[:MAX_NAME].casefold(), known, n=1, cutoff=0.7)
    return _NEAREST_KEY.format(key=near[0]) if near else _KNOWN_KEYS.format(keys=", ".join(known))


def _name(typed: object) -> str:
    if not isinstance(typed, str | int) or len(str(typed)) > MAX_NAME:
        raise InvalidInputError(_BAD_NAME, "name")
    return "".join(char if char.isprintable() else " " for char in str(typed)).strip()


def _system(typed: object) -> System:
    if not isinstance(typed, Mapping):
        return parse_system(typed)
    with located("system"):
        given = _checked_keys(typed, ("name", *_OWN_SYSTEM_KEYS), _OWN_SYSTEM_KEYS)
        for factor in ("r", "omega0", "cd"):
            check_number(factor, given[factor], *R_RANGE)
        name = _name(given.pop("name", ""))
        given["framing"] = choose("framing", given["framing"], Framing)
    return System("own", Text(name, name) if name else _OWN_SYSTEM, **given)


def _storeys(entries: object) -> Iterator[Storey]:
    if not isinstance(entries, list | tuple):
        raise InvalidInputError(_NOT_A_LIST, "storeys")
    if len(entries) > MAX_STOREYS:
        raise LimitExceededError(TOO_MANY_STOREYS, "storeys")
    for number, entry in enumerate(entries, 1):
        with located(_ENTRY.format(number=number)):
            alike = _alike_storeys(_keys_of(entry, Storey, "count"))
        yield from alike


def _alike_storeys(given: dict[str, Any]) -> list[Storey]:
    count, name = given.pop("count", 1), _name(given.pop("name", ""))
    check_number("count", count, 1, MAX_STOREYS)
    if count != int(count):
        raise InvalidInputError(_WHOLE_COUNT, "count")
    if count == 1:
        return [Storey(**given, name=name)]
    if "displacement_mm" in given:
        raise InvalidInputError(_REPEATED_DISPLACEMENT, "count")
    return [Storey(**given, name=name and f"{name} {i + 1}") for i in range(int(count))]
