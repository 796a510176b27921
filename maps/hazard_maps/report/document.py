"""What a report is made of. It is composed once, and then written as HTML or for Word."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

from hazard.text import Language, Text

# In mm. The left margin is wider, for binding.
PAGE_WIDTH, PAGE_HEIGHT = 210, 297
MARGINS = {"top": 13, "right": 13, "bottom": 16, "left": 18}
TEXT_WIDTH = PAGE_WIDTH - MARGINS["left"] - MARGINS["right"]

PAGE_NUMBER = Text("Page {page} of {pages}")

Emphasis = Literal["bold", "italic", "muted", "warning"]


@dataclass(frozen=True)
class Styled:
    emphasis: Emphasis
    words: Words


# A `Text` is translated and typeset. A plain string is the user's own, and stays as typed.
Words: TypeAlias = "Text | str | Styled | tuple[Words, ...]"


def bold(*words: Words) -> Styled:
    return Styled("bold", words)


def italic(*words: Words) -> Styled:
    return Styled("italic", words)


def muted(*words: Words) -> Styled:
    return Styled("muted", words)


def warning(*words: Words) -> Styled:
    return Styled("warning", words)


@dataclass(frozen=True)
class Heading:
    """Those of level 1 are numbered. On the "same" page, it stays with what is before it."""

    words: Words
    level: Literal[1, 2] = 1
    page: Literal["any", "new", "same"] = "any"


@dataclass(frozen=True)
class Paragraph:
    """An "alert" and a "pass" stand in a red and a green box."""

    words: Words
    look: Literal["body", "small", "alert", "pass"] = "body"


@dataclass(frozen=True)
class Bullets:
    items: Sequence[Words]


@dataclass(frozen=True)
class Table:
    """`numeric` are the columns of numbers. "tiles" is one row of values under their labels."""

    header: Sequence[Words]
    rows: Sequence[Sequence[Words]]
    numeric: Collection[int] = ()
    look: Literal["data", "facts", "tiles", "formulas", "signatures"] = "data"

    @property
    def is_short(self) -> bool:
        """Whether it is kept on one page."""
        return len(self.rows) <= 16


@dataclass(frozen=True)
class Picture:
    """`width` is in mm. `name` describes it to those who cannot see it."""

    svg: bytes
    name: Text
    width: float = TEXT_WIDTH
    caption: Text | None = None


@dataclass(frozen=True)
class Beside:
    """A table with a picture to its right. Word puts the picture below, so both can be copied."""

    table: Table
    picture: Picture


Block = Heading | Paragraph | Bullets | Table | Picture | Beside


@dataclass(frozen=True, kw_only=True)
class Document:
    """`footer` and `mark` stand at the foot of every page. `mark` says that it is an estimate."""

    language: Language
    title: Words
    subtitles: Sequence[Words]
    author: str
    footer: str
    mark: Text | None
    blocks: Sequence[Block]


def facts(rows: Iterable[tuple[Text, Words]]) -> Table:
    """Each value beside its label."""
    return Table((), [(muted(label), value) for label, value in rows], look="facts")
