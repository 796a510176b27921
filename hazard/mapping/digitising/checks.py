"""Signs that a spec does not fit its picture."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np
from PIL import Image
from scipy import ndimage
from scipy.spatial.distance import cdist

from hazard.arrays import Floats, Indices
from hazard.mapping.digitising.georeference import Georeference, enlargement
from hazard.mapping.digitising.patches import contacts
from hazard.mapping.digitising.placing import LEAST_PIECES, CoastFit
from hazard.mapping.digitising.reading import PixelBands
from hazard.mapping.digitising.sheet import Sheet, land_mask, to_rgb
from hazard.mapping.digitising.spec import Band, Spec, as_hex
from hazard.text import Text, joined

_LOW_SHARE = 0.4
_STRAY_SHARE = 0.005
_STRAY_DISTANCE = 10.0
_DOUBTFUL_SHIFT = 2.5  # pixels
_CUT_SHARE = 0.002
_LEAST_LEAPS, _LEAPS_LEFT = 150, 0.3  # pixels of border; the share that a swap leaves of them

_LITTLE_READ = Text(
    "Most of the land was not read. Check the legend, or use a sharper picture.",
    "Sebagian besar daratan tidak terbaca. Periksa legendanya, atau pakai gambar yang lebih tajam.",
)
_NOT_FOUND = Text("Not found on the map: {bands}.", "Tidak ditemukan pada peta: {bands}.")
_STRAY = Text(
    "At least {share:.1%} of the land has a colour that is in no band, such as {colour} at "
    "{pixel}.",
    "Sedikitnya {share:.1%} daratan memiliki warna yang tidak ada dalam pita mana pun, misalnya "
    "{colour} di {pixel}.",
)
_OFF_THE_COAST = Text(
    "The control points put the map about {km:.0f} km from the true coastline. Check them, or "
    "leave them out.",
    "Titik kontrol menempatkan peta sekitar {km:.0f} km dari garis pantai yang sebenarnya. "
    "Periksa titik itu, atau hapus saja.",
)
_NO_COAST = Text(
    "The coastline was not found where the control points put it, so it could not check them.",
    "Garis pantai tidak ditemukan di tempat yang ditunjukkan titik kontrol, jadi titik itu tidak "
    "dapat diperiksa.",
)
_CUT_OFF = Text(
    "The part that was read leaves out {share:.1%} of the Indonesian land in the picture, such as "
    "at latitude {lat:.1f}, longitude {lon:.1f}. Check frame and exclude.",
    "Bagian yang dibaca tidak mencakup {share:.1%} daratan Indonesia dalam gambar, misalnya di "
    "lintang {lat:.1f}, bujur {lon:.1f}. Periksa frame dan exclude.",
)
_SWAPPED = Text(
    "The colours of {one} and {other} seem to be swapped: on the map, each borders on the "
    "neighbours of the other.",
    "Warna {one} dan {other} tampaknya tertukar: pada peta, masing-masing berbatasan dengan "
    "tetangga pita yang lain.",
)


def share_read(sheet: Sheet, reading: PixelBands) -> float:
    return float(reading.read[sheet.land & sheet.usable].mean())


def reading_warnings(sheet: Sheet, reading: PixelBands) -> Iterator[Text]:
    if share_read(sheet, reading) < _LOW_SHARE:
        yield _LITTLE_READ
    yield from stray_colour(sheet, reading)
    bands = reading.legend.bands
    found = np.bincount(reading.labels[reading.read], minlength=len(bands))
    if missing := [band.name for band, seen in zip(bands, found, strict=True) if not seen]:
        yield _NOT_FOUND.format(bands=joined(missing))


def stray_colour(sheet: Sheet, reading: PixelBands) -> Iterator[Text]:
    """A broad fill on land that the legend lacks, as when a band is left out or mistyped."""
    land = sheet.land & sheet.usable
    y, x = np.nonzero(ndimage.binary_erosion(sheet.flat & land & ~reading.read))
    known = np.vstack([reading.legend.colours, sheet.blanks, np.zeros(3)])  # black is thick ink
    stray = cdist(sheet.ycc[y, x], known).min(axis=1) > _STRAY_DISTANCE
    if stray.sum() > _STRAY_SHARE * land.sum():
        y, x = y[stray], x[stray]
        _, kinds = np.unique(sheet.ycc[y, x] // 8, axis=0, return_inverse=True)
        usual = np.flatnonzero(kinds == np.bincount(kinds).argmax())
        row, column = y[usual[len(usual) // 2]], x[usual[len(usual) // 2]]
        yield _STRAY.format(
            share=stray.sum() / land.sum(),
            colour=as_hex(to_rgb(sheet.ycc[row, column]).tolist()),
            pixel=sheet.pixel_of(row, column),
        )


def off_the_coast(georeference: Georeference, coast: CoastFit | None) -> Iterator[Text]:
    """Control points can agree with each other on a wrong place."""
    if coast and coast.is_found:
        by_points, by_coast = (
            g.pixel(*coast.matched.T) for g in (georeference, coast.georeference)
        )
        shift = float(np.quantile(np.hypot(*np.subtract(by_points, by_coast)), 0.75))
        if shift > _DOUBTFUL_SHIFT and (km := shift * georeference.km_per_pixel) > 2 * coast.km:
            yield _OFF_THE_COAST.format(km=km)
    elif coast and coast.pieces >= 2 * LEAST_PIECES:
        yield _NO_COAST


def land_cut_off(whole: Image.Image, georeference: Georeference, spec: Spec) -> Iterator[Text]:
    if not (spec.frame or spec.exclude):
        return
    step = max(max(whole.size) / 1000, 1)
    reduced = georeference.of_part(enlargement(step, step))
    row, column = np.nonzero(
        land_mask(reduced, (int(whole.height / step), int(whole.width / step)))
    )
    x, y = (column + 0.5) * step, (row + 0.5) * step
    inside = [(x >= a) & (x <= c + 1) & (y >= b) & (y <= d + 1) for a, b, c, d in spec.exclude]
    if spec.frame:
        left, top, right, bottom = spec.frame
        inside.append((x < left) | (x > right + 1) | (y < top) | (y > bottom + 1))
    cut = np.flatnonzero(np.any(inside, axis=0))
    if len(cut) > _CUT_SHARE * len(x):
        lon, lat = georeference.position(x[cut[len(cut) // 2]], y[cut[len(cut) // 2]])
        yield _CUT_OFF.format(share=len(cut) / len(x), lat=lat, lon=lon)


def swapped_bands(labels: Indices, bands: Sequence[Band]) -> Text | None:
    """A map's bands border on the next ones. Two with each other's colours make leaps instead."""
    ordered = [index for index, band in enumerate(bands) if band.low < band.high or band.is_zone]
    borders = contacts(labels, len(bands))[np.ix_(ordered, ordered)]
    present = np.flatnonzero(borders.any(axis=1))
    borders = borders[np.ix_(present, present)]
    places = np.arange(len(present))

    def leaps(order: Indices, pair: tuple[int, int]) -> float:
        steps: Floats = np.maximum(np.abs(np.subtract.outer(order[list(pair)], order)) - 1, 0)
        return float((borders[list(pair)] * steps).sum())

    gains = {}
    for pair in combinations(range(len(present)), 2):
        swapped = places.copy()
        swapped[list(pair)] = pair[::-1]
        before, after = leaps(places, pair), leaps(swapped, pair)
        if before >= _LEAST_LEAPS and after <= _LEAPS_LEFT * before:
            gains[pair] = before - after
    if not gains:
        return None
    one, other = (bands[ordered[present[each]]].name for each in max(gains, key=gains.__getitem__))
    return _SWAPPED.format(one=one, other=other)
