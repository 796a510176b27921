"""A building on its site, which is what every calculation starts from."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from hazard.building.irregularities import Irregularities, find_irregularities
from hazard.building.model import Building
from hazard.building.steps import Figure, Steps
from hazard.building.verdicts import Check, CheckResult, holds
from hazard.errors import InvalidInputError, NoResultError
from hazard.notices import Notice
from hazard.shapes import Shape
from hazard.sites.notices import Caution
from hazard.sites.result import SiteResult
from hazard.sites.spectra import Design
from hazard.standard.choices import parse_risk
from hazard.standard.editions import EDITIONS, Edition
from hazard.standard.systems import System
from hazard.text import Text

HIGH_CATEGORIES = "DEF"

OTHER_EDITION = Text(
    "This rule was read in the 2019 edition only, so it gives no pass under {title}."
)


@dataclass(frozen=True)
class Rule:
    """A check's code, its name, and the step that it is cited by.

    `in_every_edition` is true of the few rules that were read in the editions before 2019 too.
    """

    code: str
    name: Text
    step: str
    in_every_edition: bool = False


@dataclass(frozen=True)
class SitedBuilding:
    """A building at a site, seen in one direction. `whole` still has both."""

    whole: Building
    building: Building
    direction: str | None
    site: SiteResult
    design: Design
    irregularities: Irregularities

    @property
    def edition(self) -> Edition:
        return EDITIONS[self.site.edition]

    @property
    def category(self) -> str:
        return self.design.sdc

    @property
    def each_direction(self) -> list[SitedBuilding]:
        whole = self.whole
        return [replace(self, building=whole.along(d), direction=d) for d in directions_of(whole)]

    @property
    def each_case(self) -> list[SitedBuilding]:
        return [replace(self, building=case) for case in self.building.each_case()]

    def steps(self) -> Steps:
        return Steps(self.edition)

    def check(
        self, rule: Rule, result: CheckResult, note: Text | None = None, **fields: Any
    ) -> Check:
        """A row in this direction. `fields` are those of `Check`."""
        fields = {"direction": self.direction, "clause": self.edition.cite(rule.step), **fields}
        check = Check(code=rule.code, name=rule.name, result=result, note=note, **fields)
        return check if rule.in_every_edition else self.for_edition(check)

    def for_edition(self, check: Check) -> Check:
        """Under another edition, a rule that was read in 2019 only can fail, but not pass."""
        is_cleared = check.result in (CheckResult.PASSES, CheckResult.NOT_APPLICABLE)
        if is_cleared and not self.edition.has_building_checks:
            return check.incomplete_unless_failed(OTHER_EDITION.format(title=self.edition.title))
        return check

    def compare(
        self, rule: Rule, value: Figure, relation: str, limit: Figure, **fields: Any
    ) -> Check:
        result = CheckResult.of(holds(value, relation, limit))
        return self.check(rule, result, value=value, relation=relation, limit=limit, **fields)

    def lacking(self, rule: Rule, *needs: str, **fields: Any) -> Check:
        return self.check(rule, CheckResult.INCOMPLETE, needs=needs, **fields)


def sited_views(
    building: Building, site: SiteResult, direction: str | None = None
) -> list[SitedBuilding]:
    """The building in `direction`, or else in each direction that it describes."""
    agreed_risk(building.risk, site.risk)
    design = design_of(site)
    along = {each: building.along(each) for each in directions_of(building)}
    found = find_irregularities(building, along, design.sdc)
    return [
        SitedBuilding(building, along.get(each) or building.along(each), each, site, design, found)
        for each in directions_of(building, direction)
    ]


def design_of(site: SiteResult) -> Design:
    design = site.require_design()
    if not isinstance(design, Design):
        raise NoResultError(
            Text(
                "This calculation needs an edition with design categories, such as 2012 and 2019. "
                "For {title}, only the base shear is worked out."
            ).format(title=EDITIONS[site.edition].title),
            "edition",
        )
    return design


def directions_of(building: Building, direction: str | None = None) -> list[str | None]:
    return [direction] if direction or not building.directions else [*building.directions]


def in_direction(direction: str | None, text: Text) -> Text:
    return Text("Direction {direction}:").format(direction=direction) + text


def notices_of_both(
    direction: str | None, own: Sequence[Notice], others: Sequence[Notice]
) -> tuple[Notice, ...]:
    """For the direction that governs: its own notices, and the warnings of the other one."""
    other = "y" if direction == "x" else "x"
    warnings = [
        Notice(notice.code, in_direction(other, notice.text))
        for notice in others
        if notice not in own and (notice.is_urgent or notice.code.endswith("_fails"))
    ]
    governing = Notice(
        "governing_direction",
        Text(
            "This is direction {direction}, which governs. Choose the other with `direction`."
        ).format(direction=direction),
    )
    return (governing, *warnings, *own)


def agreed_risk(of_building: str | None, of_site: str | None) -> str:
    """The risk category that either states. It sets both Ie and the design category."""
    building, site = (parse_risk(risk).name for risk in (of_building, of_site))
    if of_building and of_site and building != site:
        raise InvalidInputError(
            Text(
                "The building is in risk category {building}, but the site was given {site}. Use "
                "one for both."
            ).format(building=building, site=site),
            "risk",
        )
    return building if of_building else site


def site_notices(site: SiteResult, *irrelevant: Caution) -> list[Notice]:
    """The site's notices that bear on a building. PGA plays no part in its forces."""
    left_out = {caution.code for caution in (Caution.ESTIMATED_PGA, *irrelevant)}
    return [notice for notice in site.notices if notice.code not in left_out]


def _category(result: Any) -> str | None:
    """The seismic design category. None for 2002."""
    design = result.site.design
    return design.sdc if isinstance(design, Design) else None


def system_of(result: Any) -> System | None:
    """The structural system. None for 2002, which has none of these systems."""
    return result.building.system if _category(result) else None


# The keys that say what a result is for. It needs a `building` and a `site`.
HEADING = Shape(
    "name edition is_estimate category system site",
    name="building.name",
    edition="site.edition",
    is_estimate="site.is_estimate",
    category=_category,
    system=system_of,
)
