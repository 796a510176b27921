"""Whether a system is permitted in a design category, at a height."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from math import isinf
from typing import Any

from hazard.building.terms import SYSTEMS_TABLE
from hazard.notices import Notice
from hazard.sites.spectra import Design
from hazard.standard.systems import HeightLimit, System
from hazard.text import Language, Text

_NOT_CHECKED = Text(
    "Not checked: this system is not in the table. Look up its limit for category {category}.",
    "Tidak diperiksa: sistem ini tidak ada di tabel. Periksa batasnya untuk kategori {category}.",
)
_CATEGORY_A = Text(
    "Permitted: the table sets no limits in category A.",
    "Diizinkan: tabel tidak memberi batasan pada kategori A.",
)
_NO_LIMIT = Text(
    "Permitted in category {category}, with no height limit.",
    "Diizinkan pada kategori {category}, tanpa batas tinggi.",
)
_WITHIN = Text(
    "Permitted in category {category} up to {limit} m; the building is {height} m.",
    "Diizinkan pada kategori {category} sampai {limit} m; tinggi bangunan {height} m.",
)
_TOO_TALL = Text(
    "NOT PERMITTED in category {category} above {limit} m; the building is {height} m.",
    "TIDAK DIIZINKAN pada kategori {category} di atas {limit} m; tinggi bangunan {height} m.",
)
_NEVER = Text("NOT PERMITTED in category {category}.", "TIDAK DIIZINKAN pada kategori {category}.")
_EXCEPTIONS = Text(
    "The table's notes make exceptions for low, light buildings, which are not checked here.",
    "Catatan tabel memberi pengecualian untuk bangunan rendah dan ringan, yang tidak diperiksa di "
    "sini.",
)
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


@dataclass(frozen=True)
class Permission:
    """`permitted` is None for a system that is not in the table."""

    permitted: bool | None
    limit: HeightLimit | None
    text: Text
    clause: Text

    def to_dict(self, language: Language = "en") -> dict[str, Any]:
        return {
            "permitted": self.permitted,
            "limit": self.limit and str(self.limit),
            "has_exceptions": bool(self.limit and self.limit.has_exceptions),
            "message": self.text.say(language),
            "clause": self.clause.say(language),
        }


def check_system(system: System, category: str, height: float, edition: str) -> Permission:
    """A building exactly at the limit is permitted. A starred limit applies as it stands."""
    limit, source = system.limit_in(category), SYSTEMS_TABLE[edition]
    if limit is None:
        return Permission(None, None, _NOT_CHECKED.format(category=category), source)
    permitted = height <= limit.metres
    if isinf(limit.metres):
        text = _CATEGORY_A if category == "A" else _NO_LIMIT
    else:
        text = _WITHIN if permitted else _TOO_TALL if limit.metres else _NEVER
    text = text.format(category=category, limit=limit.metres, height=float(height))
    if limit.has_exceptions and not permitted:
        text += _EXCEPTIONS
    return Permission(permitted, limit, text, source)


def permission_notices(system: System, height: float, design: Design) -> Iterator[Notice]:
    def refused_in(category: str) -> bool:
        limit = system.limit_in(category)
        return limit is not None and height > limit.metres

    if refused_in(design.sdc):
        yield Notice("system_not_permitted", _CHOOSE_ANOTHER)
    elif refused_in(design.sdc_high):
        yield Notice("permission_uncertain", _NOT_IN_WHOLE_RANGE.format(category=design.sdc_high))
