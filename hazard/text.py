"""Sentences that people read, in English and Indonesian.

A sentence names the library's own arguments and functions between backticks: `dt`, `unit="gal"`,
`force=True`, `import_map()`. Inside `named_by`, a front end shows each as its own flag, parameter
or control. Backticks are for nothing else.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal, NamedTuple

from hazard.translations import indonesian

Language = Literal["en", "id"]


class Mention(NamedTuple):
    """An argument that a sentence names, with the value it suggests. A function ends in "()"."""

    name: str
    value: str | None

    @property
    def typed(self) -> str | None:
        """The value as it is typed outside Python: `"gal"` is gal, `{"lat": "Y"}` is lat=Y."""
        if self.value is None or self.value == "True":
            return None
        plain = re.sub(r'^\{"(.*?)": "(.*)"\}$|^\["(.*)"\]$', _unpacked, self.value).strip('"')
        return f'"{plain}"' if " " in plain else plain


Naming = Callable[[Mention, Language], str]

_MENTION = re.compile(r"`([a-z][a-z0-9_]*(?:\(\))?)(?:=([^`]+))?`")
_naming: ContextVar[Naming | None] = ContextVar("naming", default=None)


@contextmanager
def named_by(naming: Naming | None) -> Iterator[None]:
    """Within this block, `Text.say` passes each argument that it names through `naming`."""
    token = _naming.set(naming)
    try:
        yield
    finally:
        _naming.reset(token)


def _unpacked(found: re.Match[str]) -> str:
    return "=".join(filter(None, found.groups()))


@lru_cache(maxsize=256)
def _renamed(sentence: str, naming: Naming, language: Language) -> str:
    return _MENTION.sub(lambda found: naming(Mention(*found.groups()), language), sentence)


def mentions_in(sentence: str) -> list[Mention]:
    return [Mention(*found.groups()) for found in _MENTION.finditer(sentence)]


@dataclass(frozen=True, slots=True, init=False)
class Text:
    """One sentence in both languages. `Text("Site class")` finds its Indonesian in the catalogue.

    Attributes:
        en: The English.
        id: The Indonesian.
    """

    en: str
    id: str

    def __init__(self, en: str, id: str | None = None) -> None:
        object.__setattr__(self, "en", en)
        object.__setattr__(self, "id", indonesian().get(en, en) if id is None else id)

    def __str__(self) -> str:
        return self.en

    def __add__(self, other: Text) -> Text:
        return joined((self, other), " ")

    def say(self, language: Language) -> str:
        """The sentence in "en" or "id", with arguments named as the front end in use has them."""
        sentence = self.id if language == "id" else self.en
        if "`" not in sentence or (naming := _naming.get()) is None:
            return sentence
        return _renamed(sentence, naming, language)

    def format(self, **values: object) -> Text:
        """Fill `{name}` fields. Floats get decimal commas in Indonesian; Texts nest."""
        return Text(
            self.en.format_map({name: _Field(value, "en") for name, value in values.items()}),
            self.id.format_map({name: _Field(value, "id") for name, value in values.items()}),
        )


@dataclass(frozen=True, slots=True)
class _Field:
    value: object
    language: Language

    def __format__(self, spec: str) -> str:
        if isinstance(self.value, Text):
            return self.value.id if self.language == "id" else self.value.en
        if isinstance(self.value, float):
            return format_number(self.value, spec or ".10g", self.language)
        if isinstance(self.value, int):
            return format_number(self.value, spec, self.language)
        return format(self.value, spec)


def verbatim(text: str) -> Text:
    """A symbol or a name, the same in both languages."""
    return Text(text, text)


def joined(texts: Iterable[Text], separator: str = ", ") -> Text:
    parts = list(texts)
    return Text(separator.join(t.en for t in parts), separator.join(t.id for t in parts))


def format_number(value: float, spec: str, language: Language) -> str:
    written = format(value, spec)
    return written.translate(str.maketrans(".,", ",.")) if language == "id" else written


def quoted(typed: object, limit: int = 60) -> str:
    """What a user typed, made safe to repeat inside a one-line message."""
    printable = "".join(char if char.isprintable() else " " for char in str(typed)[: limit + 1])
    printable = printable.replace("`", "'")  # or it could pass for the name of an argument
    return f'"{printable[:limit]}…"' if len(printable) > limit else f'"{printable}"'
