"""One colour scale for each quantity, shared by tiles, legends and result maps.

Every ramp darkens steadily, so its order survives colour blindness and grey printing, and stops
while black text on it still has a contrast of 4.5 to 1. The scale of a change darkens both ways.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hazard.arrays import Indices
from hazard.atlas.display import DISPLAY_UNITS, LEVELS, UNCERTAINTY
from hazard.sites import labels
from hazard.sites.design_layers import DESIGN_LEVELS, DESIGN_UNITS
from hazard.standard.category import CATEGORIES
from hazard.text import Language, Text, format_number

_SHAKING = ("#f2f9fc", "#cfeee6", "#d5e59c", "#f5c95c", "#f79f50", "#ec7f6c", "#cc6a9c", "#9e5ab6")
_NEUTRAL = ("#f4faec", "#b6e2c4", "#68bcd0", "#4c7fc8")
_FALL_AND_RISE = (
    "#4a8bc6",
    "#7fb1d9",
    "#b0d2e8",
    "#e0eff7",
    "#fde9cf",
    "#fbc48f",
    "#f39a62",
    "#dd664a",
)
# Where the ranges of two editions cannot tell a rise from a fall.
UNDECIDED = "#c9cbcd"
_DOUBT = ("#fbf8f3", "#dccfe3", "#b39fd0", "#8a6db8")


@dataclass(frozen=True, slots=True)
class Scale:
    """Bands from the lowest up. There is one more colour than there are breaks.

    A value on a break takes the band above it. Where the bands are classes, `names` has them.
    """

    title: Text
    unit: str
    breaks: tuple[float, ...]
    colours: tuple[str, ...]
    names: str = ""

    def band(self, values: ArrayLike) -> Indices:
        """Indices into `colours`. NaN gets the index after the last, and so no colour."""
        numbers = np.asarray(values, dtype=np.float64)
        bands = np.searchsorted(self.breaks, numbers, side="right")
        return np.where(np.isnan(numbers), len(self.colours), bands)

    def legend(self, language: Language = "en") -> list[dict[str, Any]]:
        """Each band's `low`, `high`, `colour` and `label`. An open end is None."""
        lows, highs = (None, *self.breaks), (*self.breaks, None)
        names = self.names or [_label(*ends, language) for ends in zip(lows, highs, strict=True)]
        return [
            {"low": low, "high": high, "colour": colour, "label": name}
            for low, high, colour, name in zip(lows, highs, self.colours, names, strict=True)
        ]


def _label(low: float | None, high: float | None, language: Language) -> str:
    ends = [format_number(end, "g", language) for end in (low, high) if end is not None]
    between = " … " if low is not None and low < 0 else "–"  # a dash would pass for a minus
    return ("< " if low is None else "≥ " if high is None else "") + between.join(ends)


def _spread(ramp: tuple[str, ...], count: int) -> tuple[str, ...]:
    """`count` colours at equal steps along a ramp."""
    channels = np.array([list(bytes.fromhex(colour[1:])) for colour in ramp]).T
    steps = np.linspace(0, len(ramp) - 1, count)
    mixed = np.array([np.interp(steps, range(len(ramp)), channel) for channel in channels])
    return tuple("#" + rgb.tobytes().hex() for rgb in mixed.T.round().astype(np.uint8))


def _scale(layer: str, ramp: tuple[str, ...], title: Text, names: str = "") -> Scale:
    breaks, unit = (LEVELS | DESIGN_LEVELS)[layer], (DISPLAY_UNITS | DESIGN_UNITS)[layer]
    return Scale(title, unit, breaks, _spread(ramp, len(breaks) + 1), names)


SCALES = {
    "ss": _scale("ss", _SHAKING, Text("Ss on bedrock")),
    "s1": _scale("s1", _SHAKING, Text("S1 on bedrock")),
    "pga": _scale("pga", _SHAKING, Text("PGA on bedrock")),
    "tl": _scale("tl", _NEUTRAL, Text("Long-period transition TL")),
    "crs": _scale("crs", _NEUTRAL, Text("Risk coefficient CRS")),
    "cr1": _scale("cr1", _NEUTRAL, Text("Risk coefficient CR1")),
    "zone": _scale("zone", _SHAKING[1:], labels.ZONE, "123456"),
    UNCERTAINTY: _scale(UNCERTAINTY, _DOUBT, Text("90% range of Ss, ±")),
    "sds": _scale("sds", _SHAKING, Text("SDS")),
    "sd1": _scale("sd1", _SHAKING, Text("SD1")),
    "sdc": _scale("sdc", _SHAKING[1:], labels.DESIGN_CATEGORY, CATEGORIES),
    "sds_change": _scale("sds_change", _FALL_AND_RISE, Text("Change of SDS")),
    "sd1_change": _scale("sd1_change", _FALL_AND_RISE, Text("Change of SD1")),
}
