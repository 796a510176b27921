"""Return periods, for earthquakes that arrive as a Poisson process."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from math import expm1, log1p
from typing import Any, NamedTuple

import numpy as np

from hazard.arrays import Floats
from hazard.errors import InvalidInputError
from hazard.notices import Notice
from hazard.shapes import Key, Shape, Shaped, plain
from hazard.sites.result import SiteResult
from hazard.sites.spectra import Design, Spectrum
from hazard.text import Language, Text

DESIGN_LIFE = 50.0
YEARS = (1e-3, 1e9)

PgaTable = Mapping[float, float] | Iterable[tuple[float, float]]

_LIFE = Text("The design life")
_RETURN_PERIOD = Text("A return period")
SHAPE_HELD = Notice(
    "scaled_spectrum",
    Text(
        "The scaled spectrum keeps the design spectrum's shape and site coefficients. It is not a "
        "spectrum of the standard."
    ),
)


def return_period(probability: float, life: float = DESIGN_LIFE) -> float:
    """The return period of shaking that has a given chance of being exceeded.

    Args:
        probability: The chance of at least one exceedance within `life`: 2% is 0.02.
        life: The design life, in years.

    Returns:
        The mean time between exceedances, in years.
    """
    _require_years(life, _LIFE, "life")
    if not 1e-12 < probability < 1:
        raise InvalidInputError(
            Text("The probability must lie between 0 and 1: 2% is 0.02."), "probability"
        )
    return -life / log1p(-probability)


def exceedance_probability(years: float, life: float = DESIGN_LIFE) -> float:
    """The chance that shaking of a given return period is exceeded.

    Args:
        years: The return period, in years.
        life: The design life, in years.

    Returns:
        The chance of at least one exceedance within `life`, from 0 to 1.
    """
    _require_years(life, _LIFE, "life")
    _require_years(years, _RETURN_PERIOD, "years")
    return -expm1(-life / years)


class Conversion(NamedTuple):
    """A return period, and the probability of at least one exceedance in `life` years."""

    years: float
    probability: float
    life: float


def convert(
    *, years: float | None = None, probability: float | None = None, life: float = DESIGN_LIFE
) -> Conversion:
    """Both forms, from whichever one is given."""
    if years is not None and probability is None:
        return Conversion(years, exceedance_probability(years, life), life)
    if probability is not None and years is None:
        return Conversion(return_period(probability, life), probability, life)
    raise InvalidInputError(Text("Give either a return period in years or a probability."), "years")


class ScaledSpectrum(NamedTuple):
    """The design spectrum for another return period: Sa in g, at periods in s."""

    years: float
    factor: float
    periods: Floats
    sa: Floats


@dataclass(frozen=True, eq=False)
class Equivalence(Shaped):
    """The return period that a site's design spectrum is equivalent to.

    Attributes:
        site: The site.
        design_pga: The design spectrum at T = 0 on the table's ground, in g.
        years: The return period of `design_pga` in the table, in years.
        scaled_to: The other return period that was asked for, in years.
        factor: The table's PGA at `scaled_to`, over `design_pga`.
        scaled: The design spectrum times `factor`.
    """

    site: SiteResult
    design_pga: float
    years: float
    scaled_to: float | None = None
    factor: float | None = None
    scaled: Spectrum | None = None

    _shape = Shape(
        "edition is_estimate design_pga years probability life scaled notices",
        edition="site.edition",
        is_estimate="site.is_estimate",
        probability=Key(about="Of at least one exceedance in `life` years.", kind=float),
        life=Key(about="The design life in years.", kind=float),
        scaled="_scaled",
    )

    @property
    def notices(self) -> tuple[Notice, ...]:
        return (*self.site.notices, SHAPE_HELD) if self.scaled else self.site.notices

    def to_dict(self, language: Language = "en", life: float = DESIGN_LIFE) -> dict[str, Any]:
        conversion = convert(years=self.years, life=life)._asdict()
        document: dict[str, Any] = plain(self._shape.members(self, **conversion), language)
        return document

    @property
    def _scaled(self) -> ScaledSpectrum | None:
        if self.scaled is None or self.scaled_to is None or self.factor is None:
            return None
        return ScaledSpectrum(self.scaled_to, self.factor, self.scaled.periods, self.scaled.sa)


def equivalent_return_period(
    site: SiteResult,
    pga_by_years: PgaTable,
    *,
    surface: bool = False,
    scale_to: float | None = None,
) -> Equivalence:
    """Where the design spectrum at T = 0 falls in a table of PGA by return period.

    Rows are joined in log-log, and never extrapolated.

    Args:
        site: The site, from `lookup`.
        pga_by_years: PGA in g by return period in years, as a mapping or as rows.
        surface: Whether the table includes the site's amplification. Otherwise it is for bedrock,
            as the national maps are, and the amplification is taken out of the spectrum first.
        scale_to: Another return period, in years, to scale the design spectrum to.

    Returns:
        The equivalent return period, and the scaled spectrum if one was asked for.
    """
    years, pga = _checked_curve(pga_by_years)
    design_pga = _design_pga(site, surface)
    equivalent = _read_along(design_pga, pga, years, Text("g"), "table")
    if scale_to is None:
        return Equivalence(site, design_pga, equivalent)
    factor = factor_on_design(site, zip(years, pga, strict=True), scale_to, surface, "scale_to")
    curve = site.spectrum()
    scaled = Spectrum(curve.kind, curve.periods, (factor * curve.sa).round(8))
    return Equivalence(site, design_pga, equivalent, scale_to, factor, scaled)


def factor_on_design(
    site: SiteResult, table: PgaTable, years: float, surface: bool, field: str = "years"
) -> float:
    """What the design spectrum is multiplied by to have the table's PGA at `years`."""
    pga = _read_along(years, *_checked_curve(table), Text("years"), field)
    return pga / _design_pga(site, surface)


def _design_pga(site: SiteResult, surface: bool) -> float:
    design = site.require_design()
    at_zero = float(design.sa(0.0))
    on_bedrock = at_zero / design.fa if isinstance(design, Design) else design.bedrock
    return round(at_zero if surface else on_bedrock, 6)


def _checked_curve(pga_by_years: PgaTable) -> tuple[Floats, Floats]:
    rows = sorted(pga_by_years.items() if isinstance(pga_by_years, Mapping) else pga_by_years)
    for listed, _ in rows:
        _require_years(listed, _RETURN_PERIOD, "table")
    table = np.array(rows, dtype=np.float64).reshape(-1, 2)
    years, pga = table.T
    in_g = ((pga >= 1e-4) & (pga <= 5)).all()
    if len(rows) < 2 or not (in_g and (np.diff(table, axis=0) > 0).all()):
        raise InvalidInputError(
            Text(
                "The table needs at least two rows, with PGA in g (0.0001 to 5) rising with the "
                "return period."
            ),
            "table",
        )
    return years, pga


def _read_along(value: float, known: Floats, sought: Floats, unit: Text, field: str) -> float:
    if not known[0] <= value <= known[-1]:
        message = Text(
            "{value:.4g} {unit} is outside the table, which runs from {low:g} to {high:g} {unit} "
            "and is not extrapolated."
        ).format(value=value, unit=unit, low=known[0], high=known[-1])
        raise InvalidInputError(message, field)
    return float(np.exp(np.interp(np.log(value), np.log(known), np.log(sought))))


def _require_years(years: float, name: Text, field: str) -> None:
    if not YEARS[0] <= years <= YEARS[1]:
        raise InvalidInputError(
            Text("{name} must be a positive number of years.").format(name=name), field
        )
