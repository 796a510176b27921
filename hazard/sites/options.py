"""What a lookup is asked, as one object beneath the public signatures.

A new option is a field of `SiteRequest`, and of `Rules` too if the pipeline needs it.
`tests/sites/test_options.py` then names each front end that does not carry it yet.
"""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from math import isnan
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

from hazard.atlas.samples import Method
from hazard.errors import InvalidInputError
from hazard.official.result_address import split_result_address
from hazard.official.values import SERVED_EDITION
from hazard.sites.inputs import parse_method
from hazard.sites.outcomes import BAD_VALUE, CAUSES
from hazard.standard.choices import parse_edition
from hazard.standard.editions import DEFAULT_EDITION, EDITIONS, SpectralEdition, ZonedEdition
from hazard.text import Text

if TYPE_CHECKING:
    from hazard.soil.log import SoilLog


@dataclass(frozen=True, kw_only=True)
class SiteRequest:
    """The arguments of `lookup`, as they were typed. Its docstring describes them."""

    lat: float | str | None = None
    lon: float | str | None = None
    where: str | None = None
    crs: str | None = None
    code_scheme: str | None = None
    edition: str | int | None = None
    site_class: str | None = None
    vs30: float | None = None
    soil_log: SoilLog | str | os.PathLike[str] | None = None
    risk: str | int = "II"
    method: str = "bilinear"
    conservative: bool = False
    official: bool = False
    ss: float | None = None
    s1: float | None = None
    pga: float | None = None
    tl: float | None = None
    zone: int | None = None

    @classmethod
    def among(cls, named: Mapping[str, Any]) -> SiteRequest:
        """From a function's arguments or a query's fields, which may hold other things too."""
        return cls(**{name: named[name] for name in _FIELDS if name in named})

    @property
    def given(self) -> dict[str, float]:
        """The numbers that the caller brings."""
        return {name: value for name in BAD_VALUE if (value := getattr(self, name)) is not None}

    def unpasted(self) -> SiteRequest:
        """With the values of a result page's address moved from `where` to their own fields."""
        where, pasted = (
            split_result_address(self.where) if isinstance(self.where, str) else ("", {})
        )
        if not pasted:
            return self
        if parse_edition(self.edition or SERVED_EDITION).year != SERVED_EDITION:
            raise InvalidInputError(_ONE_EDITION, "edition")
        for name, value in pasted.items():
            if getattr(self, name) not in (None, value):
                message = Text("`{name}` differs from the value in the pasted address. Give one.")
                raise InvalidInputError(message.format(name=name), name)
        changes: dict[str, Any] = {"where": where or None, **pasted}
        return replace(self, **changes)

    def under(self, year: str, **own: Any) -> SiteRequest:
        """For one of several editions. The ministry's values, asked or pasted, serve only one."""
        if year == SERVED_EDITION:
            return replace(self, edition=year, **own).unpasted()
        where = self.unpasted().where
        return replace(self, edition=year, where=where, official=False, **own)


_ONE_EDITION = Text("The ministry's service has values for the {edition} edition only.").format(
    edition=SERVED_EDITION
)
_FIELDS = tuple(field.name for field in fields(SiteRequest))


class _TypedRules(Protocol):
    @property
    def method(self) -> str: ...
    @property
    def conservative(self) -> bool: ...


class Rules(NamedTuple):
    """What all the sites of one array share."""

    year: str
    method: Method = Method.BILINEAR
    conservative: bool = False

    @classmethod
    def of(cls, edition: SpectralEdition | ZonedEdition, options: _TypedRules) -> Rules:
        """`options` are those of a lookup or of a batch."""
        return cls(edition.year, parse_method(options.method), options.conservative)

    @property
    def edition(self) -> SpectralEdition | ZonedEdition:
        return EDITIONS[self.year]


def check_served(*years: str) -> None:
    """Refuse to ask for official values that none of these editions would use."""
    if SERVED_EDITION not in years:
        raise InvalidInputError(_ONE_EDITION, "official")


def zoned_edition() -> ZonedEdition:
    """The edition that a zone belongs to when none is named."""
    return next(edition for edition in EDITIONS.values() if isinstance(edition, ZonedEdition))


def edition_for(
    typed: str | int | None, given: Mapping[str, float | None]
) -> SpectralEdition | ZonedEdition:
    """The edition asked for. A value that it would silently ignore is refused."""
    if typed is None:
        typed = DEFAULT_EDITION if given.get("zone") is None else zoned_edition().year
    edition = parse_edition(typed)
    for name, value in given.items():
        if isinstance(value, float) and isnan(value):
            raise InvalidInputError(CAUSES[BAD_VALUE[name]].text, name)
        if value is not None and name != "vs30" and name not in edition.layers:
            others = " / ".join(year for year, other in EDITIONS.items() if name in other.layers)
            message = Text(
                "The {edition} edition does not use `{name}`; it belongs to {others}."
            ).format(edition=edition.year, name=name, others=others)
            raise InvalidInputError(message, name)
    return edition
