"""The averages over the top 30 m of a log, and the class that each points to (clause 5)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import fsum, inf

from hazard.quantities import Quantity, term, tidy
from hazard.shapes import Key, Shape, Shaped
from hazard.soil.log import SoilLayer, Special
from hazard.standard.editions import Edition
from hazard.standard.soil import Soil, class_from_vs30
from hazard.text import Text

SOIL_TERMS = {
    "vs": term("Vs", Text("Shear-wave velocity"), "m/s", 1),
    "n": term("N", Text("SPT blow count"), "", 1),
    "nch": term("Nch", Text("N, cohesionless layers"), "", 1),
    "su": term("su", Text("Undrained shear strength"), "kPa", 1),
    "pi": term("PI", Text("Plasticity index"), "%", 0),
    "w": term("w", Text("Water content"), "%", 0),
}
# The field of a layer that each average is taken over.
AVERAGED = {"vs": "vs", "n": "n", "nch": "n", "su": "su"}
# Where SE gives way to SD, and SD to SC.
CLASS_LIMITS = {"vs": (175.0, 350.0), "n": (15.0, 50.0), "su": (50.0, 100.0)}

_COHESIVE_PI = 20.0
_SU_CAP = 250.0
_DRIVE = 0.3  # m: the length over which blows are counted


@dataclass(frozen=True)
class Average(Shaped):
    """Σd / Σ(d/x) of one measure, over the layers of the top 30 m that have it.

    Attributes:
        quantity: The average, with its symbol, unit and clause.
        soil: The class that this value lies in.
        thickness: The thickness averaged over, in m.
        missing: The thickness that should have the measure and lacks it, in m.
        at_most: The average if those layers were as stiff as can be.
        counts_as: The class that it contributes, or None if it is not used.
        is_bound: Whether `counts_as` follows from `at_most`.
    """

    quantity: Quantity
    soil: Soil
    thickness: float
    missing: float
    at_most: float
    counts_as: Soil | None = None
    is_bound: bool = False

    _shape = Shape(
        "*quantity site_class thickness missing counts_as",
        site_class=Key("soil.name", "The class that this value lies in.", str),
        counts_as="_counts_as",
    )

    @property
    def _counts_as(self) -> str | None:
        """The class that it contributes. None if it is not used."""
        return None if self.counts_as is None else self.counts_as.name


def caps_of(edition: Edition) -> dict[str, float]:
    """The most that one layer counts for, by field."""
    return {"vs": inf, "n": _DRIVE * edition.n_cap, "su": _SU_CAP}


def is_cohesive(layer: SoilLayer) -> bool:
    """Without a PI, a layer is cohesive if it has an su."""
    return layer.su is not None if layer.pi is None else layer.pi >= _COHESIVE_PI


def averages_of(profile: Sequence[SoilLayer], edition: Edition) -> dict[str, Average]:
    """Those of Vs, N, Nch and su that the log has, each marked with how it counts."""
    soils = [layer for layer in profile if layer.special is not Special.ROCK]
    cohesionless = [layer for layer in soils if not is_cohesive(layer)]
    tells_kinds = any(layer.pi is not None or layer.su is not None for layer in soils)
    measured = {
        "vs": _average("vs", profile, edition),
        "n": _average("n", profile, edition),
        "nch": _average("nch", cohesionless if tells_kinds else [], edition),
        "su": _average("su", [layer for layer in soils if is_cohesive(layer)], edition),
    }
    averages = {name: average for name, average in measured.items() if average}
    whole = {name for name, average in averages.items() if not average.missing}
    su_spans = "su" in whole and ("nch" in whole or not cohesionless)
    spanned = su_spans or bool(whole & {"vs", "n"})
    return {
        # Nch is one half of a pair with su. Alone, it only repeats a part of N.
        name: average
        if name == "nch" and "su" not in averages
        else _counted(name, average, spanned)
        for name, average in averages.items()
    }


def _counted(name: str, average: Average, spanned: bool) -> Average:
    """Beside a measure that spans the profile, a partial one counts only for what it proves."""
    if not average.missing or not spanned:
        return replace(average, counts_as=average.soil)
    at_best = class_of(name, average.at_most)
    return replace(average, counts_as=at_best, is_bound=True) if at_best > Soil.SC else average


def _average(name: str, layers: Sequence[SoilLayer], edition: Edition) -> Average | None:
    field = AVERAGED[name]
    cap = caps_of(edition)[field]
    known = [layer for layer in layers if getattr(layer, field) is not None]
    if not known:
        return None
    values = [min(getattr(layer, field), cap) for layer in known]
    slowness = fsum(
        layer.thickness / value if value else inf
        for layer, value in zip(known, values, strict=True)
    )
    thickness, total = (fsum(layer.thickness for layer in group) for group in (known, layers))
    quantity = SOIL_TERMS[name].of(thickness / slowness, edition.cite(field))
    return Average(
        quantity=quantity,
        soil=class_of(name, quantity.value),
        thickness=round(thickness, 6),
        missing=round(total - thickness, 6),
        at_most=tidy(total / (slowness + (total - thickness) / cap)),
    )


def class_of(name: str, value: float) -> Soil:
    if name == "vs":
        return Soil(class_from_vs30(value).item())
    medium, hard = CLASS_LIMITS[AVERAGED[name]]
    if value > hard or (value == hard and name == "su"):
        return Soil.SC
    return Soil.SD if value >= medium else Soil.SE
