"""What an import was asked to do, and what reading a file gives."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from hazard.arrays import Floats
from hazard.atlas.faults import FAULTS
from hazard.atlas.layer import Layer
from hazard.errors import LimitExceededError, UnreadableFileError
from hazard.io.limits import Limits
from hazard.notices import Notice
from hazard.quantities import TERMS
from hazard.sites.labels import ZONE
from hazard.standard.editions import EDITIONS, Edition
from hazard.text import Text, quoted, verbatim

MAX_POINTS = 2_000_000
MAX_NODES = 16_000_000
_MOST = {
    "bytes": (500_000_000, Text("bytes")),
    "nodes": (MAX_NODES, Text("nodes")),
    "points": (MAX_POINTS, Text("points")),
    "vertices": (5_000_000, Text("vertices")),
}
LIMITS = Limits(rows=MAX_POINTS, unpacked_bytes=_MOST["bytes"][0])

IMPORTED_ANYWAY = Text("it is imported all the same")


@dataclass(frozen=True)
class Request:
    """The arguments of `import_map`, and what the readers find out on the way.

    `layers` maps each layer that the user named to its field, or to "" if that is left open.
    `units` gets the unit that each acceleration was read in, and `titles` what the file says of
    itself outside its fields.
    """

    path: Path
    edition: Edition
    layers: Mapping[str, str]
    unit: str | None
    crs: str | None
    sheet: str | None
    force: bool
    encoding: str | None = None
    notices: list[Notice] = field(default_factory=list)
    units: dict[str, str] = field(default_factory=dict)
    titles: list[str] = field(default_factory=list)

    def note(self, code: str, text: Text) -> None:
        if (notice := Notice(code, text)) not in self.notices:
            self.notices.append(notice)

    def has_noted(self, code: str) -> bool:
        return any(notice.code == code for notice in self.notices)

    def refusal(self, cause: Text, field: str = "path") -> UnreadableFileError:
        text = Text("Cannot import {name}.")
        return UnreadableFileError(text.format(name=quoted(self.path.name)) + cause, field)

    def refuse_unless_forced(self, code: str, cause: Text, outcome: Text) -> None:
        """`outcome` is what `force` does about it. The error's `field` is then "force"."""
        if not self.force:
            raise self.refusal(
                cause + Text("With `force=True`, {outcome}.").format(outcome=outcome), "force"
            )
        if not self.has_noted(code):  # one reason is enough
            note = Text("Because of `force=True`, {outcome}.")
            self.note(code, cause + note.format(outcome=outcome))

    def check_edition(self, stated: object) -> None:
        """`stated` is the edition in the file's own metadata, which an export has."""
        if str(stated) in EDITIONS and str(stated) != self.edition.year:
            cause = Text("It is a map for the {stated} edition, not {year}.").format(
                stated=stated, year=self.edition.year
            )
            self.refuse_unless_forced("other_edition", cause, IMPORTED_ANYWAY)

    def check_size(self, count: int, kind: str) -> None:
        limit, things = _MOST[kind]
        if count > limit:
            sizes = {"count": float(count), "limit": float(limit), "things": things}
            message = Text("{name} has {count:,.0f} {things}, and the limit is {limit:,.0f}.")
            raise LimitExceededError(message.format(name=quoted(self.path.name), **sizes), "path")


@dataclass(frozen=True)
class Field:
    """A band, variable or column, read only if it is chosen. NaN is no data.

    `read` gives the numbers as stored, before `scale` and `offset`. `tags` is its metadata.
    """

    name: str
    read: Callable[[], Floats]
    tags: Mapping[str, str] = field(default_factory=dict)
    scale: float = 1.0
    offset: float = 0.0

    def scaled(self, stored: Floats) -> Floats:
        return stored * self.scale + self.offset


@dataclass(frozen=True)
class FileLayers:
    """`method` says, for the pack's manifest, how the file became these layers."""

    layers: dict[str, Layer]
    method: Text


def symbol(layer: str) -> Text:
    if layer == FAULTS:
        return Text("Faults")
    term = TERMS[layer]
    return verbatim(term.symbol) if term.symbol else ZONE
