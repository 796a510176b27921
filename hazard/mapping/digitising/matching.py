"""The band whose colour each clear pixel has."""

from __future__ import annotations

import numpy as np
from scipy import ndimage, sparse
from scipy.spatial.distance import cdist

from hazard.arrays import Bools, Floats, Indices
from hazard.mapping.digitising.ink import INKED, STEPS, ink_share, shifted
from hazard.mapping.digitising.sheet import Sheet

UNREAD = -1

_CHROMA_BLURS = (0.0, 0.7, 1.0, 1.4, 2.0)
_SMOOTHING_ROUNDS = 6
_CLEAR_MARGIN = 0.75


def restore_chroma(sheet: Sheet, clear: Bools, colours: Floats) -> Floats:
    """Undo the greying of fills beside ink, which JPEG's coarse chroma spreads over them.

    The width of that blur is whichever brings those pixels closest to the legend.
    """
    ink = ink_share(sheet.luma)
    beside = clear & sheet.land & (ndimage.maximum_filter(ink, 3) > INKED)
    if not beside.any():
        return sheet.ycc

    def gain(blur: float) -> Floats:
        left = np.maximum(1 - ndimage.gaussian_filter(ink, blur), 0.4)
        return np.stack([np.ones_like(ink), *[(1 - ink) / left] * 2], axis=-1)

    def misfit(blur: float) -> float:
        pixels = sheet.ycc[beside] * gain(blur)[beside]
        return float(np.minimum(cdist(pixels, colours).min(axis=1), 30).mean())

    return sheet.ycc * gain(min(_CHROMA_BLURS, key=misfit))


def match_colours(
    ycc: Floats, clear: Bools, flat: Bools, colours: Floats, contrast: float
) -> Indices:
    """Indices into `colours`; `UNREAD` where none is near or two are about as near."""
    distances = cdist(_smoothed(ycc, clear, contrast), colours)
    nearest, second = np.partition(distances, 1, axis=1)[:, :2].T
    # Beside ink a colour is disturbed. In the open it must be as near as the map's fills are.
    in_the_open = ndimage.binary_erosion(flat)[clear]
    usual = np.quantile(nearest[in_the_open], 0.5) if in_the_open.any() else 0
    tolerance = 8 + np.minimum(
        np.where(in_the_open, 0.25 * contrast + 2 * usual, np.inf), 1.5 * contrast
    )
    sure = (nearest < tolerance) & (nearest < _CLEAR_MARGIN * second)
    labels = np.full(clear.shape, UNREAD, np.intp)
    labels[clear] = np.where(sure, distances.argmin(axis=1), UNREAD)
    return labels


def _smoothed(ycc: Floats, clear: Bools, contrast: float) -> Floats:
    """The clear pixels, each averaged along its own fill: ink and edges stop the averaging."""
    pixels = ycc[clear]
    number = np.full(clear.shape, -1)
    number[clear] = np.arange(len(pixels))
    links = sparse.csr_array((len(pixels), len(pixels)))
    for step in STEPS:
        other = shifted(number, *step)[clear]
        one = np.flatnonzero(other >= 0)
        difference = np.linalg.norm(pixels[one] - pixels[other[one]], axis=1)
        weight = np.exp(-((difference / contrast) ** 2)) / np.hypot(*step) ** 4
        links += sparse.coo_array((weight, (one, other[one])), links.shape)
    links = links + links.T + sparse.eye_array(len(pixels))
    total = links.sum(axis=1)[:, None]
    for _ in range(_SMOOTHING_ROUNDS):
        pixels = links @ pixels / total
    return pixels
