"""Each quantity's symbol, name, unit, decimals and plausible range, for every way in and out."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from hazard.text import Language, Text, format_number

GIVEN = Text("given", "masukan")


@dataclass(frozen=True, slots=True)
class Term:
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
    """A number, with the symbol, name, unit and clause of its `Term`.

    Attributes:
        value: The number, in `unit`.
    """

    value: float

    def say(self, language: Language = "en") -> str:
        """The number and its unit."""
        return f"{self.write(self.value, language)} {self.unit}".rstrip()

    def to_dict(self, language: Language = "en") -> dict[str, Any]:
        return {"value": self.value, **Term.to_dict(self, language)}


def tidy(value: float) -> float:
    """Twelve significant digits: a sum that should land on a limit then does."""
    return float(f"{value:.12g}")


def term(symbol: str, en: str, id: str, unit: str = "", decimals: int = 3) -> Term:
    """A term that cites nothing yet: the clause depends on the edition, so `Term.of` adds it."""
    return Term(symbol, Text(en, id), unit, GIVEN, decimals)


# The quantities of a site, by the name that results use.
TERMS = {
    "ss": term(
        "Ss", "Bedrock acceleration, short period", "Percepatan batuan dasar, periode pendek", "g"
    ),
    "s1": term("S1", "Bedrock acceleration, 1 s", "Percepatan batuan dasar, periode 1 detik", "g"),
    "pga": term("PGA", "Peak acceleration of bedrock", "Percepatan puncak batuan dasar", "g"),
    "tl": term("TL", "Long-period transition", "Transisi periode panjang", "s", 1),
    "crs": term("CRS", "Risk coefficient, short period", "Koefisien risiko, periode pendek"),
    "cr1": term("CR1", "Risk coefficient, 1 s", "Koefisien risiko, periode 1 detik"),
    "zone": term("", "Seismic zone", "Wilayah gempa", "", 0),
    "vs30": term(
        "Vs30", "Mean shear-wave velocity", "Kecepatan rata-rata gelombang geser", "m/s", 0
    ),
    "fa": term("Fa", "Site coefficient, short period", "Koefisien situs, periode pendek"),
    "fv": term("Fv", "Site coefficient, 1 s", "Koefisien situs, periode 1 detik"),
    "fpga": term("FPGA", "Site coefficient for PGA", "Koefisien situs untuk PGA"),
    "sms": term("SMS", "MCER acceleration, short period", "Percepatan MCER, periode pendek", "g"),
    "sm1": term("SM1", "MCER acceleration, 1 s", "Percepatan MCER, periode 1 detik", "g"),
    "pgam": term(
        "PGAM", "Peak ground acceleration on site", "Percepatan tanah puncak di situs", "g"
    ),
    "sds": term(
        "SDS", "Design acceleration, short period", "Percepatan desain, periode pendek", "g"
    ),
    "sd1": term("SD1", "Design acceleration, 1 s", "Percepatan desain, periode 1 detik", "g"),
    "t0": term("T0", "Start of the plateau", "Periode awal bagian datar", "s"),
    "ts": term("Ts", "End of the plateau", "Periode akhir bagian datar", "s"),
    "cv": term("Cv", "Vertical coefficient", "Koefisien vertikal"),
    "ie": term("Ie", "Importance factor", "Faktor keutamaan gempa", "", 2),
    "bedrock": term("", "Peak acceleration of bedrock", "Percepatan puncak batuan dasar", "g", 2),
    "a0": term("Ao", "Peak ground acceleration", "Percepatan puncak muka tanah", "g", 2),
    "am": term("Am", "Largest response factor", "Percepatan respons maksimum", "g", 2),
    "ar": term("Ar", "Numerator of the falling branch", "Pembilang pada kurva hiperbola", "g·s", 2),
    "tc": term("Tc", "Corner period", "Waktu getar alami sudut", "s", 1),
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
