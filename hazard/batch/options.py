"""What a batch is asked to do."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from hazard.errors import InvalidInputError
from hazard.io.source import DETECT, ReadOptions
from hazard.positions.codes import parse_scheme
from hazard.positions.crs import is_projected
from hazard.sites.existing import check_today
from hazard.sites.inputs import parse_method
from hazard.sites.options import check_served, edition_for
from hazard.sites.outcomes import CAUSES, StatusReason
from hazard.standard.choices import parse_edition, parse_risk, parse_soil
from hazard.standard.editions import EDITIONS, SpectralEdition, ZonedEdition
from hazard.text import Language, Text, quoted

Editions = str | int | Sequence[str | int] | None


@dataclass(frozen=True, kw_only=True)
class BatchOptions:
    """What a batch is asked to do. A row's own class, risk, zone or CRS wins over the option.

    Attributes:
        edition: One edition, several, "2019,2012" or "all". The newest, unless a zone is given.
        site_class: For the rows that give none. Without it, their soil is unknown.
        risk: The risk category, I to IV, for the rows that give none.
        zone: The seismic zone, for an edition of zones and the rows that give none.
        method: How a map is read between its nodes, as in `lookup`.
        conservative: Design for the worst values in each estimate's range.
        crs: The system of the positions, such as "UTM 48S", if they are not WGS 84 degrees.
        code_scheme: "kemendagri" or "bps", where the list does not show whose its place codes are.
        columns: The column for a role, such as {"lat": "Y"}, where its name does not say so.
        ignore: Columns to copy without using them.
        language: "en" or "id", for messages, warnings and the legend.
        reading: What cannot be detected about a CSV file or a workbook.
        layer: The layer to read, in a GeoPackage or a zip.
        decimal_comma: Write CSV for Excel set to Indonesian.
        fix_positions: Apply the likely correction to a mistyped position, and mark its row.
        existing: Rank the rows as existing buildings, by the demand of the newest `edition` over
            that of the edition that each was designed to.
        official: Use the ministry's values for 2019, and ask its service for each position that is
            not stored. A row for which that fails stays an estimate, and its warning says why.
        official_if_uncertain: The same, but ask only where the design category is uncertain, the
            range is wider than ±10%, or the estimate carries a caution.
    """

    edition: Editions = None
    site_class: str | None = None
    risk: str | int = "II"
    zone: int | None = None
    method: str = "bilinear"
    conservative: bool = False
    crs: str | None = None
    code_scheme: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    ignore: Sequence[str] = ()
    language: Language = "en"
    reading: ReadOptions = DETECT
    layer: str | None = None
    decimal_comma: bool = False
    fix_positions: bool = False
    existing: bool = False
    official: bool = False
    official_if_uncertain: bool = False

    @property
    def asks_official(self) -> bool:
        """Whether either of the two official options is set."""
        return self.official or self.official_if_uncertain

    def __post_init__(self) -> None:
        """A bad option is refused before any row is read."""
        parse_soil(self.site_class)
        parse_risk(self.risk)
        parse_scheme(self.code_scheme)
        parse_method(self.method)
        editions = editions_of(self)
        if self.existing:
            check_today(shown_editions(self)[0], "edition")
        if self.asks_official:
            check_served(*(edition.year for edition in shown_editions(self)))
        if self.crs is not None:
            is_projected(self.crs)
        zones = {zone for e in EDITIONS.values() if isinstance(e, ZonedEdition) for zone in e.zones}
        if self.zone is not None and self.zone not in zones:
            raise InvalidInputError(CAUSES[StatusReason.BAD_ZONE].text, "zone")
        edition_for(editions[-1].year, {"zone": self.zone})
        if self.language not in ("en", "id"):
            raise InvalidInputError(
                Text("{typed} is not en or id.").format(typed=quoted(self.language)), "language"
            )
        if isinstance(self.ignore, str):
            object.__setattr__(self, "ignore", (self.ignore,))


def parse_columns(typed: Iterable[str]) -> dict[str, str]:
    """`BatchOptions.columns` from entries such as "lat=Lintang"."""
    columns = {}
    for entry in typed:
        role, _, name = entry.partition("=")
        if not name:
            raise InvalidInputError(
                Text("{typed} does not name a column. Write ROLE=NAME, as in lat=Lintang.").format(
                    typed=quoted(entry)
                ),
                "column",
            )
        columns[role.strip().lower().replace("-", "_")] = name
    return columns


def editions_of(options: BatchOptions) -> tuple[SpectralEdition | ZonedEdition, ...]:
    """Those that are evaluated, the newest first. A building may be designed to any of them."""
    return _newest_first(EDITIONS.values()) if options.existing else shown_editions(options)


def shown_editions(options: BatchOptions) -> tuple[SpectralEdition | ZonedEdition, ...]:
    """Those whose columns are written, the newest first."""
    typed = options.edition
    if typed is None or (isinstance(typed, Sequence) and not typed):
        return (edition_for(None, {"zone": None if options.existing else options.zone}),)
    entries = typed if isinstance(typed, Sequence) and not isinstance(typed, str) else [typed]
    names = [name.strip() for entry in entries for name in re.split("[,;+]", str(entry))]
    is_all = any(name.lower() in ("all", "semua") for name in names)
    chosen = EDITIONS.values() if is_all else {parse_edition(name) for name in names}
    return _newest_first(chosen)


def _newest_first(
    editions: Iterable[SpectralEdition | ZonedEdition],
) -> tuple[SpectralEdition | ZonedEdition, ...]:
    return tuple(sorted(editions, key=lambda edition: edition.year, reverse=True))
