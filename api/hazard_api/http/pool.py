"""Lookups that wait at the same moment, evaluated as one array.

The pipeline takes about as long for fifty sites as for one. No lookup is held back to wait for
company, and no result is kept.
"""

from __future__ import annotations

import asyncio
from collections import defaultdict
from collections.abc import Sequence
from math import nan
from typing import NamedTuple

import numpy as np
from fastapi.concurrency import run_in_threadpool

from hazard.atlas.atlas import Atlas
from hazard.atlas.samples import Method
from hazard.sites.choices import parse_method, parse_risk, parse_soil
from hazard.sites.evaluation import Evaluation
from hazard.sites.inputs import Sites
from hazard.sites.lookup import checked_result, edition_for, locate
from hazard.sites.pipeline import evaluate_sites
from hazard.sites.positions import Position
from hazard.sites.result import SiteResult
from hazard.standard.category import Risk
from hazard.standard.editions import EDITIONS
from hazard.standard.soil import Soil
from hazard_api.http.queries import LookupQuery

_OWN_VALUES = ("vs30", "ss", "s1", "pga", "tl", "zone")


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
    evaluated: asyncio.Future[tuple[Evaluation, int]]


class LookupPool:
    def __init__(self, atlas: Atlas) -> None:
        self._atlas = atlas
        self._waiting: dict[tuple[asyncio.AbstractEventLoop, _Rules], list[_Site]]
        self._waiting = defaultdict(list)

    async def lookup(self, query: LookupQuery) -> SiteResult:
        """The result or the error that `query.lookup` gives."""
        given = {name: value for name in _OWN_VALUES if (value := getattr(query, name)) is not None}
        edition = edition_for(query.edition, given)
        position = await _locate(query)
        loop = asyncio.get_running_loop()
        soil, risk = parse_soil(query.site_class), parse_risk(query.risk)
        rules = _Rules(edition.year, parse_method(query.method), query.conservative)
        site = _Site(position, soil, risk, given, loop.create_future())
        company = self._waiting[loop, rules]
        if not company:
            # Every request that has already arrived gets its turn before this callback does.
            loop.call_soon(self._evaluate, loop, rules)
        company.append(site)
        return checked_result(*await site.evaluated, position)

    def _evaluate(self, loop: asyncio.AbstractEventLoop, rules: _Rules) -> None:
        sites = [site for site in self._waiting.pop((loop, rules)) if not site.evaluated.done()]
        edition, method, conservative = EDITIONS[rules.edition], rules.method, rules.conservative
        try:
            evaluation = evaluate_sites(_stack(sites), edition, self._atlas, method, conservative)
        except Exception as error:  # or their requests would wait for ever
            for site in sites:
                site.evaluated.set_exception(error)
        else:
            for index, site in enumerate(sites):
                site.evaluated.set_result((evaluation, index))


async def _locate(query: LookupQuery) -> Position | None:
    if query.where is None and query.crs is None:
        return locate(None, query.lat, query.lon, None)
    # Suggesting spellings or opening a CRS takes too long to keep other requests waiting.
    return await run_in_threadpool(locate, query.where, query.lat, query.lon, query.crs)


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
