"""The averages over the top 30 m of a log, and the class that each points to (clause 5)."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from math import fsum, inf
from typing import Any

from hazard.quantities import Quantity, Term, clause, tidy
from hazard.soil.log import SoilLayer, SoilLog, Special
from hazard.standard.soil import Soil, class_from_vs30
from hazard.text import Language, Text

SITE_CLASSES = clause("5")
PROFILE_DEPTH = 30.0
COHESIVE_PI = 20.0
SU_CAP = 250.0

_TERMS = {
    "vs": Term(
        "Vs", Text("Shear-wave velocity", "Kecepatan gelombang geser"), "m/s", SITE_CLASSES, 1
    ),
    "n": Term("N", Text("SPT blow count", "Nilai N-SPT"), "", SITE_CLASSES, 1),
    "nch": Term(
        "Nch", Text("N, cohesionless layers", "N, lapisan nonkohesif"), "", SITE_CLASSES, 1
    ),
    "su": Term(
        "su", Text("Undrained shear strength", "Kuat geser niralir"), "kPa", SITE_CLASSES, 1
    ),
}


@dataclass(frozen=True)
class Average:
    """Σd / Σ(d/x) over `thickness` m. Another `missing` m should have the measure, and lack it.

    `at_most` is the average if those layers were as stiff as can be. `counts_as` is the class that
    this average contributes, by `at_most` if `is_bound`, or None if it is not used.
    """

    quantity: Quantity
    soil: Soil
    thickness: float
    missing: float
    at_most: float
    counts_as: Soil | None = None
    is_bound: bool = False

    def to_dict(self, language: Language = "en") -> dict[str, Any]:
        return {
            **self.quantity.to_dict(language),
            "site_class": self.soil.name,
            "thickness": self.thickness,
            "missing": self.missing,
            "counts_as": None if self.counts_as is None else self.counts_as.name,
        }


def profile_of(log: SoilLog) -> list[SoilLayer]:
    """The top 30 m. A layer that reaches deeper is cut there."""
    within = (layer for layer in log.layers if tidy(layer.top) < PROFILE_DEPTH)
    return [replace(layer, bottom=min(layer.bottom, PROFILE_DEPTH)) for layer in within]


def thickness_of(layers: Iterable[SoilLayer]) -> float:
    return round(fsum(layer.thickness for layer in layers), 6)


def n_cap(edition: str) -> float:
    """300 blows a metre (305 in 2012), as blows per 0.3 m."""
    return 0.3 * (305 if edition == "2012" else 300)


def is_cohesive(layer: SoilLayer) -> bool:
    """Without a PI, a layer is cohesive if it has an su."""
    return layer.su is not None if layer.pi is None else layer.pi >= COHESIVE_PI


def averages_of(profile: Sequence[SoilLayer], edition: str) -> dict[str, Average]:
    """Those of Vs, N, Nch and su that the log has, each marked with how it counts."""
    soils = [layer for layer in profile if layer.special is not Special.ROCK]
    cohesionless = [layer for layer in soils if not is_cohesive(layer)]
    tells_kinds = any(layer.pi is not None or layer.su is not None for layer in soils)
    measured = {
        "vs": _average("vs", profile, inf),
        "n": _average("n", profile, n_cap(edition)),
        "nch": _average("nch", cohesionless if tells_kinds else [], n_cap(edition)),
        "su": _average("su", [layer for layer in soils if is_cohesive(layer)], SU_CAP),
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
    at_best = _class_of(name, average.at_most)
    return replace(average, counts_as=at_best, is_bound=True) if at_best > Soil.SC else average


def _average(name: str, layers: Sequence[SoilLayer], cap: float) -> Average | None:
    field = "n" if name == "nch" else name
    known = [layer for layer in layers if getattr(layer, field) is not None]
    if not known:
        return None
    values = [min(getattr(layer, field), cap) for layer in known]
    slowness = fsum(
        layer.thickness / value if value else inf
        for layer, value in zip(known, values, strict=True)
    )
    thickness, total = (fsum(layer.thickness for layer in group) for group in (known, layers))
    quantity = _TERMS[name].of(thickness / slowness)
    return Average(
        quantity=quantity,
        soil=_class_of(name, quantity.value),
        thickness=round(thickness, 6),
        missing=round(total - thickness, 6),
        at_most=tidy(total / (slowness + (total - thickness) / cap)),
    )


def _class_of(name: str, value: float) -> Soil:
    if name == "vs":
        return Soil(class_from_vs30(value).item())
    if name == "su":
        return Soil.SC if value >= 100 else Soil.SD if value >= 50 else Soil.SE
    return Soil.SC if value > 50 else Soil.SD if value >= 15 else Soil.SE
