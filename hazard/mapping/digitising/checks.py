"""Signs that a spec does not fit its picture."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np
from rasterio.transform import Affine
from scipy import ndimage
from scipy.spatial.distance import cdist

from hazard.arrays import Bools, Floats, Indices
from hazard.atlas.layer import ZoneLayer
from hazard.atlas.samples import Method, sample_layers
from hazard.mapping.digitising.georeference import Georeference
from hazard.mapping.digitising.map_image import MapImage, land_mask, to_rgb
from hazard.mapping.digitising.patches import UNREAD, Patches, contacts
from hazard.mapping.digitising.placing import LEAST_PIECES, REGION, CoastFit
from hazard.mapping.digitising.reading import PixelBands
from hazard.mapping.digitising.spec import Band, Spec, as_hex, zones_of
from hazard.mapping.digitising.symbols import LARGEST_SYMBOL
from hazard.positions.regions import regions
from hazard.text import Text, joined

_LOW_SHARE = 0.4
_STRAY_SHARE = 0.005
_STRAY_DISTANCE = 10.0
_DOUBTFUL_SHIFT = 2.5  # pixels
_CUT_SHARE, _NATIONAL_SHARE = 0.001, 0.6  # of the land
_MOST_WITHOUT_ZONE, _VILLAGE_STEP = 0.01, 4
_LAND_STEP = 0.08  # degrees
_LEAST_LEAPS, _LEAPS_LEFT = 150, 0.3  # pixels of border; the share that a swap leaves of them


def share_read(image: MapImage, reading: PixelBands) -> float:
    return float(reading.read[image.land & image.usable].mean())


def reading_warnings(image: MapImage, reading: PixelBands) -> Iterator[Text]:
    if share_read(image, reading) < _LOW_SHARE:
        yield Text("Most of the land was not read. Check the legend, or use a sharper picture.")
    yield from stray_colour(image, reading)
    bands = reading.legend.bands
    found = np.bincount(reading.labels[reading.read], minlength=len(bands))
    if missing := [band.name for band, seen in zip(bands, found, strict=True) if not seen]:
        yield Text("Not found on the map: {bands}.").format(bands=joined(missing))


def stray_colour(image: MapImage, reading: PixelBands) -> Iterator[Text]:
    """A broad fill on land that the legend lacks, as when a band is left out or mistyped."""
    land = image.land & image.usable
    y, x = np.nonzero(ndimage.binary_erosion(image.flat & land & ~reading.read))
    known = np.vstack([reading.legend.colours, image.blanks, np.zeros(3)])  # black is thick ink
    stray = cdist(image.ycc[y, x], known).min(axis=1) > _STRAY_DISTANCE
    if stray.sum() > _STRAY_SHARE * land.sum():
        y, x = y[stray], x[stray]
        _, kinds = np.unique(image.ycc[y, x] // 8, axis=0, return_inverse=True)
        usual = np.flatnonzero(kinds == np.bincount(kinds).argmax())
        row, column = y[usual[len(usual) // 2]], x[usual[len(usual) // 2]]
        yield Text(
            "At least {share:.1%} of the land has a colour that is in no band, such as {colour} at "
            "{pixel}."
        ).format(
            share=stray.sum() / land.sum(),
            colour=as_hex(to_rgb(image.ycc[row, column]).tolist()),
            pixel=image.pixel_of(row, column),
        )


def zones_lacking(layer: ZoneLayer, edition: str | None) -> Iterator[Text]:
    """What keeps a zone map from being whole."""
    found, count = len({zone.number for zone in layer.zones}), len(zones_of(edition))
    if found < count:
        yield Text("The result has only {found} of the {count} zones.").format(
            found=found, count=count
        )
    lat, lon = (each[::_VILLAGE_STEP] for each in regions().villages_within(""))
    zones = sample_layers({"zone": layer}, 0, lat, lon, Method.NEAREST)["zone"].value
    if (share := np.isnan(zones).mean()) > _MOST_WITHOUT_ZONE:
        yield Text("{share:.1%} of Indonesia's villages get no zone from this picture.").format(
            share=share
        )


def off_the_coast(georeference: Georeference, coast: CoastFit | None) -> Iterator[Text]:
    """Control points can agree with each other on a wrong place."""
    if coast and coast.is_found:
        by_points, by_coast = (
            g.pixel(*coast.matched.T) for g in (georeference, coast.georeference)
        )
        shift = float(np.quantile(np.hypot(*np.subtract(by_points, by_coast)), 0.75))
        if shift > _DOUBTFUL_SHIFT and (km := shift * georeference.km_per_pixel) > 2 * coast.km:
            yield Text(
                "The control points put the map about {km:.0f} km from the true coastline. Check "
                "them, or leave them out."
            ).format(km=km)
    elif coast and coast.pieces >= 2 * LEAST_PIECES:
        yield Text(
            "The coastline was not found where the control points put it, so it could not check "
            "them."
        )


def land_cut_off(size: tuple[int, int], georeference: Georeference, spec: Spec) -> Iterator[Text]:
    """Land that the spec's boxes leave out, or that a national map's picture has lost."""
    west, south, east, north = REGION
    evenly = Georeference(Affine(_LAND_STEP, 0, west, 0, -_LAND_STEP, north), False)
    shape = round((north - south) / _LAND_STEP), round((east - west) / _LAND_STEP)
    lon, lat = evenly.position(*np.argwhere(land_mask(evenly, shape)).T[::-1].astype(np.float64))
    x, y = georeference.pixel(lon, lat)

    def inside(left: float, top: float, right: float, bottom: float) -> Bools:
        return (x >= left - 1) & (x <= right + 1) & (y >= top - 1) & (y <= bottom + 1)

    shown = inside(0, 0, *size)
    read = shown & inside(*spec.frame or (0, 0, *size))
    for box in spec.exclude:
        read &= ~inside(*box)
    lost = ~shown & (shown.mean() > _NATIONAL_SHARE)
    for text, cut, among in (
        (
            Text(
                "The part that was read leaves out {share:.1%} of the Indonesian land in the "
                "picture, such as at latitude {lat:.1f}, longitude {lon:.1f}. Check frame and "
                "exclude."
            ),
            shown & ~read,
            shown.sum(),
        ),
        (
            Text(
                "The edge of the picture cuts off {share:.1%} of Indonesia's land, such as at "
                "latitude {lat:.1f}, longitude {lon:.1f}. This map will give no value there."
            ),
            lost,
            len(x),
        ),
    ):
        if cut.sum() > _CUT_SHARE * among:
            middle = np.flatnonzero(cut)[cut.sum() // 2]
            yield text.format(share=cut.sum() / among, lat=lat[middle], lon=lon[middle])


class Swap(NamedTuple):
    """`is_sure` if the swap removes the leap from more than one border."""

    text: Text
    is_sure: bool


def swapped_bands(labels: Indices, bands: Sequence[Band]) -> Swap | None:
    """A map's bands border on the next ones. Two with each other's colours make leaps instead."""
    ordered = [index for index, band in enumerate(bands) if band.low < band.high or band.is_zone]
    patches = Patches(labels)
    broad = np.where(patches.pixels(patches.length > LARGEST_SYMBOL), labels, UNREAD)
    borders = contacts(broad, len(bands))[np.ix_(ordered, ordered)]

    def leaps(pair: tuple[int, int], swapped: bool) -> Floats:
        places = np.arange(len(ordered))
        places[list(pair)] = pair[::-1] if swapped else pair
        steps = np.abs(np.subtract.outer(places[list(pair)], places))
        return np.asarray(borders[list(pair)] * np.maximum(steps - 1, 0))

    found = []
    for pair in combinations(np.flatnonzero(borders.any(axis=1)).tolist(), 2):
        before, after = leaps(pair, False), leaps(pair, True)
        if before.sum() >= _LEAST_LEAPS and after.sum() <= _LEAPS_LEFT * before.sum():
            removed = (before - after > _LEAST_LEAPS / 4).sum()
            found.append((after.sum() - before.sum(), pair[1] - pair[0], pair, removed))
    if not found:
        return None
    *_, pair, removed = min(found)
    one, other = (bands[ordered[each]].name for each in pair)
    return Swap(
        Text(
            "The colours of {one} and {other} seem to be swapped: on the map, each borders on the "
            "neighbours of the other."
        ).format(one=one, other=other),
        bool(removed > 1),
    )
