"""A number with its symbol, its unit and the place in the standard that it comes from."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from hazard.text import Language, Text, format_number

GIVEN = Text("given", "masukan")


def clause(number: str) -> Text:
    return Text(f"clause {number}", f"pasal {number}")


def table(number: str) -> Text:
    return Text(f"Table {number}", f"Tabel {number}")


@dataclass(frozen=True, slots=True)
class Term:
    """What a number stands for. It heads a column, and `of` joins it to one value."""

    symbol: str
    name: Text
    unit: str
    clause: Text
    decimals: int = 3

    def of(self, value: float, clause: Text | None = None) -> Quantity:
        """The value loses its float noise, so that 0.039 is not handed on as 0.03899999."""
        source = clause or self.clause
        return Quantity(self.symbol, self.name, self.unit, source, self.decimals, value=tidy(value))

    def write(self, value: float, language: Language = "en") -> str:
        """The number alone, as engineers quote it."""
        return format_number(value, f".{self.decimals}f", language)

    def to_dict(self, language: Language = "en") -> dict[str, Any]:
        return {
            "symbol": self.symbol,
            "name": self.name.say(language),
            "unit": self.unit,
            "clause": self.clause.say(language),
            "decimals": self.decimals,
        }


@dataclass(frozen=True, slots=True, kw_only=True)
class Quantity(Term):
    value: float

    def say(self, language: Language = "en") -> str:
        """The number and its unit."""
        return f"{self.write(self.value, language)} {self.unit}".rstrip()

    def to_dict(self, language: Language = "en") -> dict[str, Any]:
        return {"value": self.value, **Term.to_dict(self, language)}


def tidy(value: float) -> float:
    """Twelve significant digits: a sum that should land on a limit then does."""
    return float(f"{value:.12g}")


# Wide enough for any real site, and narrow enough to catch %g, gal and km/s.
PLAUSIBLE = {
    "ss": (0.001, 5.0),
    "s1": (0.001, 5.0),
    "pga": (0.001, 5.0),
    "tl": (1.0, 100.0),
    "vs30": (10.0, 10_000.0),
}
