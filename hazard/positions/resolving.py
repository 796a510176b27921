"""Positions as people type them: the one way in for the command line, the API and the library."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from hazard.errors import InvalidPositionError
from hazard.positions.addresses import Address
from hazard.positions.codes import CodeScheme, parse_scheme, readings_of_code, schemes_by_form
from hazard.positions.coordinates import MAX_LENGTH, check_length, parse_coordinate
from hazard.positions.crs import is_projected, to_wgs84
from hazard.positions.links import MAX_LINK_LENGTH, find_link
from hazard.positions.names import AmbiguousPlaceError as AmbiguousPlaceError
from hazard.positions.names import Namesakes, Place, PlaceLevel
from hazard.positions.pairs import FIELD, parse_metres, parse_pair, parse_projected_pair
from hazard.positions.places import is_region, places_named, regency_meant, search_places
from hazard.positions.regions import read_name, regions_named
from hazard.text import Text, joined, quoted

_LISTED_CANDIDATES, _LISTED_SUGGESTIONS = 5, 3
_ABOVE_TOWNS = {PlaceLevel.REGENCY, PlaceLevel.PROVINCE}

_NOTHING = Text("Give a position: a latitude and a longitude, a map link or a place name.")
_HALF = {
    "lat": Text("A longitude needs a latitude with it."),
    "lon": Text("A latitude needs a longitude with it."),
}
_REGION = Text(
    "{typed} is a province or an island, across which the hazard varies; give a town or the "
    "coordinates."
)


@dataclass(frozen=True, slots=True)
class Position:
    """WGS 84 degrees. From a name: the place that it was taken for, and its lesser namesakes.

    `regency` is set where the name stands for a whole regency or city too. `about_code` says how a
    code was read.
    """

    lat: float
    lon: float
    place: Place | None = None
    alternatives: tuple[Place, ...] = ()
    regency: Place | None = None
    about_code: Text | None = None

    @property
    def note(self) -> Text | None:
        """What a name was taken for, and what else it could have been."""
        if self.place is None:
            return None
        text = Text(
            "The name resolved to {place} at {lat:.4f}, {lon:.4f}. Check that this is your site."
        ).format(place=self.place.label, lat=self.lat, lon=self.lon)
        if not self.place.is_placed:
            text += Text(
                "The position of this village is not known, so that of its district is used."
            )
        if self.about_code:
            text += self.about_code
        others = [p for p in self.alternatives if p != self.regency and not self.place.holds(p)]
        for regency in [place for place in others if place.level is PlaceLevel.REGENCY]:
            others.remove(regency)
            text += Text(
                "It is also the name of {label}, whose seat is {km:.0f} km away; for that, write "
                "{name}."
            ).format(label=regency.label, km=self.place.km_to(regency), name=quoted(regency.name))
        if others:
            text += Text("Other places of that name: {listed}.").format(listed=_listed(others))
        return text


def resolve_position(
    where: str | None = None,
    *,
    lat: str | float | None = None,
    lon: str | float | None = None,
    crs: str | None = None,
    code_scheme: str | None = None,
    suggest: bool = True,
) -> Position:
    """The position in `where` (a pair, a map link, a place name or code), or in `lat` and `lon`.

    With a projected `crs`, `lat` is the northing, `lon` the easting, and a pair is "easting
    northing". Degrees are not checked for range, and nothing is swapped or corrected. Without
    `suggest`, an unknown name is refused at once, with no search for near spellings.
    """
    scheme = parse_scheme(code_scheme)
    # A form sends its empty boxes too.
    where, crs = (None if _is_blank(text) else text for text in (where, crs))
    lat, lon = (None if _is_blank(value) else value for value in (lat, lon))
    if where is not None:
        if lat is not None or lon is not None:
            raise InvalidPositionError(
                Text(
                    "Give the position once: either {typed}, or a latitude and a longitude."
                ).format(typed=quoted(where)),
                FIELD,
            )
        if crs is None and is_code(str(where)):
            address = Address(str(where).strip())
            # Dots are Kemendagri's way to write a code, and programs have been promised that
            # reading. The answer names the other one.
            is_dotted = "." in address.code and len(address.readings) > 1
            usual = CodeScheme.KEMENDAGRI if is_dotted else None
            return resolve_address(address, scheme, usual, suggest)
        return _resolve_text(str(where), crs, suggest)
    if lat is None and lon is None:
        raise InvalidPositionError(_NOTHING, FIELD)
    if lat is None or lon is None:
        missing = "lat" if lat is None else "lon"
        raise InvalidPositionError(_HALF[missing], missing)
    if crs is not None and is_projected(crs):
        return _from_crs(parse_metres(lon, "lon"), parse_metres(lat, "lat"), crs)
    y, x = parse_coordinate(lat, "lat"), parse_coordinate(lon, "lon")
    return _from_crs(x, y, crs)


def resolve_address(
    address: Address,
    scheme: CodeScheme | None = None,
    scheme_of_list: CodeScheme | None = None,
    suggest: bool = True,
) -> Position:
    """The place that separate cells name. `scheme` is that of its code, if it is stated."""
    typed = address.typed
    check_length(typed, MAX_LENGTH, FIELD)
    if address.code.strip():
        namesakes, about_code = address.by_code(scheme, scheme_of_list)
        return replace(_settle(typed, namesakes, suggest), about_code=about_code)
    if not address.names:
        raise InvalidPositionError(_NOTHING, FIELD)
    if address.names.keys() == {PlaceLevel.PROVINCE}:
        raise InvalidPositionError(_REGION.format(typed=quoted(typed)), FIELD)
    found = address.by_names()
    if not found.places and address.names.keys() <= _ABOVE_TOWNS:
        towns = places_named(typed)
        if towns.settled and towns.places[0].level is PlaceLevel.TOWN:
            if address.city and not address.regency:  # kota also means a town
                return _settle(typed, towns, suggest)
            message = Text(
                "{typed} is a town, and not a regency or a city. Give its regency, or read the "
                'column as names of any place with `columns={{"where": "NAME"}}`.'
            )
            raise InvalidPositionError(message.format(typed=quoted(typed)), FIELD)
    return _settle(typed, found, suggest)


def is_code(where: str) -> bool:
    """10.25 is more likely half of a pair than a wrong code."""
    is_long = sum(map(str.isdigit, where)) > 4
    return bool(schemes_by_form(where) and (is_long or readings_of_code(where)))


def _is_blank(value: object) -> bool:
    return isinstance(value, str) and not value.strip()


def _resolve_text(where: str, crs: str | None, suggest: bool) -> Position:
    check_length(where, MAX_LINK_LENGTH, FIELD)
    is_link = find_link(where) is not None
    projected = crs is not None and is_projected(crs)
    try:
        x, y = parse_projected_pair(where) if projected else parse_pair(where)[::-1]
    except InvalidPositionError:
        if projected and (is_link or _is_name(where)):
            message = Text(
                "A CRS applies to coordinates, not to a name or a link such as {typed}."
            ).format(typed=quoted(where))
            raise InvalidPositionError(message, "crs") from None
        if is_link or not _is_name(where):
            raise
    else:
        return _from_crs(x, y, None if is_link else crs)
    return _resolve_name(where, suggest)


def _is_name(where: str) -> bool:
    """Mostly letters, and no degrees or decimals. A label's brackets or an address pass."""
    where = re.sub(r"(?<=\w )\([\d.]{8,13}\)\s*$", "", where)
    letters, digits = sum(map(str.isalpha, where)), sum(map(str.isdigit, where))
    if re.search(r"^\W*\d|\d[.,]\d|°", where):
        return letters > digits and bool(places_named(where).places)  # "2 x 11 Kayu Tanam"
    return letters > digits


