"""Indonesia's towns by name, from GeoNames, with their populations and their former names."""

from __future__ import annotations

import csv
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache

import hazard_data
from hazard.positions.names import Namesakes, Place, name_key, words_of
from hazard.positions.provinces import PROVINCE_BY_KEY

TOWNS_FILE = hazard_data.FOLDER / "geography" / "places.csv"

NEARBY_KM = 40.0
SAME_PLACE_KM = 3.0
# A namesake is the obvious one if it has ten times the people of the next. Most villages have no
# figure, so they count as this many.
DOMINANCE, VILLAGE_POPULATION = 10, 5_000
CITY_POPULATION = DOMINANCE * VILLAGE_POPULATION

_TOWN_PREFIXES = ("kota", "kotamadya", "kodya", "kecamatan", "kec", "kelurahan", "kel", "desa")
_REGENCY_PREFIXES = ("kabupaten", "kab")


@dataclass(frozen=True)
class Towns:
    """`places` has the largest first. The indices are by `name_key`."""

    places: tuple[Place, ...]
    by_name: dict[str, list[Place]] = field(default_factory=lambda: defaultdict(list))
    by_alternate: dict[str, list[Place]] = field(default_factory=lambda: defaultdict(list))


@cache
def towns() -> Towns:
    with TOWNS_FILE.open(encoding="utf-8", newline="") as file:
        _, *rows = csv.reader(file)
    found = Towns(
        tuple(
            Place(name, float(lat), float(lon), int(population), province, near)
            for name, lat, lon, population, province, near, _, _ in rows
        )
    )
    for place, (*_, everyday, alternates) in zip(found.places, rows, strict=True):
        for key in (name_key(place.name), *everyday.split()):
            found.by_name[key].append(place)
        for key in alternates.split():
            found.by_alternate[key].append(place)
    return found


def town_labelled(query: str) -> Place | None:
    key, namesakes = name_key(query), towns().by_name.get(name_key(query.partition(",")[0]), [])
    return next((town for town in namesakes if name_key(town.label) == key), None)


def towns_named(query: str) -> Namesakes:
    """The towns that have exactly this name. A province, or a town nearby, may follow it."""
    found = [match for each in _interpretations(query) if (match := _match(*each)).places]
    # "Kota Batu" is the city of Batu before it is the village of Kotabatu.
    found.sort(key=lambda match: match.places[0].population == 0)
    return found[0] if found else Namesakes()


def _interpretations(query: str) -> Iterator[tuple[str, list[str], str]]:
    """Ways to take a query as a name, qualifiers and a dropped prefix; the longest name first."""
    head, *rest = (words_of(part) for part in query.split(","))
    qualifiers = ["".join(_without_prefix(words)) for words in rest]
    qualifiers = [key for key in qualifiers if key not in ("", "indonesia", "id")]
    if head[1:] and head[-1] == "indonesia":
        head.pop()
    for end in range(len(head), 0, -1):
        tail = ["".join(_without_prefix(head[end:]))] if head[end:] else []
        # Without a comma only a province may follow: "Tanjung Batu" is not Tanjung near Batu.
        if tail and tail[0] not in PROVINCE_BY_KEY:
            continue
        yield "".join(head[:end]), tail + qualifiers, ""
        if (bare := _without_prefix(head[:end])) != head[:end]:
            yield "".join(bare), tail + qualifiers, head[0]


def _without_prefix(words: list[str]) -> list[str]:
    prefixes = (*_TOWN_PREFIXES, *_REGENCY_PREFIXES, "provinsi", "prov")
    return words[1:] if words[1:] and words[0] in prefixes else words


def _match(name: str, qualifiers: list[str], prefix: str) -> Namesakes:
    own = _within(towns().by_name.get(name, []), qualifiers)
    other = _within(towns().by_alternate.get(name, []), qualifiers)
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
        if key in PROVINCE_BY_KEY:
            places = [place for place in places if place.province == PROVINCE_BY_KEY[key]]
        else:
            nearby = [town for town in towns().by_name.get(key, []) if town.population]
            places = [p for p in places if any(p.km_to(town) <= NEARBY_KM for town in nearby)]
    return places


def dominates(places: list[Place]) -> bool:
    """Whether the first of some namesakes is by far the largest."""
    first, *others = places
    return all(
        first.population >= DOMINANCE * max(other.population, VILLAGE_POPULATION)
        for other in others
        if first.km_to(other) > SAME_PLACE_KM
    )
