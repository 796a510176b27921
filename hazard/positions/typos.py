"""The slip that probably put a position off Indonesian land. It is applied only if asked."""

from __future__ import annotations

from collections.abc import Iterator
from enum import IntEnum

import numpy as np

from hazard.arrays import Bools, Codes, Floats
from hazard.atlas.coverage import Ground, ground_at
from hazard.text import Text


class Typo(IntEnum):
    NONE = 0
    SWAP_AXES = 1
    FLIP_LATITUDE = 2
    SWAP_AND_FLIP = 3
    LOST_DECIMAL_POINT = 4
    FLIP_LONGITUDE = 5
    PROJECTED = 6
    """Metres of UTM or TM-3. Without the zone there is no corrected position to show."""


_SLIPS = {
    Typo.SWAP_AXES: Text("Latitude and longitude may be swapped:"),
    Typo.FLIP_LATITUDE: Text("The latitude may have the wrong sign (south is negative):"),
    Typo.SWAP_AND_FLIP: Text(
        "Latitude and longitude may be swapped, and the latitude's sign wrong:"
    ),
    Typo.LOST_DECIMAL_POINT: Text("A decimal point may have been lost:"),
    Typo.FLIP_LONGITUDE: Text("The longitude may have the wrong sign (east is positive):"),
}

_WESTMOST_LONGITUDE = 94.0


def likely_typos(lat: Floats, lon: Floats) -> Codes:
    """For each position off Indonesian land, the simplest `Typo` that would put it on land."""
    return correct_positions(np.asarray(lat, np.float64), np.asarray(lon, np.float64))[0]


def describe_typo(lat: float, lon: float) -> Text | None:
    """A sentence that names the likely slip and the position that correcting it would give."""
    typos, lats, lons = correct_positions(np.array([lat], np.float64), np.array([lon], np.float64))
    typo = Typo(typos[0])
    if typo is Typo.NONE:
        return None
    corrected_lat, corrected_lon = (round(float(axis[0]), 6) + 0.0 for axis in (lats, lons))
    return typo_wording(typo).format(lat=corrected_lat, lon=corrected_lon)


def typo_wording(typo: Typo) -> Text:
    """The sentence with its {lat} and {lon} still open."""
    return (
        Text('These look like projected metres: give their CRS, such as "UTM 48S" or "TM-3 48.2".')
        if typo is Typo.PROJECTED
        else _SLIPS[typo] + Text("{lat}, {lon} is on Indonesian land.")
    )


def correct_positions(lat: Floats, lon: Floats) -> tuple[Codes, Floats, Floats]:
    """Each position's likely `Typo`, and where correcting would put it."""
    typos = np.zeros(lat.shape, np.uint8)
    corrected_lat, corrected_lon = lat.copy(), lon.copy()
    typos[_looks_projected(lat, lon)] = Typo.PROJECTED
    unexplained = (typos == Typo.NONE) & (ground_at(lat, lon) != Ground.LAND)
    for typo, new_lat, new_lon in _candidates(lat, lon):
        lands = _is_land(new_lat, new_lon, unexplained)
        typos[lands] = typo
        corrected_lat[lands], corrected_lon[lands] = new_lat[lands], new_lon[lands]
        unexplained &= ~lands
    typos[unexplained & _is_easting(lat) & _is_northing(lon)] = Typo.PROJECTED
    return typos, corrected_lat, corrected_lon


def has_rival(lat: Floats, lon: Floats, new_lat: Floats, new_lon: Floats) -> Bools:
    """For corrections of a lost decimal point, whether the latitude could as well be another.

    -251 may have been -2.51 or -0.251, and both can be on land. Only a latitude that lost six
    places, as its longitude did, is sure in spite of that.
    """
    lon_scale = lon / new_lon
    alike = lat / lon_scale
    is_alike = np.isclose(new_lat, alike, rtol=1e-9, atol=0)
    # Read like its longitude, it may be a site at sea, or one that has also lost its sign.
    found = ~is_alike & (np.abs(alike) >= 1) & (np.abs(alike) < 12)
    for scale in _latitude_scales(lat):
        is_other = ~np.isclose(lat / scale, new_lat, rtol=1e-9, atol=0)
        found |= _is_land(lat / scale, new_lon, is_other)
    is_sure = (new_lat == lat) | (is_alike & (np.abs(new_lat) >= 1) & (lon_scale > 9e5))
    rivalled: Bools = found & ~is_sure
    return rivalled


def _is_land(lat: Floats, lon: Floats, among: Bools | bool = True) -> Bools:
    # Nothing far from Indonesia is looked up, which leaves the world's raster on disk.
    lands = among & (np.abs(lat) < 12) & (lon > _WESTMOST_LONGITUDE) & (lon < 142)
    lands[lands] = ground_at(lat[lands], lon[lands]) == Ground.LAND
    return lands


def _candidates(lat: Floats, lon: Floats) -> Iterator[tuple[Typo, Floats, Floats]]:
    yield Typo.SWAP_AXES, lon, lat
    yield Typo.FLIP_LATITUDE, -lat, lon
    yield Typo.SWAP_AND_FLIP, -lon, lat
    yield Typo.FLIP_LONGITUDE, lat, -lon
    # Only impossible numbers are rescaled: Bangkok's 13.75 is not Riau's 1.375 mistyped.
    impossible = ((np.abs(lat) > 90) | (lon > 180)) & np.isfinite(lat) & np.isfinite(lon)
    if not impossible.any():
        return
    lon_scale = np.where(impossible, _power_of_ten(lon / _WESTMOST_LONGITUDE), np.nan)
    # One power of ten fits an Indonesian longitude. The latitude may be intact, or may have lost
    # as many places as the longitude, or another number of them.
    yield Typo.LOST_DECIMAL_POINT, lat, lon / lon_scale
    damaged = np.where((np.abs(lat) < 12) & (lat != np.round(lat)), np.nan, lat)
    # In -931.245 the point marks thousands, so its place says nothing.
    alike = np.where(np.isclose(lat, np.round(lat), rtol=1e-12, atol=0), lon_scale, np.nan)
    for scale in (alike, *_latitude_scales(lat)):
        yield Typo.LOST_DECIMAL_POINT, damaged / scale, lon / lon_scale


def _latitude_scales(lat: Floats) -> tuple[Floats, ...]:
    """What leaves one digit before the point, or two, or none."""
    scale = _power_of_ten(np.abs(lat))
    return scale, scale / 10, scale * 10


def _power_of_ten(size: Floats) -> Floats:
    """The largest of 1, 10, 100… that does not exceed `size`."""
    power: Floats = 10.0 ** np.floor(np.log10(np.clip(size, 1, 1e20)))
    return power


def _looks_projected(lat: Floats, lon: Floats) -> Bools:
    """Northing and easting, or southern UTM the other way round, which is as unmistakable."""
    southern_utm = _is_northing(lon) & (lon > 8_700_000)
    return (_is_northing(lat) & _is_easting(lon)) | (southern_utm & _is_easting(lat))


def _is_easting(metres: Floats) -> Bools:
    return (metres > 30_000) & (metres < 900_000)


def _is_northing(metres: Floats) -> Bools:
    return (metres > 10_000) & (metres <= 10_000_000)
