"""Load combinations, with Ev = 0.2 SDS·D and Eh = ρ·QE or Ω0·QE worked in."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from itertools import product

from hazard.quantities import tidy
from hazard.shapes import Key, Shape, Shaped
from hazard.standard.editions import Edition
from hazard.text import Language, Text, format_number

LOADS = ("D", "L", "Lr", "R", "W", "Ex", "Ey")
ORTHOGONAL_SHARE = 0.3

Factors = Mapping[str, float]


class DesignMethod(StrEnum):
    """The kind of design that a load combination is for.

    Attributes:
        STRENGTH: Strength design.
        ALLOWABLE_STRESS: Allowable stress design.
    """

    STRENGTH = "strength"
    ALLOWABLE_STRESS = "allowable_stress"


@dataclass(frozen=True)
class Combination(Shaped):
    """One load combination.

    Attributes:
        method: Strength or allowable stress.
        formula: As the standard writes it.
        terms: The same in numbers. A term holds alternatives, as in "Lr or R"; a case takes one.
        clause: Where it stands in the standard.
        overstrength: Whether Eh is Ω0·QE, and not ρ·QE.
    """

    method: DesignMethod
    formula: str
    terms: tuple[Factors, ...]
    clause: Text
    overstrength: bool = False

    _shape = Shape(
        "method overstrength formula expression clause cases",
        formula="say_formula",
        expression="say",
        cases=Key(
            lambda combination: combination.cases(),
            "The factors on D, L, Lr, R, W, Ex and Ey, for every alternative, direction and sign.",
            list[dict[str, float]],
        ),
    )

    @property
    def is_seismic(self) -> bool:
        """Whether it holds the earthquake."""
        return any("QE" in term for term in self.terms)

    def cases(self) -> list[dict[str, float]]:
        """Factors on `LOADS` for an analysis program: every alternative, direction and sign."""
        cases = []
        for chosen in product(*(term.items() for term in self.terms)):
            factors = dict(chosen)
            quake = factors.pop("QE", None)
            cases += [factors] if quake is None else [factors | e for e in _directions(quake)]
        return cases

    def say(self, language: Language = "en") -> str:
        """With its factors in numbers, such as "1.36 D + 1.3 QE + L"."""

        def written(load: str, factor: float) -> str:
            return (
                load if factor == 1 else f"{format_number(round(factor, 4), 'g', language)} {load}"
            )

        either = Text(" or ").say(language)
        parts = [either.join(written(*load) for load in term.items()) for term in self.terms]
        return " + ".join(f"({part})" if either in part else part for part in parts)

    def say_formula(self, language: Language = "en") -> str:
        """As the standard writes it."""
        indonesian = self.formula.replace(".", ",").replace(" or ", " atau ")
        return Text(self.formula, indonesian).say(language)


def _directions(factor: float) -> list[dict[str, float]]:
    """100% in one direction with 30% in the other, each way."""
    return [
        {"Ex": tidy(factor * x * along_x), "Ey": tidy(factor * y * along_y)}
        for x, y in ((1.0, ORTHOGONAL_SHARE), (ORTHOGONAL_SHARE, 1.0))
        for along_x, along_y in product((1, -1), repeat=2)
    ]


_WITHOUT_EARTHQUAKE: dict[str, tuple[Factors, ...]] = {
    "1.4D": ({"D": 1.4},),
    "1.2D + 1.6L + 0.5(Lr or R)": ({"D": 1.2}, {"L": 1.6}, {"Lr": 0.5, "R": 0.5}),
    "1.2D + 1.6(Lr or R) + (L or 0.5W)": ({"D": 1.2}, {"Lr": 1.6, "R": 1.6}, {"L": 1.0, "W": 0.5}),
    "1.2D + W + L + 0.5(Lr or R)": ({"D": 1.2}, {"W": 1.0}, {"L": 1.0}, {"Lr": 0.5, "R": 0.5}),
    "0.9D + W": ({"D": 0.9}, {"W": 1.0}),
}
# The factors on D, Ev, Eh and L.
_WITH_EARTHQUAKE = {
    DesignMethod.STRENGTH: {
        "1.2D + Ev + Eh + L": (1.2, 1.0, 1.0, 1.0),
        "0.9D - Ev + Eh": (0.9, -1.0, 1.0, 0.0),
    },
    DesignMethod.ALLOWABLE_STRESS: {
        "D + 0.7Ev + 0.7Eh": (1.0, 0.7, 0.7, 0.0),
        "D + 0.525Ev + 0.525Eh + 0.75L": (1.0, 0.525, 0.525, 0.75),
        "0.6D - 0.7Ev + 0.7Eh": (0.6, -0.7, 0.7, 0.0),
    },
}


def load_combinations(
    sds: float, rho: float, omega0: float, edition: Edition
) -> tuple[Combination, ...]:
    """The strength combinations, then the seismic ones for allowable stress."""
    combinations = [
        Combination(DesignMethod.STRENGTH, *combination, edition.cite("strength"))
        for combination in _WITHOUT_EARTHQUAKE.items()
    ]
    for (method, formulas), overstrength in product(_WITH_EARTHQUAKE.items(), (False, True)):
        for formula, (dead, vertical, horizontal, live) in formulas.items():
            factors = {
                "D": dead + vertical * 0.2 * sds,
                "QE": horizontal * (omega0 if overstrength else rho),
                "L": live,
            }
            terms = tuple({load: tidy(factor)} for load, factor in factors.items() if factor)
            clause = edition.cite(f"{method}_seismic")
            combinations.append(Combination(method, formula, terms, clause, overstrength))
    return tuple(combinations)
