"""Seismic force-resisting systems: Table 12 of 2019, which is Table 9 of 2012.

The rows are in systems.csv. NL is no limit, NP is not permitted, and * has exceptions in the notes.
"""

from __future__ import annotations

import csv
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from enum import StrEnum
from importlib.resources import files
from math import inf
from typing import NamedTuple

from hazard.errors import InvalidInputError
from hazard.shapes import Shape, Shaped
from hazard.standard.system_notes import NOTES
from hazard.text import Text, joined, quoted

LIMITED_CATEGORIES = "BCDEF"


class Framing(StrEnum):
    """The rows of the approximate-period table.

    Attributes:
        STEEL_MOMENT_FRAME: Steel moment frames that resist all of the force.
        CONCRETE_MOMENT_FRAME: Concrete moment frames that resist all of the force.
        ECCENTRIC_OR_RESTRAINED_BRACING: Steel frames with eccentric or buckling-restrained braces.
        OTHER: Every other system.
    """

    STEEL_MOMENT_FRAME = "steel-moment-frame"
    CONCRETE_MOMENT_FRAME = "concrete-moment-frame"
    ECCENTRIC_OR_RESTRAINED_BRACING = "eccentric-or-restrained-bracing"
    OTHER = "other"


_CT_AND_X = {
    Framing.STEEL_MOMENT_FRAME: (0.0724, 0.8),
    Framing.CONCRETE_MOMENT_FRAME: (0.0466, 0.9),
    Framing.ECCENTRIC_OR_RESTRAINED_BRACING: (0.0731, 0.75),
    Framing.OTHER: (0.0488, 0.75),
}
FRAME_PERIODS = (Framing.STEEL_MOMENT_FRAME, Framing.CONCRETE_MOMENT_FRAME)


class HeightLimit(NamedTuple):
    """A system's height limit in one design category.

    Attributes:
        metres: Infinite where there is no limit, and 0 where the system is not permitted.
        has_exceptions: Whether the table's notes allow more for some buildings.
    """

    metres: float
    has_exceptions: bool = False

    @classmethod
    def parse(cls, entry: str) -> HeightLimit:
        """From an entry of the table, such as "48", "NL" or "NP*"."""
        plain = entry.removesuffix("*")
        return cls({"NL": inf, "NP": 0.0}[plain] if plain.isalpha() else float(plain), "*" in entry)

    def __str__(self) -> str:
        plain = {inf: "NL", 0.0: "NP"}.get(self.metres, f"{self.metres:g}")
        return plain + "*" * self.has_exceptions


@dataclass(frozen=True)
class System(Shaped):
    """A seismic force-resisting system.

    Attributes:
        key: Its stable name, such as "concrete-special-moment-frame".
        name: Its name in words.
        r: The response modification coefficient R.
        omega0: The overstrength factor Ω0.
        cd: The deflection amplification factor Cd.
        framing: Its row of the approximate-period table.
        limits: The height limits for categories B to F. Empty for a system of your own.
        abbreviations: Such as "SRPMK".
        row: Its row of the table, such as "C.5".
        notes: The keys of the table's notes on it.
        in_earlier_editions: Whether its row has been read in the editions before 2019 too.
        parts: The systems that it is a mix of, if it is one.
    """

    key: str
    name: Text
    r: float
    omega0: float
    cd: float
    framing: Framing = Framing.OTHER
    limits: tuple[HeightLimit, ...] = ()
    abbreviations: tuple[str, ...] = ()
    row: str = ""
    notes: tuple[str, ...] = ()
    in_earlier_editions: bool = True
    parts: tuple[System, ...] = ()

    _shape = Shape(
        "key row name abbreviations r omega0 cd ct x limits notes", limits="_limits", notes="_notes"
    )

    @property
    def ct(self) -> float:
        """Ct in Ta = Ct·hn^x."""
        return _CT_AND_X[self.framing][0]

    @property
    def x(self) -> float:
        """x in Ta = Ct·hn^x."""
        return _CT_AND_X[self.framing][1]

    @property
    def is_moment_frame(self) -> bool:
        """Whether moment frames alone resist the force."""
        if self.parts:
            return all(part.is_moment_frame for part in self.parts)
        return self.framing in FRAME_PERIODS or self.key.endswith("moment-frame")

    @property
    def has_masonry_walls(self) -> bool:
        """Whether its shear walls are of masonry."""
        return "masonry" in self.key

    def limit_in(self, category: str) -> HeightLimit | None:
        """The table has no column for category A, so it sets no limit there."""
        if not self.limits:
            return None
        if category == "A":
            return HeightLimit(inf)
        return self.limits[LIMITED_CATEGORIES.index(category)]

    @property
    def _limits(self) -> dict[str, str]:
        """The height limit in m by design category. `NL` is no limit and `NP` not permitted;
        `*` has exceptions for low, light buildings."""
        return dict(zip(LIMITED_CATEGORIES, map(str, self.limits), strict=False))

    @property
    def _notes(self) -> list[Text]:
        """The table's notes on it."""
        return [NOTES[note] for note in self.notes]


