"""The one place where a lookup is prepared for the pipeline, and its result is finished."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from math import nan
from typing import NamedTuple

import numpy as np

from hazard.atlas.atlas import Atlas
from hazard.atlas.layer import Quality
from hazard.errors import InvalidInputError, InvalidPositionError
from hazard.notices import Notice
from hazard.positions.resolving import Position, resolve_position
from hazard.sites.evaluation import Evaluation
from hazard.sites.inputs import Sites, one_code, one_number
from hazard.sites.options import Rules, SiteRequest, edition_for
from hazard.sites.outcomes import BAD_VALUE, CAUSES, StatusReason
from hazard.sites.regencies import regency_range
from hazard.sites.result import SiteResult
from hazard.standard.category import Risk
from hazard.standard.choices import parse_risk, parse_soil
from hazard.text import Text


class PreparedSite(NamedTuple):
    """A request that has been read. Sites with equal `rules` can be evaluated as one array."""

    rules: Rules
    position: Position | None
    soil: int
    risk: int
    given: dict[str, float]
    notices: tuple[Notice, ...]

    def result(self, evaluation: Evaluation, index: int, atlas: Atlas) -> SiteResult:
        """As `lookup` gives it: bad input raises, and a place says where it resolved to."""
        result, position = evaluation.site(index), self.position
        field = CAUSES[StatusReason(evaluation.outcomes.item(index))].field
        if field and result.reason:
            error = InvalidPositionError if field in ("lat", "lon") else InvalidInputError
            raise error(result.reason, field)
        if self.notices:
            result = replace(result, notices=(*result.notices, *self.notices))
        if position is None or position.place is None or (note := position.note) is None:
            return result
        notices, spread = [Notice("place_resolved", note)], None
        if position.regency and result.quality is not Quality.USER:
            risk = Risk(self.risk)
            if spread := regency_range(position.regency, self.rules, atlas, result.soil, risk):
                said = spread.text
                if evaluation.sites.official:  # the villages' values must not pass for official too
                    said, spread = said + Text("Those figures are the map's, not official."), None
                notices.append(Notice("large_area", said))
        return replace(
            result, place=position.place.label, regency=spread, notices=(*notices, *result.notices)
        )


def prepare(request: SiteRequest, suggest: bool = True) -> PreparedSite:
    """Without `suggest`, an unknown place is refused with no slow search for near spellings."""
    request = request.unpasted()
    given, site_class = request.given, request.site_class
    edition = edition_for(request.edition, given)
    logged: tuple[Notice, ...] = ()
    if request.soil_log is not None:
        from hazard.soil.classification import stand_in_for_class

        site_class, vs30, logged = stand_in_for_class(
            request.soil_log, edition.year, site_class, request.vs30
        )
        if vs30 is not None:
            given["vs30"] = vs30
    return PreparedSite(
        position=locate(request, suggest),
        soil=one_code(site_class, parse_soil),
        risk=one_code(request.risk, parse_risk),
        given={name: one_number(value, name) for name, value in given.items()},
        rules=Rules.of(edition, request),
        notices=logged,
    )


def locate(request: SiteRequest, suggest: bool = True) -> Position | None:
    where, lat, lon = request.where, request.lat, request.lon
    if where is None and lat is None and lon is None:
        return None
    return resolve_position(
        where, lat=lat, lon=lon, crs=request.crs, code_scheme=request.code_scheme, suggest=suggest
    )


def stack(sites: Sequence[PreparedSite]) -> Sites:
    given = {name for site in sites for name in site.given}
    names = [name for name in BAD_VALUE if name in given]
    return Sites(
        lat=np.array([site.position.lat if site.position else nan for site in sites]),
        lon=np.array([site.position.lon if site.position else nan for site in sites]),
        soil=np.array([site.soil for site in sites], np.uint8),
        risk=np.array([site.risk for site in sites], np.uint8),
        given={name: np.array([site.given.get(name, nan) for site in sites]) for name in names},
    )
