"""A soil log: layers from the surface down, with whatever was measured in each."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from math import fsum

from hazard.errors import InvalidInputError, LimitExceededError
from hazard.notices import Notice
from hazard.quantities import PLAUSIBLE, tidy
from hazard.text import Text
from hazard.validation import check_number, check_optional, choose

MAX_LAYERS = 5000
MAX_DEPTH = 1000.0
PROFILE_DEPTH = 30.0  # m: the standard averages over this much
# Low, high and unit: wide enough for any ground, and narrow enough to catch km/s and Pa.
MEASURE_RANGES = {
    "vs": (*PLAUSIBLE["vs30"], "m/s"),
    "n": (0.0, 1000.0, ""),
    "su": (0.0, 5000.0, "kPa"),
    "pi": (0.0, 1000.0, "%"),
    "w": (0.0, 3000.0, "%"),
}
_SAME_DEPTH = 0.001


class Special(StrEnum):
    """What the numbers cannot show, and so needs the engineer's word."""

    PEAT = "peat"
    ORGANIC_CLAY = "organic-clay"
    LIQUEFIABLE = "liquefiable"
    VERY_SENSITIVE = "very-sensitive"
    WEAKLY_CEMENTED = "weakly-cemented"
    ROCK = "rock"

    @property
    def text(self) -> Text:
        return _SPECIAL_NAMES[self]


_SPECIAL_NAMES = {
    Special.PEAT: Text("peat"),
    Special.ORGANIC_CLAY: Text("organic clay"),
    Special.LIQUEFIABLE: Text("liquefiable"),
    Special.VERY_SENSITIVE: Text("very sensitive"),
    Special.WEAKLY_CEMENTED: Text("weakly cemented"),
    Special.ROCK: Text("rock"),
}


@dataclass(frozen=True)
class SoilLayer:
    """One layer of a log. What was not measured is None.

    Attributes:
        top: The depth of its top, in m.
        bottom: The depth of its bottom, in m.
        vs: The shear-wave velocity, in m/s.
        n: The SPT blow count, in blows per 0.3 m.
        su: The undrained shear strength, in kPa.
        pi: The plasticity index, in %; 0 for soil that is not plastic.
        w: The water content, in %.
        special: What the numbers cannot show, such as peat.
    """

    top: float
    bottom: float
    vs: float | None = None
    n: float | None = None
    su: float | None = None
    pi: float | None = None
    w: float | None = None
    special: Special | None = None

    def __post_init__(self) -> None:
        check_number("top", self.top, 0, MAX_DEPTH, "m")
        check_number("bottom", self.bottom, 0, MAX_DEPTH, "m")
        if self.bottom <= self.top:
            message = Text(
                "A layer's bottom ({bottom} m) must be deeper than its top ({top} m)."
            ).format(top=float(self.top), bottom=float(self.bottom))
            raise InvalidInputError(message, "bottom")
        for name, limits in MEASURE_RANGES.items():
            check_optional(name, getattr(self, name), *limits)
        if self.special is not None:
            object.__setattr__(self, "special", choose("special", self.special, Special))

    @property
    def thickness(self) -> float:
        """In m."""
        return self.bottom - self.top

    @property
    def is_measured(self) -> bool:
        """Whether it has any of Vs, N and su."""
        return (self.vs, self.n, self.su) != (None, None, None)


@dataclass(frozen=True)
class SoilLog:
    """One borehole.

    Attributes:
        layers: They start at the surface and must meet. They are kept in order of depth.
        notices: How its file was read.
        name: The name of the borehole, or "".
        continue_last_layer: An engineer's estimate that the last layer goes on to 30 m.
    """

    layers: Sequence[SoilLayer]
    notices: tuple[Notice, ...] = ()
    name: str = ""
    continue_last_layer: bool = False

    def __post_init__(self) -> None:
        if not self.layers:
            raise InvalidInputError(Text("The soil log has no layers."), "soil_log")
        if len(self.layers) > MAX_LAYERS:
            raise LimitExceededError(
                Text("A soil log may have at most {most} layers.").format(most=MAX_LAYERS),
                "soil_log",
            )
        object.__setattr__(self, "layers", tuple(sorted(self.layers, key=lambda layer: layer.top)))
        reached = 0.0
        for layer in self.layers:
            top, bottom = float(layer.top), float(layer.bottom)
            if top > reached + _SAME_DEPTH:
                raise InvalidInputError(
                    Text(
                        "The log has a gap from {upper} to {lower} m. Correct the depths, or add "
                        "that layer with its measurements."
                    ).format(upper=reached, lower=top),
                    "soil_log",
                )
            if top < reached - _SAME_DEPTH:
                message = Text(
                    "Layers overlap from {upper} to {lower} m. A borehole has each depth once; "
                    "name each borehole if there are several."
                ).format(upper=top, lower=min(reached, bottom))
                raise InvalidInputError(message, "soil_log")
            reached = bottom

    @property
    def depth(self) -> float:
        """How deep the log goes, in m."""
        return float(self.layers[-1].bottom)

    @property
    def is_short(self) -> bool:
        """Whether it ends above 30 m."""
        return round(self.depth, 6) < PROFILE_DEPTH

    @property
    def is_continued(self) -> bool:
        """Whether its last layer is taken further down than it was logged."""
        return self.continue_last_layer and self.is_short

    @property
    def ground(self) -> list[SoilLayer]:
        """The layers that are classed: those of the log, with the last continued if asked."""
        *upper, last = self.layers
        return [*upper, replace(last, bottom=PROFILE_DEPTH) if self.is_continued else last]

    @property
    def profile(self) -> list[SoilLayer]:
        """The top 30 m of `ground`. A layer that reaches deeper is cut there."""
        within = (layer for layer in self.ground if tidy(layer.top) < PROFILE_DEPTH)
        return [replace(layer, bottom=min(layer.bottom, PROFILE_DEPTH)) for layer in within]


# What stands in for a site class: one borehole, several, or the path of a file of them.
SoilLogs = SoilLog | Sequence[SoilLog] | str | os.PathLike[str]


def borehole_key(name: str) -> str:
    """BH-01, bh 1 and BH1 are one name."""
    return re.sub(r"(?<!\d)0+(?=\d)|[\W_]", "", name.casefold()) or name


def thickness_of(layers: Iterable[SoilLayer]) -> float:
    return round(fsum(layer.thickness for layer in layers), 6)
