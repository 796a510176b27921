"""The area of one exact value, where the standard caps its map. It is no band between limits."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy import ndimage
from scipy.spatial.distance import cdist

from hazard.arrays import Bools, Floats, Indices
from hazard.mapping.digitising.fills import rough_labels
from hazard.mapping.digitising.linework import find_pattern
from hazard.mapping.digitising.map_image import SAME_GROUND, MapImage, to_rgb
from hazard.mapping.digitising.patches import UNREAD, around
from hazard.mapping.digitising.reference import Reference
from hazard.mapping.digitising.spec import Band

FEWEST_ON_PLATEAU = 6  # known values
_SHADES = np.linspace(0.8, 1, 5)


def plateau_colour(reference: Reference, read: Indices) -> int | None:
    """The colour, such as a grey, that only the plateau has. `read` is that of each known value."""
    if reference.plateau is None:
        return None
    # A colour is the plateau's own only if the values just below and just above it have others.
    ratio = reference.values / reference.plateau
    sides = [read[(ratio > low) & (ratio < low + 0.1) & (read != UNREAD)] for low in (0.85, 1.05)]
    capped = read[reference.on_plateau & (read != UNREAD)]
    for colour in np.unique(read[read != UNREAD]).tolist():
        is_own = all((side == colour).sum() < 0.25 * len(side) for side in sides)
        is_own &= (capped == colour).sum() > len(capped) / 2
        if is_own and _is_plateau(reference, read == colour):
            return int(colour)
    return None


def find_plateau(reference: Reference, image: MapImage, colours: Floats) -> Band | None:
    """Stipple or hatching where the known values are capped, or a fill that `colours` lack."""
    level, capped = reference.plateau, image.marks(*reference.places(reference.on_plateau))
    pixels = image.ycc[around(np.maximum, capped, 2) & image.clear]
    if level is None or capped.sum() < FEWEST_ON_PLATEAU or not len(pixels):
        return None
    pixels = pixels[:: len(pixels) // 1000 + 1]
    company = (cdist(pixels, pixels) < SAME_GROUND).sum(axis=1)
    colour = np.median(pixels[company >= 0.8 * company.max()], axis=0)
    ground = image.clear & (np.linalg.norm(image.ycc - colour, axis=2) < 16 + image.contrast)
    labels = rough_labels(image, colours)
    other = ndimage.binary_opening((labels != UNREAD) & ~ground, np.ones((2, 2)))
    is_unlisted = cdist([colour], colours).min() > SAME_GROUND
    # Fine marks darken and dull the colour that they are printed on.
    shades = cdist([colour], np.multiply.outer(_SHADES, colours).reshape(-1, 3))[0]
    is_shade = shades.min() < SAME_GROUND + image.contrast
    under = colours[shades.argmin() % len(colours)] if is_shade else colour
    kinds: Sequence[str | None] = ("dots", "lines", *[None] * bool(is_unlisted))
    best, most = None, 0
    for kind in kinds:
        marked = ground
        if kind:
            marked = find_pattern(kind == "dots", image.luma, ground, other, image.contrast).sure
        on_it = reference.bands_read(image, np.where(marked, len(colours), labels)) == len(colours)
        # Small dots in rows also pass for lines.
        if _is_plateau(reference, on_it) and on_it.sum() > 1.5 * most:
            look = tuple(to_rgb(under if kind else colour).round().tolist())
            best, most = Band(0, level, level, colour=look, pattern=kind), int(on_it.sum())
    return best


def _is_plateau(reference: Reference, read_as_it: Bools) -> bool:
    assert reference.plateau is not None
    near = np.abs(reference.values / reference.plateau - 1) < 0.03
    enough = (read_as_it & reference.on_plateau).sum() >= FEWEST_ON_PLATEAU
    return bool(enough and near[read_as_it].mean() > 0.6)