def _system_of(cells: Mapping[str, str]) -> System:
    return System(
        key=cells["key"],
        name=Text(cells["name_en"], cells["name_id"]),
        r=float(cells["r"]),
        omega0=float(cells["omega0"]),
        cd=float(cells["cd"]),
        framing=Framing(cells["framing"]),
        limits=tuple(map(HeightLimit.parse, cells["limits_b_to_f"].split())),
        abbreviations=tuple(filter(None, cells["abbreviations"].split("|"))),
        row=cells["row"],
        notes=tuple(cells["notes"].split()),
        in_earlier_editions=bool(cells["in_earlier_editions"]),
    )


_TABLE = list(
    csv.DictReader(files(__package__).joinpath("systems.csv").read_text("utf-8").splitlines())
)
SYSTEMS = tuple(map(_system_of, _TABLE))


def _words(typed: object) -> str:
    """Case, punctuation and a leading "sistem" do not matter."""
    letters = "".join(c if c.isalnum() else " " for c in str(typed)[:200].casefold())
    return " ".join(word for word in letters.split() if word not in ("sistem", "system"))


_SPELLINGS = {
    _words(form): system
    for system, cells in zip(SYSTEMS, _TABLE, strict=True)
    for form in (
        system.key,
        system.name.en,
        system.name.id,
        *cells["other_names"].split("|"),
        *system.abbreviations,
        *(" ".join(reversed(short.split())) for short in system.abbreviations),
        system.row,
        system.row.replace(".", ""),
    )
    if form
}


def list_systems() -> tuple[System, ...]:
    """The structural systems of Table 12.

    Returns:
        Every row of the table, in its order.
    """
    return SYSTEMS


def parse_system(typed: object) -> System:
    """Find a system in the table.

    Args:
        typed: Its key, its row such as "C.5", its name in either language, or an abbreviation.
            SRPMK alone is concrete. A list of these is a mix of systems in one direction.

    Returns:
        The system. A mix has the least R with its Ω0 and Cd, and the lowest height limits.
    """
    if isinstance(typed, System):
        return typed
    if isinstance(typed, list | tuple) and typed:
        return _mix(list(dict.fromkeys(map(_one_system, typed))))
    return _one_system(typed)


def _one_system(typed: object) -> System:
    if system := _SPELLINGS.get(_words(typed)):
        return system
    message = Text("{typed} is not a structural system. `list_systems()` lists them.").format(
        typed=quoted(typed)
    )
    for near in get_close_matches(_words(typed), _SPELLINGS, n=1, cutoff=0.75):
        message += Text("The nearest is {key}.").format(key=_SPELLINGS[near].key)
    raise InvalidInputError(message, "system")


def _mix(parts: Sequence[System]) -> System:
    if len(parts) == 1:
        return parts[0]
    least = min(parts, key=lambda part: (part.r, -part.cd, -part.omega0))
    return replace(
        least,
        key=" + ".join(part.key for part in parts),
        name=joined((part.name for part in parts), " + "),
        framing=least.framing if len({part.framing for part in parts}) == 1 else Framing.OTHER,
        limits=tuple(map(min, zip(*(part.limits for part in parts), strict=True))),
        abbreviations=(),
        notes=tuple(dict.fromkeys(note for part in parts for note in part.notes)),
        in_earlier_editions=all(part.in_earlier_editions for part in parts),
        parts=tuple(parts),
    )
