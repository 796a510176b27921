"""The notes to the table of systems in 2019, in words and as conditions."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from math import inf
from typing import NamedTuple

from hazard.text import Text

NOTES = {
    "ef": Text(
        "Notes e, f and clause 7.2.5.4: the limit may rise to 72 m in D and E and to 48 m in F, if "
        "there is no extreme torsion (H1b), no plane resists over 60% of the force, and concrete "
        "walls are cast in place. The clause prints 75 m and 50 m; the lower are used."
    ),
    "h": Text("Note h: the walls may be precast or cast in place."),
    "i": Text("Note i: a warehouse of one storey may be 13.7 m high."),
    "j": Text(
        "Note j: one storey may be 18 m high if the roof's dead load is at most 0.96 kN/m². "
        "Penthouses are permitted too."
    ),
    "k": Text(
        "Note k and clause 7.2.5.7: in D to F, one storey may be 20 m high if the roof and the "
        "exterior walls each weigh at most 0.96 kN/m², or any height in D and E if it encloses "
        "equipment. Otherwise only light-frame construction up to 10 m is permitted (7.2.5.7.1 for "
        "D); in E and F its floors and roof may weigh 1.68 kN/m² and its walls 0.96 kN/m²."
    ),
    "l": Text(
        "Note l and clause 7.2.5.6: in D to F, one storey may be 20 m high if the roof and the "
        "exterior walls each weigh at most 0.96 kN/m², or any height in D and E if it encloses "
        "equipment. In D and E, light-frame construction may be 10 m high if its floors and roof "
        "weigh at most 1.68 kN/m² and its walls 0.96 kN/m²."
    ),
    "l-unclear": Text(
        "Note l makes exceptions, probably those of clause 7.2.5.6. Its reference could not be "
        "read, so none is applied here."
    ),
    "m": Text("Note m: the frames may be precast or cast in place."),
    "n": Text("Note n: one storey only."),
    "o": Text("Note o: Emh may come from the expected strength instead."),
    "p": Text("Note p: in B and C, an ordinary moment frame may replace the intermediate one."),
    "dual": Text(
        "Clause 7.2.5.1: the moment frames alone must be able to resist 25% of the design force."
    ),
    "wall-frame": Text(
        "Clause 7.2.5.8: in every storey the walls must resist 75% of the shear, and the frames "
        "25%."
    ),
    "cantilever": Text(
        "Clause 7.2.5.2: the seismic axial load is at most 15% of the axial strength, and the "
        "foundations take overstrength."
    ),
    "as-printed": Text("The limit of 22 m is as printed; rows A.15 and A.16 have 20 m."),
    "misprint": Text(
        "The table prints no limit for E and F, although D has 10 m. That is taken as a misprint, "
        "and the system as not permitted there, like row A.17."
    ),
}


class Allowance(NamedTuple):
    """A height that a note permits. `kind` and `dead_loads` are keys of its construction."""

    categories: str
    metres: float
    one_storey: bool = False
    kind: str | None = None
    dead_loads: Mapping[str, float] = {}


_LIGHT_SHELL = {"roof_dead_kpa": 0.96, "wall_dead_kpa": 0.96}
_LIGHT_FRAME = {"roof_dead_kpa": 1.68, "floor_dead_kpa": 1.68, "wall_dead_kpa": 0.96}
_SHEDS = (
    Allowance("DEF", 20, True, None, _LIGHT_SHELL),
    Allowance("DE", inf, True, "equipment_enclosure", _LIGHT_SHELL),
)
ALLOWANCES = {
    "ef": (Allowance("DE", 72), Allowance("F", 48)),
    "i": (Allowance("DEF", 13.7, True, "warehouse"),),
    "j": (Allowance("DEF", 18, True, None, {"roof_dead_kpa": 0.96}),),
    "k": (
        *_SHEDS,
        Allowance("D", 10, False, "light_frame"),
        Allowance("EF", 10, False, "light_frame", _LIGHT_FRAME),
    ),
    "l": (*_SHEDS, Allowance("DE", 10, False, "light_frame", _LIGHT_FRAME)),
    "l-unclear": (),
    "n": (Allowance("BCDEF", 10, True),),
}
MOST_IN_ONE_PLANE = 0.6


def is_conditional(notes: Collection[str], category: str) -> bool:
    """Whether even the height that the table prints holds only under the conditions of a note."""
    return ("k" in notes and category == "D") or ("n" in notes and category != "A")
