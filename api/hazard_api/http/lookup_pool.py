"""Lookups that wait at the same moment, evaluated as one array.

The pipeline takes about as long for fifty sites as for one. No timer holds a lookup back, and no
result is kept.
"""

from __future__ import annotations

import asyncio
from collections.abc import Sequence
from functools import cache
from math import nan
from typing import NamedTuple

import numpy as np

from hazard.atlas.atlas import Atlas
from hazard.atlas.samples import Method
from hazard.positions.resolving import Position
from hazard.sites.evaluation import Evaluation
from hazard.sites.inputs import Sites, parse_method
from hazard.sites.lookup import checked_result, edition_for, locate
from hazard.sites.pipeline import evaluate_sites
from hazard.sites.result import SiteResult
from hazard.standard.category import Risk
from hazard.standard.choices import parse_risk, parse_soil
from hazard.standard.editions import EDITIONS
from hazard.standard.soil import Soil
from hazard_api.http.queries import LookupQuery

_OWN_VALUES = ("vs30", "ss", "s1", "pga", "tl", "zone")
# A request on a socket reaches the pool in two turns of the event loop, which take microseconds.
_TURNS_TO_ARRIVE = 2
_ENOUGH_SITES = 64


class _Rules(NamedTuple):
    """What the sites of one array must share."""

    edition: str
    method: Method
    conservative: bool


class _Site(NamedTuple):
    position: Position | None
    soil: Soil
    risk: Risk
    given: dict[str, float]
    result: asyncio.Future[SiteResult]


class LookupPool:
    def __init__(self, atlas: Atlas) -> None:
        self._atlas = atlas
        self._waiting: dict[tuple[asyncio.AbstractEventLoop, _Rules], list[_Site]] = {}

    async def lookup(self, query: LookupQuery) -> SiteResult:
        """What `query.lookup` gives or raises, but with no search for near spellings."""
        given = {name: value for name in _OWN_VALUES if (value := getattr(query, name)) is not None}
        edition = edition_for(query.edition, given)
        position = locate(query.where, query.lat, query.lon, query.crs, suggest=False)
        soil, risk = parse_soil(query.site_class), parse_risk(query.risk)
        rules = _Rules(edition.year, parse_method(query.method), query.conservative)
        loop = asyncio.get_running_loop()
        site = _Site(position, soil, risk, given, loop.create_future())
        company = self._waiting.setdefault((loop, rules), [])
        company.append(site)
        if len(company) == 1:
            loop.call_soon(self._gather, loop, rules, 1, 0)
        return await site.result

    def _gather(self, loop: asyncio.AbstractEventLoop, rules: _Rules, seen: int, idle: int) -> None:
        """Let requests that have already arrived join, then evaluate."""
        count = len(self._waiting[loop, rules])
        idle = 0 if count > seen else idle + 1
        if idle < _TURNS_TO_ARRIVE and count < _ENOUGH_SITES:
            loop.call_soon(self._gather, loop, rules, count, idle)
        else:
            self._answer(self._waiting.pop((loop, rules)), rules)

    def _answer(self, sites: Sequence[_Site], rules: _Rules) -> None:
        @cache
        def evaluation() -> Evaluation:
            edition = EDITIONS[rules.edition]
            return evaluate_sites(
                _stack(sites), edition, self._atlas, rules.method, rules.conservative
            )

        for index, site in enumerate(sites):
            if not site.result.cancelled():
                try:
                    result = checked_result(evaluation(), index, site.position, self._atlas)
                    site.result.set_result(result)
                except Exception as error:  # raised again in the request that it belongs to
                    site.result.set_exception(error)


def _stack(sites: Sequence[_Site]) -> Sites:
    names = [name for name in _OWN_VALUES if any(name in site.given for site in sites)]
    return Sites(
        lat=np.array([site.position.lat if site.position else nan for site in sites]),
        lon=np.array([site.position.lon if site.position else nan for site in sites]),
        soil=np.array([site.soil for site in sites], np.uint8),
        risk=np.array([site.risk for site in sites], np.uint8),
        given={
            name: np.array([site.given.get(name, nan) for site in sites], np.float64)
            for name in names
        },
    )