def _from_crs(x: float, y: float, crs: str | None) -> Position:
    if crs is None:
        return Position(y, x)
    lat, lon = (float(axis[0]) for axis in to_wgs84(np.array([x]), np.array([y]), crs))
    if math.isnan(lat):
        raise InvalidPositionError(
            Text(
                "Easting {x} and northing {y} do not lie in the area of {crs}; they may be "
                "swapped, or be degrees."
            ).format(x=x, y=y, crs=quoted(crs)),
            "crs",
        )
    return Position(lat, lon)


def _resolve_name(name: str, suggest: bool) -> Position:
    check_length(name, MAX_LENGTH, FIELD)
    if not is_region(name):
        return _settle(name, places_named(name), suggest)
    message = _REGION.format(typed=quoted(name))
    if regencies := regions_named(read_name(name, PlaceLevel.REGENCY), []).places:
        message += Text("For the regency, write {name}.").format(name=quoted(regencies[0].name))
    raise InvalidPositionError(message, FIELD)


def _settle(typed: str, namesakes: Namesakes, suggest: bool) -> Position:
    places, settled = namesakes
    if settled:
        return Position(places[0].lat, places[0].lon, places[0], places[1:], regency_meant(places))
    if len(places) > 1:
        about = {"listed": _listed(places), "example": f'"{places[0].label}"'}
        raise AmbiguousPlaceError(
            Text(
                "{typed} could be {listed}. Give the name in full, as in {example}, or the "
                "coordinates."
            ).format(typed=quoted(typed), **about),
            FIELD,
            places,
        )
    similar = [*places, *(search_places(typed, _LISTED_SUGGESTIONS) if suggest else ())]
    listed = " / ".join(f'"{place.label}"' for place in dict.fromkeys(similar))
    advice = (
        Text("Did you mean {listed}?").format(listed=listed)
        if listed
        else Text("Give its coordinates.")
    )
    message = (
        Text("No Indonesian place named {typed} is known.").format(typed=quoted(typed)) + advice
    )
    raise (
        AmbiguousPlaceError(message, FIELD, places)
        if places
        else InvalidPositionError(message, FIELD)
    )


def _listed(places: Sequence[Place]) -> Text:
    items = [
        Text("{label} at {lat:.3f}, {lon:.3f}").format(
            label=place.label, lat=place.lat, lon=place.lon
        )
        for place in places[:_LISTED_CANDIDATES]
    ]
    if len(places) > len(items):
        items.append(Text("{count} more").format(count=len(places) - len(items)))
    return joined(items, "; ")
