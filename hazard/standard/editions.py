"""The editions, as data. A new one is one more entry in `EDITIONS`, and a pack of its map."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from hazard.standard.clauses import CLAUSES_2002, CLAUSES_2012, CLAUSES_2019, Citations
from hazard.standard.site_table import SiteTable
from hazard.standard.soil import Soil
from hazard.text import Text

SA, SB, SC, SD, SE = Soil.SA, Soil.SB, Soil.SC, Soil.SD, Soil.SE


@dataclass(frozen=True, eq=False, kw_only=True)
class Edition:
    """What differs between editions. Code asks these fields, and never tests the year.

    Attributes:
        year: The year that users name it by.
        title: Its full title.
        map_year: The year of the national map that it adopts.
        layers: The quantities that its maps give.
        required: The layers that a spectrum needs.
        return_period: Of the mapped values, in years.
        clauses: Where each step stands, as far as its text has been read.
        modal_share: The share of V that a modal base shear is scaled up to.
        n_cap: The most blows a metre that one layer counts for.
        has_own_site_classes: False if soil logs are classed by the rules of 2019.
        has_record_rules: Whether the criteria for suites of records are its own.
        has_building_checks: Whether the full set of building checks was read in its text.
        is_from_secondary_source: Whether its tables were taken from a source that quotes it.
    """

    year: str
    title: str
    map_year: str
    layers: tuple[str, ...]
    required: tuple[str, ...]
    return_period: int
    clauses: Citations
    modal_share: float
    n_cap: float = 300.0
    has_own_site_classes: bool = True
    has_record_rules: bool = False
    has_building_checks: bool = False
    is_from_secondary_source: bool = False

    def cite(self, step: str) -> Text:
        """The clause, table and equation of a step. A number from another edition says so."""
        if step in self.clauses:
            return self.clauses[step].text
        return Text("{citation} of the 2019 edition").format(citation=CLAUSES_2019[step].text)


@dataclass(frozen=True, eq=False, kw_only=True)
class SpectralEdition(Edition):
    """An edition that maps spectral accelerations.

    Attributes:
        fa: Site coefficients by Ss.
        fv: Site coefficients by S1.
        fpga: Site coefficients by PGA.
        cv: Vertical coefficients by Ss. Without them it has no vertical spectrum.
        sb_needs_measured_vs: Whether SB has other coefficients where Vs was not measured.
        isolation_study_from: The S1 in g from which an isolated structure needs a site study.
    """

    fa: SiteTable
    fv: SiteTable
    fpga: SiteTable
    cv: SiteTable | None = None
    sb_needs_measured_vs: bool = False
    isolation_study_from: float | None = None


class ZoneRow(NamedTuple):
    """Peak acceleration on bedrock, and (Ao, Am, Ar) for each kind of soil, in g."""

    bedrock: float
    hard: tuple[float, float, float]
    medium: tuple[float, float, float]
    soft: tuple[float, float, float]


@dataclass(frozen=True, eq=False, kw_only=True)
class ZonedEdition(Edition):
    """An edition that maps numbered zones. `corner_periods` are Tc for hard, medium, soft soil."""

    zones: Mapping[int, ZoneRow]
    corner_periods: tuple[float, float, float]


SNI_2019 = SpectralEdition(
    year="2019",
    title="SNI 1726:2019",
    map_year="2017",
    layers=("ss", "s1", "pga", "tl"),
    required=("ss", "s1"),
    return_period=2500,
    clauses=CLAUSES_2019,
    modal_share=1.0,
    has_record_rules=True,
    has_building_checks=True,
    sb_needs_measured_vs=True,
    isolation_study_from=0.6,
    fa=SiteTable(  # Table 6
        (0.25, 0.5, 0.75, 1.0, 1.25, 1.5),
        {
            SA: 0.8,
            SB: 0.9,
            SC: (1.3, 1.3, 1.2, 1.2, 1.2, 1.2),
            SD: (1.6, 1.4, 1.2, 1.1, 1.0, 1.0),
            SE: (2.4, 1.7, 1.3, 1.1, 0.9, 0.8),
            Soil.SB_UNMEASURED: 1.0,
        },
        unknown_at_least=1.2,
    ),
    fv=SiteTable(  # Table 7
        (0.1, 0.2, 0.3, 0.4, 0.5, 0.6),
        {
            SA: 0.8,
            SB: 0.8,
            SC: (1.5, 1.5, 1.5, 1.5, 1.5, 1.4),
            SD: (2.4, 2.2, 2.0, 1.9, 1.8, 1.7),
            SE: (4.2, 3.3, 2.8, 2.4, 2.2, 2.0),
            Soil.SB_UNMEASURED: 1.0,
        },
    ),
    fpga=SiteTable(  # Table 10
        (0.1, 0.2, 0.3, 0.4, 0.5, 0.6),
        {
            SA: 0.8,
            SB: 0.9,
            SC: (1.3, 1.2, 1.2, 1.2, 1.2, 1.2),
            SD: (1.6, 1.4, 1.3, 1.2, 1.1, 1.1),
            SE: (2.4, 1.9, 1.6, 1.4, 1.2, 1.1),
            Soil.SB_UNMEASURED: 1.0,
        },
        unknown_at_least=1.2,
    ),
    cv=SiteTable(  # Table 11, by Ss
        (0.2, 0.3, 0.6, 1.0, 2.0),
        {
            SA: (0.7, 0.8, 0.9, 0.9, 0.9),
            SB: (0.7, 0.8, 0.9, 0.9, 0.9),
            SC: (0.7, 0.8, 1.0, 1.1, 1.3),
            SD: (0.7, 0.9, 1.1, 1.3, 1.5),
            SE: (0.7, 0.9, 1.1, 1.3, 1.5),
        },
    ),
)

_SHORT_PERIOD_2012: dict[Soil, float | tuple[float, ...]] = {
    SA: 0.8,
    SB: 1.0,
    SC: (1.2, 1.2, 1.1, 1.0, 1.0),
    SD: (1.6, 1.4, 1.2, 1.1, 1.0),
    SE: (2.5, 1.7, 1.2, 0.9, 0.9),
}

SNI_2012 = SpectralEdition(
    year="2012",
    title="SNI 1726:2012",
    map_year="2010",
    layers=("ss", "s1", "pga", "crs", "cr1"),
    required=("ss", "s1"),
    return_period=2500,
    clauses=CLAUSES_2012,
    modal_share=0.85,
    n_cap=305.0,
    fa=SiteTable((0.25, 0.5, 0.75, 1.0, 1.25), _SHORT_PERIOD_2012),  # Table 4
    fv=SiteTable(  # Table 5
        (0.1, 0.2, 0.3, 0.4, 0.5),
        {
            SA: 0.8,
            SB: 1.0,
            SC: (1.7, 1.6, 1.5, 1.4, 1.3),
            SD: (2.4, 2.0, 1.8, 1.6, 1.5),
            SE: (3.5, 3.2, 2.8, 2.4, 2.4),
        },
    ),
    fpga=SiteTable((0.1, 0.2, 0.3, 0.4, 0.5), _SHORT_PERIOD_2012),  # Table 8
)

SNI_2002 = ZonedEdition(
    year="2002",
    title="SNI 03-1726-2002",
    map_year="2002",
    layers=("zone",),
    required=("zone",),
    return_period=500,
    clauses=CLAUSES_2002,
    modal_share=0.8,
    has_own_site_classes=False,
    is_from_secondary_source=True,
    zones={  # Tables 5 and 6. Am is not always 2.5 Ao, so the table is stored whole.
        1: ZoneRow(0.03, (0.04, 0.10, 0.05), (0.05, 0.13, 0.08), (0.08, 0.20, 0.20)),
        2: ZoneRow(0.10, (0.12, 0.30, 0.15), (0.15, 0.38, 0.23), (0.20, 0.50, 0.50)),
        3: ZoneRow(0.15, (0.18, 0.45, 0.23), (0.23, 0.55, 0.33), (0.30, 0.75, 0.75)),
        4: ZoneRow(0.20, (0.24, 0.60, 0.30), (0.28, 0.70, 0.42), (0.34, 0.85, 0.85)),
        5: ZoneRow(0.25, (0.28, 0.70, 0.35), (0.32, 0.83, 0.50), (0.36, 0.90, 0.90)),
        6: ZoneRow(0.30, (0.33, 0.83, 0.42), (0.36, 0.90, 0.54), (0.38, 0.95, 0.95)),
    },
    corner_periods=(0.5, 0.6, 1.0),
)

EDITIONS: dict[str, SpectralEdition | ZonedEdition] = {
    edition.year: edition for edition in (SNI_2019, SNI_2012, SNI_2002)
}
# A new edition does not change this: programs that name no edition must keep their answers.
DEFAULT_EDITION = SNI_2019.year
