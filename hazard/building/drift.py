"""Storey drifts from elastic displacements, against the limit of clause 7."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass
from typing import Any

from hazard.building.basis import agreed_risk, heading_dict, redundancy, site_notices
from hazard.building.model import Building, DriftLimit
from hazard.building.performance import Level, atc40_level, fema356_level
from hazard.building.permission import permission_notices
from hazard.building.terms import ASSUMED, DRIFT_COLUMNS, SYSTEMS_TABLE, figures
from hazard.errors import NoResultError
from hazard.notices import Notice
from hazard.quantities import GIVEN, Quantity, tidy
from hazard.sites.notices import Caution
from hazard.sites.result import SiteResult
from hazard.sites.spectra import Design
from hazard.standard.category import Risk
from hazard.text import Language, Text

_MM_PER_M = 1000.0
# Storey drift over storey height, for risk categories I to IV.
_ALLOWED = {
    DriftLimit.LOW_RISE: (0.025, 0.025, 0.020, 0.015),
    DriftLimit.CANTILEVER_MASONRY: (0.010,) * 4,
    DriftLimit.MASONRY: (0.007,) * 4,
    DriftLimit.OTHER: (0.020, 0.020, 0.015, 0.010),
}
# In these categories, a moment frame's limit is divided by ρ.
_DIVIDED_BY_RHO = "DEF"

_NOT_IN_2002 = Text(
    "Drift is checked by the 2012 and 2019 editions only.",
    "Simpangan hanya diperiksa menurut edisi 2012 dan 2019.",
)
_LIMIT_DIVIDED = Text(
    "This is a moment frame in category {category}, so the allowed drift is {ratio} divided by ρ.",
    "Ini rangka pemikul momen pada kategori {category}, sehingga simpangan izinnya {ratio} "
    "dibagi ρ.",
)
_LIMIT_MAY_BE_DIVIDED = Text(
    "The range of the hazard values reaches category {category}, where a moment frame's allowed "
    "drift is divided by ρ.",
    "Rentang nilai gempanya mencapai kategori {category}, tempat simpangan izin rangka pemikul "
    "momen dibagi ρ.",
)
_NOT_RISING = Text(
    "A floor moves less than the one below it. Check that the storeys run from the base up, and "
    "that these are displacements, not drifts.",
    "Ada lantai yang berpindah lebih kecil daripada lantai di bawahnya. Pastikan tingkat diurutkan "
    "dari dasar, dan isinya perpindahan, bukan simpangan antar tingkat.",
)
_TINY = Text(
    "The roof moves less than 1/50,000 of the height. Check that the displacements are in mm.",
    "Atap berpindah kurang dari 1/50.000 tingginya. Pastikan perpindahan diisi dalam mm.",
)
_YIELD_ASSUMED = Text(
    "yield_displacement_mm is not given, so all of the roof's displacement beyond the elastic one "
    "counts as inelastic.",
    "yield_displacement_mm tidak diisi, sehingga seluruh perpindahan atap di atas perpindahan "
    "elastis dianggap inelastis.",
)
_INDICATIVE = Text(
    "The performance levels rest on amplified elastic displacements. They do not replace a "
    "nonlinear analysis.",
    "Tingkat kinerja didasarkan pada perpindahan elastis yang diperbesar, dan tidak menggantikan "
    "analisis nonlinier.",
)


@dataclass(frozen=True)
class StoreyDrift:
    """`height` is in m, and the other lengths are in mm."""

    name: str
    height: float
    elastic: float
    displacement: float
    drift: float
    allowed: float
    ratio: float
    passes: bool


@dataclass(frozen=True, kw_only=True)
class DriftCheck:
    """`storeys` run upwards."""

    building: Building
    site: SiteResult
    figures: Mapping[str, Quantity]
    storeys: tuple[StoreyDrift, ...]
    atc40: Level
    fema356: Level
    notices: tuple[Notice, ...]

    @property
    def passes(self) -> bool:
        return all(storey.passes for storey in self.storeys)

    @property
    def is_estimate(self) -> bool:
        return self.site.is_estimate

    def to_dict(self, language: Language = "en") -> dict[str, Any]:
        """The object that `drift --json` prints and `/v1/drift` returns."""
        levels = {"atc40": self.atc40, "fema356": self.fema356}
        return {
            **heading_dict(self.building, self.site, language),
            "passes": self.passes,
            "performance": {
                source: {"code": level.value, "message": level.text.say(language)}
                for source, level in levels.items()
            },
            "figures": {key: figure.to_dict(language) for key, figure in self.figures.items()},
            "columns": {key: term.to_dict(language) for key, term in DRIFT_COLUMNS.items()},
            "storeys": [asdict(storey) for storey in self.storeys],
            "notices": [notice.to_dict(language) for notice in self.notices],
        }


def check_drift(building: Building, site: SiteResult) -> DriftCheck:
    """δx = Cd·δxe/Ie, each storey's drift against the limit, and the performance levels."""
    agreed_risk(building.risk, site.risk)
    design, system = site.require_design(), building.system
    if not isinstance(design, Design):
        raise NoResultError(_NOT_IN_2002, "edition")
    limit, about_limit = _allowed_ratio(building, design, site.risk)
    storeys = tuple(_storeys(building, system.cd / design.ie, limit["allowed_ratio"].value))
    steps = {
        **figures(SYSTEMS_TABLE[site.edition] if system.limits else GIVEN, cd=system.cd),
        **figures(ie=design.ie),
        **limit,
        **figures(max_ratio=max(storey.ratio for storey in storeys)),
        **_roof(building, storeys[-1]),
    }
    return DriftCheck(
        building=building,
        site=site,
        figures=steps,
        storeys=storeys,
        atc40=atc40_level(steps["total_drift"].value, steps["inelastic_drift"].value),
        fema356=fema356_level(steps["max_ratio"].value),
        notices=(
            *_doubts(building),
            *permission_notices(system, building.height, design),
            *site_notices(site, Caution.TL_UNKNOWN),
            *about_limit,
            *_about_performance(building),
        ),
    )


