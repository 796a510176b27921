"""The layers that can be drawn, their levels, and their values as `lookup` gives them."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from hazard.arrays import Floats
from hazard.atlas.atlas import Atlas
from hazard.atlas.coverage import ground_at, has_coverage
from hazard.atlas.layer import UNITS, GridLayer
from hazard.atlas.layer_files import DECIMALS
from hazard.atlas.plateau_edge import PLATEAU_LEVELS, edge_surface
from hazard.atlas.samples import Samples
from hazard.atlas.sampling import bilinear
from hazard.errors import InvalidInputError
from hazard.standard.editions import EDITIONS
from hazard.text import Text, quoted

# Half the width of the 90% range of Ss, as a percentage of Ss.
UNCERTAINTY = "uncertainty"

_ACCELERATIONS = (0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0, 1.2)
_RISK_COEFFICIENTS = (0.85, 0.9, 0.95, 1.0, 1.05, 1.1, 1.15, 1.2, 1.25, 1.3, 1.4, 1.5)

# Where one band ends and the next begins. A value on a level belongs to the band above it.
# Those of Ss, S1, PGA, CRS and CR1 are the contours of Figures 9-13 of SNI 1726:2012.
LEVELS: dict[str, tuple[float, ...]] = {
    "ss": (*_ACCELERATIONS, 1.5, 2.0, 2.5, 2.8),
    "s1": _ACCELERATIONS,
    "pga": _ACCELERATIONS,
    "tl": (8, 10, 12, 14, 16, 18, 20),
    "crs": _RISK_COEFFICIENTS,
    "cr1": _RISK_COEFFICIENTS,
    "zone": (2, 3, 4, 5, 6),
    UNCERTAINTY: (5, 10, 20, 30, 50, 75),
}
DISPLAY_UNITS = UNITS | {UNCERTAINTY: "%"}


def stored_layer(edition: str, layer: str) -> str:
    """The layer of a pack that `layer` is drawn from. One that the edition lacks is refused."""
    if edition not in EDITIONS:
        message = Text("{edition} is not an edition. Use {editions}.").format(
            edition=quoted(edition), editions=", ".join(EDITIONS)
        )
        raise InvalidInputError(message, "edition")
    stored = {name: name for name in EDITIONS[edition].layers}
    if "ss" in stored:
        stored[UNCERTAINTY] = "ss"
    if layer not in stored:
        layers = ", ".join(stored)
        message = Text("The {edition} edition has no layer {layer}. Use {layers}.").format(
            edition=edition, layer=quoted(layer), layers=layers
        )
        raise InvalidInputError(message, "layer")
    return stored[layer]


def sample_for_display(atlas: Atlas, edition: str, layer: str, lat: Floats, lon: Floats) -> Samples:
    """A layer at many positions: NaN abroad and on the open sea, rounded as results are."""
    name = stored_layer(edition, layer)
    covered = has_coverage(ground_at(lat, lon))
    if not covered.any():
        return Samples.unknown(len(lat))
    samples = atlas.sample(edition, [name], np.where(covered, lat, np.nan), lon)[name]
    value = samples.value
    if layer == UNCERTAINTY:
        value = relative_range(value, samples.low, samples.high)
    return replace(samples, value=value.round(DECIMALS))


def values_to_draw(atlas: Atlas, edition: str, layer: str, lat: Floats, lon: Floats) -> Floats:
    """As `lookup` gives them, but on the right side of the smooth edge of the plateau."""
    samples = sample_for_display(atlas, edition, layer, lat, lon)
    if (level := PLATEAU_LEVELS.get(layer)) is None:
        return samples.value
    for index, pack in enumerate(atlas.packs_of(edition)):
        sites = np.flatnonzero(samples.pack == index)
        if sites.size and isinstance(stored := pack.layer(layer), GridLayer):
            [edge] = bilinear(stored.grid, [edge_surface(stored, level)], lat[sites], lon[sites])
            value = samples.value[sites]
            under = np.minimum(value, level - 10.0**-DECIMALS)
            samples.value[sites] = np.where(edge >= 0, np.maximum(value, level), under)
    return samples.value


def relative_range(value: Floats, low: Floats | None, high: Floats | None) -> Floats:
    """Half the range as a percentage of the value. A value without a range is exact."""
    width = (value if high is None else high) - (value if low is None else low)
    return np.asarray(50 * width / np.maximum(value, 10.0**-DECIMALS))
