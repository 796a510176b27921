"""Lookups that wait at the same moment, evaluated as one array.

The pipeline takes about as long for fifty sites as for one. No timer holds a lookup back, and no
result is kept.
"""

from __future__ import annotations

import asyncio
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from hazard.atlas.atlas import Atlas
from hazard.sites.evaluation import Evaluation
from hazard.sites.options import Rules
from hazard.sites.pipeline import evaluate_sites
from hazard.sites.preparing import PreparedSite, prepare, stack
from hazard.sites.result import SiteResult
from hazard_api.http.queries import LookupQuery

# A request on a socket reaches the pool in two turns of the event loop, which take microseconds.
_TURNS_TO_ARRIVE = 2
_ENOUGH_SITES = 64


class _Site(NamedTuple):
    prepared: PreparedSite
    result: asyncio.Future[SiteResult]


class LookupPool:
    def __init__(self, atlas: Atlas) -> None:
        self._atlas = atlas
        self._waiting: dict[tuple[asyncio.AbstractEventLoop, Rules], list[_Site]] = {}

    async def lookup(self, query: LookupQuery) -> SiteResult:
        """What `query.lookup` gives or raises, but with no search for near spellings."""
        loop = asyncio.get_running_loop()
        site = _Site(prepare(query.request(), suggest=False), loop.create_future())
        rules = site.prepared.rules
        company = self._waiting.setdefault((loop, rules), [])
        company.append(site)
        if len(company) == 1:
            loop.call_soon(self._gather, loop, rules, 1, 0)
        return await site.result

    def _gather(self, loop: asyncio.AbstractEventLoop, rules: Rules, seen: int, idle: int) -> None:
        """Let requests that have already arrived join, then evaluate."""
        count = len(self._waiting[loop, rules])
        idle = 0 if count > seen else idle + 1
        if idle < _TURNS_TO_ARRIVE and count < _ENOUGH_SITES:
            loop.call_soon(self._gather, loop, rules, count, idle)
        else:
            self._answer(self._waiting.pop((loop, rules)), rules)

    def _answer(self, sites: Sequence[_Site], rules: Rules) -> None:
        @cache
        def evaluation() -> Evaluation:
            return evaluate_sites(stack([site.prepared for site in sites]), rules, self._atlas)

        for index, site in enumerate(sites):
            if not site.result.cancelled():
                try:
                    site.result.set_result(site.prepared.result(evaluation(), index, self._atlas))
                except Exception as error:  # raised again in the request that it belongs to
                    site.result.set_exception(error)
