"""Each quantity's symbol, name, unit, decimals and plausible range, for every way in and out."""

from __future__ import annotations

from dataclasses import dataclass

from hazard.shapes import Shape, Shaped
from hazard.text import Language, Text, format_number

GIVEN = Text("given")


@dataclass(frozen=True, slots=True)
class Term(Shaped):
    """What a number stands for. It heads a column, and `of` joins it to one value.

    Attributes:
        symbol: As the standard writes it, such as "SDS".
        name: The name in words.
        unit: The unit, or "" for a pure number.
        clause: Where in the standard the number comes from.
        decimals: How many decimals engineers quote.
    """

    symbol: str
    name: Text
    unit: str
    clause: Text
    decimals: int = 3

    _shape = Shape("symbol name unit clause decimals")

    def of(self, value: float, clause: Text | None = None) -> Quantity:
        """The value loses its float noise, so that 0.039 is not handed on as 0.03899999."""
        source = clause or self.clause
        return Quantity(self.symbol, self.name, self.unit, source, self.decimals, value=tidy(value))

    def write(self, value: float, language: Language = "en") -> str:
        """The number alone, as engineers quote it."""
        return format_number(value, f".{self.decimals}f", language)


@dataclass(frozen=True, slots=True, kw_only=True)
class Quantity(Term):
    """A number, with the symbol, name, unit and clause of its `Term`.

    Attributes:
        value: The number, in `unit`.
    """

    value: float

    _shape = Shape("value")

    def say(self, language: Language = "en") -> str:
        """The number and its unit."""
        return f"{self.write(self.value, language)} {self.unit}".rstrip()


def tidy(value: float) -> float:
    """Twelve significant digits: a sum that should land on a limit then does."""
    return float(f"{value:.12g}")


def term(symbol: str, name: Text, unit: str = "", decimals: int = 3) -> Term:
    """A term that cites nothing yet: the clause depends on the edition, so `Term.of` adds it."""
    return Term(symbol, name, unit, GIVEN, decimals)


# The quantities of a site, by the name that results use.
TERMS = {
    "ss": term("Ss", Text("Bedrock acceleration, short period"), "g"),
    "s1": term("S1", Text("Bedrock acceleration, 1 s"), "g"),
    "pga": term("PGA", Text("Peak acceleration of bedrock"), "g"),
    "tl": term("TL", Text("Long-period transition"), "s", 1),
    "crs": term("CRS", Text("Risk coefficient, short period")),
    "cr1": term("CR1", Text("Risk coefficient, 1 s")),
    "zone": term("", Text("Seismic zone"), "", 0),
    "vs30": term("Vs30", Text("Mean shear-wave velocity"), "m/s", 0),
    "fa": term("Fa", Text("Site coefficient, short period")),
    "fv": term("Fv", Text("Site coefficient, 1 s")),
    "fpga": term("FPGA", Text("Site coefficient for PGA")),
    "sms": term("SMS", Text("MCER acceleration, short period"), "g"),
    "sm1": term("SM1", Text("MCER acceleration, 1 s"), "g"),
    "pgam": term("PGAM", Text("Peak ground acceleration on site"), "g"),
    "sds": term("SDS", Text("Design acceleration, short period"), "g"),
    "sd1": term("SD1", Text("Design acceleration, 1 s"), "g"),
    "t0": term("T0", Text("Start of the plateau"), "s"),
    "ts": term("Ts", Text("End of the plateau"), "s"),
    "cv": term("Cv", Text("Vertical coefficient")),
    "ie": term("Ie", Text("Importance factor"), "", 2),
    "bedrock": term("", Text("Peak acceleration of bedrock"), "g", 2),
    "a0": term("Ao", Text("Peak acceleration at the surface"), "g", 2),
    "am": term("Am", Text("Largest response factor"), "g", 2),
    "ar": term("Ar", Text("Numerator of the falling branch"), "g·s", 2),
    "tc": term("Tc", Text("Corner period"), "s", 1),
}

# Wide enough for any real site, and narrow enough to catch %g, gal and km/s.
PLAUSIBLE = {
    "ss": (0.001, 5.0),
    "s1": (0.001, 5.0),
    "pga": (0.001, 5.0),
    "tl": (1.0, 100.0),
    "crs": (0.3, 3.0),
    "cr1": (0.3, 3.0),
    "vs30": (10.0, 10_000.0),
}


def heading(term: Term) -> str:
    return f"{term.symbol} ({term.unit})" if term.unit else term.symbol
