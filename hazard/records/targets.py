"""The spectrum that records are scaled or matched to."""

from __future__ import annotations

from dataclasses import dataclass

from numpy.typing import ArrayLike

from hazard.arrays import Floats
from hazard.errors import InvalidInputError
from hazard.notices import Notice
from hazard.records.return_periods import SHAPE_HELD, PgaTable, factor_on_design
from hazard.sites.result import SiteResult
from hazard.text import Text, quoted

_NAMES = {
    "design": Text("Design spectrum"),
    "mcer": Text("MCER spectrum"),
}


@dataclass(frozen=True, eq=False)
class TargetSpectrum:
    """A site's 5%-damped spectrum at one level of shaking.

    Attributes:
        site: The site.
        kind: "design" or "mcer".
        factor: What that spectrum is multiplied by. It is 1 without `years`.
        years: The return period that the design spectrum was scaled to, in years.
    """

    site: SiteResult
    kind: str = "design"
    factor: float = 1.0
    years: float | None = None

    @property
    def name(self) -> Text:
        """What a legend or a heading calls it."""
        if self.years is None:
            return _NAMES[self.kind]
        return Text("Design spectrum × {factor:.3f}, for {years:.0f} years").format(
            factor=self.factor, years=self.years
        )

    @property
    def notices(self) -> tuple[Notice, ...]:
        """The notices that it adds to the site's."""
        return () if self.years is None else (SHAPE_HELD,)

    def sa(self, periods: ArrayLike) -> Floats:
        """Spectral acceleration in g, at periods in s."""
        return self.factor * self.site.sa(periods, self.kind)


def target_spectrum(
    site: SiteResult,
    spectrum: str = "design",
    *,
    years: float | None = None,
    table: PgaTable | None = None,
    surface: bool = False,
) -> TargetSpectrum:
    """A site's design or MCER spectrum, or the design spectrum scaled to another return period.

    Args:
        site: The site, from `lookup`.
        spectrum: "design" or "mcer".
        years: A return period, in years. It needs `table`.
        table: PGA in g by return period in years, as a mapping or as rows.
        surface: Whether `table` is for the surface, and not for bedrock.

    Returns:
        The spectrum, with its factor.
    """
    require_choice(spectrum, tuple(_NAMES), "spectrum")
    site.sa(0.0, spectrum)  # refuses a site or an edition that has no such spectrum
    if years is None and table is None:
        return TargetSpectrum(site, spectrum)
    if years is None or table is None:
        raise InvalidInputError(
            Text(
                "The maps hold one return period only. For another, give both `years` and `table`, "
                "your own table of PGA by return period at the site."
            ),
            "years" if years is None else "table",
        )
    if spectrum != "design":
        raise InvalidInputError(Text('Give `spectrum="mcer"` or `years`, not both.'), "spectrum")
    return TargetSpectrum(site, spectrum, factor_on_design(site, table, years, surface), years)


def require_choice(typed: str, known: tuple[str, ...], field: str) -> None:
    if typed not in known:
        message = Text("{typed} is not one of {known}.").format(
            typed=quoted(typed), known=", ".join(known)
        )
        raise InvalidInputError(message, field)
