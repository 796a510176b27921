"""The library's two ways in: one site, and arrays of sites."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import replace
from math import isnan
from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from hazard.atlas.atlas import Atlas, installed_atlas
from hazard.atlas.layer import Quality
from hazard.errors import InvalidInputError, InvalidPositionError
from hazard.notices import Notice
from hazard.positions.resolving import Position, resolve_position
from hazard.sites.evaluation import Evaluation
from hazard.sites.inputs import gather_sites, parse_method
from hazard.sites.outcomes import BAD_VALUE, CAUSES, Outcome
from hazard.sites.pipeline import evaluate_sites
from hazard.sites.regencies import regency_range
from hazard.sites.result import SiteResult
from hazard.standard.choices import parse_edition, parse_risk
from hazard.standard.editions import DEFAULT_EDITION, EDITIONS, SpectralEdition, ZonedEdition
from hazard.text import Text

if TYPE_CHECKING:
    from hazard.soil.log import SoilLog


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

    Args:
        lat: Latitude in WGS 84 degrees, south negative, as a number or as typed ("2°59' LS").
            With a projected `crs`, the northing in m. Text that stands alone is taken as `where`.
        lon: Longitude in degrees, or the easting in m.
        where: The position as one text: a pair of coordinates, a map link, a place name such as
            "Kec. Cibinong, Kab. Bogor", or a Kemendagri code.
        crs: The system of the coordinates, such as "UTM 48S". By default WGS 84.
        edition: The year of the edition. By default 2019, or 2002 if a `zone` is given.
        site_class: "SA" to "SF", or a name such as "tanah sedang". Without it, `vs30` or
            `soil_log`, the standard's rule for unknown soil applies.
        vs30: The mean shear-wave velocity of the top 30 m, in m/s.
        soil_log: A soil log, or the path of one, in place of the class and Vs30.
        risk: The risk category, "I" to "IV".
        method: How the map is read: "bilinear", "nearest" or "contour".
        conservative: Design for the worst case within the range of the hazard values.
        ss: Your own Ss in g, in place of the map's. With `s1` too, no position is needed.
        s1: Your own S1 in g.
        pga: Your own PGA in g.
        tl: Your own TL in s.
        zone: Your own seismic zone, 1 to 6, for an edition that maps zones.
        atlas: The maps and faults to read. By default, the installed ones.

    Returns:
        The result. Valid input that has no answer, such as a site abroad, gives a result whose
        `status` says why.

    Raises:
        InvalidInputError: An argument cannot be used. The error's `field` names it.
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
        raise InvalidInputError(Text("`lookup()` takes one site; use `evaluate()` for arrays."))
    atlas = atlas or installed_atlas()
    evaluation = evaluate_sites(sites, chosen, atlas, parse_method(method), conservative)
    result = checked_result(evaluation, 0, position, atlas)
    return replace(result, notices=(*result.notices, *logged)) if logged else result


def evaluate(
    lat: ArrayLike | None = None,
    lon: ArrayLike | None = None,
    *,
    edition: str | int = DEFAULT_EDITION,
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
    """`lookup` for arrays of sites.

    Each site's argument is one value for all, or an array. NaN means not given.

    Args:
        lat: Latitudes in WGS 84 degrees, south negative.
        lon: Longitudes in WGS 84 degrees.
        edition: The year of the edition, for all sites.
        site_class: "SA" to "SF". Where there is none, and no `vs30`, the soil is unknown.
        vs30: Mean shear-wave velocities of the top 30 m, in m/s.
        risk: Risk categories, "I" to "IV".
        method: How the map is read: "bilinear", "nearest" or "contour".
        conservative: Design for the worst case within the range of the hazard values.
        ss: Your own Ss in g, in place of the map's.
        s1: Your own S1 in g.
        pga: Your own PGA in g.
        tl: Your own TL in s.
        zone: Your own seismic zones, 1 to 6, for an edition that maps zones.
        atlas: The maps and faults to read. By default, the installed ones.

    Returns:
        The results as columns. A bad site gets its own status and does not stop the others.
    """
    given = {"vs30": vs30, "ss": ss, "s1": s1, "pga": pga, "tl": tl, "zone": zone}
    sites = gather_sites(lat, lon, site_class, risk, given)
    atlas = atlas or installed_atlas()
    return evaluate_sites(sites, parse_edition(edition), atlas, parse_method(method), conservative)


def locate(
    where: str | None,
    lat: float | str | None,
    lon: float | str | None,
    crs: str | None,
    suggest: bool = True,
) -> Position | None:
    if where is None and lat is None and lon is None:
        return None
    return resolve_position(where, lat=lat, lon=lon, crs=crs, suggest=suggest)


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


def checked_result(
    evaluation: Evaluation, index: int, position: Position | None, atlas: Atlas
) -> SiteResult:
    """One site as `lookup` gives it: bad input raises, and a place says where it resolved to."""
    result = evaluation.site(index)
    field = CAUSES[Outcome(evaluation.outcomes.item(index))].field
    if field and result.reason:
        error = InvalidPositionError if field in ("lat", "lon") else InvalidInputError
        raise error(result.reason, field)
    if position is None or position.place is None or (note := position.note) is None:
        return result
    notices, spread = [Notice("place_resolved", note)], None
    if position.regency and result.quality is not Quality.USER:
        options = result.soil, parse_risk(result.risk), result.method, result.conservative
        if spread := regency_range(position.regency, evaluation.edition, atlas, *options):
            notices.append(Notice("large_area", spread.text))
    return replace(
        result, place=position.place.label, regency=spread, notices=(*notices, *result.notices)
    )
