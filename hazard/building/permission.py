"""What a building is permitted: its system, ρ = 1.0, the lateral force method and a lower SDS."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import isinf
from typing import NamedTuple

from hazard.building.irregularities import PLAN_TYPES, TYPES
from hazard.building.model import Construction
from hazard.building.sited_building import HIGH_CATEGORIES, OTHER_EDITION, Rule, SitedBuilding
from hazard.building.steps import Figure
from hazard.building.terms import ASSUMED
from hazard.building.verdicts import (
    Check,
    CheckResult,
    Conditions,
    all_hold,
    any_holds,
    severity,
    unknown,
)
from hazard.notices import Notice
from hazard.quantities import tidy
from hazard.shapes import Key, Shape, Shaped
from hazard.standard.system_notes import (
    ALLOWANCES,
    MOST_IN_ONE_PLANE,
    NOTES,
    Allowance,
    is_conditional,
)
from hazard.standard.systems import HeightLimit, System
from hazard.text import Text, joined

_SYSTEM = Rule("system", Text("System and height"), "systems", True)
_FRAME_SHARE = Text("Moment frames' share")
# By note: each rule, the key that it reads, and the limit of that share.
_SHARES = {
    "dual": [(Rule("dual_system", _FRAME_SHARE, "dual_system"), "frame_share", "≥", 0.25)],
    "wall-frame": [
        (Rule("frame_share", _FRAME_SHARE, "wall_frame"), "frame_share", "≥", 0.25),
        (
            Rule("wall_share", Text("Walls' share"), "wall_frame"),
            *("wall_share", "≥", 0.75),
        ),
    ],
    "cantilever": [
        (
            Rule("axial_share", Text("Axial load"), "cantilever_columns"),
            *("axial_share", "≤", 0.15),
        )
    ],
}

_MOST_STRENGTH_LOSS = 0.33
_LEAST_BAYS = 2
_TALL = 48.8  # m
# The types that bar the lateral force method at any height.
_BARRING_TYPES = ("H1a", "H1b", "V1a", "V1b", "V2", "V3")

_RHO = Rule("rho", Text("Redundancy"), "rho_earned")
_METHOD = Rule("method", Text("Lateral force method"), "method")
_SDS_CAP = Rule("sds_cap", Text("Lower SDS"), "sds_cap")

_RHO_ASSUMED = Notice(
    "rho_assumed",
    Text(
        "ρ is not given, so the larger value, 1.3, is used. Set it to 1.0 where the standard "
        "allows that."
    ),
)
_RHO_TO_EARN = Text(
    "In categories D to F, ρ = 1.0 must be earned in every storey with over 35% of V. Either no "
    "single element holds over 33% of its strength, or all plans are regular and each side has two "
    "perimeter bays in each direction. Extreme torsion (H1b) rules it out."
)


_CAP_CONDITIONS = (
    Text("a regular building"),
    Text("at most 5 storeys"),
    Text("T of at most 0.5 s"),
    Text("an earned ρ of 1.0"),
    Text("a site class other than SE and SF"),
    Text("risk category I or II"),
)


@dataclass(frozen=True)
class Permission(Shaped):
    """Whether the system may be used for this building. It says nothing of the analysis method.

    Attributes:
        permitted: None where that is not known, as for a system that is not in the table.
        limit: The table's entry for the design category.
        text: The finding in words.
        clause: Where the table stands.
        needs: The keys of the building file that could show that an exception applies.
    """

    permitted: bool | None
    limit: HeightLimit | None
    text: Text
    clause: Text
    needs: tuple[str, ...] = ()

    _shape = Shape(
        "permitted limit has_exceptions message clause needs",
        limit=Key(lambda found: found.limit and str(found.limit), "The table's entry.", str | None),
        has_exceptions="_has_exceptions",
        message="text",
    )

    @property
    def severity(self) -> int:
        """0 if the system is permitted, 1 if that is not known, and 2 if it is not."""
        return severity(CheckResult.of(self.permitted))

    @property
    def _has_exceptions(self) -> bool:
        """Whether the table's notes may allow more."""
        return bool(self.limit and self.limit.has_exceptions)


