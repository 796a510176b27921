"""What a map holds for one quantity, and how far it can be trusted."""

from __future__ import annotations

from dataclasses import dataclass
from enum import IntFlag, StrEnum
from typing import TYPE_CHECKING

from hazard.arrays import Codes, Floats
from hazard.atlas.grid import Grid
from hazard.quantities import TERMS

if TYPE_CHECKING:
    from shapely.geometry.base import BaseGeometry

UNITS = {name: TERMS[name].unit for name in ("ss", "s1", "pga", "tl", "crs", "cr1", "zone")}


class Quality(StrEnum):
    """Where a value comes from, from the most trusted to the least.

    Attributes:
        USER: Given by the caller.
        OFFICIAL: Sampled from an official grid that the user imported.
        IMPORTED: Sampled from another map that the user imported.
        PUBLISHED: The zone that a publication gives for a city.
        DIGITISED: Interpolated between the contours of a printed map.
        ESTIMATED: Inferred from other official or published values. For screening only.
        EXTRAPOLATED: Far from any reading or official point. Rely on the range, not the value.
    """

    USER = "user"
    OFFICIAL = "official"
    IMPORTED = "imported"
    PUBLISHED = "published"
    DIGITISED = "digitised"
    ESTIMATED = "estimated"
    EXTRAPOLATED = "extrapolated"


class NodeFlag(IntFlag):
    """Cautions stored with a node. The numbers are part of the pack format."""

    EXTRAPOLATED = 1  # too far from any reading or official point
    UNREAD = 2  # the source map was not legible here; filled from its surroundings
    BELOW_EARLIER_MAP = 4  # far below the 2012 map, so the range reaches up to that map
    DOUBTFUL_POINT = 8  # near an official point that is suspiciously low
    HELD_AT_EARLIER_MAP = 16  # at least the 2012 map, with a range down to doubtful points
    POSSIBLE_PEAK = 32  # a small patch of a higher band that may be a symbol; the range reaches it
    INFERRED = 64  # a zone that follows from published figures, but is not itself published


@dataclass(frozen=True, eq=False)
class GridLayer:
    """Arrays of `grid.shape`, NaN where there is no data.

    `low` and `high` bound a 90% range for what the official map says; without them the value is
    taken as it stands. `contours` are the levels at which the source map draws its lines.
    """

    grid: Grid
    value: Floats
    quality: Quality
    low: Floats | None = None
    high: Floats | None = None
    flags: Codes | None = None
    contours: tuple[float, ...] = ()


@dataclass(frozen=True, slots=True)
class Zone:
    """`low` and `high` are the range of zones, where the number is not certain."""

    number: int
    area: BaseGeometry
    name: str = ""
    source: str = ""
    low: int | None = None
    high: int | None = None
    flags: int = 0


@dataclass(frozen=True, eq=False)
class ZoneLayer:
    """Seismic zones as WGS 84 polygons."""

    zones: tuple[Zone, ...]
    quality: Quality

    def source_at(self, lat: float, lon: float) -> str:
        """The source that the governing polygon cites, if it cites one of its own."""
        import shapely

        site = shapely.Point(lon, lat)
        here = [zone for zone in self.zones if zone.source and site.intersects(zone.area)]
        return max(here, key=lambda zone: zone.number).source if here else ""


Layer = GridLayer | ZoneLayer
