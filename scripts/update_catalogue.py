"""Bring the Indonesian catalogue in line with the messages of the source.

New messages get an empty entry to fill in, and entries that nothing uses are dropped. A reworded
message keeps its old translation, marked fuzzy. The tests fail until all of these are settled.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from babel.messages import Catalog, Message
from babel.messages.extract import extract_from_file
from babel.messages.pofile import read_po, write_po

from hazard.atlas.atlas import bundled_packs
from hazard.atlas.pack import MANIFEST
from hazard.text import mentions_in
from hazard.translations import CATALOGUE
from scripts.loopback import keep_to_loopback

ROOT = Path(__file__).parents[1]
# For each kind of file, Babel's extractor and the call that marks a message.
MARKERS: dict[str, tuple[str, dict[str, Any]]] = {
    "*.py": ("python", {"Text": {1: None}}),
    "*.js": ("javascript", {"say": None}),
    "*.html": ("jinja2.ext:babel_extract", {"_": None}),
}
OPTIONS = {"template_string": True, "parse_template_string": True, "silent": "false"}
HEADER = r"""# The Indonesian of sni-hazard. Use the terms of SNI 1726, as docs/terms.md lists them.
# After a change to the source, run scripts/update_catalogue.py and fill in the new entries.
msgid ""
msgstr ""
"Language: id\n"
"Content-Type: text/plain; charset=utf-8\n"

"""


def messages_of_source() -> Catalog:
    found = Catalog(locale="id", fuzzy=False)
    for pattern, (extractor, calls) in MARKERS.items():
        for room in ("hazard", "maps", "api"):
            for path in sorted((ROOT / room).rglob(pattern)):
                for _, english, _, _ in extract_from_file(extractor, path, calls, options=OPTIONS):
                    found.add(english, locations=[(path.relative_to(ROOT).as_posix(), 0)])
    for pack in bundled_packs():
        about = pack.provenance
        source = [] if "zone" in pack.entries else [about.source]  # that of zones is citations
        for english in (about.name, *source, about.licence, about.method, about.accuracy):
            found.add(
                english, locations=[((pack.folder / MANIFEST).relative_to(ROOT).as_posix(), 0)]
            )
    return found


def read_catalogue(path: Path = CATALOGUE) -> Catalog:
    with path.open("rb") as file:
        return read_po(file, abort_invalid=True)


def write_catalogue(catalogue: Catalog, path: Path = CATALOGUE) -> None:
    layout: dict[str, Any] = {"width": 0, "sort_by_file": True, "include_lineno": False}
    with path.open("wb") as file:
        file.write(HEADER.encode())  # Babel's own has dates, and blanks for people
        write_po(file, catalogue, omit_header=True, ignore_obsolete=True, **layout)


def faults(source: Catalog, catalogue: Catalog) -> Iterator[str]:
    """Each message that an Indonesian reader would get in English, or get wrong."""
    for message in filter(_is_entry, source):
        entry = catalogue.get(message.id)
        if entry is None or not entry.string:
            yield f"missing: {message.id}"
        elif entry.fuzzy:
            yield f"fuzzy: {message.id}"
        elif _fields(str(entry.id)) != _fields(str(entry.string)):
            yield f"placeholders differ: {message.id}"


def _is_entry(message: Message) -> bool:
    return bool(message.id)  # the header has none


def _fields(sentence: str) -> set[str]:
    """The `{fields}` with their formats, and the arguments that are named."""
    return {*re.findall(r"\{\w+[^{}]*\}", sentence), *(each.name for each in mentions_in(sentence))}


def main() -> None:
    source, catalogue = messages_of_source(), read_catalogue()
    catalogue.update(source, update_creation_date=False)
    for message in catalogue:
        message.flags &= {"fuzzy"}  # Babel takes "90% range" for a printf format
    write_catalogue(catalogue)
    print(*faults(source, catalogue), sep="\n")


if __name__ == "__main__":
    keep_to_loopback()
    main()