def check_system(sited: SitedBuilding, category: str | None = None) -> Permission:
    """A building exactly at the limit is permitted. In a mix, the strictest system decides."""
    system = sited.building.system
    found = [_permission(sited, s, category or sited.category) for s in system.parts or [system]]
    return min(found, key=lambda permission: (-permission.severity, permission.limit))


def _permission(sited: SitedBuilding, system: System, category: str) -> Permission:
    edition, height = sited.edition, sited.building.height
    limit, clause = system.limit_in(category), edition.cite("systems")
    if limit is None:
        return Permission(
            None,
            None,
            Text(
                "Not checked: this system is not in the table. Look up its limit for category "
                "{category}."
            ).format(category=category),
            clause,
        )

    def answer(permitted: bool | None, text: Text, needs: tuple[str, ...] = ()) -> Permission:
        text = text.format(category=category, limit=limit.metres, height=float(height))
        return Permission(permitted, limit, text, clause, needs)

    unread = Text("Not confirmed.") + OTHER_EDITION.format(title=edition.title)
    is_within = height <= limit.metres
    if is_within and not is_conditional(system.notes, category):
        if not (system.in_earlier_editions or edition.has_building_checks):
            return answer(None, unread)
        if isinf(limit.metres):
            return answer(
                True,
                Text("The system is permitted: the table sets no limits in category A.")
                if category == "A"
                else Text("The system is permitted in category {category}, with no height limit."),
            )
        return answer(
            True,
            Text(
                "The system is permitted in category {category} up to {limit} m; the building is "
                "{height} m."
            ),
        )

    refusal = (
        Text("The system is NOT PERMITTED in category {category}: a note's conditions are not met.")
        if is_within
        else Text(
            "The system is NOT PERMITTED in category {category} above {limit} m; the building is "
            "{height} m."
        )
        if limit.metres
        else Text("The system is NOT PERMITTED in category {category}.")
    )
    note = next((note for note in system.notes if note in ALLOWANCES), None)
    if note is None:
        return answer(False, refusal)
    ways = [
        _conditions(sited, system, note, allowance)
        for allowance in ALLOWANCES[note]
        if category in allowance.categories and height <= allowance.metres
    ]
    if any(all_hold(way.values()) for way in ways):
        if not edition.has_building_checks:
            return answer(None, unread + NOTES[note])
        return answer(
            True,
            Text(
                "The system is permitted in category {category}, as the building meets a note's "
                "conditions."
            )
            + NOTES[note],
        )
    open_ways = [way for way in ways if all_hold(way.values()) is None]
    needs = tuple(dict.fromkeys(key for way in open_ways for key in unknown(way)))
    if is_within and needs:
        return answer(
            None,
            Text(
                "Not confirmed: in category {category} this system is allowed only under a note's "
                "conditions."
            )
            + NOTES[note],
            needs,
        )
    return answer(
        False,
        (refusal if is_within else refusal + Text("The table makes exceptions.")) + NOTES[note],
        needs,
    )


def _conditions(
    sited: SitedBuilding, system: System, note: str, allowance: Allowance
) -> Conditions:
    building = sited.building
    construction = building.construction or Construction()
    conditions: dict[str, bool | None] = {
        "storeys": len(building.storeys) == 1 or not allowance.one_storey
    }
    if allowance.kind:
        conditions[f"construction.{allowance.kind}"] = getattr(construction, allowance.kind)
    for key, most in allowance.dead_loads.items():
        conditions[f"construction.{key}"] = _at_most(getattr(construction, key), most)
    if note == "ef":
        conditions["irregularities.H1b"] = sited.irregularities.lacks("H1b")
        conditions["plane_share"] = _at_most(building.plane_share, MOST_IN_ONE_PLANE)
        if "concrete" in system.key:
            conditions["construction.cast_in_place"] = construction.cast_in_place
    return conditions


def _at_most(value: float | None, most: float) -> bool | None:
    return None if value is None else value <= most


