"""Indonesia's towns and villages by name, from GeoNames."""

from __future__ import annotations

import csv
import difflib
import math
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import islice
from typing import NamedTuple

import hazard_data
from hazard.positions.provinces import LARGE_ISLANDS, PROVINCES

PLACES_FILE = hazard_data.FOLDER / "geography" / "places.csv"

MAX_QUERY_LENGTH = 200
NEARBY_KM = 40.0
SAME_PLACE_KM = 3.0
# A namesake is the obvious one if it has ten times the people of the next. Most villages have no
# figure, so they count as this many.
DOMINANCE, VILLAGE_POPULATION = 10, 5_000
CITY_POPULATION = DOMINANCE * VILLAGE_POPULATION

_TOWN_PREFIXES = ("kota", "kotamadya", "kodya", "kecamatan", "kec", "kelurahan", "kel", "desa")
_REGENCY_PREFIXES = ("kabupaten", "kab")


@dataclass(frozen=True, slots=True)
class Place:
    name: str
    lat: float
    lon: float
    population: int
    """0 where GeoNames has no figure."""
    province: str
    near: str = ""
    """What tells it from namesakes in its province: a city and its distance, "Bogor 12 km"."""

    @property
    def label(self) -> str:
        """A name that no other place has, and that resolves to this one."""
        return f"{self.name}, {self.province}" + (f" ({self.near})" if self.near else "")

    def km_to(self, other: Place) -> float:
        east = (self.lon - other.lon) * math.cos(math.radians((self.lat + other.lat) / 2))
        return math.hypot(self.lat - other.lat, east) * 111.2


class Namesakes(NamedTuple):
    places: tuple[Place, ...]
    """The likeliest first."""
    settled: bool
    """Whether the first is clearly the one that is meant."""


def all_places() -> Sequence[Place]:
    """Every place, the largest first."""
    return _gazetteer().places


def search_places(query: str, limit: int = 10) -> list[Place]:
    """Places for a search box: whole names, then beginnings, or else near spellings.

    Case, accents, spacing and a leading "Kota" or "Kab." are ignored. A province or a town nearby
    may follow the name.
    """
    if len(query) > MAX_QUERY_LENGTH or not name_key(query):
        return []
    key = name_key(query)
    # A village's variant spelling ranks no higher than the beginning of a city's name.
    whole = [p for p in places_named(query).places if p.population or name_key(p.name) in key]
    found = dict.fromkeys([*whole, *_beginning_with(query)])
    found = found or dict.fromkeys([*_cities_mentioned(query), *_spelled_like(query)])
    return list(islice(found, max(limit, 0)))


def places_named(query: str) -> Namesakes:
    """The places that have exactly this name, with no guess at a spelling."""
    if len(query) > MAX_QUERY_LENGTH or is_region(query):
        return Namesakes((), False)
    if "," in query and (place := _by_label().get(name_key(query))):
        return Namesakes((place,), True)
    found = [match for reading in _readings(query) if (match := _match(*reading)).places]
    # "Kota Batu" is the city of Batu before it is the village of Kotabatu.
    found.sort(key=lambda match: match.places[0].population == 0)
    return found[0] if found else Namesakes((), False)


def is_region(query: str) -> bool:
    """Whether this names a province or a large island, and no city in it."""
    key = "".join(_words(query)).removesuffix("indonesia")
    key = key.removeprefix("provinsi").removeprefix("pulau")
    if key in _provinces():
        named = _gazetteer().by_name.get(key, []) + _gazetteer().by_alternate.get(key, [])
        return not any(
            p.province == _provinces()[key] and p.population >= CITY_POPULATION for p in named
        )
    return key in map(name_key, LARGE_ISLANDS)


def name_key(name: str) -> str:
    """What two spellings of a name share: "Pare-Pare" and "parepare" are one."""
    return "".join(_words(name))


def _words(text: str) -> list[str]:
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", text)
        text = "".join(char for char in letters if not unicodedata.combining(char))
    return re.findall(r"[^\W_]+", text.casefold())


def _readings(query: str) -> Iterator[tuple[str, list[str], str]]:
    """Ways to take a query as a name, qualifiers and a dropped prefix; the longest name first."""
    head, *rest = (_words(part) for part in query.split(","))
    qualifiers = ["".join(_without_prefix(words)) for words in rest]
    qualifiers = [key for key in qualifiers if key not in ("", "indonesia", "id")]
    if head[1:] and head[-1] == "indonesia":
        head.pop()
    for end in range(len(head), 0, -1):
        tail = ["".join(_without_prefix(head[end:]))] if head[end:] else []
        # Without a comma only a province may follow: "Tanjung Batu" is not Tanjung near Batu.
        if tail and tail[0] not in _provinces():
            continue
        yield "".join(head[:end]), tail + qualifiers, ""
        if (bare := _without_prefix(head[:end])) != head[:end]:
            yield "".join(bare), tail + qualifiers, head[0]


