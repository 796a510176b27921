"""What the columns of a soil log are called, and the units that they come in."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from hazard.errors import InvalidInputError
from hazard.io.headers import words_of
from hazard.soil.log import Special
from hazard.text import Text, quoted

Words = tuple[str, ...]

_NAMES = {
    "top": "top|from|start|depth top|depth from|depth start|z top|dari|atas|awal|batas atas"
    "|kedalaman dari|kedalaman atas|kedalaman awal",
    "bottom": "bottom|to|base|end|depth bottom|depth to|depth end|z bottom|sampai|hingga|ke|bawah"
    "|akhir|batas bawah|kedalaman sampai|kedalaman bawah|kedalaman akhir",
    "depth": "depth|kedalaman|z",
    "thickness": "thickness|layer thickness|tebal|ketebalan|d|di|h",
    "vs": "vs|v s|vsi|shear wave velocity|kecepatan gelombang geser",
    "n": "n|ni|spt|nspt|n value|nilai n|nilai spt|nilai nspt|blow count",
    "su": "su|s u|sui|cu|c u|undrained shear strength|undrained strength|kuat geser niralir",
    "pi": "pi|ip|plasticity index|indeks plastisitas",
    "w": "w|wn|wc|water content|natural water content|moisture content|kadar air",
    "special": "special|special soil|flag|khusus|tanah khusus",
}
_ROLE_OF = {words_of(name): role for role, names in _NAMES.items() for name in names.split("|")}
_FILLERS = {"depth", "kedalaman", "of", "layer", "lapisan", "in", "dalam", "per"}

_LENGTHS = {"m|meter|metre|meters|metres|mbgl": 1.0, "cm": 0.01, "mm": 0.001, "ft|feet": 0.3048}
_PERCENT = {"pct|percent|persen": 1.0}
# What a number is multiplied by to give m, m/s, blows per 0.3 m, kPa or %.
_UNITS: dict[str, dict[str, float]] = {
    **dict.fromkeys(("top", "bottom", "depth", "thickness"), _LENGTHS),
    "vs": {"ms|mps|msec|mdt|mdet|mdetik": 1.0, "kms": 1000.0, "fts|fps": 0.3048},
    "n": {"(blows?|pukulan)?(ft|30cm|300mm|03m)?": 1.0, "(blows?|pukulan)m": 0.3},
    "su": {"kpa|knm2": 1.0, "mpa": 1000.0, "kgf?cm2": 98.0665, "(t|ton)f?m2": 9.80665},
    "pi": _PERCENT,
    "w": _PERCENT,
    "special": {},
}

_MORE_SPECIALS = {
    "organic": Special.ORGANIC_CLAY,
    "organik": Special.ORGANIC_CLAY,
    "liquefaction": Special.LIQUEFIABLE,
    "likuifaksi": Special.LIQUEFIABLE,
    "likuefaksi": Special.LIQUEFIABLE,
    "sensitive": Special.VERY_SENSITIVE,
    "sensitif": Special.VERY_SENSITIVE,
    "batu": Special.ROCK,
}
_SPECIALS = {
    **{words_of(name): kind for kind in Special for name in (kind.text.en, kind.text.id)},
    **{words_of(name): kind for name, kind in _MORE_SPECIALS.items()},
}

_UNKNOWN_UNIT = Text(
    "The unit of column {column} is unknown or given two ways. Use m, m/s, blows per 0.3 m, "
    "kPa and %.",
    "Satuan kolom {column} tidak dikenal atau ditulis berbeda. Gunakan m, m/s, pukulan per 0,3 m, "
    "kPa, dan %.",
)
_TWO_COLUMNS = Text(
    "Columns {first} and {second} both give {role}. Keep one.",
    "Kolom {first} dan {second} sama-sama berisi {role}. Sisakan satu.",
)


class Column(NamedTuple):
    name: str
    factor: float
    states_unit: bool


def special_named(typed: str) -> Special | None:
    return _SPECIALS.get(words_of(typed))


def is_log_column(heading: str) -> bool:
    role, unit = _split(heading)
    return role is not None and _factor(role, unit) is not None


def find_columns(names: Iterable[str], below: Mapping[str, str]) -> dict[str, Column]:
    """By role. `below` holds a second header row: units, or the names under a shared heading."""
    found: dict[str, Column] = {}
    shared = ""  # the unit of a heading such as `Depth (ft)`, which spans `From` and `To`
    for name in names:
        heading, second = name, below.get(name, "")
        if is_log_column(second):
            heading, second = second, ""
            if is_log_column(name) and _split(name)[0] == "depth":
                shared = _split(name)[1]
        role, unit = _split(heading)
        if role in ("top", "bottom") and heading != name:
            unit = unit or shared
        # `Vs (knots)` is Vs in an unknown unit, while `base elevation` is another column.
        if role is None or not is_log_column(re.split(r"[(\[]", heading)[0]):
            continue
        if role in found:
            first, second = quoted(found[role].name), quoted(name)
            message = _TWO_COLUMNS.format(first=first, second=second, role=role)
            raise InvalidInputError(message, "soil_log")
        factors = {_factor(role, stated) for stated in (unit, _unit(words_of(second))) if stated}
        factor = factors.pop() if factors else None
        if factors or (factor is None and (unit or words_of(second))):
            raise InvalidInputError(_UNKNOWN_UNIT.format(column=quoted(name)), "soil_log")
        found[role] = Column(name, factor or 1.0, factor is not None)
    return found


def _split(heading: str) -> tuple[str | None, str]:
    """`Shear wave velocity, Vs (m/s)` is ("vs", "ms")."""
    # N° numbers the rows, and the reader ends a repeated name with (2).
    words = () if "°" in heading else words_of(re.sub(r" \(\d+\)$", "", heading))
    role = None
    while length := next((n for n in (4, 3, 2, 1) if _names(words[:n], role)), 0):
        role, words = _ROLE_OF[words[:length]], words[length:]
    return role, _unit(words)


def _unit(words: Words) -> str:
    return "".join(word for word in words if word not in _FILLERS)


def _names(words: Words, role: str | None) -> bool:
    return words in _ROLE_OF and role in (None, _ROLE_OF[words])


def _factor(role: str, unit: str) -> float | None:
    factors = (factor for units, factor in _UNITS[role].items() if re.fullmatch(units, unit))
    return next(factors, None) if unit else 1.0