def permission_notices(sited: SitedBuilding) -> Iterator[Notice]:
    highest, edition = sited.design.sdc_high, sited.edition
    if check_system(sited).permitted is False:
        yield Notice(
            "system_not_permitted",
            Text(
                "The system is not permitted for this building, so these results are for "
                "comparison only."
            ),
        )
    elif check_system(sited, highest).permitted is False:
        yield Notice(
            "permission_uncertain",
            Text(
                "The range of the hazard values reaches category {category}, where this system is "
                "not permitted at this height."
            ).format(category=highest),
        )
    if not (sited.building.system.in_earlier_editions or edition.has_building_checks):
        yield Notice(
            "factors_borrowed",
            Text(
                "This system's R, Ω0 and Cd were read in the 2019 edition only. Check them in "
                "{title}."
            ).format(title=edition.title),
        )


def system_check(sited: SitedBuilding) -> Check:
    permission, steps = check_system(sited), sited.steps()
    check = sited.check(
        _SYSTEM,
        CheckResult.of(permission.permitted),
        permission.text,
        value=steps.figure("hn", sited.building.height),
        needs=permission.needs,
    )
    metres = permission.limit.metres if permission.limit else 0.0
    is_by_note = permission.permitted is not False and sited.building.height > metres
    if not metres or isinf(metres) or is_by_note:
        return replace(check, is_stated=is_by_note and sited.building.construction is not None)
    return replace(check, relation="≤", limit=steps.figure("hn", metres, "", permission.clause))


def share_checks(sited: SitedBuilding) -> Iterator[Check]:
    """How dual, wall-frame and cantilever systems must share out the force."""
    steps = sited.steps()
    for note in sited.building.system.notes:
        for rule, key, relation, most in _SHARES.get(note, ()):
            limit = steps.figure("share", most, "", sited.edition.cite(rule.step))
            if (share := getattr(sited.building, key)) is None:
                yield sited.lacking(rule, key, note=NOTES[note], relation=relation, limit=limit)
            else:
                value = steps.figure("share", share)
                yield sited.compare(rule, value, relation, limit, note=NOTES[note], is_stated=True)


class Redundancy(NamedTuple):
    rho: Figure
    check: Check
    notices: tuple[Notice, ...] = ()


def redundancy(sited: SitedBuilding) -> Redundancy:
    """The given ρ, unless the building is known not to earn it."""
    given, edition, steps = sited.building.rho, sited.edition, sited.steps()
    earned, needs = _earns_rho(sited)
    is_low = sited.category not in HIGH_CATEGORIES
    clause = edition.cite("rho_of_one" if is_low else "rho_earned")
    is_sure = earned or sited.design.sdc_high not in HIGH_CATEGORIES
    if given == 1 and earned is False and not is_low:
        rho = steps.figure("rho", 1.3, "", clause)
    elif given:
        rho = steps.figure("rho", given)
    elif is_sure and edition.has_building_checks:
        rho = steps.figure("rho", 1.0, "", clause)
    else:
        rho = steps.figure("rho", 1.3, "", ASSUMED)
    least = steps.figure("rho", 1.0 if is_low or earned else 1.3, "", clause)
    value = steps.figure("rho", given) if given else rho
    fields = {"value": value, "relation": "≥", "limit": least, "clause": clause}
    if value.value >= least.value:
        note = (
            Text("Below category D, ρ may be 1.0.")
            if is_low
            else Text("The building earns ρ = 1.0.")
            if earned
            else None
        )
        is_stated = not is_low and value.value == 1
        check = sited.check(_RHO, CheckResult.PASSES, note, is_stated=is_stated, **fields)
    elif earned is None:
        check = sited.lacking(_RHO, *needs, note=_RHO_TO_EARN, **fields)
    else:
        check = sited.check(
            _RHO,
            CheckResult.FAILS,
            _RHO_TO_EARN + Text("This building does not earn it, so 1.3 is used here."),
            **fields,
        )
    return Redundancy(rho, check, (_RHO_ASSUMED,) if rho.clause == ASSUMED else ())


def _earns_rho(sited: SitedBuilding) -> tuple[bool | None, tuple[str, ...]]:
    found, whole, loss = sited.irregularities, sited.whole, sited.building.strength_loss
    own = (part.perimeter_bays if part else None for part in (whole.x, whole.y))
    bays = [whole.perimeter_bays if count is None else count for count in own]
    ways = {
        "strength_loss": None if loss is None else loss <= _MOST_STRENGTH_LOSS,
        "perimeter_bays": all_hold(None if n is None else n >= _LEAST_BAYS for n in bays),
    }
    by_bays = all_hold((ways["perimeter_bays"], found.lacks(*PLAN_TYPES)))
    earned = all_hold((any_holds((ways["strength_loss"], by_bays)), found.lacks("H1b")))
    if ways["strength_loss"]:
        return earned, found.needs("H1b")
    return earned, found.needs(*PLAN_TYPES) if ways["perimeter_bays"] else unknown(ways)


