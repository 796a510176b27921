"""Floor loads (SNI 1727:2020), and the factors of non-structural components (SNI 1726:2019)."""

from __future__ import annotations

from enum import StrEnum
from typing import NamedTuple


class Use(StrEnum):
    """What a floor is used for: the rows of the live-load table.

    Attributes:
        CLASSROOM: A classroom.
        UPPER_CORRIDOR: A corridor above the ground floor.
        GROUND_CORRIDOR: A corridor on the ground floor.
        STAIRS: Stairs, other than those of a house.
        HOUSE_STAIRS: The stairs of a house.
        TRUCK_WAY: A way for trucks.
        OFFICE: An office.
        DWELLING: A dwelling.
        WARD: A hospital ward.
        ASSEMBLY: A place of assembly.
        SHOP: A shop on the ground floor.
        UPPER_SHOP: A shop above the ground floor.
        STORAGE: Light storage.
        HEAVY_STORAGE: Heavy storage.
        ROOF: A roof.
    """

    CLASSROOM = "classroom"
    UPPER_CORRIDOR = "upper-corridor"
    GROUND_CORRIDOR = "ground-corridor"
    STAIRS = "stairs"
    HOUSE_STAIRS = "house-stairs"
    TRUCK_WAY = "truck-way"
    OFFICE = "office"
    DWELLING = "dwelling"
    WARD = "ward"
    ASSEMBLY = "assembly"
    SHOP = "shop"
    UPPER_SHOP = "upper-shop"
    STORAGE = "storage"
    HEAVY_STORAGE = "heavy-storage"
    ROOF = "roof"


# In kN/m², from Table 4.3-1.
LIVE_LOADS = {
    Use.CLASSROOM: 1.92,
    Use.UPPER_CORRIDOR: 3.83,
    Use.GROUND_CORRIDOR: 4.79,
    Use.STAIRS: 4.79,
    Use.HOUSE_STAIRS: 1.92,
    Use.TRUCK_WAY: 11.97,
    Use.OFFICE: 2.40,
    Use.DWELLING: 1.92,
    Use.WARD: 1.92,
    Use.ASSEMBLY: 4.79,
    Use.SHOP: 4.79,
    Use.UPPER_SHOP: 3.59,
    Use.STORAGE: 6.00,
    Use.HEAVY_STORAGE: 11.97,
    Use.ROOF: 0.96,
}
# The share of the live load that counts in the seismic weight.
SEISMIC_SHARES = {Use.STORAGE: 0.25, Use.HEAVY_STORAGE: 0.25}
LEAST_PARTITIONS = 0.48  # kN/m²


class Material(StrEnum):
    """A material that is weighed by its volume."""

    STEEL = "steel"
    CONCRETE = "concrete"
    REINFORCED_CONCRETE = "reinforced-concrete"
    TIMBER = "timber"
    DRY_SAND = "dry-sand"
    MORTAR = "mortar"


class Finish(StrEnum):
    """A wall or a covering that is weighed by its area."""

    FLOOR_TILE = "floor-tile"
    HALF_BRICK_WALL = "half-brick-wall"
    TILED_ROOF = "tiled-roof"


# These two tables rest on one secondary source. SNI 1727 asks for the actual weights.
DENSITIES = {  # kg/m³
    Material.STEEL: 7850.0,
    Material.CONCRETE: 2200.0,
    Material.REINFORCED_CONCRETE: 2400.0,
    Material.TIMBER: 1000.0,
    Material.DRY_SAND: 1600.0,
    Material.MORTAR: 2100.0,
}
FINISHES = {  # kg/m²
    Finish.FLOOR_TILE: 24.0,
    Finish.HALF_BRICK_WALL: 250.0,
    Finish.TILED_ROOF: 50.0,
}


class Component(StrEnum):
    """The common rows of Table 25."""

    MASONRY_PARTITION = "masonry-partition"
    PARTITION = "partition"
    EXTERIOR_WALL = "exterior-wall"
    CEILING = "ceiling"
    PARAPET = "parapet"
    SIGN = "sign"


class ComponentFactors(NamedTuple):
    ap: float
    rp: float


COMPONENTS = {
    Component.MASONRY_PARTITION: ComponentFactors(1.0, 1.5),
    Component.PARTITION: ComponentFactors(1.0, 2.5),
    Component.EXTERIOR_WALL: ComponentFactors(1.0, 2.5),
    Component.CEILING: ComponentFactors(1.0, 2.5),
    Component.PARAPET: ComponentFactors(2.5, 2.5),
    Component.SIGN: ComponentFactors(2.5, 3.0),
}
