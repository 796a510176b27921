"""The editions side by side at one site."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from os import PathLike
from typing import TYPE_CHECKING, Any

from hazard.atlas.atlas import Atlas, installed_atlas
from hazard.errors import InvalidInputError
from hazard.shapes import Shape, Shaped
from hazard.sites.demand_ratio import DemandRatio, demand_ratio, one_building
from hazard.sites.lookup import evaluate_site
from hazard.sites.options import SiteRequest, check_served, zoned_edition
from hazard.sites.preparing import locate
from hazard.sites.result import SiteResult
from hazard.sites.spectra import Design, ZoneDesign
from hazard.standard.choices import parse_edition
from hazard.standard.editions import EDITIONS
from hazard.text import Text

if TYPE_CHECKING:
    from hazard.soil.log import SoilLog

_PARAMETERS = ("ss", "s1", "pga", "fa", "fv", "sms", "sm1", "pgam", "sds", "sd1", "t0", "ts")
_OWN_VALUES = ("ss", "s1", "pga", "tl", "zone")


@dataclass(frozen=True)
class Comparison(Shaped):
    """One site under several editions.

    Attributes:
        results: Each edition's result by its year, the newest first.
        ratios: `ratios["2019/2012"]["sds"]` is the newer edition's SDS over the older one's. Any
            two editions with a result have `sa_zero`, `sa_plateau` and `sa_long`: the ratios of
            Sa at T = 0, on the plateau, and on the 1/T branch.
        existing: The demand ratio of the existing building, if one was described.
    """

    results: Mapping[str, SiteResult]
    ratios: Mapping[str, Mapping[str, float]]
    existing: DemandRatio | None = None

    _shape = Shape("editions ratios existing", editions="results")


def compare(
    lat: float | str | None = None,
    lon: float | str | None = None,
    *,
    where: str | None = None,
    crs: str | None = None,
    code_scheme: str | None = None,
    editions: Sequence[str | int] | None = None,
    site_class: str | None = None,
    vs30: float | None = None,
    soil_log: SoilLog | str | PathLike[str] | None = None,
    risk: str | int = "II",
    method: str = "bilinear",
    conservative: bool = False,
    official: bool = False,
    zone: int | None = None,
    values: Mapping[str, Mapping[str, float | None]] | None = None,
    year: int | None = None,
    design_year: int | None = None,
    design_edition: str | int | None = None,
    storeys: float | None = None,
    height: float | None = None,
    period: float | None = None,
    importance: float | None = None,
    atlas: Atlas | None = None,
) -> Comparison:
    """`lookup` under several editions, newest first.

    With the year or the edition of an existing building, it also gives the demand of the newest of
    the editions over that of the building's design. That compares demand, not capacity.

    Args:
        lat: Latitude in WGS 84 degrees, south negative, as a number or as typed ("2°59' LS").
            With a projected `crs`, the northing in m. Text that stands alone is taken as `where`.
        lon: Longitude in degrees, or the easting in m.
        where: The position as one text: a pair of coordinates, a map link, a place name such as
            "Kec. Cibinong, Kab. Bogor", or a region's code.
        crs: The system of the coordinates, such as "UTM 48S". By default WGS 84.
        code_scheme: "kemendagri" or "bps", for a place's code that could be either.
        editions: The years to compare. By default, all. Without a position, only those that
            have `values` or a `zone` are compared.
        site_class: "SA" to "SF", or a name such as "tanah sedang". Without it, `vs30` or
            `soil_log`, the standard's rule for unknown soil applies.
        vs30: The mean shear-wave velocity of the top 30 m, in m/s.
        soil_log: A soil log, or the path of one, in place of the class and Vs30.
        risk: The risk category, "I" to "IV".
        method: How the map is read: "bilinear", "nearest" or "contour".
        conservative: Design for the worst case within the range of the hazard values.
        official: Use the ministry's values for 2019, as in `lookup`.
        zone: Your own seismic zone, 1 to 6, for the edition that maps zones.
        values: Your own values by edition, as in `{"2019": {"ss": 0.3, "s1": 0.25}}`: `ss`, `s1`
            and `pga` in g, and `tl` in s.
        year: The year in which an existing building was built.
        design_year: The year in which it was designed, in place of `year`.
        design_edition: The edition that it was designed to, in place of either year.
        storeys: Its number of storeys, for its period.
        height: Its height in m, for its period where `storeys` is over 12 or not given.
        period: Its period in s, in place of `storeys` and `height`.
        importance: The factor I of its design to 2002. By default 1.0.
        atlas: The maps and faults to read. By default, the installed ones.

    Returns:
        Each edition's result, and the ratios between them.
    """
    if isinstance(lat, str) and lon is None and where is None:
        where, lat = lat, None
    arguments = dict(locals())
    site, own = replace(SiteRequest.among(arguments), zone=None), _own_values(values or {}, zone)
    asked = EDITIONS if editions is None else editions
    years = sorted({parse_edition(edition).year for edition in asked}, reverse=True)
    if official:
        check_served(*years)
    requests = {each: site.under(each, **own[each]) for each in EDITIONS}
    if locate(site.unpasted()) is None:
        years = [each for each in years if requests[each].given.keys() - {"vs30"}] or years
    building = one_building(arguments, EDITIONS[years[0]])
    found = {each: evaluate_site(requests[each], atlas) for each in years}
    results = {each: result for each, (result, _) in found.items()}
    today, atlas = found[years[0]][1], atlas or installed_atlas()
    existing = demand_ratio(today, building, requests, atlas) if building else None
    return Comparison(results, _ratios(results), existing)


def _ratios(results: Mapping[str, SiteResult]) -> dict[str, dict[str, float]]:
    measures = {year: measures_of(r.design) for year, r in results.items() if r.design}
    return {
        f"{newer}/{older}": {
            name: round(value / measures[older][name], 6)
            for name, value in measures[newer].items()
            if measures[older].get(name)
        }
        for newer, older in combinations(measures, 2)
    }


def measures_of(design: Design | ZoneDesign) -> dict[str, float]:
    """The figures that are compared. `sa_long` is Sa × T on the 1/T branch."""
    if isinstance(design, ZoneDesign):
        return {"sa_zero": design.a0, "sa_plateau": design.am, "sa_long": design.ar}
    known = {name: value for name in _PARAMETERS if (value := getattr(design, name)) is not None}
    return known | {"sa_zero": 0.4 * design.sds, "sa_plateau": design.sds, "sa_long": design.sd1}


def _own_values(
    values: Mapping[str, Mapping[str, float | None]], zone: int | None
) -> dict[str, dict[str, Any]]:
    own: dict[str, dict[str, Any]] = {year: {} for year in EDITIONS}
    for edition, given in [*values.items(), (zoned_edition().year, {"zone": zone})]:
        if unknown := given.keys() - set(_OWN_VALUES):
            message = Text("{name} is not one of {known}.")
            names = {"name": min(unknown), "known": ", ".join(_OWN_VALUES)}
            raise InvalidInputError(message.format(**names), "values")
        own[parse_edition(edition).year] |= {k: v for k, v in given.items() if v is not None}
    return own
