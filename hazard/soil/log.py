"""A soil log: layers from the surface down, with whatever was measured in each."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

from hazard.errors import InvalidInputError, LimitExceededError
from hazard.notices import Notice
from hazard.quantities import PLAUSIBLE
from hazard.text import Text
from hazard.validation import check_number, check_optional, choose

MAX_LAYERS = 5000
MAX_DEPTH = 1000.0
# Low, high and unit: wide enough for any ground, and narrow enough to catch km/s and Pa.
MEASURE_RANGES = {
    "vs": (*PLAUSIBLE["vs30"], "m/s"),
    "n": (0.0, 1000.0, ""),
    "su": (0.0, 5000.0, "kPa"),
    "pi": (0.0, 1000.0, "%"),
    "w": (0.0, 3000.0, "%"),
}
_SAME_DEPTH = 0.001

TOO_MANY_LAYERS = Text(
    f"A soil log may have at most {MAX_LAYERS} layers.",
    f"Log tanah paling banyak memiliki {MAX_LAYERS} lapisan.",
)
_NO_LAYERS = Text("The soil log has no layers.", "Log tanah tidak memiliki lapisan.")
_NO_THICKNESS = Text(
    "A layer's bottom ({bottom} m) must be deeper than its top ({top} m).",
    "Dasar lapisan ({bottom} m) harus lebih dalam daripada puncaknya ({top} m).",
)
_GAP = Text(
    "The log has a gap from {upper} to {lower} m. Add that layer, even without measurements.",
    "Log memiliki celah dari {upper} sampai {lower} m. Tambahkan lapisannya, walau tanpa data uji.",
)
_OVERLAP = Text(
    "Layers overlap from {upper} to {lower} m. Give one borehole, with each depth once.",
    "Lapisan tumpang tindih dari {upper} sampai {lower} m. Isi satu titik bor, tiap kedalaman "
    "sekali.",
)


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
        return Text(self.replace("-", " "), _IN_INDONESIAN[self])


_IN_INDONESIAN = {
    Special.PEAT: "gambut",
    Special.ORGANIC_CLAY: "lempung organik",
    Special.LIQUEFIABLE: "mudah likuifaksi",
    Special.VERY_SENSITIVE: "sangat sensitif",
    Special.WEAKLY_CEMENTED: "tersementasi lemah",
    Special.ROCK: "batuan",
}


@dataclass(frozen=True)
class SoilLayer:
    """Depths in m, `vs` in m/s, `n` in blows per 0.3 m, `su` in kPa, and `pi` and `w` in %."""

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
            message = _NO_THICKNESS.format(top=float(self.top), bottom=float(self.bottom))
            raise InvalidInputError(message, "bottom")
        for name, limits in MEASURE_RANGES.items():
            check_optional(name, getattr(self, name), *limits)
        if self.special is not None:
            object.__setattr__(self, "special", choose("special", self.special, Special))

    @property
    def thickness(self) -> float:
        return self.bottom - self.top


@dataclass(frozen=True)
class SoilLog:
    """The layers are sorted by depth, and must meet. `notices` are about how a file was read."""

    layers: Sequence[SoilLayer]
    notices: tuple[Notice, ...] = ()

    def __post_init__(self) -> None:
        if not self.layers:
            raise InvalidInputError(_NO_LAYERS, "soil_log")
        if len(self.layers) > MAX_LAYERS:
            raise LimitExceededError(TOO_MANY_LAYERS, "soil_log")
        object.__setattr__(self, "layers", tuple(sorted(self.layers, key=lambda layer: layer.top)))
        reached = 0.0
        for layer in self.layers:
            top, bottom = float(layer.top), float(layer.bottom)
            if top > reached + _SAME_DEPTH:
                raise InvalidInputError(_GAP.format(upper=reached, lower=top), "soil_log")
            if top < reached - _SAME_DEPTH:
                message = _OVERLAP.format(upper=top, lower=min(reached, bottom))
                raise InvalidInputError(message, "soil_log")
            reached = bottom

    @property
    def depth(self) -> float:
        return float(self.layers[-1].bottom)
