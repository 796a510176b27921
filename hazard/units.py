"""The one table of units: their sizes, and the ways that files spell them."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping
from functools import cached_property

from hazard.errors import InvalidInputError
from hazard.text import Text, quoted

GRAVITY = 9.80665  # m/s²

_INCH, _FOOT, _POUND = 0.0254, 0.3048, 0.45359237
_LBF = _POUND * GRAVITY / 1000  # kN
_LONGEST_TEXT = 300


class Dimension:
    """Units of one kind. Each has a size, which is 1 for the unit we use, and its spellings."""

    def __init__(self, kind: Text, units: Mapping[str, tuple[float, str]]) -> None:
        self.kind = kind
        self.sizes = {name: size for name, (size, _) in units.items()}
        self._spellings = [spelling for _, spelling in units.values()]

    def named(self, typed: str) -> str | None:
        """The unit that the whole of `typed` spells, as in a row of units."""
        found = self._pattern.fullmatch(_plain(typed).strip("()[]. "))
        return found and self._name_of(found)

    def stated_in(self, text: str) -> str | None:
        """The last unit in a heading or a line of a header, such as `acc_m_s2` or `PGA (%g)`."""
        found = list(self._pattern.finditer(_plain(text).rstrip(". ")))
        return self._name_of(found[-1]) if found else None

    def parse(self, typed: str, field: str = "unit") -> str:
        """`named`, for a unit that the user typed."""
        if (unit := self.named(typed)) is None:
            known = ", ".join(self.sizes)
            message = Text("{typed} is not a unit of {kind}. Use one of {known}.").format(
                typed=quoted(typed), kind=self.kind, known=known
            )
            raise InvalidInputError(message, field)
        return unit

    @cached_property
    def _pattern(self) -> re.Pattern[str]:
        spellings = "|".join(f"({spelling})" for spelling in self._spellings)
        return re.compile(rf"(?<![a-z/%])(?<![a-z]\.)(?:{spellings})(?![a-z0-9/]|[.-]\w)")

    def _name_of(self, found: re.Match[str]) -> str:
        return list(self.sizes)[(found.lastindex or 1) - 1]


def _plain(text: str) -> str:
    """Lower case, with one way to write a power and to part words."""
    text = unicodedata.normalize("NFKC", text[:_LONGEST_TEXT]).casefold().replace("−", "-")
    text = re.sub(r"\*\*|\^", "", text)
    return re.sub(r" ?(?:/|\bper\b) ?", "/", re.sub(r"[\s_*·]+", " ", text)).strip()


_M, _CM = "(?:m|met(?:er|re)s?)", "(?:cm|centimet(?:er|re)s?)"
_IN, _FT = "(?:in|inch(?:es)?)", "(?:ft|feet)"
_SECOND = "(?:s|sec|second|dt|det|detik)"
_PER_SECOND = rf"(?:[/ ]?{_SECOND}|[ .]?s-1)(?! ?2| ?/|[ ]{_SECOND}\b)"
_PER_SECOND2 = rf"(?:[/ ]?{_SECOND} ?2|[ .]?{_SECOND}-2|[/ ]{_SECOND}[/ ]{_SECOND}|/ss|ps2)"

ACCELERATION = Dimension(
    Text("acceleration"),
    {
        "%g": (0.01, r"% ?g|(?:pct|percent|persen)[ -]?g?|^%$|(?<=[(\[])%(?=[)\]])"),
        "mg": (0.001, "mg|milli[ -]?g"),
        "g": (1.0, "g|g's"),
        "gal": (0.01 / GRAVITY, f"gals?|{_CM}{_PER_SECOND2}"),
        "m/s2": (1 / GRAVITY, _M + _PER_SECOND2),
        "mm/s2": (0.001 / GRAVITY, "mm" + _PER_SECOND2),
        "in/s2": (_INCH / GRAVITY, _IN + _PER_SECOND2),
        "ft/s2": (_FOOT / GRAVITY, _FT + _PER_SECOND2),
    },
)
VELOCITY = Dimension(
    Text("velocity"),
    {
        "m/s": (1.0, f"{_M}{_PER_SECOND}|mps"),
        "cm/s": (0.01, f"{_CM}{_PER_SECOND}|kine"),
        "mm/s": (0.001, "mm" + _PER_SECOND),
        "km/s": (1000.0, "km" + _PER_SECOND),
        "in/s": (_INCH, _IN + _PER_SECOND),
        "ft/s": (_FOOT, f"{_FT}{_PER_SECOND}|fps"),
    },
)
LENGTH = Dimension(
    Text("length"),
    {
        "m": (1.0, f"{_M}|mbgl"),
        "cm": (0.01, _CM),
        "mm": (0.001, "mm"),
        "km": (1000.0, "km"),
        "in": (_INCH, r"inch(?:es)?|in(?! \w)"),
        "ft": (_FOOT, _FT),
    },
)
TIME = Dimension(Text("time"), {"s": (1.0, f"{_SECOND}|secs|seconds"), "ms": (0.001, "ms|msec")})
PRESSURE = Dimension(
    Text("pressure"),
    {
        "kPa": (1.0, "kpa|kn[/ ]?m ?2"),
        "MPa": (1000.0, "mpa|n[/ ]?mm ?2"),
        "kg/cm2": (10 * GRAVITY, "kgf?[/ ]?cm ?2"),
        "t/m2": (GRAVITY, "(?:t|ton)f?[/ ]?m ?2"),
    },
)
FORCE = Dimension(
    Text("force"),
    {
        "kN": (1.0, "kn"),
        "N": (0.001, "n"),
        "kgf": (GRAVITY / 1000, "kgf"),
        "tonf": (GRAVITY, "tonf|tf"),
        "kip": (1000 * _LBF, "kips?"),
        "lb": (_LBF, "lbf?"),
    },
)
MASS = Dimension(Text("mass"), {"kg": (1.0, "kg"), "ton": (1000.0, "t|ton|tonne")})
