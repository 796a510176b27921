"""The units of the tables of ETABS, and the sizes of those units in ours."""

from __future__ import annotations

import re
from collections.abc import Callable

from hazard.errors import InvalidInputError
from hazard.text import Text, quoted
from hazard.units import FORCE, GRAVITY, LENGTH, MASS, TIME, Dimension

# The size of a unit, as it is spelt in the row of units, in the unit that we use.
Conversion = Callable[[str], float | None]


def parse_units(typed: object) -> dict[str, str]:
    """Each kind's unit, from text such as "kN, m" or "kN, m, mm, kg".

    A second length is that of movements. Without a mass, it is force·s²/length, as in ETABS.
    """
    words = [word for word in re.split(r"[\s,;_-]+", str(typed)) if word not in ("", "C", "F")]
    forces, lengths, masses = (
        [w for w in words if kind.named(w)] for kind in (FORCE, LENGTH, MASS)
    )
    is_whole = len(forces) + len(lengths) + len(masses) == len(words)
    if not (is_whole and len(forces) == 1 and len(lengths) in (1, 2) and len(masses) < 2):
        message = Text(
            "`units` must be a force and a length, such as kN, m. A second length, for movements, "
            "and a mass may follow: kN, m, mm, kg. It is {typed}."
        )
        raise InvalidInputError(message.format(typed=quoted(typed)), "units")
    force, length = forces[0], lengths[0]
    return {
        "force": force,
        "length": length,
        "movement": lengths[-1],
        "stiffness": f"{force}/{length}",
        "mass": masses[0] if masses else f"{force}-s²/{length}",
    }


def _size(dimension: Dimension, unit: str, times: float = 1.0) -> float | None:
    name = dimension.named(unit)
    return dimension.sizes[name] * times if name else None


def _force_per_length(force: str, length: str, times: float = 1.0) -> float | None:
    kn, metres = _size(FORCE, force), _size(LENGTH, length)
    return kn / metres * times if kn and metres else None


def to_m(unit: str) -> float | None:
    return _size(LENGTH, unit)


def to_mm(unit: str) -> float | None:
    return _size(LENGTH, unit, 1000)


def to_kn(unit: str) -> float | None:
    return _size(FORCE, unit)


def to_seconds(unit: str) -> float | None:
    return _size(TIME, unit or "s")


def to_kn_per_m(unit: str) -> float | None:
    force, _, length = unit.partition("/")
    return _force_per_length(force, length)


def to_weight_kn(unit: str) -> float | None:
    """From a mass, such as kg or kN-s²/m."""
    if parts := re.fullmatch(r"(\w+)[- ·*]s(?:ec)?\^?[2²]/(\w+)", unit):
        return _force_per_length(parts[1], parts[2], GRAVITY)
    return _size(MASS, unit, GRAVITY / 1000)


def as_written(unit: str) -> float:
    """For numbers that are only compared with each other."""
    return 1.0


def to_fraction(unit: str) -> float | None:
    return {"": 1.0, "unitless": 1.0, "m/m": 1.0, "mm/mm": 1.0, "%": 0.01}.get(unit.casefold())
