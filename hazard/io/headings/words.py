"""Headings as words, whatever their case and punctuation."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping
from typing import NamedTuple

from hazard.units import ACCELERATION, FORCE, LENGTH, MASS, PRESSURE, TIME, VELOCITY, Dimension

Words = tuple[str, ...]

_WORD = re.compile(r"[^\W_]+")
_CAMEL_HUMP = re.compile(r"(?<=[a-z]{2})(?=[A-Z])|(?<=GPS)(?=[A-Z][a-z])")
_COPY_NUMBER = re.compile(r" \(\d+\)$")
_DIMENSIONS = (LENGTH, ACCELERATION, VELOCITY, TIME, PRESSURE, FORCE, MASS)
# Units that nothing is converted from.
_OTHER_UNITS = re.compile(
    r"%|°|dd|dms|deg|degrees?|decimal degrees|derajat(?: desimal)?|desimal|rad|hz|years?|tahun"
    r"|(?:blows|pukulan)(?: ?/ ?[\w. ]+)?|ha|m[23²³]"
    r"|(?:k?n|kgf?|t|tonf?|gr?|kip)[-/·.](?:[cm]?m|ft|in|s)[23²³]?(?:/m)?"
)


def words_of(name: object) -> Words:
    """`Koordinat_X`, `koordinatX` and `KOORDINAT (X)` are all ("koordinat", "x")."""
    plain = unicodedata.normalize("NFKC", str(name)[:200])
    return tuple(_WORD.findall(_CAMEL_HUMP.sub(" ", plain).casefold()))


def word_set(words: str) -> frozenset[str]:
    return frozenset(words.split())


def as_written(name: str) -> str:
    """Without the (2) that a reader adds to a repeated name."""
    return _COPY_NUMBER.sub("", name)


def is_unit(cell: str) -> bool:
    """Whether the whole cell is a unit, as in a row of units below a header."""
    if len(cell) > 40:
        return False
    is_other = _OTHER_UNITS.fullmatch(cell.casefold().strip("()[] ")) is not None
    return is_other or any(dimension.named(cell) for dimension in _DIMENSIONS)


class Heading(NamedTuple):
    """`rest` is the words that are no name of the role, no filler and no part of the unit."""

    role: str
    unit: str | None
    rest: Words


class Vocabulary:
    """The names that each role goes by, as in {"depth": "depth|kedalaman|z"}."""

    def __init__(
        self,
        names: Mapping[str, str],
        fillers: str = "",
        units: Mapping[str, Dimension] | None = None,
    ) -> None:
        self._roles = {
            words_of(name): role for role, listed in names.items() for name in listed.split("|")
        }
        self._longest = max(map(len, self._roles))
        self._fillers = word_set(fillers)
        self._units = units or {}

    def __contains__(self, heading: str) -> bool:
        return self.role_of(heading) is not None

    def role_of(self, heading: str) -> str | None:
        """The role, if the heading says nothing else."""
        found = self.read(heading)
        return found.role if found and not found.rest else None

    def read(self, heading: str) -> Heading | None:
        """The longest name in the heading gives the role, and the earliest of equals."""
        heading = as_written(heading)
        role, words = None, words_of(heading)
        while found := self._name_among(words, role):
            role, words = found
        if role is None:
            return None
        unit = self._units[role].stated_in(heading) if role in self._units else None
        rest = tuple(word for word in words if word not in self._fillers)
        return Heading(role, unit, _without_unit(rest, self._units[role]) if unit else rest)

    def _name_among(self, words: Words, role: str | None) -> tuple[str, Words] | None:
        """The role of a name among the words, and the other words."""
        for length in range(min(self._longest, len(words)), 0, -1):
            for at in range(len(words) - length + 1):
                found = self._roles.get(words[at : at + length])
                if found and role in (None, found):
                    return found, words[:at] + words[at + length :]
        return None


def _without_unit(words: Words, dimension: Dimension) -> Words:
    for length in range(min(len(words), 4), 0, -1):
        for at in range(len(words) - length, -1, -1):
            if any(dimension.named(mark.join(words[at : at + length])) for mark in " /"):
                return words[:at] + words[at + length :]
    return words
