"""Reading a colour-banded map from a picture. `digitiser` runs the steps.

1. `spec` and `pictures` take the input.
2. `placing` finds the position from the coastline, or `georeference` from control points, and
   `map_image` crops the picture to the map.
3. `identifying` completes the legend: `swatches` finds the colours, and `intervals` their meaning
   from the known values in `reference`.
4. `reading` gives each pixel a band, with `legend`, `linework` and `symbols`.
   `checks` looks for faults.
5. `grids` or `zones` makes the layer, along the contours that `tracing` finds.
"""

from hazard.mapping.digitising.digitiser import digitise, digitise_all
from hazard.mapping.digitising.result import Digitised, DigitisingError, Draft

__all__ = ["Digitised", "DigitisingError", "Draft", "digitise", "digitise_all"]
