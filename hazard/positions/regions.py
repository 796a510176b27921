"""Regencies, districts and villages, with their Kemendagri codes: by name, code or position.

There are over 90,000, so they stay in arrays, and only those that are asked for become a `Place`.
A code is kept as its digits, so a region's parents are the beginnings of its code.
"""

from __future__ import annotations

import math
import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from functools import cache, cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

import hazard_data
from hazard.arrays import Floats
from hazard.atlas.grid import KM_PER_DEGREE
from hazard.positions.names import Namesakes, Place, PlaceLevel, words_of
from hazard.positions.provinces import PROVINCE_BY_KEY, PROVINCES, SPLIT_FROM

REGIONS_FOLDER = hazard_data.FOLDER / "geography" / "regions"
UNITS_PER_DEGREE = 10_000
LEAST_LIKENESS = 75  # per cent, for two spellings of one name

DIGITS = {
    PlaceLevel.PROVINCE: 2,
    PlaceLevel.REGENCY: 4,
    PlaceLevel.DISTRICT: 6,
    PlaceLevel.VILLAGE: 10,
}
_LEVEL_OF_DIGITS = {digits: level for level, digits in DIGITS.items()}

_TITLES = {
    "Prov.": (PlaceLevel.PROVINCE, ("provinsi", "propinsi", "prov", "prop")),
    "Kab.": (PlaceLevel.REGENCY, ("kabupaten", "kab")),
    "Kota": (PlaceLevel.REGENCY, ("kota", "kotamadya", "kodya")),
    "Kec.": (PlaceLevel.DISTRICT, ("kecamatan", "kec", "distrik", "kapanewon", "kemantren")),
    "Kel.": (PlaceLevel.VILLAGE, ("kelurahan", "kel")),
    "Desa": (
        PlaceLevel.VILLAGE,
        ("desa", "ds", "gampong", "nagari", "kalurahan", "pekon", "kampung"),
    ),
}
_TITLE_OF_WORD = {word: title for title, (_, words) in _TITLES.items() for word in words}
_OFTEN_IN_NAMES = ("kampung", "gampong", "nagari", "pekon")  # as in Kampung Melayu
_TITLE_AT_END = {
    "kab": "Kab.",
    "kabupaten": "Kab.",
    "regency": "Kab.",
    "kota": "Kota",
    "city": "Kota",
}
_COMMA = re.compile(r",(?! *[IVX]+ *(?:,|$))")  # but "Lubuk Pakam I, II" is one name
# The I of D.K.I. Jakarta, D.I. Yogyakarta or S I A K is no number.
_INITIALS = re.compile(r"\b(?:[a-z](?: [a-z]\b){2,}|d i\b)")
_ABBREVIATIONS = {"kep": "kepulauan", "tj": "tanjung", "adm": "", "administrasi": ""}

