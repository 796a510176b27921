"""A named place, and names reduced to what their spellings share."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from hazard.atlas.grid import KM_PER_DEGREE
from hazard.errors import InvalidPositionError
from hazard.text import Text

_WORD = re.compile(r"[^\W_]+")


class PlaceLevel(StrEnum):
    """What kind of place it is.

    Attributes:
        PROVINCE: A provinsi. It is only ever the parent of a site.
        REGENCY: A kabupaten or a kota, placed at its seat.
        DISTRICT: A kecamatan.
        VILLAGE: A desa or a kelurahan.
        TOWN: A settlement from GeoNames, which has no code.
    """

    PROVINCE = "province"
    REGENCY = "regency"
    DISTRICT = "district"
    VILLAGE = "village"
    TOWN = "town"


@dataclass(frozen=True, slots=True)
class Place:
    """A town, or an administrative region, as one point.

    Attributes:
        name: With its title, for a region: "Kec. Cibinong".
        lat: In WGS 84 degrees.
        lon: In WGS 84 degrees.
        population: Of a town; 0 where it is not known.
        province: The province's name.
        near: What tells it from namesakes with the same parents: "Bogor 12 km", or its code.
        level: What kind of place it is.
        code: A region's Kemendagri code, such as "32.01.01".
        parents: The names of a region's district and regency, the smaller first.
        is_placed: False for a village whose position is not known, and is its district's.
    """

    name: str
    lat: float
    lon: float
    population: int
    province: str
    near: str = ""
    level: PlaceLevel = PlaceLevel.TOWN
    code: str = ""
    parents: tuple[str, ...] = ()
    is_placed: bool = True

    @property
    def label(self) -> str:
        """A name that no other place has, and that resolves to this one."""
        names = ", ".join((self.name, *self.parents, self.province))
        return f"{names} ({self.near})" if self.near else names

    def holds(self, other: Place) -> bool:
        """Whether the other is this region, or a region inside it."""
        return bool(self.code) and other.code.startswith(self.code)

    def km_to(self, other: Place) -> float:
        """The distance to another place in km."""
        east = (self.lon - other.lon) * math.cos(math.radians((self.lat + other.lat) / 2))
        return math.hypot(self.lat - other.lat, east) * KM_PER_DEGREE


class Namesakes(NamedTuple):
    """`places` has the likeliest first. If `settled`, that is clearly the one that is meant."""

    places: tuple[Place, ...] = ()
    settled: bool = False


class AmbiguousPlaceError(InvalidPositionError):
    """No one of the `candidates` is clearly the place that was meant."""

    def __init__(
        self, message: Text | str, field: str | None = None, candidates: Sequence[Place] = ()
    ) -> None:
        super().__init__(message, field)
        self.candidates = tuple(candidates)


def name_key(name: str) -> str:
    """What two spellings of a name share: "Pare-Pare" and "parepare" are one."""
    return "".join(words_of(name))


def words_of(text: str) -> list[str]:
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", text)
        text = "".join(char for char in letters if not unicodedata.combining(char))
    return _WORD.findall(text.casefold())