def _without_prefix(words: list[str]) -> list[str]:
    prefixes = (*_TOWN_PREFIXES, *_REGENCY_PREFIXES, "provinsi", "prov")
    return words[1:] if words[1:] and words[0] in prefixes else words


def _match(name: str, qualifiers: list[str], prefix: str) -> Namesakes:
    own = _within(_gazetteer().by_name.get(name, []), qualifiers)
    other = _within(_gazetteer().by_alternate.get(name, []), qualifiers)
    places = sorted(dict.fromkeys(own + other), key=lambda place: -place.population)
    if own and own[0].population >= CITY_POPULATION:
        # Pangkalan Bun was once Sukabumi, but is no rival to the city that still is.
        return Namesakes(tuple(dict.fromkeys(own + other)), dominates(own))
    if not places or not dominates(places):
        return Namesakes(tuple(places), False)
    first = places[0]
    if all(first.km_to(place) > SAME_PLACE_KM for place in own):
        # Nor does Jayapura, once Kotabaru, outrank the villages of that name. And a village's
        # variant spelling is as likely to be a slip for some other name.
        return Namesakes(tuple(places), not own and first.population > 0)
    # A regency need not be anywhere near a village that happens to share its name.
    doubtful = prefix in _REGENCY_PREFIXES and not (first.population or qualifiers)
    return Namesakes(tuple(places), not doubtful)


def _within(places: list[Place], qualifiers: list[str]) -> list[Place]:
    for key in qualifiers:
        if key in _provinces():
            places = [place for place in places if place.province == _provinces()[key]]
        else:
            towns = [town for town in _gazetteer().by_name.get(key, []) if town.population]
            places = [p for p in places if any(p.km_to(town) <= NEARBY_KM for town in towns)]
    return places


def dominates(places: list[Place]) -> bool:
    """Whether the first of some namesakes is by far the largest."""
    first, *others = places
    return all(
        first.population >= DOMINANCE * max(other.population, VILLAGE_POPULATION)
        for other in others
        if first.km_to(other) > SAME_PLACE_KM
    )


def _beginning_with(query: str) -> list[Place]:
    gazetteer = _gazetteer()
    found: list[Place] = []
    if province := _provinces().get(name_key(query)):
        found += [place for place in gazetteer.places if place.province == province]
    for index in (gazetteer.by_name, gazetteer.by_alternate):
        places = [
            place
            for name, qualifiers, _ in _readings(query)
            for key, namesakes in index.items()
            if key.startswith(name)
            for place in namesakes
            if all(_province_begins_with(place, qualifier) for qualifier in qualifiers)
        ]
        found += sorted(places, key=lambda place: -place.population)
    return found


def _province_begins_with(place: Place, start: str) -> bool:
    return any(
        key.startswith(start) for key, name in _provinces().items() if name == place.province
    )


def _cities_mentioned(query: str) -> list[Place]:
    """The city in "Jakarta Selatan" or in a street address, where it tends to come last."""
    words = _words(query)
    keys = ("".join(words[start : start + n]) for start in range(len(words))[::-1] for n in (2, 1))
    named = (place for key in keys for place in _gazetteer().by_name.get(key, []))
    return [place for place in named if place.population >= CITY_POPULATION]


def _spelled_like(query: str) -> list[Place]:
    """Qualifiers are dropped, since they may be what is wrong."""
    gazetteer = _gazetteer()
    scores: dict[Place, float] = {}
    for name in dict.fromkeys(name for name, _, _ in _readings(query)):
        for index in (gazetteer.by_name, gazetteer.by_alternate):
            for key in difflib.get_close_matches(name, index, n=20, cutoff=0.75):
                likeness = difflib.SequenceMatcher(None, key, name).ratio()
                for place in index[key]:
                    # Among like spellings, people more often mean the city.
                    score = likeness + 0.02 * math.log10(place.population + 1)
                    scores[place] = max(score, scores.get(place, 0))
    return sorted(scores, key=lambda place: -scores[place])


@dataclass(frozen=True)
class _Gazetteer:
    places: tuple[Place, ...]
    by_name: dict[str, list[Place]] = field(default_factory=lambda: defaultdict(list))
    by_alternate: dict[str, list[Place]] = field(default_factory=lambda: defaultdict(list))


@cache
def _gazetteer() -> _Gazetteer:
    with PLACES_FILE.open(encoding="utf-8", newline="") as file:
        _, *rows = csv.reader(file)
    gazetteer = _Gazetteer(
        tuple(
            Place(name, float(lat), float(lon), int(population), province, near)
            for name, lat, lon, population, province, near, _, _ in rows
        )
    )
    for place, (*_, everyday, alternates) in zip(gazetteer.places, rows, strict=True):
        for key in (name_key(place.name), *everyday.split()):
            gazetteer.by_name[key].append(place)
        for key in alternates.split():
            gazetteer.by_alternate[key].append(place)
    return gazetteer


@cache
def _by_label() -> dict[str, Place]:
    return {name_key(place.label): place for place in all_places()}


@cache
def _provinces() -> dict[str, str]:
    return {name_key(name): names[0] for names in PROVINCES.values() for name in names}
