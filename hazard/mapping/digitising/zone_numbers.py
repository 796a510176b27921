"""Which fill of a zone map is which zone.

Every zone is on the map, and they lie in order beside one another. So the fills are found on the
map itself, and only the direction of their order is taken from the cities.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from PIL import Image

from hazard.arrays import Floats
from hazard.errors import InvalidInputError
from hazard.mapping.digitising.colours import legend_confirms, zone_colours
from hazard.mapping.digitising.fills import nearest_colours
from hazard.mapping.digitising.legend import colours_of
from hazard.mapping.digitising.map_image import MapImage
from hazard.mapping.digitising.patches import UNREAD
from hazard.mapping.digitising.reference import references
from hazard.mapping.digitising.result import Draft
from hazard.mapping.digitising.spec import Band, zones_of
from hazard.text import Text

_FEWEST_CITIES = 3

_GIVE_ZONES = Text("Give the colour and the zone of each band in a `spec`.")


def number_zones(whole: Image.Image, image: MapImage, draft: Draft) -> None:
    """Complete the draft's spec with a colour for each zone."""
    given = draft.spec.bands
    zones = [band.low for band in given if band.has_meaning]
    if not (given and len(zones) == len(given)):
        zones = [float(zone) for zone in zones_of(draft.spec.edition)]
    bands, is_chain = list(given), True
    if not (given and all(band.has_look for band in given)):
        bands, is_chain = zone_colours(image, len(zones))
        draft.spec = replace(draft.spec, bands=tuple(bands))
    if len(bands) != len(zones):
        message = Text("The map has {count} zones, but {found} colours were found.")
        raise InvalidInputError(
            message.format(count=len(zones), found=len(bands)) + _GIVE_ZONES, "spec"
        )
    if not is_chain:
        message = Text("The commonest colours on land do not lie in order beside one another.")
        raise InvalidInputError(message + _GIVE_ZONES, "spec")

    colours = colours_of(whole, image, bands)
    trend = _trend(draft, image, colours)
    ways = [(bands, zones), (bands[::-1], zones)][:: -1 if trend < 0 else 1]
    fitting = [
        tuple(
            replace(band.meaning(Band(0, zone, zone, True)), number=number)
            for number, (band, zone) in enumerate(zip(*way, strict=True), 1)
        )
        for way in ways
        if all(band.low == zone for band, zone in zip(*way, strict=True) if band.has_meaning)
    ]
    if not fitting or (len(fitting) > 1 and not trend):
        message = Text("The cities with a known zone do not tell which colour is the lowest zone.")
        raise InvalidInputError(message + _GIVE_ZONES, "spec")
    draft.spec = replace(draft.spec, bands=fitting[0])
    if not given and legend_confirms(whole, colours) is False:
        draft.warnings.append(
            Text(
                "The legend lists the colours in another order than that in which they lie on the "
                "map. Compare the zones with your legend."
            )
        )


def _trend(draft: Draft, image: MapImage, colours: Floats) -> float:
    """Positive if the cities' zones rise along the colours, and 0 if too few cities tell."""
    for cities in references(draft.spec.edition, "zone"):
        read = cities.bands_read(image, nearest_colours(image, colours))
        if (seen := read != UNREAD).sum() >= _FEWEST_CITIES:
            return round(float(np.cov(read[seen], cities.values[seen])[0, 1]), 6)
    return 0.0
