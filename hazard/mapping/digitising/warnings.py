"""Signs, in a finished reading, that the spec does not fit the picture."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from scipy import ndimage, signal
from scipy.spatial.distance import cdist

from hazard.mapping.digitising.legend import blank_colours
from hazard.mapping.digitising.patches import closed
from hazard.mapping.digitising.reading import PixelBands
from hazard.mapping.digitising.sheet import Sheet, to_rgb

_LOW_SHARE = 0.4
_STRAY_SHARE = 0.005
_STRAY_DISTANCE = 10.0
_SEARCHED_SHIFT, _DOUBTFUL_SHIFT = 30, 2.5  # pixels


def share_read(sheet: Sheet, reading: PixelBands) -> float:
    return float(reading.read[sheet.land & sheet.usable].mean())


def doubts_about(sheet: Sheet, reading: PixelBands) -> Iterator[str]:
    if share_read(sheet, reading) < _LOW_SHARE:
        yield "Most of the land was not read. Check the legend, or use a sharper picture."
    yield from stray_colour(sheet, reading)
    yield from _off_the_coast(sheet, reading)
    found = np.isin(range(len(reading.legend.bands)), reading.labels)
    if missing := [
        band.name for band, seen in zip(reading.legend.bands, found, strict=True) if not seen
    ]:
        yield f"Not found on the map: {', '.join(missing)}."


def stray_colour(sheet: Sheet, reading: PixelBands) -> Iterator[str]:
    """A broad fill on land that the legend lacks, as when a band is left out or mistyped."""
    land = sheet.land & sheet.usable
    y, x = np.nonzero(ndimage.binary_erosion(sheet.flat & land & ~reading.read))
    known = np.vstack([reading.legend.colours, blank_colours(sheet)[0]])
    stray = cdist(sheet.ycc[y, x], known).min(axis=1) > _STRAY_DISTANCE
    if stray.sum() > _STRAY_SHARE * land.sum():
        y, x = y[stray], x[stray]
        _, kinds = np.unique(sheet.ycc[y, x] // 8, axis=0, return_inverse=True)
        usual = np.flatnonzero(kinds == np.bincount(kinds).argmax())
        row, column = y[usual[len(usual) // 2]], x[usual[len(usual) // 2]]
        colour = bytes(to_rgb(sheet.ycc[row, column]).round().astype(np.uint8)).hex()
        yield (
            f"At least {stray.sum() / land.sum():.1%} of the land has a colour that is in no "
            f"band, such as #{colour} at {sheet.pixel_of(row, column)}."
        )


def _off_the_coast(sheet: Sheet, reading: PixelBands) -> Iterator[str]:
    """A check of position that needs no control point, where only the land is coloured."""
    if not reading.plain_sea:
        return
    coloured = closed(3, reading.read).astype(np.float32)
    land = np.pad(sheet.land | sheet.foreign, _SEARCHED_SHIFT).astype(np.float32)
    overlap = signal.correlate(land, coloured, "valid", "fft")
    best = np.unravel_index(overlap.argmax(), overlap.shape)
    shift = float(np.hypot(*np.subtract(best, _SEARCHED_SHIFT)))
    gain = overlap.max() / max(overlap[_SEARCHED_SHIFT, _SEARCHED_SHIFT], 1) - 1
    if shift > _DOUBTFUL_SHIFT and gain > 0.01:
        yield (
            f"The coloured land lies about {shift * sheet.georeference.km_per_pixel:.0f} km from "
            "the true coastline. Check the control points."
        )
