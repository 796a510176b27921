"""The original and the result on the same pixels and in the same colours, to compare by eye."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from hazard.arrays import Bools, Codes, Floats, Indices
from hazard.atlas.layer import Layer
from hazard.atlas.samples import Method, sample_layers
from hazard.mapping.digitising.matching import UNREAD
from hazard.mapping.digitising.reading import PixelBands
from hazard.mapping.digitising.sheet import Sheet, to_rgb
from hazard.mapping.digitising.spec import Band, Spec


@dataclass(frozen=True, eq=False)
class Proof:
    """`result` and `read` index `bands` and `colours` (RGB), and are -1 where there is nothing.

    `result` is sampled from the finished layer, as a lookup is. `points` are the rows and columns
    of the control points.
    """

    original: Codes
    result: Indices
    read: Indices
    bands: tuple[Band, ...]
    colours: Codes
    land: Bools
    plain_sea: bool
    points: tuple[tuple[int, int], ...]


def make_proof(spec: Spec, sheet: Sheet, reading: PixelBands, layer: Layer) -> Proof:
    y, x = np.indices(reading.labels.shape, np.float64)
    lon, lat = sheet.georeference.position(x.ravel(), y.ravel())
    values = sample_layers({spec.layer: layer}, 0, lat, lon, Method.BILINEAR)[spec.layer].value
    return Proof(
        np.asarray(sheet.picture),
        _band_of(values.reshape(x.shape), reading.legend.bands),
        reading.labels,
        reading.legend.bands,
        to_rgb(reading.legend.colours).round().astype(np.uint8),
        sheet.land,
        reading.plain_sea,
        tuple(filter(None, (sheet.index_of(point.pixel) for point in spec.points))),
    )


def _band_of(values: Floats, bands: tuple[Band, ...]) -> Indices:
    found = np.full(values.shape, UNREAD, np.intp)
    for index, band in sorted(enumerate(bands), key=lambda each: each[1].low == each[1].high):
        found[(values >= band.low - 1e-9) & (values <= band.high + 1e-9)] = index
    return found
