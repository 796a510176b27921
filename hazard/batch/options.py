"""What a batch is asked to do."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from hazard.errors import InvalidInputError
from hazard.io.options import DETECT, ReadOptions
from hazard.positions.crs import is_projected
from hazard.sites.inputs import parse_method
from hazard.sites.lookup import edition_for
from hazard.sites.outcomes import CAUSES, Outcome
from hazard.standard.choices import parse_edition, parse_risk, parse_soil
from hazard.standard.editions import EDITIONS, SNI_2002, SpectralEdition, ZonedEdition
from hazard.text import Language, quoted

Editions = str | int | Sequence[str | int] | None


@dataclass(frozen=True, kw_only=True)
class BatchOptions:
    """`site_class`, `risk`, `zone` and `crs` are for the rows that do not give their own.

    `edition` is one, several, "2019,2012" or "all"; it is 2019 unless a zone is given. `columns`
    maps a role, such as "lat" or "ss_2019", to the column that plays it, and `ignore` names
    columns that play none. `decimal_comma` writes CSV for Excel set to Indonesian.
    """

    edition: Editions = None
    site_class: str | None = None
    risk: str | int = "II"
    zone: int | None = None
    method: str = "bilinear"
    conservative: bool = False
    crs: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    ignore: Sequence[str] = ()
    language: Language = "en"
    reading: ReadOptions = DETECT
    layer: str | None = None
    decimal_comma: bool = False

    def __post_init__(self) -> None:
        """A bad option is refused before any row is read."""
        parse_soil(self.site_class)
        parse_risk(self.risk)
        parse_method(self.method)
        editions = editions_of(self)
        if self.crs is not None:
            is_projected(self.crs)
        if self.zone is not None and self.zone not in SNI_2002.zones:
            raise InvalidInputError(CAUSES[Outcome.BAD_ZONE].text, "zone")
        edition_for(editions[-1].year, {"zone": self.zone})
        if self.language not in ("en", "id"):
            raise InvalidInputError(f"{quoted(self.language)} is not en or id.", "language")
        if isinstance(self.ignore, str):
            object.__setattr__(self, "ignore", (self.ignore,))


def editions_of(options: BatchOptions) -> tuple[SpectralEdition | ZonedEdition, ...]:
    """The newest first."""
    typed = options.edition
    if typed is None or (isinstance(typed, Sequence) and not typed):
        return (edition_for(None, {"zone": options.zone}),)
    entries = typed if isinstance(typed, Sequence) and not isinstance(typed, str) else [typed]
    names = [name.strip() for entry in entries for name in re.split("[,;+]", str(entry))]
    if any(name.lower() in ("all", "semua") for name in names):
        return tuple(EDITIONS.values())
    chosen = {parse_edition(name) for name in names}
    return tuple(edition for edition in EDITIONS.values() if edition in chosen)