def method_check(sited: SitedBuilding, period: float) -> Check:
    """Whether the lateral force method is permitted. `period` is not capped at Cu·Ta."""
    building, found = sited.building, sited.irregularities
    if sited.category not in HIGH_CATEGORIES:
        return sited.check(
            _METHOD,
            CheckResult.PASSES,
            Text("It is always permitted in category {category}.").format(category=sited.category),
        )
    if sited.site.risk in ("I", "II") and len(building.storeys) <= 2:
        return sited.check(
            _METHOD,
            CheckResult.PASSES,
            Text("It is permitted for up to 2 storeys in risk category I or II."),
        )
    steps, is_tall = sited.steps(), building.height > _TALL
    types, note = (
        (TYPES, Text("Above 48.8 m it is permitted only for a regular building with T < 3.5 Ts."))
        if is_tall
        else (
            _BARRING_TYPES,
            Text("It is permitted up to 48.8 m without the irregularities H1, V1, V2 and V3."),
        )
    )
    permitted = found.lacks(*types)
    value, relation, limit = steps.figure("hn", building.height), "≤", steps.figure("hn", _TALL)
    if is_tall:
        ts = sited.design.ts
        value, relation = steps.figure("t", period), "<"
        limit = steps.figure("t", 3.5 * ts, "3.5·{ts}", sited.edition.cite("method"), ts=ts)
        if value.value >= limit.value:
            permitted = False
            note += Text(
                "This building is {height} m, and T = {period:.2f} s against 3.5 Ts = {limit:.2f} "
                "s."
            ).format(height=building.height, period=period, limit=limit.value)
    if present := found.found(*types):
        note += Text("This building has: {types}.").format(types=found.named(*present))
    if permitted is False:
        note += Text(
            "The method is NOT PERMITTED here: use a modal or a response history analysis. Its V "
            "still serves to scale a modal analysis."
        )
    needs = found.needs(*types) if permitted is None else ()
    numbers = {} if present else {"value": value, "relation": relation, "limit": limit}
    return sited.check(_METHOD, CheckResult.of(permitted), note, needs=needs, **numbers)


def sds_cap_check(sited: SitedBuilding, period: float) -> Check:
    """The lower SDS is this check's value, if it passes. `period` is the longer direction's."""
    sds, found = sited.design.sds, sited.irregularities
    if tidy(sds) <= 1:
        return sited.check(
            _SDS_CAP, CheckResult.NOT_APPLICABLE, Text("SDS is not above 1.0, so nothing changes.")
        )
    ways = [_earns_rho(each) for each in sited.each_direction]
    earned = all_hold(state for state, _ in ways)
    needs = [key for state, keys in ways if state is None for key in keys]
    states = (
        found.lacks(*TYPES),
        len(sited.building.storeys) <= 5,
        period <= 0.5,
        earned,
        sited.site.site_class not in ("SE", "SF"),
        sited.site.risk in ("I", "II"),
    )
    if allowed := all_hold(states):
        value = sited.steps().figure(
            "sds_capped", max(1, 0.7 * sds), "max(1.0, 0.7·{sds})", sds=sds
        )
        note = Text("Cs and Ev use the lower SDS.") if sited.edition.has_building_checks else None
        return sited.check(_SDS_CAP, CheckResult.PASSES, note, value=value, is_stated=True)
    unmet = joined(text for text, state in zip(_CAP_CONDITIONS, states, strict=True) if not state)
    lacking = (*found.needs(*TYPES), *needs) if allowed is None else ()
    note = Text("The full SDS is used. The lower one asks for: {conditions}.").format(
        conditions=unmet
    )
    return sited.check(_SDS_CAP, CheckResult.of(allowed), note, needs=tuple(dict.fromkeys(lacking)))
