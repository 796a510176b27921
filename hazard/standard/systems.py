"""Seismic force-resisting systems: Table 12 of 2019, which is Table 9 of 2012."""

from __future__ import annotations

from dataclasses import dataclass
from difflib import get_close_matches
from enum import StrEnum
from math import inf
from typing import Any, NamedTuple

from hazard.errors import InvalidInputError
from hazard.text import Language, Text, quoted

LIMITED_CATEGORIES = "BCDEF"


class Framing(StrEnum):
    """The rows of the approximate-period table."""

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


class HeightLimit(NamedTuple):
    """`metres` is infinite where there is no limit, and 0 where the system is not permitted."""

    metres: float
    has_exceptions: bool = False

    @classmethod
    def parse(cls, entry: str) -> HeightLimit:
        plain = entry.removesuffix("*")
        return cls({"NL": inf, "NP": 0.0}[plain] if plain.isalpha() else float(plain), "*" in entry)

    def __str__(self) -> str:
        plain = {inf: "NL", 0.0: "NP"}.get(self.metres, f"{self.metres:g}")
        return plain + "*" * self.has_exceptions


@dataclass(frozen=True)
class System:
    """`limits` are for categories B to F, and are empty for a system that the user describes."""

    key: str
    name: Text
    r: float
    omega0: float
    cd: float
    framing: Framing = Framing.OTHER
    limits: tuple[HeightLimit, ...] = ()
    abbreviations: tuple[str, ...] = ()

    @property
    def ct(self) -> float:
        return _CT_AND_X[self.framing][0]

    @property
    def x(self) -> float:
        return _CT_AND_X[self.framing][1]

    @property
    def is_moment_frame(self) -> bool:
        return self.framing in (Framing.STEEL_MOMENT_FRAME, Framing.CONCRETE_MOMENT_FRAME)

    def limit_in(self, category: str) -> HeightLimit | None:
        """The table has no column for category A, so it sets no limit there."""
        if not self.limits:
            return None
        if category == "A":
            return HeightLimit(inf)
        return self.limits[LIMITED_CATEGORIES.index(category)]

    def to_dict(self, language: Language = "en") -> dict[str, Any]:
        return {
            "key": self.key,
            "name": self.name.say(language),
            "abbreviations": list(self.abbreviations),
            **{name: getattr(self, name) for name in ("r", "omega0", "cd", "ct", "x")},
            "limits": dict(zip(LIMITED_CATEGORIES, map(str, self.limits), strict=False)),
        }


_STEEL, _CONCRETE, _BRACING, _OTHER = Framing

# R, Ω0, Cd, the height limits in m for categories B to F, and the row of the period table.
# NL is no limit, NP not permitted, and * has exceptions for low, light buildings.
_TABLE = {
    "bearing-special-concrete-wall": (5, 2.5, 5, "NL NL 48 48 30", _OTHER),
    "bearing-ordinary-concrete-wall": (4, 2.5, 4, "NL NL NP NP NP", _OTHER),
    "steel-eccentric-bracing": (8, 2, 4, "NL NL 48 48 30", _BRACING),
    "steel-special-concentric-bracing": (6, 2, 5, "NL NL 48 48 30", _OTHER),
    "steel-ordinary-concentric-bracing": (3.25, 2, 3.25, "NL NL 10* 10* NP*", _OTHER),
    "frame-special-concrete-wall": (6, 2.5, 5, "NL NL 48 48 30", _OTHER),
    "frame-ordinary-concrete-wall": (5, 2.5, 4.5, "NL NL NP NP NP", _OTHER),
    "buckling-restrained-bracing": (8, 2.5, 5, "NL NL 48 48 30", _BRACING),
    "steel-special-moment-frame": (8, 3, 5.5, "NL NL NL NL NL", _STEEL),
    "steel-intermediate-moment-frame": (4.5, 3, 4, "NL NL 10* NP* NP*", _STEEL),
    "steel-ordinary-moment-frame": (3.5, 3, 3, "NL NL NP* NP* NP*", _STEEL),
    "concrete-special-moment-frame": (8, 3, 5.5, "NL NL NL NL NL", _CONCRETE),
    "concrete-intermediate-moment-frame": (5, 3, 4.5, "NL NL NP NP NP", _CONCRETE),
    "concrete-ordinary-moment-frame": (3, 3, 2.5, "NL NP NP NP NP", _CONCRETE),
    "dual-eccentric-bracing": (8, 2.5, 4, "NL NL NL NL NL", _BRACING),
    "dual-special-concentric-bracing": (7, 2.5, 5.5, "NL NL NL NL NL", _OTHER),
    "dual-special-concrete-wall": (7, 2.5, 5.5, "NL NL NL NL NL", _OTHER),
    "dual-ordinary-concrete-wall": (6, 2.5, 5, "NL NL NP NP NP", _OTHER),
    "dual-intermediate-frame-special-wall": (6.5, 2.5, 5, "NL NL 48 30 30", _OTHER),
    "steel-without-seismic-detailing": (3, 3, 3, "NL NL NP NP NP", _OTHER),
}

