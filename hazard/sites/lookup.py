"""The library's two ways in: one site, and arrays of sites."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from hazard.atlas.atlas import Atlas, installed_atlas
from hazard.errors import InvalidPositionError
from hazard.sites.evaluation import Evaluation
from hazard.sites.inputs import Sites, gather_sites
from hazard.sites.options import Rules, SiteRequest, check_served
from hazard.sites.pipeline import evaluate_sites
from hazard.sites.preparing import prepare, stack
from hazard.sites.result import SiteResult
from hazard.standard.choices import parse_edition
from hazard.standard.editions import DEFAULT_EDITION
from hazard.text import Text

if TYPE_CHECKING:
    from hazard.soil.log import SoilLog


def lookup(
    lat: float | str | None = None,
    lon: float | str | None = None,
    *,
    where: str | None = None,
    crs: str | None = None,
    code_scheme: str | None = None,
    edition: str | int | None = None,
    site_class: str | None = None,
    vs30: float | None = None,
    soil_log: SoilLog | str | os.PathLike[str] | None = None,
    risk: str | int = "II",
    method: str = "bilinear",
    conservative: bool = False,
    official: bool = False,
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
            "Kec. Cibinong, Kab. Bogor", or a region's code. It may also hold the address of
            the ministry's result page, whose values then count as your own.
        crs: The system of the coordinates, such as "UTM 48S". By default WGS 84.
        code_scheme: "kemendagri" or "bps", for a place's code that could be either.
        edition: The year of the edition. By default 2019, or 2002 if a `zone` is given.
        site_class: "SA" to "SF", or a name such as "tanah sedang". Without it, `vs30` or
            `soil_log`, the standard's rule for unknown soil applies.
        vs30: The mean shear-wave velocity of the top 30 m, in m/s.
        soil_log: A soil log, or the path of one, in place of the class and Vs30.
        risk: The risk category, "I" to "IV".
        method: How the map is read: "bilinear", "nearest" or "contour".
        conservative: Design for the worst case within the range of the hazard values.
        official: Use the ministry's values for 2019. Unless they are stored, or an official grid
            is installed, the position is sent to its service, which takes some seconds.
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
        OfficialServiceError: With `official`, the service gave no values.
    """
    if isinstance(lat, str) and lon is None and where is None:
        where, lat = lat, None
    return look_up(SiteRequest.among(locals()), atlas)


def look_up(request: SiteRequest, atlas: Atlas | None = None) -> SiteResult:
    return evaluate_site(request, atlas)[0]


def evaluate_site(request: SiteRequest, atlas: Atlas | None) -> tuple[SiteResult, Evaluation]:
    """The result, and the array of one that it came from."""
    site, atlas = prepare(request), atlas or installed_atlas()
    if request.official and site.position is None:
        raise InvalidPositionError(Text("`official` needs the position of the site."), "lat")
    evaluation = _evaluate(stack([site]), site.rules, atlas, request.official, strict=True)
    return site.result(evaluation, 0, atlas), evaluation


def _evaluate(sites: Sites, rules: Rules, atlas: Atlas, official: bool, strict: bool) -> Evaluation:
    if not official:
        return evaluate_sites(sites, rules, atlas)
    from hazard.sites.official import evaluate_officially

    check_served(rules.year)
    return evaluate_officially(sites, rules, atlas, strict)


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
    official: bool = False,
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
        official: Use the ministry's values for 2019, and ask its service for those that are not
            stored. A site for which that fails keeps its estimate, with a notice that says why.
        ss: Your own Ss in g, in place of the map's.
        s1: Your own S1 in g.
        pga: Your own PGA in g.
        tl: Your own TL in s.
        zone: Your own seismic zones, 1 to 6, for an edition that maps zones.
        atlas: The maps and faults to read. By default, the installed ones.

    Returns:
        The results as columns. A bad site gets its own status and does not stop the others.
    """
    request = SiteRequest.among(locals())
    sites = gather_sites(lat, lon, site_class, risk, request.given)
    rules = Rules.of(parse_edition(edition), request)
    return _evaluate(sites, rules, atlas or installed_atlas(), official, strict=False)
