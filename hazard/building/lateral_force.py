"""The equivalent lateral force on one building at one site."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass
from math import fsum, nan
from typing import Any

import numpy as np

from hazard.building.basis import agreed_risk, heading_dict, redundancy, site_notices
from hazard.building.combinations import Combination, load_combinations
from hazard.building.model import Building
from hazard.building.permission import Permission, check_system, permission_notices
from hazard.building.terms import ASSUMED, EDITION_2002, FORCE_COLUMNS, SYSTEMS_TABLE, figures
from hazard.errors import InvalidInputError
from hazard.notices import Notice
from hazard.quantities import GIVEN, Quantity, tidy
from hazard.sites.result import SiteResult
from hazard.sites.spectra import Design, ZoneDesign
from hazard.standard import base_shear as equations
from hazard.standard.base_shear import CsLimit, ResponseCoefficient
from hazard.text import Language, Text

# The share of V that a modal analysis is scaled up to.
MODAL_SHARE = {"2019": 1.0, "2012": 0.85, "2002": 0.8}

GOVERNS = {
    CsLimit.SDS: Text(
        "Cs = SDS/(R/Ie); no limit governs.", "Cs = SDS/(R/Ie); tidak ada batas yang menentukan."
    ),
    CsLimit.SD1: Text(
        "The upper limit SD1/(T·R/Ie) governs Cs.", "Batas atas SD1/(T·R/Ie) menentukan Cs."
    ),
    CsLimit.TL: Text(
        "T is beyond TL, and the upper limit SD1·TL/(T²·R/Ie) governs Cs.",
        "T melampaui TL, dan batas atas SD1·TL/(T²·R/Ie) menentukan Cs.",
    ),
    CsLimit.MINIMUM: Text(
        "The lower limit, the larger of 0.044 SDS·Ie and 0.01, governs Cs.",
        "Batas bawah, yang terbesar dari 0,044 SDS·Ie dan 0,01, menentukan Cs.",
    ),
    CsLimit.MINIMUM_S1: Text(
        "S1 ≥ 0.6, and the lower limit 0.5 S1/(R/Ie) governs Cs.",
        "S1 ≥ 0,6, dan batas bawah 0,5 S1/(R/Ie) menentukan Cs.",
    ),
}

NEEDS_2002_FACTORS = Text(
    "The 2002 edition has its own R and I: give r and i under sni2002 in the building.",
    "Edisi 2002 memiliki R dan I sendiri: isi r dan i di bawah sni2002 pada data bangunan.",
)
_PERIOD_CAPPED = Text(
    "The analysed period is longer than Cu·Ta, so Cu·Ta is used.",
    "Periode hasil analisis lebih panjang daripada Cu·Ta, sehingga dipakai Cu·Ta.",
)
_PERIOD_BELOW_TA = Text(
    "The analysed period is shorter than Ta and is used as it is, which never lowers V.",
    "Periode hasil analisis lebih pendek daripada Ta dan dipakai apa adanya; V tidak berkurang "
    "karenanya.",
)
_CATEGORY_A = Text(
    "The forces are worked by clause 7 as for the other categories. Any rules that are special to "
    "category A are not applied.",
    "Gaya dihitung menurut pasal 7 seperti untuk kategori lain. Aturan khusus kategori A tidak "
    "diterapkan.",
)
_S1_MAY_GOVERN = Text(
    "The range of S1 reaches {s1:.3f} g, where the lower limit 0.5 S1/(R/Ie) would raise Cs to at "
    "least {cs:.4f}.",
    "Rentang S1 mencapai {s1:.3f} g, tempat batas bawah 0,5 S1/(R/Ie) menaikkan Cs menjadi paling "
    "sedikit {cs:.4f}.",
)
_ONLY_SHEAR_IN_2002 = Text(
    "For 2002 only V = C·I·W/R is worked. That edition's period limit, system limits and storey "
    "forces are not.",
    "Untuk 2002 hanya V = C·I·W/R yang dihitung. Batas periode, batasan sistem, dan gaya tingkat "
    "edisi itu tidak dihitung.",
)
_BORROWED_PERIOD = Text(
    "No period is given, so 2002 uses Ta of the later editions.",
    "Periode tidak diisi, sehingga 2002 memakai Ta dari edisi yang lebih baru.",
)


@dataclass(frozen=True)
class StoreyForce:
    """The force at a floor, the shear in the storey below it, and the moment at that storey's foot.

    In m, kN and kN·m.
    """

    name: str
    elevation: float
    weight: float
    cvx: float
    force: float
    shear: float
    overturning: float


@dataclass(frozen=True, kw_only=True)
class LateralForce:
    """`figures` holds every step in order, as in `figures["cs"].value`. `storeys` run upwards.

    The 2002 edition gives a base shear alone: no permission, storeys or combinations.
    """

    building: Building
    site: SiteResult
    figures: Mapping[str, Quantity]
    notices: tuple[Notice, ...]
    permission: Permission | None = None
    governs: CsLimit | None = None
    storeys: tuple[StoreyForce, ...] = ()
    combinations: tuple[Combination, ...] = ()

    @property
    def base_shear(self) -> float:
        """V in kN."""
        return self.figures["v"].value

    @property
    def category(self) -> str | None:
        return self.site.design.sdc if isinstance(self.site.design, Design) else None

    @property
    def is_estimate(self) -> bool:
        return self.site.is_estimate

    def to_dict(self, language: Language = "en") -> dict[str, Any]:
        """The object that `shear --json` prints and `/v1/shear` returns."""
        governs = self.governs and {
            "code": self.governs.value,
            "message": GOVERNS[self.governs].say(language),
        }
        return {
            **heading_dict(self.building, self.site, language),
            "permission": self.permission and self.permission.to_dict(language),
            "governs": governs,
            "figures": {key: figure.to_dict(language) for key, figure in self.figures.items()},
            "columns": {key: term.to_dict(language) for key, term in FORCE_COLUMNS.items()},
            "storeys": [asdict(storey) for storey in self.storeys],
            "combinations": [combination.to_dict(language) for combination in self.combinations],
            "notices": [notice.to_dict(language) for notice in self.notices],
        }


def lateral_force(building: Building, site: SiteResult) -> LateralForce:
    """Base shear and storey forces under the site's edition.

    A system that is not permitted still gets its forces; `permission` and a notice say so.
    """
    agreed_risk(building.risk, site.risk)
    design = site.require_design()
    if isinstance(design, ZoneDesign):
        return _by_zone(building, site, design)
    system, height = building.system, building.height
    periods = _periods(building, design)
    period, weight = periods["t"].value, fsum(building.each_storey("weight_kn"))
    response = _response(period, system.r, design, design.s1)
    base_shear, k = response.cs.item() * weight, equations.distribution_exponent(period)
    storeys = _distribute(building, base_shear, k)
    rho, about_rho = redundancy(building)
    source = SYSTEMS_TABLE[site.edition] if system.limits else GIVEN
    steps = {
        **figures(sds=design.sds, sd1=design.sd1, s1=design.s1, tl=design.tl, ie=design.ie),
        **figures(source, r=system.r, omega0=system.omega0, cd=system.cd),
        "rho": rho,
        **periods,
        **_coefficient_figures(response),
        **figures(w=weight, v=base_shear, k=k, overturning=storeys[0].overturning),
        **figures(**_modal_scaling(building, site.edition, base_shear)),
    }
    notices = (
        *permission_notices(system, height, design),
        *site_notices(site),
        *_notices(building, site, design, steps),
        *about_rho,
    )
    return LateralForce(
        building=building,
        site=site,
        figures=steps,
        notices=notices,
        permission=check_system(system, design.sdc, height, site.edition),
        governs=list(CsLimit)[response.governs.item()],
        storeys=storeys,
        combinations=load_combinations(design.sds, rho.value, system.omega0),
    )


def _ta(building: Building) -> float:
    system = building.system
    return equations.approximate_period(system.ct, system.x, building.height).item()


def _periods(building: Building, design: Design) -> dict[str, Quantity]:
    ta, cu = _ta(building), equations.period_limit_coefficient(design.sd1).item()
    return figures(
        hn=building.height,
        ct=building.system.ct,
        x=building.system.x,
        ta=ta,
        cu=cu,
        t_max=cu * ta,
        t_analysed=building.period_s,
        t=min(building.period_s or ta, cu * ta),
    )


def _response(period: float, r: float, design: Design, s1: float) -> ResponseCoefficient:
    return equations.response_coefficient(
        period, r, ie=design.ie, sds=design.sds, sd1=design.sd1, s1=s1, tl=design.tl or nan
    )


def _coefficient_figures(response: ResponseCoefficient) -> dict[str, Quantity]:
    return figures(
        cs_sds=response.from_sds.item(),
        cs_max=response.maximum.item(),
        cs_min=response.minimum.item(),
        cs_min_s1=response.minimum_s1.item() or None,
        cs=response.cs.item(),
    )


def _distribute(building: Building, base_shear: float, k: float) -> tuple[StoreyForce, ...]:
    weights, elevations = np.array(building.each_storey("weight_kn")), np.array(building.elevations)
    shares = weights * elevations**k
    shares /= shares.sum()
    shears = base_shear * np.cumsum(shares[::-1])[::-1]
    moments = np.cumsum((shears * np.diff(elevations, prepend=0))[::-1])[::-1]
    columns = (elevations, weights, shares, base_shear * shares, shears, moments)
    rows = zip(building.storey_names, *columns, strict=True)
    return tuple(StoreyForce(name, *map(tidy, numbers)) for name, *numbers in rows)


def _modal_scaling(building: Building, edition: str, base_shear: float) -> dict[str, float | None]:
    """Modal results are scaled up, never down."""
    least, modal = MODAL_SHARE[edition] * base_shear, building.modal_base_shear_kn
    return {
        "v_modal_min": least,
        "v_modal": modal,
        "modal_scale": modal and max(1.0, least / modal),
    }


def _notices(
    building: Building, site: SiteResult, design: Design, steps: Mapping[str, Quantity]
) -> Iterator[Notice]:
    if building.period_s and building.period_s > steps["t_max"].value:
        yield Notice("period_capped", _PERIOD_CAPPED)
    if building.period_s and building.period_s < steps["ta"].value:
        yield Notice("period_below_ta", _PERIOD_BELOW_TA)
    if design.sdc == "A":
        yield Notice("category_a", _CATEGORY_A)
    if (s1 := site.hazard["s1"]) and "cs_min_s1" not in steps:
        floor = _response(steps["t"].value, building.system.r, design, s1.high).minimum_s1.item()
        if floor > steps["cs"].value:
            yield Notice("s1_may_govern", _S1_MAY_GOVERN.format(s1=s1.high, cs=floor))


def _by_zone(building: Building, site: SiteResult, design: ZoneDesign) -> LateralForce:
    factors = building.sni2002
    if factors is None:
        raise InvalidInputError(NEEDS_2002_FACTORS, "sni2002")
    given = factors.period_s or building.period_s
    period, weight = given or _ta(building), fsum(building.each_storey("weight_kn"))
    c = design.sa(period).item()
    base_shear = c * factors.i * weight / factors.r
    modal = _modal_scaling(building, site.edition, base_shear)
    steps = {
        **figures(GIVEN if given else ASSUMED, t=period),
        **figures(c=c),
        **figures(GIVEN, i=factors.i, r=factors.r, w=weight),
        **figures(EDITION_2002, v=base_shear, **modal),
        **figures(v_modal=building.modal_base_shear_kn),
    }
    notices = [*site_notices(site), Notice("base_shear_only", _ONLY_SHEAR_IN_2002)]
    if not given:
        notices.append(Notice("period_borrowed", _BORROWED_PERIOD))
    return LateralForce(building=building, site=site, figures=steps, notices=tuple(notices))