_UNITS = ("", "satu", "dua", "tiga", "empat", "lima", "enam", "tujuh", "delapan", "sembilan")
_ROMAN_UNITS = ("", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix")


def _number_in_words(tens: int, units: int) -> str:
    if tens == 1:
        return {0: "sepuluh", 1: "sebelas"}.get(units, f"{_UNITS[units]}belas")
    return (f"{_UNITS[tens]}puluh" if tens else "") + _UNITS[units]


# Ilir Barat I, Ilir Barat 1 and Ilir Barat Satu are one district.
_NUMERALS = {
    numeral: _number_in_words(tens, units)
    for tens, units in (divmod(number, 10) for number in range(1, 60))
    for numeral in (str(10 * tens + units), "x" * tens + _ROMAN_UNITS[units])
}


class Name(NamedTuple):
    """A typed name. Only a regency's title must agree: many a desa has become a kelurahan."""

    key: str
    level: PlaceLevel | None = None
    title: str = ""


class Regions:
    """Rows in the order of their codes, so that a region is followed by all that it holds."""

    def __init__(self) -> None:
        # Names stay as bytes until one is needed: splitting them all would slow a cold lookup.
        self._names: bytes = _stored("names").tobytes()
        self._name_ends = np.flatnonzero(_stored("names") == ord("\n"))
        self.lat, self.lon = (_stored(axis) / UNITS_PER_DEGREE for axis in ("lat", "lon"))
        # Digits padded with zeros to a village's ten, which sorts each parent before its children.
        self._codes = _stored("codes")
        self._digits: bytes = _stored("digits").tobytes()

    @cached_property
    def keys(self) -> list[str]:
        """Every name and other name as a key, sorted, and repeated for each namesake."""
        return str(_stored("keys").tobytes(), "utf-8").splitlines()

    def code(self, row: int) -> str:
        return str(self._codes.item(row))[: self._digits[row]]

    def name(self, row: int) -> str:
        start = self._name_ends.item(row - 1) + 1 if row else 0
        return self._names[start : self._name_ends.item(row)].decode()

    def row_of(self, code: str) -> int | None:
        row = int(self._codes.searchsorted(int(code.ljust(10, "0"))))
        return row if row < len(self._codes) and self.code(row) == code else None

    def rows_named(self, key: str, *, or_beginning: bool = False) -> list[int]:
        end = bisect_right(self.keys, key + "\uffff" if or_beginning else key)
        return list(_stored("rows_by_key")[bisect_left(self.keys, key) : end].tolist())

    def sifted(self, rows: Sequence[int], name: Name, parents: Sequence[set[str]]) -> Iterator[int]:
        """Those of the name's level and title that lie in every parent, the highest level first."""
        for row in sorted(dict.fromkeys(rows), key=self._digits.__getitem__):
            if name.level is not None and self._digits[row] != DIGITS[name.level]:
                continue
            if name.level is PlaceLevel.REGENCY and not self.name(row).startswith(name.title):
                continue
            if all(is_in(self.code(row), codes) for codes in parents):
                yield row

    def place(self, row: int) -> Place:
        code = self.code(row)
        written = dotted(code)
        return Place(
            name=self.name(row),
            lat=self.lat.item(row),
            lon=self.lon.item(row),
            population=0,
            province=PROVINCES[code[:2]][0],
            near=written if _stored("has_twin").item(row) else "",
            level=_LEVEL_OF_DIGITS[len(code)],
            code=written,
            parents=_names_of(code[: min(len(code) - 1, 6)]),
            is_placed=bool(_stored("is_placed").item(row)),
        )

    def villages_within(self, code: str) -> tuple[Floats, Floats]:
        """The latitudes and longitudes of those whose position is known."""
        first = int(code.ljust(10, "0"))
        rows = np.arange(*self._codes.searchsorted([first, first + 10 ** (10 - len(code))]))
        rows = rows[(_stored("digits")[rows] == 10) & _stored("is_placed")[rows]]
        return self.lat[rows], self.lon[rows]

    @cached_property
    def _villages_by_latitude(self) -> tuple[Floats, Floats]:
        rows = _stored("villages_by_latitude")
        return self.lat[rows], self.lon[rows]

    def nearest_village(self, lat: float, lon: float) -> tuple[int, float]:
        """Its row and its distance in km. A strip of latitude widens until it must hold it."""
        lats, lons = self._villages_by_latitude
        reach, narrowing = 0.04, math.cos(math.radians(lat))
        while True:
            first, end = lats.searchsorted([lat - reach, lat + reach]).tolist()
            squares = np.square(lats[first:end] - lat)
            squares += np.square((lons[first:end] - lon) * narrowing)
            if (
                end > first
                and (least := squares.item(nearest := int(squares.argmin())) ** 0.5) <= reach
            ):
                row = _stored("villages_by_latitude").item(first + nearest)
                return row, least * KM_PER_DEGREE
            reach *= 4


@cache
def _stored(name: str) -> NDArray[Any]:
    return np.asarray(np.load(REGIONS_FOLDER / f"{name}.npy"))


@cache
def regions() -> Regions:
    return Regions()


@cache
def _names_of(digits: str) -> tuple[str, ...]:
    """Of the district and the regency that a code with these first digits lies in."""
    rows = (regions().row_of(digits[:count]) for count in (6, 4) if count <= len(digits))
    return tuple(regions().name(row) for row in rows if row is not None)


def dotted(code: str) -> str:
    return ".".join(filter(None, (code[:2], code[2:4], code[4:6], code[6:])))


def region_with_code(code: str) -> Place | None:
    row = regions().row_of(code.replace(".", ""))
    return None if row is None else regions().place(row)


def region_key(name: str) -> str:
    return "".join(_spelled_out(words_of(name)))


def _spelled_out(words: Sequence[str]) -> list[str]:
    words = _INITIALS.sub(lambda letters: letters[0].replace(" ", ""), " ".join(words)).split()
    full = [_ABBREVIATIONS.get(word, word) for word in words]
    # A lone "I" is the beginning of a name.
    return list(filter(None, [_NUMERALS.get(word, word) for word in full] if full[1:] else full))


def read_name(text: str, level: PlaceLevel | None = None) -> list[Name]:
    """What one name can be: "Kota Baru" is a city called Baru, or anything called Kota Baru."""
    return _names_in(_spelled_out(words_of(text)), level)


def _names_in(words: Sequence[str], level: PlaceLevel | None = None) -> list[Name]:
    names = [Name("".join(words), level)]
    # Lists write "Kab./Kota Bogor" and "Desa/Kel. Sukamaju" too.
    for count in (1, 2):
        titles = [_TITLE_OF_WORD.get(word, "") for word in words[:count]]
        if words[count:] and all(titles) and len(set(titles)) == count:
            [own, *others] = {_TITLES[title][0] for title in titles}
            if not others and level in (None, own):
                titled = Name("".join(words[count:]), own, titles[0] if count == 1 else "")
                names.insert(len(names) if words[0] in _OFTEN_IN_NAMES else 0, titled)
    if words[1:] and words[-1] in _TITLE_AT_END and level in (None, PlaceLevel.REGENCY):
        names.append(Name("".join(words[:-1]), PlaceLevel.REGENCY, _TITLE_AT_END[words[-1]]))
    return names


def interpretations(query: str) -> Iterator[list[list[Name]]]:
    """Ways to cut a query into a name and its parents, the plainest first."""
    parts = [_spelled_out(words_of(part)) for part in _COMMA.split(query)]
    head, *rest = [words for words in parts if words not in ([], ["indonesia"], ["id"])] or [[]]
    yield [_names_in(words) for words in (head, *rest)]
    if head[1:] and head[-1] == "indonesia":
        head = head[:-1]
        yield [_names_in(words) for words in (head, *rest)]
    if rest and " ".join(rest[0]) in _TITLE_AT_END:  # "Bogor, Kab."
        yield [_names_in(words) for words in (head + rest[0], *rest[1:])]
    for pieces in _cuts(head, 3):
        yield [_names_in(words) for words in (*pieces, *rest)]


def _cuts(words: list[str], most: int) -> Iterator[list[list[str]]]:
    """Without commas, as "Cibinong Bogor" is typed: the words cut before names of parents."""
    for cut in range(len(words) - 1, 0, -1) if most else ():
        if parent_codes(_names_in(words[cut:])):
            yield [words[:cut], words[cut:]]
            yield from ([*pieces, words[cut:]] for pieces in _cuts(words[:cut], most - 1))


def regions_named(own: Sequence[Name], parents: Sequence[Sequence[Name]]) -> Namesakes:
    """The regions with the first of the names `own` that fits, inside every parent."""
    table, allowed = regions(), [parent_codes(names) for names in parents]
    for name in own:
        if rows := list(table.sifted(table.rows_named(name.key), name, allowed)):
            first, *others = map(table.code, rows)
            # "Cibinong, Bogor" is that regency's district, before a village in another district.
            outranks = len(first) == 4 or any(first[:4] in codes for codes in allowed)
            settled = all(
                other.startswith(first) or (outranks and len(other) > len(first))
                for other in others
            )
            return Namesakes(tuple(map(table.place, rows)), settled)
    return Namesakes()


def has_name(code: str, names: Sequence[Name]) -> bool:
    """Whether a region, or one that holds it, has one of these names."""
    return any(code.startswith(found) for name in names for found in _codes_named(name))


def spelled_like(code: str, level: PlaceLevel, names: Sequence[Name]) -> bool:
    """Whether the region of this level that holds `code` has nearly one of these names.

    The exact name of a region nearby is no slip: Aceh Utara is not Aceh Tenggara.
    """
    from rapidfuzz import fuzz

    table, digits = regions(), DIGITS[level]
    if (row := table.row_of(code[:digits])) is None:
        return False
    nearby = code[: {4: 0, 6: 4, 10: 6}[digits]]
    if any(other.startswith(nearby) for name in names for other in _codes_named(name)):
        return False
    own = region_key(table.name(row).partition(" ")[2])
    return any(fuzz.ratio(name.key, own) >= LEAST_LIKENESS for name in names)


def is_in(code: str, parents: set[str]) -> bool:
    return any(code[:digits] in parents for digits in (2, 4, 6) if digits < len(code))


def parent_codes(names: Sequence[Name]) -> set[str]:
    """The provinces, regencies and districts that have one of these names."""
    return {code for name in names for code in _codes_named(name) if len(code) < 10}


@lru_cache(maxsize=16_384)
def _codes_named(name: Name) -> tuple[str, ...]:
    table = regions()
    codes = list(map(table.code, table.sifted(table.rows_named(name.key), name, [])))
    if name.level in (None, PlaceLevel.PROVINCE) and (province := PROVINCE_BY_KEY.get(name.key)):
        [own] = (code for code, names in PROVINCES.items() if names[0] == province)
        codes += [own, *(code for code, former in SPLIT_FROM.items() if former == own)]
    return tuple(codes)
