"""A place whose code and names stand in separate cells, which must agree with each other."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import astuple, dataclass
from functools import cached_property

from hazard.errors import InvalidPositionError
from hazard.positions.codes import (
    CodeReading,
    CodeScheme,
    as_typed,
    readings_of_code,
)
from hazard.positions.names import AmbiguousPlaceError, Namesakes, Place, PlaceLevel, name_key
from hazard.positions.pairs import FIELD
from hazard.positions.regions import DIGITS, Name, has_name, read_name, regions_named, spelled_like
from hazard.text import Text, joined, quoted


@dataclass(frozen=True)
class Address:
    """Each field is a cell, or "". The lowest level is the place, and the rest hold it.

    `city` is a column for kota beside one for kabupaten, which is then `regency`. `name` stands
    beside a code, and is of any level.
    """

    code: str = ""
    name: str = ""
    village: str = ""
    district: str = ""
    regency: str = ""
    city: str | None = None
    province: str = ""

    @property
    def typed(self) -> str:
        return ", ".join(cell for cell in astuple(self)[2:] if cell and name_key(cell))

    @cached_property
    def names(self) -> dict[PlaceLevel, list[Name]]:
        """What each level may be called, the lowest first."""
        names = {
            PlaceLevel.VILLAGE: read_name(self.village, PlaceLevel.VILLAGE),
            PlaceLevel.DISTRICT: read_name(self.district, PlaceLevel.DISTRICT),
            PlaceLevel.REGENCY: self._regency_names(),
            PlaceLevel.PROVINCE: read_name(self.province, PlaceLevel.PROVINCE),
        }
        return {level: own for level, own in names.items() if any(name.key for name in own)}

    def _regency_names(self) -> list[Name]:
        """With a column for each, Bogor takes its title from the one that it stands in."""
        regency, city = (read_name(c or "", PlaceLevel.REGENCY) for c in (self.regency, self.city))
        if self.city is None or regency == city:
            return regency
        titled = [regency[-1]._replace(title="Kab."), city[-1]._replace(title="Kota")]
        return [name for name in (*titled, *regency, *city) if name.key]

    def by_names(self) -> Namesakes:
        own, *parents = self.names.values()
        found = regions_named(own, parents)
        if self.regency and self.city and own[0].level is PlaceLevel.REGENCY:
            # The kota may be a mere town of the kabupaten, or another region altogether.
            cities = regions_named(read_name(self.city, PlaceLevel.REGENCY), parents).places
            rivals = [c for c in cities if c.name.startswith("Kota") and c not in found.places]
            if rivals and found.places:
                return Namesakes((*found.places, *rivals), False)
        return found

    @cached_property
    def readings(self) -> list[CodeReading]:
        return readings_of_code(as_typed(self.code))

    @cached_property
    def fitting(self) -> list[CodeReading]:
        """The readings of the code that the names beside it allow."""
        fitting = [reading for reading in self.readings if self._places_for(reading)]
        own = read_name(self.name)
        return [reading for reading in fitting if _is_called(reading.place, own)] or fitting

    def by_code(
        self, stated: CodeScheme | None = None, of_list: CodeScheme | None = None
    ) -> tuple[Namesakes, Text]:
        """The place, and how the code was read. The row's own names count before its list."""
        is_named = bool(self.names or self.name) and len(self.fitting) == 1
        scheme = stated or (None if is_named else of_list)
        chosen = [reading for reading in self.fitting if scheme in (None, reading.scheme)]
        is_listed = any(scheme in (None, reading.scheme) for reading in self.readings)
        if not is_listed and self.names.keys() - {PlaceLevel.PROVINCE}:
            text = Text("The code {code} is not known, so the names beside it are used.")
            return self.by_names(), text.format(code=quoted(self.code))
        if not chosen:
            raise InvalidPositionError(self._why_none(scheme), FIELD)
        # Where one scheme only knows the parent of the other's place, they do not differ.
        first, *others = sorted(chosen, key=lambda reading: not reading.is_exact)
        if any(not self._is_same(first, other) for other in others):
            message = _meanings(self.code, chosen) + Text(
                'Say which with `code_scheme="kemendagri"` or `code_scheme="bps"`.'
            )
            raise AmbiguousPlaceError(message, "code_scheme", [each.place for each in chosen])
        is_confirmed = scheme or self.names or _is_called(first.place, read_name(self.name))
        if first.may_be_unlisted_bps and not (is_confirmed or others or "." in self.code):
            message = _meanings(self.code, chosen) + Text(
                "The codes that BPS gave to the new provinces of Papua are not known here. Give "
                'the name of the place, or `code_scheme="kemendagri"` if the code is Kemendagri\'s.'
            )
            raise AmbiguousPlaceError(message, "code_scheme", [first.place])
        places, remarks = self._places_for(first), self._remarks(first)
        return Namesakes(places, len(places) == 1), joined([first.text, *remarks], " ")

    def _is_same(self, first: CodeReading, other: CodeReading) -> bool:
        is_parent = not other.is_exact and other.place.holds(first.place)
        return (is_parent and bool(self.names)) or self._places_for(first) == self._places_for(
            other
        )

    def _remarks(self, chosen: CodeReading) -> list[Text]:
        remarks = [
            Text("As a code of {owner}, it would be {label}.").format(
                owner=other.scheme.owner, label=other.place.label
            )
            for other in self.fitting
            if other.place != chosen.place
        ]
        own = read_name(self.name, chosen.place.level)
        if regions_named(own, []).places and not _is_called(chosen.place, own):
            text = Text("The name beside the code, {typed}, is that of another place.")
            remarks.append(text.format(typed=quoted(self.name)))
        return remarks

    def _places_for(self, reading: CodeReading) -> tuple[Place, ...]:
        """The code's region, or the smaller places that the cells name in it; else none."""
        place, digits = reading.place, reading.place.code.replace(".", "")
        is_ours = reading.scheme is CodeScheme.KEMENDAGRI and not reading.is_former
        for level, names in self.names.items():
            if DIGITS[level] > len(digits):
                continue
            # A village may have gone to a new district since the other list was made.
            has_moved = not is_ours and level is PlaceLevel.DISTRICT and len(digits) == 10
            has_moved &= _is_called(place, self.names.get(PlaceLevel.VILLAGE, ()))
            if not (has_moved or has_name(digits, names) or spelled_like(digits, level, names)):
                return ()
        if all(DIGITS[level] <= len(digits) for level in self.names):
            return (place,)
        inside = tuple(filter(place.holds, self.by_names().places))
        return inside or (() if reading.is_exact else (place,))

    def _why_none(self, scheme: CodeScheme | None) -> Text:
        typed = quoted(self.code)
        if not self.readings:
            return Text(
                "{typed} is not the code of a regency, a district or a village, such as 32.01, "
                "32.01.01 or 32.01.01.1001 at Kemendagri, or 3201210 at BPS."
            ).format(typed=typed)
        text = _meanings(self.code, self.readings)
        if scheme and all(reading.scheme is not scheme for reading in self.readings):
            return text + Text(
                "It is not a code of {owner}, which the heading, the other codes or `code_scheme` "
                "point to."
            ).format(owner=scheme.owner)
        names = quoted(", ".join(filter(None, (self.name, self.typed))))
        if scheme:
            cause = Text("As a code of {owner}, it does not agree with {typed}.")
            return text + cause.format(owner=scheme.owner, typed=names)
        return text + Text("That does not agree with {typed}.").format(typed=names)


def _is_called(place: Place, names: Sequence[Name]) -> bool:
    digits = place.code.replace(".", "")
    own = [name._replace(level=place.level) for name in names if name.level in (None, place.level)]
    return has_name(digits, own) or spelled_like(digits, place.level, own)


def _meanings(code: str, readings: Sequence[CodeReading]) -> Text:
    meanings = (
        Text("{label} at {owner}").format(label=each.place.label, owner=each.scheme.owner)
        for each in readings
    )
    return Text("The code {code} is {meanings}.").format(
        code=quoted(code), meanings=joined(meanings, "; ")
    )