# In English, in Indonesian, and then any abbreviations.
_NAMES = {
    "bearing-special-concrete-wall": (
        "bearing wall, special concrete",
        "dinding penumpu, dinding geser beton khusus",
    ),
    "bearing-ordinary-concrete-wall": (
        "bearing wall, ordinary concrete",
        "dinding penumpu, dinding geser beton biasa",
    ),
    "steel-eccentric-bracing": (
        "steel eccentric bracing",
        "rangka baja dengan bresing eksentris",
        "SRBE",
        "EBF",
    ),
    "steel-special-concentric-bracing": (
        "steel special concentric bracing",
        "rangka baja dengan bresing konsentris khusus",
        "SRBKK",
        "SCBF",
    ),
    "steel-ordinary-concentric-bracing": (
        "steel ordinary concentric bracing",
        "rangka baja dengan bresing konsentris biasa",
        "SRBKB",
        "OCBF",
    ),
    "frame-special-concrete-wall": (
        "building frame, special concrete wall",
        "rangka bangunan, dinding geser beton khusus",
    ),
    "frame-ordinary-concrete-wall": (
        "building frame, ordinary concrete wall",
        "rangka bangunan, dinding geser beton biasa",
    ),
    "buckling-restrained-bracing": (
        "buckling-restrained bracing",
        "rangka baja dengan bresing terkekang terhadap tekuk",
        "BRBF",
    ),
    "steel-special-moment-frame": (
        "steel special moment frame",
        "rangka baja pemikul momen khusus",
        "SRPMK baja",
    ),
    "steel-intermediate-moment-frame": (
        "steel intermediate moment frame",
        "rangka baja pemikul momen menengah",
        "SRPMM baja",
    ),
    "steel-ordinary-moment-frame": (
        "steel ordinary moment frame",
        "rangka baja pemikul momen biasa",
        "SRPMB baja",
    ),
    "concrete-special-moment-frame": (
        "concrete special moment frame",
        "rangka beton pemikul momen khusus",
        "SRPMK",
        "SRPMK beton",
    ),
    "concrete-intermediate-moment-frame": (
        "concrete intermediate moment frame",
        "rangka beton pemikul momen menengah",
        "SRPMM",
        "SRPMM beton",
    ),
    "concrete-ordinary-moment-frame": (
        "concrete ordinary moment frame",
        "rangka beton pemikul momen biasa",
        "SRPMB",
        "SRPMB beton",
    ),
    "dual-eccentric-bracing": (
        "dual: special frame, eccentric bracing",
        "ganda: rangka khusus, bresing eksentris",
    ),
    "dual-special-concentric-bracing": (
        "dual: special frame, special concentric bracing",
        "ganda: rangka khusus, bresing konsentris khusus",
    ),
    "dual-special-concrete-wall": (
        "dual: special frame, special concrete wall",
        "ganda: rangka khusus, dinding geser beton khusus",
    ),
    "dual-ordinary-concrete-wall": (
        "dual: special frame, ordinary concrete wall",
        "ganda: rangka khusus, dinding geser beton biasa",
    ),
    "dual-intermediate-frame-special-wall": (
        "dual: intermediate frame, special concrete wall",
        "ganda: rangka menengah, dinding geser beton khusus",
    ),
    "steel-without-seismic-detailing": (
        "steel without seismic detailing",
        "baja tanpa pendetailan seismik",
    ),
}

SYSTEMS = tuple(
    System(
        key=key,
        name=Text(*_NAMES[key][:2]),
        r=float(r),
        omega0=float(omega0),
        cd=float(cd),
        framing=framing,
        limits=tuple(map(HeightLimit.parse, limits.split())),
        abbreviations=_NAMES[key][2:],
    )
    for key, (r, omega0, cd, limits, framing) in _TABLE.items()
)

_UNKNOWN = Text(
    "{typed} is not a structural system. `list_systems()` lists them.",
    "{typed} bukan sistem struktur. Daftarnya ada di `list_systems()`.",
)
_NEAREST = Text("The nearest is {key}.", "Yang paling mirip: {key}.")


def _words(typed: object) -> str:
    """Case, punctuation and a leading "sistem" do not matter."""
    letters = "".join(c if c.isalnum() else " " for c in str(typed)[:200].casefold())
    return " ".join(word for word in letters.split() if word not in ("sistem", "system"))


_SPELLINGS = {
    _words(form): system
    for system in SYSTEMS
    for form in (
        system.key,
        system.name.en,
        system.name.id,
        *system.abbreviations,
        *(" ".join(reversed(short.split())) for short in system.abbreviations),
    )
}


def parse_system(typed: object) -> System:
    """By key, by name in either language, or by abbreviation. SRPMK alone is concrete."""
    if isinstance(typed, System):
        return typed
    if system := _SPELLINGS.get(_words(typed)):
        return system
    message = _UNKNOWN.format(typed=quoted(typed))
    for near in get_close_matches(_words(typed), _SPELLINGS, n=1, cutoff=0.75):
        message += _NEAREST.format(key=_SPELLINGS[near].key)
    raise InvalidInputError(message, "system")
