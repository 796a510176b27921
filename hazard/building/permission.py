"""Whether a system is permitted in a design category, and what it must then satisfy."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import isinf
from typing import Any

from hazard.building.basis import OTHER_EDITION, Basis, Rule
from hazard.building.checks import Check, Conditions, Outcome, all_hold, unknown
from hazard.building.model import Construction
from hazard.notices import Notice
from hazard.standard.system_notes import (
    ALLOWANCES,
    MOST_IN_ONE_PLANE,
    NOTES,
    Allowance,
    is_conditional,
)
from hazard.standard.systems import HeightLimit, System
from hazard.text import Language, Text

_NOT_CHECKED = Text(
    "Not checked: this system is not in the table. Look up its limit for category {category}.",
    "Tidak diperiksa: sistem ini tidak ada di tabel. Periksa batasnya untuk kategori {category}.",
)
_CATEGORY_A = Text(
    "The system is permitted: the table sets no limits in category A.",
    "Sistem diizinkan: tabel tidak memberi batasan pada kategori A.",
)
_NO_LIMIT = Text(
    "The system is permitted in category {category}, with no height limit.",
    "Sistem diizinkan pada kategori {category}, tanpa batas tinggi.",
)
_WITHIN = Text(
    "The system is permitted in category {category} up to {limit} m; the building is {height} m.",
    "Sistem diizinkan pada kategori {category} sampai {limit} m; tinggi bangunan {height} m.",
)
_TOO_TALL = Text(
    "The system is NOT PERMITTED in category {category} above {limit} m; the building is "
    "{height} m.",
    "Sistem TIDAK DIIZINKAN pada kategori {category} di atas {limit} m; tinggi bangunan "
    "{height} m.",
)
_NEVER = Text(
    "The system is NOT PERMITTED in category {category}.",
    "Sistem TIDAK DIIZINKAN pada kategori {category}.",
)
_BY_NOTE = Text(
    "The system is permitted in category {category}, as the building meets a note's conditions.",
    "Sistem diizinkan pada kategori {category}, karena bangunan memenuhi syarat catatan tabel.",
)
_ONLY_IF = Text(
    "Not confirmed: in category {category} this system is allowed only under a note's conditions.",
    "Belum dipastikan: pada kategori {category} sistem ini hanya boleh dengan syarat tertentu.",
)
_UNMET = Text(
    "The system is NOT PERMITTED in category {category}: a note's conditions are not met.",
    "Sistem TIDAK DIIZINKAN pada kategori {category}: syarat catatan tabel tidak dipenuhi.",
)
_EXCEPTIONS = Text("The table makes exceptions.", "Tabel memberi pengecualian.")
_NOT_CONFIRMED = Text("Not confirmed.", "Belum dipastikan.")
_CHOOSE_ANOTHER = Text(
    "The system is not permitted for this building, so these results are for comparison only.",
    "Sistem ini tidak diizinkan untuk bangunan ini, sehingga hasilnya hanya untuk pembanding.",
)
_NOT_IN_WHOLE_RANGE = Text(
    "The range of the hazard values reaches category {category}, where this system is not "
    "permitted at this height.",
    "Rentang nilai gempanya mencapai kategori {category}, tempat sistem ini tidak diizinkan pada "
    "tinggi ini.",
)
_BORROWED_FACTORS = Text(
    "This system's R, Ω0 and Cd were read in the 2019 edition only. Check them in {title}.",
    "R, Ω0, dan Cd sistem ini hanya dibaca pada edisi 2019. Periksa nilainya di {title}.",
)

_SYSTEM = Rule("system", Text("System and height", "Sistem dan tinggi"), "systems", True)
_FRAME_SHARE = Text("Moment frames' share", "Bagian rangka momen")
# By note: each rule, the key that it reads, and the limit of that share.
_SHARES = {
    "dual": [(Rule("dual_system", _FRAME_SHARE, "dual_system"), "frame_share", "≥", 0.25)],
    "wall-frame": [
        (Rule("frame_share", _FRAME_SHARE, "wall_frame"), "frame_share", "≥", 0.25),
        (
            Rule("wall_share", Text("Walls' share", "Bagian dinding"), "wall_frame"),
            *("wall_share", "≥", 0.75),
        ),
    ],
    "cantilever": [
        (
            Rule("axial_share", Text("Axial load", "Beban aksial"), "cantilever_columns"),
            *("axial_share", "≤", 0.15),
        )
    ],
}


@dataclass(frozen=True)
class Permission:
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

    def to_dict(self, language: Language = "en") -> dict[str, Any]:
        """The fields, with the sentences in one language."""
        return {
            "permitted": self.permitted,
            "limit": self.limit and str(self.limit),
            "has_exceptions": bool(self.limit and self.limit.has_exceptions),
            "message": self.text.say(language),
            "clause": self.clause.say(language),
            "needs": list(self.needs),
        }


def check_system(basis: Basis, category: str | None = None) -> Permission:
    """A building exactly at the limit is permitted. In a mix, the strictest system decides."""
    system = basis.building.system
    found = [_permission(basis, s, category or basis.category) for s in system.parts or [system]]
    return min(found, key=lambda p: ((False, None, True).index(p.permitted), p.limit))


def _permission(basis: Basis, system: System, category: str) -> Permission:
    edition, height = basis.edition, basis.building.height
    limit, clause = system.limit_in(category), edition.cite("systems")
    if limit is None:
        return Permission(None, None, _NOT_CHECKED.format(category=category), clause)

    def answer(permitted: bool | None, text: Text, needs: tuple[str, ...] = ()) -> Permission:
        text = text.format(category=category, limit=limit.metres, height=float(height))
        return Permission(permitted, limit, text, clause, needs)

    unread = _NOT_CONFIRMED + OTHER_EDITION.format(title=edition.title)
    is_within = height <= limit.metres
    if is_within and not is_conditional(system.notes, category):
        if not (system.in_earlier_editions or edition.has_building_checks):
            return answer(None, unread)
        if isinf(limit.metres):
            return answer(True, _CATEGORY_A if category == "A" else _NO_LIMIT)
        return answer(True, _WITHIN)

    refusal = _UNMET if is_within else _TOO_TALL if limit.metres else _NEVER
    note = next((note for note in system.notes if note in ALLOWANCES), None)
    if note is None:
        return answer(False, refusal)
    ways = [
        _conditions(basis, system, note, allowance)
        for allowance in ALLOWANCES[note]
        if category in allowance.categories and height <= allowance.metres
    ]
    if any(all_hold(way.values()) for way in ways):
        if not edition.has_building_checks:
            return answer(None, unread + NOTES[note])
        return answer(True, _BY_NOTE + NOTES[note])
    open_ways = [way for way in ways if all_hold(way.values()) is None]
    needs = tuple(dict.fromkeys(key for way in open_ways for key in unknown(way)))
    if is_within and needs:
        return answer(None, _ONLY_IF + NOTES[note], needs)
    return answer(False, (refusal if is_within else refusal + _EXCEPTIONS) + NOTES[note], needs)


def _conditions(basis: Basis, system: System, note: str, allowance: Allowance) -> Conditions:
    building = basis.building
    construction = building.construction or Construction()
    conditions: dict[str, bool | None] = {
        "storeys": len(building.storeys) == 1 or not allowance.one_storey
    }
    if allowance.kind:
        conditions[f"construction.{allowance.kind}"] = getattr(construction, allowance.kind)
    for key, most in allowance.dead_loads.items():
        conditions[f"construction.{key}"] = _at_most(getattr(construction, key), most)
    if note == "ef":
        conditions["irregularities.H1b"] = basis.irregularities.lacks("H1b")
        conditions["plane_share"] = _at_most(building.plane_share, MOST_IN_ONE_PLANE)
        if "concrete" in system.key:
            conditions["construction.cast_in_place"] = construction.cast_in_place
    return conditions


def _at_most(value: float | None, most: float) -> bool | None:
    return None if value is None else value <= most


def permission_notices(basis: Basis) -> Iterator[Notice]:
    highest, edition = basis.design.sdc_high, basis.edition
    if check_system(basis).permitted is False:
        yield Notice("system_not_permitted", _CHOOSE_ANOTHER)
    elif check_system(basis, highest).permitted is False:
        yield Notice("permission_uncertain", _NOT_IN_WHOLE_RANGE.format(category=highest))
    if not (basis.building.system.in_earlier_editions or edition.has_building_checks):
        yield Notice("factors_borrowed", _BORROWED_FACTORS.format(title=edition.title))


def system_check(basis: Basis) -> Check:
    permission, steps = check_system(basis), basis.steps()
    check = basis.check(
        _SYSTEM,
        Outcome.of(permission.permitted),
        permission.text,
        value=steps.figure("hn", basis.building.height),
        needs=permission.needs,
    )
    metres = permission.limit.metres if permission.limit else 0.0
    is_by_note = permission.permitted is not False and basis.building.height > metres
    if not metres or isinf(metres) or is_by_note:
        return check
    return replace(check, relation="≤", limit=steps.figure("hn", metres, "", permission.clause))


def share_checks(basis: Basis) -> Iterator[Check]:
    """How dual, wall-frame and cantilever systems must share out the force."""
    steps = basis.steps()
    for note in basis.building.system.notes:
        for rule, key, relation, most in _SHARES.get(note, ()):
            limit = steps.figure("share", most, "", basis.edition.cite(rule.step))
            if (share := getattr(basis.building, key)) is None:
                yield basis.lacking(rule, key, note=NOTES[note], relation=relation, limit=limit)
            else:
                value = steps.figure("share", share)
                yield basis.compare(rule, value, relation, limit, note=NOTES[note])
