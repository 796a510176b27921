"""Sentences that people read, in English and Indonesian."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

Language = Literal["en", "id"]


@dataclass(frozen=True, slots=True)
class Text:
    """One sentence in both languages, side by side so that neither is forgotten."""

    en: str
    id: str

    def __str__(self) -> str:
        return self.en

    def __add__(self, other: Text) -> Text:
        return Text(f"{self.en} {other.en}", f"{self.id} {other.id}")

    def say(self, language: Language) -> str:
        return self.id if language == "id" else self.en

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
            return self.value.say(self.language)
        if isinstance(self.value, float):
            return format_number(self.value, spec or ".10g", self.language)
        return format(self.value, spec)


def format_number(value: float, spec: str, language: Language) -> str:
    written = format(value, spec)
    return written.translate(str.maketrans(".,", ",.")) if language == "id" else written


def quoted(typed: object, limit: int = 60) -> str:
    """What a user typed, made safe to repeat inside a one-line message."""
    printable = "".join(char if char.isprintable() else " " for char in str(typed)[: limit + 1])
    return f'"{printable[:limit]}…"' if len(printable) > limit else f'"{printable}"'
