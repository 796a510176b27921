"""What an import was asked to do, and what reading a file gives."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from hazard.arrays import Floats
from hazard.atlas.layer import Layer
from hazard.errors import LimitExceededError, UnreadableFileError
from hazard.io.limits import Limits
from hazard.sites.labels import SYMBOLS
from hazard.standard.editions import EDITIONS, Edition
from hazard.text import quoted

MAX_FILE_BYTES = 500_000_000
MAX_NODES = 16_000_000
MAX_POINTS = 2_000_000
MAX_VERTICES = 5_000_000
LIMITS = Limits(rows=MAX_POINTS, unpacked_bytes=MAX_FILE_BYTES)


@dataclass(frozen=True)
class Request:
    """`layers` maps each layer that the user named to its field, or to "" if that is left open."""

    path: Path
    edition: Edition
    layers: Mapping[str, str]
    unit: str | None
    crs: str | None
    sheet: str | None
    force: bool
    notes: list[str] = field(default_factory=list)

    def note(self, sentence: str) -> None:
        if sentence not in self.notes:
            self.notes.append(sentence)

    def refusal(self, cause: str, field: str = "path") -> UnreadableFileError:
        return UnreadableFileError(f"{quoted(self.path.name)}: {cause}", field)

    def doubt(self, cause: str, with_force: str) -> None:
        """Refuse, or only take note if the user insists."""
        if not self.force:
            raise self.refusal(f"{cause} With --force, {with_force}.")
        self.note(f"{cause[0].upper()}{cause[1:]} Because of --force, {with_force}.")

    def check_edition(self, stated: object) -> None:
        """`stated` is the edition in the file's own metadata, which an export has."""
        if str(stated) in EDITIONS and str(stated) != self.edition.year:
            cause = f"it is a map for the {stated} edition, not {self.edition.year}."
            self.doubt(cause, "it is imported all the same")

    def check_size(self, count: int, limit: int, things: str) -> None:
        if count > limit:
            raise LimitExceededError(
                f"{quoted(self.path.name)} has {count:,} {things}, and the limit is {limit:,}.",
                "path",
            )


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


@dataclass(frozen=True)
class FileLayers:
    """`method` says, for the pack's manifest, how the file became these layers."""

    layers: dict[str, Layer]
    method: str


def symbol(layer: str) -> str:
    return SYMBOLS[layer][0] if layer in SYMBOLS else layer
