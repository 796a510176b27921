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
_SMOOTHING_ROUNDS = 24
_CLEAR_MARGIN = 0.58  # the nearest colour's distance over the next one's
_FAINT_INK = 0.15
_INK_REACH = 5  # pixels over which JPEG disturbs a fill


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


def match_colours(ycc: Floats, clear: Bools, colours: Floats, contrast: float) -> Indices:
    """Indices into `colours`; `UNREAD` where none is near or two are about as near."""
    from_ink = ndimage.distance_transform_edt(ink_share(ycc[..., 0]) < _FAINT_INK)[clear]
    disturbed = np.clip((_INK_REACH - from_ink) / 2, 0, 1)
    pixels = _smoothed(ycc, clear, contrast, from_ink, contrast * (0.1 + 0.7 * disturbed))
    distances = cdist(pixels, colours)
    nearest, second = np.partition(distances, 1, axis=1)[:, :2].T
    usual = np.median(nearest) if len(nearest) else 0  # large on an unevenly lit scan
    sure = nearest < 8 + min(2 * usual, 12) + contrast * (0.25 + disturbed)
    sure &= nearest < _CLEAR_MARGIN * second
    sure &= nearest < np.hypot(pixels[:, 1], pixels[:, 2]) + 8  # else grey ink explains it better
    labels = np.full(clear.shape, UNREAD, np.intp)
    labels[clear] = np.where(sure, distances.argmin(axis=1), UNREAD)
    return labels


def _smoothed(
    ycc: Floats, clear: Bools, contrast: float, from_ink: Floats, leeway: Floats
) -> Floats:
    """The clear pixels, each averaged along its own fill: ink and edges stop the averaging.

    Pixels count for more the farther they are from ink, so the middle of a fill decides its rim.
    None ends farther than `leeway` from its first average, lest a broad band swallow a narrow one.
    """
    pixels = ycc[clear]
    number = np.full(clear.shape, -1)
    number[clear] = np.arange(len(pixels))
    links = sparse.csr_array((len(pixels), len(pixels)))
    for step in STEPS:
        other = shifted(number, *step)[clear]
        one = np.flatnonzero(other >= 0)
        difference = np.linalg.norm(pixels[one] - pixels[other[one]], axis=1)
        weight = np.exp(-((difference / contrast) ** 2)) / np.hypot(*step) ** 6
        links += sparse.coo_array((weight, (one, other[one])), links.shape)
    trust = sparse.diags_array(np.clip(from_ink, 0.5, _INK_REACH) ** 3)
    links = (links + links.T + sparse.eye_array(len(pixels))) @ trust
    average = (sparse.diags_array(1 / links.sum(axis=1)) @ links).tocsr()
    first = pixels = average @ (average @ pixels)
    for _ in range(_SMOOTHING_ROUNDS):
        pixels = average @ pixels
    moved = np.linalg.norm(pixels - first, axis=1)
    share = np.exp(-((moved / leeway) ** 2))
    return np.asarray(first + (pixels - first) * share[:, None])
