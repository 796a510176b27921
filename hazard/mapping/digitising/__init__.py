"""Reading a colour-banded map from a picture. `digitiser` runs the steps.

1. `spec` and `pictures` take the input.
2. `placing` finds the position from the coastline, or `georeference` from control points, and
   `map_image` crops the picture to the map.
3. `colours` finds the bands' colours in `swatches` and `fills`. `zone_numbers` tells which zone
   each is. For other maps `identifying` settles the `limits` and the `plateau`.
4. `reading` gives each pixel a band, with `legend`, `linework`, `symbols` and `peaks`. `checks`
   looks for faults, and `reference` compares the reading with the known values.
5. `grids` or `zones` makes the layer, along the contours that `tracing` finds.
"""

from hazard.mapping.digitising.digitiser import digitise, digitise_all
from hazard.mapping.digitising.result import Digitised, DigitisingError, Draft

__all__ = ["Digitised", "DigitisingError", "Draft", "digitise", "digitise_all"]
