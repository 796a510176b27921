"""The library's two ways in: one site, and arrays of sites."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import replace
from math import isnan
from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from hazard.atlas.atlas import Atlas, installed_atlas
from hazard.errors import InvalidInputError, InvalidPositionError
from hazard.notices import Notice
from hazard.positions.resolving import Position, resolve_position
from hazard.sites.evaluation import Evaluation
from hazard.sites.inputs import gather_sites, parse_method
from hazard.sites.notices import OTHER_PLACES, PLACE_RESOLVED
from hazard.sites.outcomes import BAD_VALUE, CAUSES, Outcome
from hazard.sites.pipeline import evaluate_sites
from hazard.sites.result import SiteResult
from hazard.standard.choices import parse_edition
from hazard.standard.editions import EDITIONS, SNI_2002, SNI_2019, SpectralEdition, ZonedEdition
from hazard.text import Text

if TYPE_CHECKING:
    from hazard.soil.log import SoilLog

_NOT_IN_EDITION = Text(
    "The {edition} edition does not use {name}; it belongs to {others}.",
    "Edisi {edition} tidak memakai {name}; nilai itu untuk {others}.",
)


def lookup(
    lat: float | str | None = None,
    lon: float | str | None = None,
    *,
    where: str | None = None,
    crs: str | None = None,
    edition: str | int | None = None,
    site_class: str | None = None,
    vs30: float | None = None,
    soil_log: SoilLog | str | os.PathLike[str] | None = None,
    risk: str | int = "II",
    method: str = "bilinear",
    conservative: bool = False,
    ss: float | None = None,
    s1: float | None = None,
    pga: float | None = None,
    tl: float | None = None,
    zone: int | None = None,
    atlas: Atlas | None = None,
) -> SiteResult:
    """Hazard values, design parameters and spectra for one site.

    The position is `lat` and `lon`, or `where` (also as the only positional argument): a pair in
    one string, a map link or a place name. `ss`, `s1`, `pga`, `tl` and `zone` replace the map's
    values. The edition is 2019 unless a zone is given. A `soil_log`, or the path of one, stands in
    for the class and Vs30. With none of the three, the standard's rule for unknown soil applies.

    Bad input raises `InvalidInputError`. A sound question without an answer, such as a site
    abroad, gives a result whose `status` says so.
    """
    if isinstance(lat, str) and lon is None and where is None:
        where, lat = lat, None
    given = {"vs30": vs30, "ss": ss, "s1": s1, "pga": pga, "tl": tl, "zone": zone}
    chosen = edition_for(edition, given)
    logged: tuple[Notice, ...] = ()
    if soil_log is not None:
        from hazard.soil.classification import stand_in_for_class

        site_class, given["vs30"], logged = stand_in_for_class(
            soil_log, chosen.year, site_class, vs30
        )
    position = locate(where, lat, lon, crs)
    lat, lon = (position.lat, position.lon) if position else (None, None)
    sites = gather_sites(lat, lon, site_class, risk, given)
    if len(sites) != 1:
        raise InvalidInputError("lookup takes one site; use evaluate for arrays.")
    atlas = atlas or installed_atlas()
    evaluation = evaluate_sites(sites, chosen, atlas, parse_method(method), conservative)
    result = checked_result(evaluation, 0, position)
    return replace(result, notices=(*result.notices, *logged)) if logged else result


def evaluate(
    lat: ArrayLike | None = None,
    lon: ArrayLike | None = None,
    *,
    edition: str | int = "2019",
    site_class: ArrayLike | None = None,
    vs30: ArrayLike | None = None,
    risk: ArrayLike = "II",
    method: str = "bilinear",
    conservative: bool = False,
    ss: ArrayLike | None = None,
    s1: ArrayLike | None = None,
    pga: ArrayLike | None = None,
    tl: ArrayLike | None = None,
    zone: ArrayLike | None = None,
    atlas: Atlas | None = None,
) -> Evaluation:
    """`lookup` for arrays of WGS 84 positions. Arguments broadcast, and NaN means not given.

    A bad site gets its own status and does not stop the others.
    """
    given = {"vs30": vs30, "ss": ss, "s1": s1, "pga": pga, "tl": tl, "zone": zone}
    sites = gather_sites(lat, lon, site_class, risk, given)
    atlas = atlas or installed_atlas()
    return evaluate_sites(sites, parse_edition(edition), atlas, parse_method(method), conservative)


def locate(
    where: str | None, lat: float | str | None, lon: float | str | None, crs: str | None
) -> Position | None:
    if where is None and lat is None and lon is None:
        return None
    return resolve_position(where, lat=lat, lon=lon, crs=crs)


def edition_for(
    typed: str | int | None, given: Mapping[str, float | None]
) -> SpectralEdition | ZonedEdition:
    """The edition asked for. A value that it would silently ignore is refused."""
    default = SNI_2019 if given.get("zone") is None else SNI_2002
    edition = default if typed is None else parse_edition(typed)
    for name, value in given.items():
        if isinstance(value, float) and isnan(value):
            raise InvalidInputError(CAUSES[BAD_VALUE[name]].text, name)
        if value is not None and name != "vs30" and name not in edition.layers:
            others = " / ".join(year for year, other in EDITIONS.items() if name in other.layers)
            message = _NOT_IN_EDITION.format(edition=edition.year, name=name, others=others)
            raise InvalidInputError(message, name)
    return edition


def checked_result(evaluation: Evaluation, index: int, position: Position | None) -> SiteResult:
    """One site as `lookup` gives it: bad input raises, and a place says where it resolved to."""
    result = evaluation.site(index)
    field = CAUSES[Outcome(evaluation.outcomes.item(index))].field
    if field and result.reason:
        error = InvalidPositionError if field in ("lat", "lon") else InvalidInputError
        raise error(result.reason, field)
    if position is None or position.place is None:
        return result
    text = PLACE_RESOLVED.format(place=position.place.label, lat=position.lat, lon=position.lon)
    if position.alternatives:
        others = (f"{p.label} ({p.lat:.4f}, {p.lon:.4f})" for p in position.alternatives[:5])
        text += OTHER_PLACES.format(places="; ".join(others))
    notices = (Notice("place_resolved", text), *result.notices)
    return replace(result, place=position.place.label, notices=notices)