def _allowed_ratio(
    building: Building, design: Design, risk: str
) -> tuple[dict[str, Quantity], list[Notice]]:
    ratio = _ALLOWED[building.drift_limit][Risk[risk]]
    if not building.system.is_moment_frame or design.sdc_high not in _DIVIDED_BY_RHO:
        return figures(allowed_ratio=ratio), []
    if design.sdc not in _DIVIDED_BY_RHO:
        text = _LIMIT_MAY_BE_DIVIDED.format(category=design.sdc_high)
        return figures(allowed_ratio=ratio), [Notice("drift_limit_uncertain", text)]
    rho, about_rho = redundancy(building)
    divided = Notice(
        "limit_divided_by_rho", _LIMIT_DIVIDED.format(category=design.sdc, ratio=ratio)
    )
    return {"rho": rho, **figures(allowed_ratio=ratio / rho.value)}, [divided, *about_rho]


def _storeys(building: Building, amplification: float, allowed: float) -> Iterator[StoreyDrift]:
    elastic = building.each_storey("displacement_mm")
    for name, storey, moved, below in zip(
        building.storey_names, building.storeys, elastic, [0.0, *elastic], strict=False
    ):
        height_mm, drift = storey.height_m * _MM_PER_M, abs(moved - below) * amplification
        ratio = tidy(drift / height_mm)
        lengths = (storey.height_m, moved, moved * amplification, drift, allowed * height_mm)
        height, at, amplified, drift, most = map(tidy, lengths)
        yield StoreyDrift(name, height, at, amplified, drift, most, ratio, ratio <= allowed)


def _roof(building: Building, roof: StoreyDrift) -> dict[str, Quantity]:
    given, moved = building.yield_displacement_mm, abs(roof.displacement)
    at_yield = abs(roof.elastic) if given is None else given
    height_mm = building.height * _MM_PER_M
    return {
        **figures(hn=building.height, roof_displacement=moved),
        **figures(ASSUMED if given is None else GIVEN, yield_displacement=at_yield),
        **figures(
            total_drift=moved / height_mm, inelastic_drift=max(moved - at_yield, 0.0) / height_mm
        ),
    }


def _doubts(building: Building) -> Iterator[Notice]:
    """The two slips that would make a building pass: metres for mm, and the wrong order."""
    moved = [abs(displacement) for displacement in building.each_storey("displacement_mm")]
    if moved != sorted(moved):
        yield Notice("displacements_not_rising", _NOT_RISING)
    if moved[-1] < building.height * _MM_PER_M / 50_000:
        yield Notice("displacements_tiny", _TINY)


def _about_performance(building: Building) -> Iterator[Notice]:
    if building.yield_displacement_mm is None:
        yield Notice("yield_assumed", _YIELD_ASSUMED)
    yield Notice("performance_indicative", _INDICATIVE)
