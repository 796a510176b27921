"""The bundled packs and their sources, loaded once for all tests."""

from functools import cache
from pathlib import Path

import numpy as np

import hazard_data
from hazard.atlas.pack import Pack
from hazard.atlas.sampling import bilinear, nearest_nodes
from scripts.packs import bundled
from scripts.packs.official_points import read_official_points

SOURCES = Path(__file__).parents[2] / "data" / "sources"


@cache
def pack(edition):
    return Pack(hazard_data.PACKS / f"sni{edition}")


def layers(edition):
    return {name: pack(edition).layer(name) for name in pack(edition).entries}


@cache
def official():
    return read_official_points(SOURCES)


@cache
def estimate():
    return bundled.estimate_2019(SOURCES, layers("2012"))


def sample(layer, lat, lon):
    """Value, low, high and flags."""
    lat, lon = np.atleast_1d(lat, lon)
    flags = layer.flags.take(nearest_nodes(layer.grid, lat, lon)[0])
    return *bilinear(layer.grid, [layer.value, layer.low, layer.high], lat, lon), flags
